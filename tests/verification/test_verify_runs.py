import json
import shutil
import signal
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import plain
import pytest
from covering import MODULI
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver import codes
from solver.codes import store
from solver.matrices import nauty
from solver.native import _core, _invariants
from solver.verification import forms

SLOW = pytest.mark.slow


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    solver.classify(12, 6, cover="F3", out=folder)
    return folder


def failures(cli, folder):
    done = cli("verify", folder, "--json")
    report = json.loads(done.stdout)
    assert done.returncode == (0 if report["ok"] else 1)
    failed = {check["name"] for check in report["checks"] if check["ok"] is False}
    assert report["ok"] != bool(failed)
    return failed


@pytest.mark.parametrize(
    "n, k, cover",
    [
        (12, 6, "F3"),
        (12, 6, "supports"),
        (14, 8, "Z4"),
        (15, 9, "F3"),
        (16, 11, "supports"),
        (12, 10, "F5"),
        (8, 7, "F7"),
        pytest.param(17, 9, "F3", marks=SLOW),
        pytest.param(26, 2, "supports", marks=SLOW),
    ],
)
def test_true_runs_pass(cli, n, k, cover):
    cli("run", f"n={n}", f"k={k}", f"cover={cover}", "backend=clique", "out=r")
    done = cli("verify", "r")
    assert done.returncode == 0
    assert "ok      double counting" in done.stdout and done.stdout.endswith("verified\n")


@pytest.mark.parametrize("n", range(1, 9))
def test_every_small_case_passes_under_every_cover(tmp_path, n):
    for k in range(1, n + 2):
        for cover in ["supports", *(name for name, m in MODULI.items() if k % m == 0)]:
            solver.classify(n, k, cover=cover, backend="clique", out=tmp_path)
            assert solver.verify(tmp_path).ok, (k, cover)


def remove_own_transpose(data):
    """Leaves the count and the indices consistent, so that only counting can tell."""
    classes = data["classes"]
    gone = next(i for i, c in enumerate(classes) if c["transpose"] == i)
    del classes[gone]
    for c in classes:
        c["transpose"] -= c["transpose"] > gone
    data["count"] = data["found"] = len(classes)


def repeat_in_disguise(data):
    classes = data["classes"]
    twin = next(c for i, c in enumerate(classes) if c["transpose"] == i)
    matrix = -np.roll(twin["matrix"], (1, 2), (0, 1))
    classes.append(twin | {"matrix": matrix.tolist(), "transpose": len(classes)})
    data["count"] = data["found"] = len(classes)


def entry(change):
    def plant(data):
        row = data["classes"][3]["matrix"][0]
        row[0] = change(row[0])

    return plant


def swap_transposes(data):
    i, j = [i for i, c in enumerate(data["classes"]) if c["transpose"] == i][:2]
    data["classes"][i]["transpose"], data["classes"][j]["transpose"] = j, i


@pytest.mark.parametrize(
    "plant, caught_by",
    [
        (remove_own_transpose, "double counting"),
        (repeat_in_disguise, "inequivalence"),
        (entry(lambda x: -x), "matrices"),
        (entry(lambda x: 0), "matrices"),
        (entry(lambda x: 2), "matrices"),
        (swap_transposes, "transposes"),
        (lambda data: data["classes"][0].update(transpose=None), "transposes"),
        (lambda data: data["classes"][0].update(transpose=-8), "transposes"),
        (lambda data: data["classes"][0].update(aut_order=0), "groups"),
        (lambda data: data["classes"][0].update(blocks=[6, 6]), "blocks"),
        (lambda data: data.update(count=9), "count"),
        (lambda data: data.update(count=0, classes=[]), "double counting"),
        (lambda data: data.update(count=0, classes=[], settings={}), "existence"),
        (lambda data: data["settings"].update(cover="F5"), "cover"),
        (lambda data: data["settings"].update(cover=["F3"]), "cover"),
    ],
)
def test_faults_in_the_file(cli, saved, plant, caught_by):
    data = json.loads((saved / "classes.json").read_text())
    plant(data)
    Path("classes.json").write_text(json.dumps(data))
    assert failures(cli, ".") == {caught_by}


def test_a_code_missing_from_the_stored_list(cli, saved, tmp_path, monkeypatch):
    lines = (store.SHIPPED_FOLDER / "f3-12.txt").read_text().splitlines(keepends=True)
    (tmp_path / "f3-12.txt").write_text("".join(lines[:-1]))
    monkeypatch.setattr(store, "SHIPPED_FOLDER", tmp_path)
    monkeypatch.setenv("WEIGHING_SOLVER_CACHE", str(tmp_path))
    assert failures(cli, saved) == {"cover"}


def false_generator(listed):
    generators = listed[0].aut_generators.copy()
    generators[0, 0] ^= 1
    return [replace(listed[0], aut_generators=generators), *listed[1:]]


