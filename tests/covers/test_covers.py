import math
from fractions import Fraction

import pytest
from covering import MODULI, choose_cover, cover_graphs

import solver
from solver.covers import by_supports
from solver.generate import levels
from solver.native import _core
from solver.problem.existence import obstruction
from solver.runs import jobs
from solver.search.method import Method


def same_classes(n, k, *covers):
    results = [solver.classify(n, k, cover=cover, backend="clique") for cover in covers]
    return all(
        r.complete and r.matrices.tobytes() == results[0].matrices.tobytes() for r in results
    )


BOTH_KINDS = [
    (n, k, name)
    for n in range(1, 16)
    for k in range(1, n + 1)
    for name, m in MODULI.items()
    if k % m == 0 and not obstruction(n, k)
]


@pytest.mark.parametrize(
    ("n", "k", "name"),
    [
        *BOTH_KINDS,
        (16, 6, "F3"),
        (16, 10, "F5"),
        (16, 12, "F3"),
        (16, 12, "Z4"),
        pytest.param(16, 9, "F3", marks=pytest.mark.slow),
    ],
)
def test_codes_and_supports_give_the_same_classes(n, k, name):
    assert same_classes(n, k, name, "supports")


@pytest.mark.parametrize("case", [(10, 8), (12, 7), (12, 9), (14, 10), (13, 9), (16, 13)])
def test_the_sign_space_drops_no_solution_of_a_pattern(case):
    def labelled(root):
        walk, total = _core.Walk(root, 2, 20), 0
        while not walk.finished:
            batches = []
            if cube := walk.next():
                _core.list_cliques(cube, False, batches.append)
            for meetings, places in (pair for batch in batches for pair in cube.meetings(batch)):
                total += Fraction(len(places) * math.prod(cube.orbit_sizes()), math.prod(meetings))
        return total

    graphs = cover_graphs(choose_cover(*case, "supports"))
    counts = [labelled(graph.root()) for graph in graphs]
    assert any(counts) and counts == [labelled(graph.root(ruled=False)) for graph in graphs]


def test_the_sign_space_drops_candidates():
    graphs = cover_graphs(choose_cover(18, 13, "supports"))
    assert sum(g.root().size for g in graphs) < sum(g.root(ruled=False).size for g in graphs)


@pytest.mark.parametrize("n", range(1, 14))
def test_a_search_finds_nothing_where_a_condition_rules_the_case_out(n):
    assert obstruction(n, n + 1)
    for k in range(1, n + 1):
        if obstruction(n, k):
            graphs = dict(enumerate(cover_graphs(choose_cover(n, k, "supports"))))
            tasks = [(i, jobs.Task(i, (), 0, 1)) for i in graphs]
            outcome = jobs.search(jobs.Job(Method("clique"), tasks, graphs, seconds=1e9))
            assert (len(outcome.done), outcome.rest, outcome.classes.keys) == (
                len(tasks),
                [],
                set(),
            )


@pytest.mark.parametrize(
    ("n", "k", "words"),
    [
        (5, 6, "exceed"),
        (14, 14, "Hadamard"),
        (15, 8, "square"),
        (17, 16, "(n-k)^2"),
        (14, 7, "two squares"),
    ],
)
def test_a_ruled_out_case_names_its_condition(cli, n, k, words):
    done = cli("run", f"n={n}", f"k={k}")
    assert done.returncode == 0
    assert words in done.stdout
    assert done.stdout.endswith(f"W({n},{k}): 0 classes\n")


def test_auto_follows_the_estimated_cost(monkeypatch):
    assert choose_cover(16, 8).name == "Z4"
    monkeypatch.setattr(by_supports.SupportCover, "build_seconds", lambda self: 0)
    assert choose_cover(16, 8).name == "supports"


@pytest.mark.parametrize(("n", "k"), [(32, 16), (32, 32), (28, 13), (24, 12)])
def test_a_case_out_of_reach_is_refused(cli, n, k):
    done = cli("run", f"n={n}", f"k={k}")
    assert (done.returncode, done.stdout) == (2, "")
    assert "out of reach" in done.stderr


def test_patterns_that_outgrow_the_memory_stop_the_run(monkeypatch):
    monkeypatch.setattr(levels, "memory_budget", lambda: 5000)
    result = solver.classify(14, 8, cover="supports")
    assert (result.complete, result.count) == (False, None)
    assert "memory" in result.reason
