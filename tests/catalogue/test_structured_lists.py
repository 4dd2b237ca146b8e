"""The catalogue's symmetric and skew lists, and the commands that reach them."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import solver
from solver.catalogue import store
from solver.catalogue.cases import PUBLISHED_SKEW
from solver.finding import listed
from solver.problem.problem import Problem
from solver.problem.stating import state_one_matrix

SYMMETRIC, HOLLOW, SKEW = store.STRUCTURED
each_kind = pytest.mark.parametrize("wanted", store.STRUCTURED, ids=store.STRUCTURED.values())


def header(n, k, wanted, folder=store.FOLDER):
    return store.read_header(n, k, Path(folder), wanted)


@each_kind
def test_each_entry_is_sound_and_verified(wanted):
    small = [(n, k) for n in range(1, 21) for k in range(1, n + 1)]
    lacking = {case for case in small if not wanted.obstruction(*case)} - {*store.entered(wanted)}
    assert not lacking
    for n, k in store.entered(wanted):
        result = solver.catalogued(n, k, **wanted.fields(), partial=True)
        assert result.restriction == wanted
        assert not len(result) or Problem(n, k, wanted).first_miss(result.matrices) is None
        assert [result[each.transpose].transpose for each in result] == list(range(len(result)))
        checks = [known["checks"] for known in header(n, k, wanted)["evidence"].values()]
        assert any({"completeness", "double counting"} <= set(made) for made in checks)


def test_the_zero_diagonals_are_those_of_the_symmetric_lists():
    both = set(store.entered(HOLLOW)) & set(store.entered(SYMMETRIC))
    whole = [case for case in both if header(*case, SYMMETRIC)["listed"]]
    assert len(whole) > 40
    for case in whole:
        every = solver.catalogued(*case, structure="symmetric").matrices
        hollow = solver.catalogued(*case, **HOLLOW.fields()).matrices
        assert np.array_equal(hollow, every[~every.diagonal(axis1=1, axis2=2).any(axis=1)])


@pytest.mark.parametrize(("n", "count"), [(16, 2), (20, 2), (24, 16), (28, 54)])
def test_the_hadamard_classes_with_a_skew_member(n, count):
    """OEIS A001119."""
    skew = solver.catalogued(n, n - 1, structure="skew").matrices
    assert len({solver.class_id(W + np.eye(n, dtype=int)) for W in skew}) == count


def test_the_published_counts():
    for case, (count, _) in PUBLISHED_SKEW.items():
        assert header(*case, SKEW)["count"] == count


@each_kind
@pytest.mark.parametrize("n", [8, *(pytest.param(n, marks=pytest.mark.slow) for n in (12, 14))])
def test_deriving_gives_the_shipped_lists(cli, wanted, n):
    options = [f"{name}={value}" for name, value in wanted.fields().items()]
    assert cli("catalogue", f"n={n}", *options, "cover=derived", "out=new").returncode == 0
    for k in (k for order, k in store.entered(wanted) if order == n):
        made = header(n, k, wanted, "new")
        assert made["sha256"] == header(n, k, wanted)["sha256"] and made["version"] == 2
        assert "double counting" in made["evidence"]["derived"]["checks"]
    assert not list(Path("new").glob("*.txt"))


def test_a_list_does_not_pass_for_another_kind(tmp_path, cli):
    shutil.copy(store.entry_path(12, 6, store.FOLDER, SKEW), tmp_path)
    with pytest.raises(solver.InputError, match="damaged"):
        store.read_header(12, 6, tmp_path)
    cli("run", "n=8", "k=4", "structure=skew", "automorphism=3", "out=a")
    assert cli("catalogue", "a", "out=new").returncode == 2
    assert cli("show", "a", "structure=skew").returncode == 2


def test_the_commands(cli):
    case, due = ("n=12", "k=6", "structure=skew"), solver.classify(12, 6, structure="skew")
    shown = json.loads(cli("show", *case, "--json").stdout)
    assert shown["matrices"] == due.matrices.tolist() and shown["structure"] == "skew"
    rows = json.loads(cli("tally", *case, "by=aut_order", "--json").stdout)["rows"]
    assert sorted((row["aut_order"], row["count"]) for row in rows) == due.aut_orders
    (line,) = json.loads(cli("table", *case, "--json").stdout)["cases"]
    assert line["count"] == due.count and "skew classes" in cli("table", *case).stdout
    assert "class 1 in the list of skew W(12,6)" in cli("inspect", *case, "class=1").stdout
    assert cli("report", *case).stdout == "w12-6-skew.html\n"
    assert "skew W(30,25) is not catalogued" in cli("show", "30", "25", "structure=skew").stderr


def test_a_long_list_is_never_whole(cli):
    total = header(19, 9, SYMMETRIC)["count"]
    with pytest.raises(solver.InputError, match=f"symmetric W.19,9. has {total} classes"):
        solver.catalogued(19, 9, structure="symmetric")
    done = cli("show", "n=19", "k=9", "structure=symmetric")
    assert done.returncode == 3 and "`run n=19 k=9 structure=symmetric`" in done.stderr
    problem = state_one_matrix({"n": 19, "k": 9, "structure": "symmetric", "automorphism": 17})
    assert listed._from_structured(problem, 0) is None


def test_find_uses_them_where_the_ordinary_list_is_not_whole():
    none = solver.find(18, 10, structure="symmetric", diagonal="zero")
    assert none.exists is False and "structure=symmetric diagonal=zero` lists 0" in none.how
    some = solver.find(19, 9, structure="symmetric", seed=2)
    assert some.how == "class 3 of `show n=19 k=9 structure=symmetric`"
    part = solver.catalogued(19, 9, structure="symmetric", partial=True)
    assert np.array_equal(some.matrix, part[2].matrix)


@pytest.mark.slow
@each_kind
@pytest.mark.parametrize("k", [10, 11, 12])
def test_without_an_ordinary_list_an_automorphism_gives_a_second_route(wanted, k):
    """The search under orbits shares nothing with that by patterns but the canonical forms."""
    orders = header(20, k, wanted)["aut_orders"]
    for prime in 3, 5:
        options = {"automorphism": prime, "under": "congruence", "backend": "clique"}
        found = solver.classify(20, k, **wanted.fields(), **options)
        due = [(order, count) for order, count in orders if order // 2 % prime == 0]
        assert found.complete and sorted(found.aut_orders) == sorted(due)
