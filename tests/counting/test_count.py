"""`count` against the catalogue's lists."""

import json
from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from real_solvers import needs

import solver
from solver.catalogue.store import read_header
from solver.counting import weights
from solver.covers import by_orbits
from solver.planning.choice import named
from solver.planning.plan import ORDINARY_NAMES
from solver.problem.existence import obstruction
from solver.problem.problem import Problem
from solver.runs.journal import Journal
from solver.search.clique import CliqueBackend
from solver.search.method import SPLITTING, Method

QUICK = {"backend": "clique", "jobs": 1}
TOO_SLOW = (18, 9, "partials"), (18, 10, "partials"), (19, 9, "partials")


def figures(result):
    return result.count, result.aut_orders, result.self_transpose, result.mass


def suiting(n, k, seconds):
    """The covers that serve a case, less those that a formula puts out of reach."""
    for name in ORDINARY_NAMES[1:]:
        with suppress(solver.InputError):
            (cover := named(Problem(n, k), name, Method()).cover).check_feasible()
            if not cover.fitted or cover.seconds() < seconds:
                yield name


def cases(orders, seconds):
    every = ((n, k) for n in orders for k in range(1, n + 1) if not obstruction(n, k))
    served = ((n, k, cover) for n, k in every for cover in suiting(n, k, seconds))
    return [case for case in served if case not in TOO_SLOW]


@pytest.mark.parametrize(("n", "k", "cover"), cases([1, 2, 7, 12, 13, 14], 1))
def test_each_cover_gives_the_figures_of_the_list(n, k, cover):
    assert figures(solver.count(n, k, cover=cover, **QUICK)) == figures(solver.catalogued(n, k))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "k", "cover"), [*cases(range(1, 20), 10), (20, 9, "F3"), (21, 9, "F3")]
)
def test_each_cover_gives_the_figures_of_the_catalogue(n, k, cover):
    counted, header = solver.count(n, k, cover=cover, backend="clique"), read_header(n, k)
    assert counted.aut_orders == [*map(tuple, header["aut_orders"])]
    if header["listed"]:
        assert figures(counted) == figures(solver.catalogued(n, k))
    elif n < 20:
        assert figures(counted) == figures(solver.classify(n, k, backend="clique", list=False))


@pytest.mark.parametrize("options", [{}, {"backend": "cpsat"}, {"cube_size": 30, **QUICK}], ids=str)
@pytest.mark.parametrize("case", [(14, 8, "Z4"), (14, 10, "partials"), (12, 8, "supports")])
def test_every_backend_counts(case, options):
    counted = solver.count(*case[:2], cover=case[2], **options)
    assert figures(counted) == figures(solver.catalogued(*case[:2]))


@needs("cadical")
def test_an_outside_solver_counts_and_is_not_believed(tmp_path):
    assert solver.count(10, 5, backend="external", command="cadical -q").count == 1
    liar = solver.count(12, 6, backend="external", command="sh -c 'echo s UNSATISFIABLE'")
    assert liar.count is None and "false UNSAT" in liar.reason


@pytest.mark.parametrize("cover", ["Z4", "patterns", "places", "derived", "partials"])
@pytest.mark.parametrize(
    "wanted",
    [
        {"structure": "symmetric"},
        {"structure": "skew"},
        {"structure": "symmetric", "diagonal": "zero"},
    ],
    ids=str,
)
def test_structures(cover, wanted):
    counted = solver.count(12, 8, cover=cover, **wanted, **QUICK)
    assert figures(counted) == figures(solver.catalogued(12, 8, **wanted))


@pytest.mark.parametrize(
    "wanted",
    [
        {"automorphism": 2},
        {"automorphism": 3},
        {"automorphism": 3, "structure": "symmetric"},
        {"automorphism": 3, "structure": "symmetric", "cover": "Z4"},
        {"automorphism": 3, "structure": "symmetric", "under": "congruence"},
        {"automorphism": 3, "structure": "symmetric", "under": "congruence", "cover": "Z4"},
    ],
    ids=str,
)
def test_automorphisms(wanted):
    listed = solver.classify(12, 8, **wanted, **QUICK)
    assert listed.count and figures(solver.count(12, 8, **wanted, **QUICK)) == figures(listed)


@pytest.mark.parametrize("cover", ["F3", "partials"])
@pytest.mark.parametrize("by", ["rank3", "aut_order,self_transpose,smith", "min_weight3,blocks"])
def test_the_rows_are_those_of_tally(cli, monkeypatch, by, cover):
    monkeypatch.setattr(weights, "_AT_ONCE", 50)
    counted = cli("count", 15, 9, f"by={by}", f"cover={cover}", "backend=clique", "--json")
    tallied = cli("tally", 15, 9, f"by={by}", "--json")
    assert json.loads(counted.stdout)["rows"] == json.loads(tallied.stdout)["rows"]