@pytest.mark.parametrize("plant", [lambda listed: listed[1:], false_generator])
def test_faults_in_the_codes_that_pass_the_reader(cli, saved, monkeypatch, plant):
    listed = plant(codes.stored_codes(3, 12))
    monkeypatch.setattr(codes, "stored_codes", lambda m, n: listed)
    assert failures(cli, saved) == {"cover"}


def test_a_cube_dropped_from_the_recount(cli, saved, monkeypatch):
    search = _core.list_cliques
    monkeypatch.setattr(_core, "list_cliques", lambda c, *rest: c.size % 3 and search(c, *rest))
    assert failures(cli, saved) == {"double counting"}


def test_one_graph_for_a_matrix_and_its_transpose_agrees_with_two():
    stack = solver.classify(14, 8, backend="clique").matrices
    facts, transposed = forms.facts_of(stack), forms.facts_of(stack.transpose(0, 2, 1).copy())
    assert [f.transposed_form for f in facts] == [f.form for f in transposed]
    assert any(f.form != f.transposed_form for f in facts)
    assert [f.aut_order for f in facts] == [nauty.group(W)[0] for W in stack]


def test_what_cannot_be_verified(cli, saved):
    assert cli("verify", "nowhere").returncode == 2
    assert cli("verify", saved, "jobs=0").returncode == 2
    assert cli("verify", saved, "command=cadical").returncode == 2
    cli("run", "n=12", "k=6", "limit=1", "out=part")
    done = cli("verify", "part")
    assert done.returncode == 3 and "verified" not in done.stdout


def test_verify_writes_nothing(cli, saved):
    shutil.copytree(saved, "copy")
    before = {path: path.read_bytes() for path in Path("copy").iterdir()}
    assert not failures(cli, "copy")
    assert {path: path.read_bytes() for path in Path("copy").iterdir()} == before


@SLOW
def test_ctrl_c_stops_a_long_recount(start, saved, tmp_path):
    data = json.loads((saved / "classes.json").read_text())
    (tmp_path / "classes.json").write_text(json.dumps(data | {"n": 20, "k": 9, "classes": []}))
    process = start("verify", ".", "jobs=1")
    assert any(line.startswith("double counting") for line in process.stderr)
    process.send_signal(signal.SIGINT)
    assert process.communicate()[0] == "" and process.returncode == 130


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(("n", "k"), [(12, 4), (16, 16), (16, 9), (17, 9), (18, 9)])
def test_forms_and_groups_do_not_depend_on_the_member(n, k, version):
    facts_of = partial(forms.facts_of, version=version)
    listed, chance = solver.catalogued(n, k).classes[-200:], np.random.default_rng(n + k)
    stack = np.array([each.matrix for each in listed])
    rows, columns = chance.choice(np.array([-1, 1], np.int8), (2, len(stack), n, 1))
    others = (rows * stack * columns.mT)[:, chance.permutation(n)][:, :, chance.permutation(n)]
    facts = facts_of(stack)
    assert facts_of(others) == facts and len({each.form for each in facts}) == len(listed)
    assert [each.aut_order for each in facts] == [each.aut_order for each in listed]
    assert [each.transposed_form for each in facts_of(others.mT)] == [each.form for each in facts]


def rigid_forms(stack):
    found = _invariants.rigid_forms(np.array(stack, np.int8))
    return np.frombuffer(found, np.uint8).reshape(-1, forms.FORM_BYTES)


@given(st.integers(12, 64), st.integers(0, 2**32))
def test_a_rigid_form_depends_on_the_class_and_on_every_sign(n, seed):
    random = np.random.default_rng(seed)
    M = random.integers(-1, 2, (n, n))
    turned, place = M.copy(), random.choice(np.flatnonzero(M))
    turned.flat[place] *= -1
    own, same, transposed, other = rigid_forms([M, plain.scrambled(M, seed), M.T, turned])
    assert own[-1] < 2 and (own == same).all()
    assert (own[:-1] == transposed[:-1]).all() and own[-1] != transposed[-1]
    assert (own[:-1] != other[:-1]).any()


@pytest.mark.parametrize(("n", "k"), [(16, 8), (17, 9), (18, 9)])
def test_only_a_class_with_no_symmetry_has_a_rigid_form(n, k):
    listed = solver.catalogued(n, k)
    found = rigid_forms(listed.matrices)
    rigid = {i: found[i].tobytes() for i in np.flatnonzero(found[:, -1] < 2).tolist()}
    assert len(set(rigid.values())) == len(rigid) > 0
    for i, form in rigid.items():
        assert listed.classes[i].aut_order == 2
        assert rigid[listed.classes[i].transpose] == form[:-1] + bytes([1 - form[-1]])
