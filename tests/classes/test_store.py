"""The class store, and the sorting out of core that fills it."""

import json
import zlib
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver import tuning
from solver.classes import found, listing, store
from solver.classes.labeller import Classes, Labeller
from solver.covers.by_codes import CodeCover
from solver.matrices.canonical import class_keys
from solver.matrices.packed import from_bytes, pack, unpack
from solver.native import _core
from solver.problem.problem import Problem
from solver.search.clique import CliqueBackend
from solver.work import piles

FAST = "backend=clique", "jobs=1"


def facts(result):
    return [(c.matrix.tolist(), c.aut_order, c.transpose, c.blocks) for c in result.classes]


@given(st.integers(1, 32), st.integers(0, 2**32))
def test_compressed_matrices_come_back_and_sort_as_their_entries_do(n, seed):
    stack = np.random.default_rng(seed).integers(-1, 2, (9, n, n), np.int8)
    stack[1::2, : n - 1] = stack[0, : n - 1]
    lines = _core.compress(pack(stack))
    assert np.array_equal(unpack(_core.expand(lines, n), n), stack)
    assert np.array_equal(unpack(_core.transposes(pack(stack)), n), stack.mT)
    by_lines = unpack(_core.expand(piles.in_order(lines), n), n)
    assert [W.tobytes() for W in by_lines] == sorted(W.tobytes() for W in stack)


