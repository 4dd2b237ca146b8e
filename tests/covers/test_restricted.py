"""Lists with a prescribed automorphism, and symmetric and skew lists."""

import json
from collections import Counter
from dataclasses import replace
from itertools import combinations, permutations, product
from math import prod
from pathlib import Path

import filters
import numpy as np
import plain
import pytest
from covering import choose_cover, cover_graphs
from solving import collected

import solver
from solver.classes.labeller import Classes
from solver.classes.listing import list_classes
from solver.covers import by_orbits
from solver.errors import Fault
from solver.matrices.canonical import class_keys
from solver.matrices.packed import pack, unpack
from solver.native import _core
from solver.problem.existence import obstruction
from solver.runs import results
from solver.work.engine import inline_engine

PRIMES = 2, 3, 5, 7, 11, 13, 17


def with_prime(n, k, p):
    listed = solver.catalogued(n, k).classes
    return [c.matrix.tobytes() for c in listed if c.aut_order // 2 % p == 0]


def found(result):
    assert result.complete
    return [c.matrix.tobytes() for c in result.classes]


@pytest.mark.parametrize(
    "n", [*range(2, 12), *(pytest.param(n, marks=pytest.mark.slow) for n in range(12, 18))]
)
def test_each_prime_gives_the_catalogued_classes_that_have_it(n):
    for k, p in product(range(1, n + 1), (p for p in PRIMES if p <= n)):
        if not obstruction(n, k):
            result = solver.classify(n, k, automorphism=p, backend="clique", jobs=1)
            assert found(result) == with_prime(n, k, p), (k, p)


@pytest.mark.parametrize("symmetry", ["both", "lex"])
@pytest.mark.parametrize("backend", ["sat", "cpsat", "clique"])
@pytest.mark.parametrize("case", [(8, 4, 2), (10, 5, 5), (13, 9, 13), (10, 4, 3)])
def test_every_backend_gets_the_automorphism(case, backend, symmetry):
    n, k, p = case
    result = solver.classify(n, k, automorphism=p, backend=backend, symmetry=symmetry, jobs=1)
    assert found(result) == with_prime(n, k, p)


def test_it_is_no_filter_on_the_full_list():
    result = solver.classify(17, 9, automorphism=3, backend="clique", jobs=1)
    assert found(result) == with_prime(17, 9, 3)
    assert result.statistics["solutions"] < solver.catalogued(17, 9).count


def turn_matrix(shape):
    n, p, cycles, negated, twisted = shape
    g = np.diag([1] * (n - negated) + [-1] * negated)
    for at in range(0, cycles * p, p):
        g[at : at + p, at : at + p] = np.roll(np.eye(p, dtype=int), 1, axis=1)
        g[at + p - 1, at] = -1 if twisted else 1
    return g


@pytest.mark.parametrize("case", [(6, 4, 2), (6, 2, 2), (7, 4, 3), (6, 5, 5), (7, 4, 7)])
def test_the_candidates_fit_the_first_orbit_and_no_fixed_row_is_left_out(case):
    n, k, p = case
    rows, compared = plain.all_rows(n, k).astype(int), 0
    for graph in cover_graphs(choose_cover(n, k, prime=p)):
        g, cube = turn_matrix(graph.shape), graph.root(ruled=False)
        powers = [np.linalg.matrix_power(g, i) for i in range(1, p)]
        products = np.array([(rows @ h * rows).sum(axis=1) for h in powers])
        fixed, apart = abs(products[0]) == k, ~products.any(axis=0)
        fits = ~(rows @ unpack(cube.chosen, n).T).any(axis=1)
        held = np.isin(pack(rows.astype(np.int8)), cube.candidates)
        assert not (held & ~(fits & (fixed | apart))).any()
        if len(cube.chosen) > 1:
            assert held[fits & fixed].all()
        compared += held.sum()
    assert compared or n == p


@pytest.mark.parametrize("case", [(12, 6, 2), (12, 6, 3), (13, 9, 3), (14, 8, 7), (14, 10, 2)])
def test_a_list_with_an_automorphism_passes_verify(tmp_path, case):
    n, k, p = case
    solver.classify(n, k, automorphism=p, backend="clique", jobs=1, out=tmp_path)
    outcome = solver.verify(tmp_path, jobs=1)
    assert outcome.ok and outcome.cover_checked
    assert f"automorphism of order {p}" in str(outcome)


@pytest.mark.parametrize(("n", "k", "p"), [(13, 9, 13), (12, 11, 11), (14, 13, 13), (14, 9, 13)])
def test_a_long_cycle_has_the_rows_that_a_plain_listing_gives(n, k, p):
    shape, moving = by_orbits.Shape(n, p, 1, 0, False), 0
    signs, g = np.array(list(product((1, -1), repeat=k)), np.float32), turn_matrix(shape)
    for support in combinations(range(n), k):
        powers = (np.linalg.matrix_power(g, i)[np.ix_(support, support)] for i in range(1, p))
        products = np.array([(signs @ h * signs).sum(axis=1) for h in powers])
        moving += (~products.any(axis=0)).sum()
    assert shape.turn().count_first_orbits(k, 1e7) == moving // (2 * p) > 0


@pytest.mark.parametrize("p", [2, 3, 5])
def test_counting_up_to_conjugacy_agrees_with_going_through_the_elements(p):
    """A small group is gone through, unless fewer steps are allowed than it has elements."""
    counts = []
    for c in (c for k in (6, 7, 9, 10) for c in solver.catalogued(12, k) if c.aut_order <= 256):
        rows = pack(c.matrix)
        if (terms := _core.turned_cubes_holding(rows, p, c.aut_order // 2 - 1)) is not None:
            ((listed,),) = _core.turned_cubes_holding(rows, p, 1e6)
            assert sum(map(prod, terms)) == listed
            counts.append(listed)
    assert any(counts)


def without(folder, kept):
    """The run's files, as a run that found only these classes would have written them."""
    result = solver.load(folder)
    keys = set(class_keys(result.matrices[kept]))
    store = list_classes(result.problem, Classes(keys), complete=True)
    results.save(replace(result, classes=store, found=len(store)), folder)


def test_verify_counts_the_classes_with_large_groups(tmp_path):
    result = solver.classify(16, 4, automorphism=3, backend="clique", jobs=1, out=tmp_path)
    outcome = solver.verify(tmp_path, jobs=1)
    assert (outcome.ok, outcome.count, outcome.uncounted) == (True, 8, 0)
    for kept in slice(1, None), slice(4, None):
        results.save(result, tmp_path)
        without(tmp_path, kept)
        failed = [check for check in solver.verify(tmp_path, jobs=1).checks if not check.ok]
        assert failed[0].name == "double counting" and "missing" in failed[0].detail


def test_the_verdict_says_what_double_counting_cannot_cover(cli, monkeypatch):
    cli("run", "n=12", "k=4", "automorphism=3", "backend=clique", "jobs=1", "out=d")
    monkeypatch.setattr(by_orbits, "MOST_STEPS", 3)
    assert (
        "that double counting cannot cover" in cli("verify", "d", "jobs=1").stdout.splitlines()[-1]
    )
    assert json.loads(cli("verify", "d", "jobs=1", "--json").stdout)["uncounted"] > 0


def test_the_group_of_an_automorphism_beside_a_structure_is_named(cli):
    words = "14", "9", "structure=symmetric", "automorphism=7", "jobs=1"
    one, other = "under equivalence (PWQ = W): ", "under congruence (PWPᵀ = W): "
    assert cli("run", *words, "out=a").stdout.endswith(f"{one}4 classes\n")
    assert cli("run", *words, "under=congruence", "out=b").stdout.endswith(f"{other}0 classes\n")
    assert f"{other}none exists" in cli("find", *words).stdout
    assert f"{one[:-2]} exists" in cli("find", *words, "under=equivalence").stdout
    assert cli("verify", "a", "jobs=1").returncode == cli("verify", "b", "jobs=1").returncode == 0


def test_a_lost_first_orbit_fails_the_count(monkeypatch):
    graphs = by_orbits.OrbitCover.graphs
    monkeypatch.setattr(by_orbits.OrbitCover, "graphs", lambda *given: graphs(*given)[1:])
    with pytest.raises(Fault, match="first orbits"):
        choose_cover(12, 6, prime=3).certify(inline_engine(), None)


def test_a_restricted_list_never_passes_for_the_full_one(cli):
    done = cli("run", "n=14", "k=8", "automorphism=7", "backend=clique")
    name, folder = "W(14,8) with an automorphism of order 7", Path("results/w14-8-automorphism-7")
    assert done.stdout.splitlines()[-1].startswith(name)
    assert (folder / "classes.txt").read_text().startswith(f"# {name}")
    data = json.loads((folder / "classes.json").read_text())
    assert (data["automorphism"], data["version"]) == (7, 2)
    assert cli("report", folder).returncode == 0 and name in (folder / "report.html").read_text()
    assert name in cli("show", folder).stderr
    assert cli("catalogue", folder, "out=new").returncode == 2
    del data["automorphism"], data["settings"]["automorphism"]
    (folder / "classes.json").write_text(json.dumps(data))
    assert cli("verify", folder).returncode == 1


def test_a_stopped_restricted_run_resumes_only_as_itself(cli):
    words = "run", "n=16", "k=9", "backend=clique", "out=d"
    stopped = cli(*words, "automorphism=3", "limit=2")
    assert stopped.returncode == 3 and "automorphism=3" in stopped.stderr.splitlines()[-1]
    assert cli(*words).returncode == 2
    assert json.loads(cli(*words, "automorphism=3", "--json").stdout)["count"] == len(
        with_prime(16, 9, 3)
    )


@pytest.mark.parametrize(
    ("n", "k"), [(2, 1), (2, 2), (4, 1), (4, 2), (4, 3), (4, 4), (6, 4), (6, 5)]
)
@pytest.mark.parametrize(
    ("structure", "diagonal"), [("symmetric", None), ("symmetric", "zero"), ("skew", None)]
)
def test_structured_lists_equal_brute_force(n, k, structure, diagonal):
    sign = 1 if structure == "symmetric" else -1
    orbits = filters.congruence_classes(n, k, sign, bool(diagonal) or sign < 0)
    result = solver.classify(n, k, structure=structure, diagonal=diagonal, backend="clique", jobs=1)
    places = [next(i for i, o in enumerate(orbits) if S in o) for S in found(result)]
    assert Counter(places) == Counter(range(len(orbits)))
    whole = 2**n * len(list(permutations(range(n))))
    for member, place in zip(result.classes, places, strict=True):
        assert member.aut_order * len(orbits[place]) == whole
        assert member.matrix.T.tobytes() in orbits[places[member.transpose]]


@pytest.mark.parametrize("options", [["structure=skew"], ["structure=symmetric", "automorphism=3"]])
def test_a_structured_list_passes_verify_until_it_loses_a_class(cli, options):
    assert cli("run", "n=12", "k=6", "cover=derived", "out=d", *options).returncode == 0
    assert cli("verify", "d").returncode == 0
    assert cli("report", "d").returncode == 0
    data = json.loads(Path("d/classes.json").read_text())
    assert data["structure"] == options[0].partition("=")[2] and data["count"] > 1
    data["classes"].pop()
    data["count"] = data["found"] = len(data["classes"])
    Path("d/classes.json").write_text(json.dumps(data))
    Path("d/classes.store").unlink()
    Path("d/classes.txt").unlink()
    done = cli("verify", "d")
    assert done.returncode == 1 and "derivation" in done.stdout.splitlines()[-1]


def test_the_limit_counts_structured_classes():
    whole = found(solver.classify(13, 9, structure="symmetric", backend="clique", jobs=1))
    few = solver.classify(13, 9, structure="symmetric", backend="clique", jobs=1, limit=7)
    assert (few.complete, few.found) == (False, 7)
    assert {c.matrix.tobytes() for c in few.classes} < set(whole)


@pytest.mark.parametrize(
    "options",
    [
        {"automorphism": 3},
        {"cover": "partials"},
        *({"structure": "skew", "cover": c} for c in ("derived", "places", "Z4")),
    ],
)
def test_dump_and_collect_keep_the_restriction(cli, options):
    words = [f"{name}={value}" for name, value in options.items()]
    assert cli("dump", "n=8", "k=4", "out=d", *words).returncode == 0
    lost = Path("d", Path("d/pending.txt").read_text().split()[-1])
    text = lost.read_text()
    lost.unlink()
    cli("collect", "d")
    if "automorphism" in options:
        assert lost.read_text() == text
    assert collected(cli, "d").returncode == 0
    assert found(solver.load("d")) == found(solver.classify(8, 4, jobs=1, **options))
    assert solver.verify("d", jobs=1).ok


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        (["automorphism=4"], 2, "no prime"),
        (["automorphism=3", "cover=F3"], 2, "leave cover=F3 out"),
        (["cover=orbits"], 2, "add automorphism="),
        (["automorphism=13"], 0, "cannot exceed"),
        (["diagonal=zero"], 2, "needs structure="),
    ],
)
def test_a_restriction_that_makes_no_sense_gets_its_reason(cli, words, status, text):
    done = cli("run", "n=12", "k=6", *words)
    assert done.returncode == status and text in done.stdout + done.stderr


def test_a_malformed_shape_or_first_row_is_refused():
    with pytest.raises(ValueError, match="shape"):
        _core.Turn(6, 3, 3, 0, False)
    with pytest.raises(ValueError, match="form"):
        _core.Turn(6, 3, 2, 0, False).cube(2, 1e6)