@pytest.mark.parametrize("cover", ["F3", "partials"])
@pytest.mark.parametrize("keep", ["aut_order > 20", "self_transpose and rank3 = 7", "rank3 > 99"])
def test_the_classes_kept_have_their_true_numbers(cli, keep, cover):
    listed = solver.catalogued(16, 9)
    shown = json.loads(cli("show", 16, 9, f"where={keep}", "--json").stdout or '{"matrices": []}')
    counted = solver.count(16, 9, keep=keep, cover=cover, out="out", **QUICK)
    assert [c.matrix.tolist() for c in counted.kept] == shown["matrices"]
    orders, kept = dict(listed.aut_orders), Counter(c.aut_order for c in counted.kept)
    for number, member in zip(counted.numbers, counted.kept, strict=True):
        assert (number is not None) == (kept[member.aut_order] == orders[member.aut_order])
        assert number is None or np.array_equal(listed[number - 1].matrix, member.matrix)
    if counted.kept:
        assert [W.tolist() for W in solver.read_matrices("out/kept.txt")] == shown["matrices"]


def test_a_stopped_count_has_no_figure_and_resumes(cli, monkeypatch):
    monkeypatch.setattr("solver.runs.sharing.slice_seconds", lambda *_: 0)
    commit, commits = Journal.commit, []

    def stopping(*given):
        commits.append(1)
        if len(commits) % 100 == 0:
            raise KeyboardInterrupt
        return commit(*given)

    monkeypatch.setattr(Journal, "commit", stopping)
    words = "count", 16, 9, "backend=clique", "keep=aut_order>50", "jobs=1", "out=out", "--json"
    while (done := cli(*words)).returncode == 130:
        said = json.loads(done.stdout)
        assert [said[key] for key in ("complete", "count", "aut_orders")] == [False, None, None]
        assert not Path("out/count.json").exists() and len(commits) < 5000
    said, listed = json.loads(done.stdout), solver.catalogued(16, 9)
    assert len(commits) > 100 and said["aut_orders"] == [*map(list, listed.aut_orders)]
    assert len(said["kept"]) == sum(c.aut_order > 50 for c in listed)


def test_a_time_limit_gives_status_3(cli):
    done = cli("count", 19, 9, "timeout=0.3")
    assert done.returncode == 3 and "INCOMPLETE" in done.stdout
    other = cli("count", 19, 9, "backend=clique")
    assert other.returncode == 2 and "backend=sat" in other.stderr


def test_a_lost_solution_gives_no_count(monkeypatch):
    solve = CliqueBackend.solve

    def losing(self, cube, lex, found, effort):
        solve(self, cube, lex, lambda solutions: found(solutions[1:]), effort)

    monkeypatch.setattr(CliqueBackend, "solve", losing)
    counted = solver.count(16, 9, **QUICK)
    assert counted.count is None and "defect" in counted.reason


def test_a_case_that_a_theorem_rules_out(cli):
    done = cli("count", 15, 8, "out=out")
    assert done.returncode == 0 and done.stdout.endswith("square.\nW(15,8): 0 classes\n")
    assert cli("count", 15, 8, "out=out").returncode == 0 and solver.verify("out").ok


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"template": np.eye(12, dtype=int)[:1] * 0 + ([1] * 6 + [0] * 6)}, "use `run`"),
        ({"symmetry": "lex"}, "no weights under symmetry=lex"),
        ({"rules": False}, "no weights under rules=false"),
        ({"by": "class"}, "by its number"),
        ({"keep": "class < 4"}, "by its number"),
        ({"keep": "rank3 >"}, "keep=, at character"),
        ({"by": ["rank4"]}, "prime modulus"),
        ({"limit": 3}, "belongs to `classify`"),
        ({"jobs": "two"}, "not an integer"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(solver.InputError, match=message):
        solver.count(12, 6, **options)


def test_a_class_without_a_known_multiplicity_is_refused(monkeypatch):
    monkeypatch.setattr(by_orbits, "MOST_STEPS", 3)
    with pytest.raises(solver.InputError, match="use `run`"):
        solver.count(12, 6, automorphism=3, **QUICK)


def test_a_count_of_another_case_is_set_aside(cli):
    for k in 6, 8:
        assert cli("count", 12, k, "keep=aut_order>1", "out=out").returncode == 0
    counts = [json.loads(path.read_text())["k"] for path in Path("out").rglob("count.json")]
    assert sorted(counts) == [6, 8] and len([*Path("out").rglob("kept.txt")]) == 2
    assert "a count has no list" in cli("show", "out").stderr


@pytest.mark.parametrize(("case", "marks"), [((14, 8), 145370993133), ((17, 9), 5022726327944)])
def test_the_marks_are_those_of_stored_parts(case, marks):
    """If the forms change, so must SPLITTING, or old parts would be joined with new ones."""
    assert (SPLITTING, solver.count(*case, **QUICK).tally.marks()) == (3, marks)