@given(st.integers(0, 3000), st.sampled_from([1, 2, 256]), st.integers(1, 200), st.integers(0, 99))
def test_shards_are_small_and_in_order_and_lose_nothing(size, values, target, seed):
    records = np.random.default_rng(seed).integers(0, values, (size, 3), np.uint8)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(piles, "CHUNK_BYTES", 900)
        parts = list(
            piles.shards(lambda: np.array_split(records, 1 + size // 99), size, target, None)
        )
    assert all(len(part) <= 2 * target for part in parts)
    joined = [line.tobytes() for part in parts for line in piles.distinct(part)]
    assert joined == sorted({line.tobytes() for line in records})


@pytest.mark.parametrize(
    "case, cover", [((16, 9), "F3"), ((12, 4), "auto"), ((16, 9), "partials"), ((14, 8), "tetrads")]
)
def test_a_list_that_outgrows_the_memory_is_the_same(monkeypatch, case, cover):
    monkeypatch.setattr(tuning, "FOUND_BYTES", 500)
    monkeypatch.setattr(piles, "CHUNK_BYTES", 1024)
    monkeypatch.setattr(piles, "_FAN_OUT", 4)
    monkeypatch.setattr(store, "_BLOCK", 100)
    result = solver.classify(*case, cover=cover, backend="clique", list=False)
    assert facts(result) == facts(solver.catalogued(*case))


def test_one_of_two_transposed_classes_is_stored_and_gives_both_back():
    known, labeller = solver.catalogued(16, 9), Labeller(transposes=True)
    labeller.add(pack(np.array(known.matrices)), classes := Classes())
    members = found.Found(16, None).add(classes)
    assert len(from_bytes(members, 16)) == (known.count + known.self_transpose) / 2 < known.count
    assert labeller.classes_of(16, members).keys == set(class_keys(known.matrices))


def test_the_count_so_far_never_exceeds_the_classes(monkeypatch):
    monkeypatch.setattr(tuning, "FOUND_BYTES", 5000)
    keys, held = class_keys(solver.catalogued(16, 9).matrices), found.Found(16, None)
    for start in [*range(0, 704, 50)] * 3:
        held.add(Classes(set(keys[start : start + 70])))
    assert 700 <= held.count <= 704 < held.size


def test_a_run_without_its_list(cli):
    done = cli("run", "n=14", "k=8", "list=false", "out=d", "--json", *FAST)
    printed, known = json.loads(done.stdout), solver.catalogued(14, 8)
    assert printed == json.loads(Path("d/classes.json").read_text())
    assert "classes" not in printed and not Path("d/classes.txt").exists()
    orders = [c.aut_order for c in known.classes]
    assert printed["aut_orders"] == [[order, orders.count(order)] for order in sorted(set(orders))]
    assert Fraction(printed["mass"]) == sum(Fraction(1, order) for order in orders)
    own = sum(c.transpose == i for i, c in enumerate(known.classes))
    assert [printed[key] for key in ("count", "found", "self_transpose")] == [66, 66, own]
    loaded = solver.load("d")
    assert facts(loaded) == facts(known)
    assert np.array_equal(loaded.classes[-1].matrix, known.matrices[-1])
    assert [c.transpose for c in loaded.classes[9:2:-3]] == [
        c.transpose for c in known.classes[9:2:-3]
    ]
    assert cli("show", "d", "class=7").stdout == cli("show", "n=14", "k=8", "class=7").stdout
    assert cli("verify", "d").returncode == cli("report", "d").returncode == 0


def test_a_stopped_run_without_its_list_has_no_count_and_resumes(cli):
    done = cli("run", "n=15", "k=9", "list=false", "limit=4", "out=d", *FAST)
    assert done.returncode == 3 and "list=false" in done.stderr
    assert (solver.load("d").count, len(solver.load("d").classes)) == (None, 4)
    assert cli("run", "n=15", "k=9", "list=false", "out=d", *FAST).stdout.endswith("37 classes\n")


def flip(at):
    return lambda data: data[:at] + bytes([data[at] ^ 1]) + data[at:][1:]


@pytest.mark.parametrize(
    "spoil",
    [
        *map(flip, (0, 30, 3300, -60, -6, -1)),
        lambda data: data[:-1],
        lambda data: data[:2000],
        lambda data: data[:100] + data[153:],
        lambda data: b"",
    ],
)
def test_a_damaged_store_gives_no_count(cli, spoil):
    cli("run", "n=14", "k=8", "list=false", "out=d", *FAST)
    path = Path("d/classes.store")
    path.write_bytes(spoil(path.read_bytes()))
    for command in "show", "verify", "report":
        done = cli(command, "d")
        assert (done.returncode, done.stdout) == (2, "")
        assert "classes.store is damaged or shortened" in done.stderr


def test_a_store_of_another_run_or_a_later_version_is_refused(cli):
    for k in 6, 8:
        cli("run", "n=12", f"k={k}", "list=false", f"out={k}", *FAST)
    data = Path("8/classes.store").read_bytes()
    Path("6/classes.store").write_bytes(data)
    assert "does not describe the store" in cli("show", "6").stderr
    data = data[:-4].replace(b'"version": 1', b'"version": 9')
    check = zlib.crc32(data[data.index(b'{"version') : -4]).to_bytes(4, "little")
    Path("8/classes.store").write_bytes(data + check)
    assert "upgrade" in cli("show", "8").stderr


def test_a_cover_up_to_transposition_gets_the_transposes_added(monkeypatch):
    known, solve = solver.catalogued(14, 8), CliqueBackend.solve
    later = [c.matrix for i, c in enumerate(known.classes) if c.transpose < i]
    hidden = set(class_keys(np.array(later)))

    def hide(self, cube, lex, found, effort):
        def sift(rows):
            found(rows[[key not in hidden for key in class_keys(unpack(rows, 14))]])

        solve(self, cube, lex, sift, effort)

    monkeypatch.setattr(CliqueBackend, "solve", hide)
    assert "transposition" in solver.classify(14, 8, backend="clique", cover="Z4").reason
    monkeypatch.setattr(CodeCover, "up_to_transposition", True)
    assert facts(solver.classify(14, 8, backend="clique", cover="Z4")) == facts(known)


def test_two_keys_for_one_class_are_noticed(monkeypatch):
    known = solver.catalogued(12, 6).matrices
    keys = class_keys(known)
    monkeypatch.setattr(Labeller, "transposed_forms", lambda self, rows: rows)
    with pytest.raises(solver.IncompleteError, match="equivalent"):
        listing.list_classes(
            Problem(12, 6), Classes({*keys, pack(-known[0]).tobytes()}), complete=True
        )


def test_inspect_takes_classes_from_a_store(cli):
    cli("run", "n=12", "k=6", "list=false", "out=r")
    for name in "r", "r/classes.store", "r/classes.json":
        seen = json.loads(cli("inspect", name, "class=2,7-", "--json").stdout)["matrices"]
        assert [each["catalogue"]["index"] for each in seen] == [1, 6, 7]
    assert cli("inspect", "r", "quick=true").stdout.count("a weighing matrix W(12,6)") == 8
    assert cli("inspect", "r", "class=9").returncode == 2


@pytest.mark.parametrize(
    "options",
    [
        {"structure": "symmetric", "cover": "Z4"},
        {"structure": "skew", "cover": "patterns"},
        {"structure": "skew", "cover": "derived"},
        {"candidates": solver.catalogued(12, 4).matrices.reshape(-1, 12), "k": 4},
        {"template": np.array([[*"++++++++0000"], *[[*"?" * 12]] * 11])},
        {"template": np.where(np.eye(12), "0", "?"), "structure": "symmetric", "k": 5},
    ],
    ids=lambda options: "-".join(options),
)
def test_structures_and_conditions_are_listed_through_the_disk(monkeypatch, tmp_path, options):
    options = {"n": 12, "k": 8, "backend": "clique", "jobs": 1, "list": False} | options
    whole, overflow = solver.classify(**options), []
    monkeypatch.setattr(tuning, "FOUND_BYTES", 0)
    monkeypatch.setattr(tuning, "CLASSES_A_JOB", 0)  # so that a class comes with several witnesses
    monkeypatch.setattr(piles, "CHUNK_BYTES", 256)
    mark = found.Found._mark
    monkeypatch.setattr(found.Found, "_mark", lambda *given: overflow.append(mark(*given)))
    result = solver.classify(**options, out=tmp_path)
    assert overflow and result.count == whole.count > 1
    assert np.array_equal(result.matrices, whole.matrices)
    assert [c.transpose for c in result] == [c.transpose for c in whole]
    assert solver.verify(tmp_path, jobs=1).ok
