"""The cover by twins, against the covers whose graphs it takes."""

from collections import Counter

import numpy as np
import pytest
from covering import automatic, cover_graphs
from test_partials import cases, kept_classes, keys, same_list

import solver
from solver.covers.by_partials import PartialCover, SeedGraph
from solver.covers.by_supports import PatternGraph, SupportCover
from solver.covers.by_twins import TwinCover
from solver.errors import Fault
from solver.matrices.packed import from_integers, unpack
from solver.native import _core
from solver.parts.dividing import divide
from solver.planning.plan import Plan
from solver.problem.problem import Problem
from solver.work.engine import inline_engine

SMALL = [(n, k) for n, k in cases(range(4, 15)) if k % 2 == 0 and k <= n - 2]
LARGER = [(15, 4), (16, 6), (16, 12), (16, 14), (18, 16), (20, 6)]
SLOW = [(16, 8), (16, 10), (20, 16), (21, 16)]
BOTH_KINDS = [(14, 4), (14, 8), (16, 6)]


@pytest.mark.parametrize(
    ("n", "k"), [*SMALL, *LARGER, *(pytest.param(*case, marks=pytest.mark.slow) for case in SLOW)]
)
def test_twins_give_the_catalogued_list(n, k):
    same_list(solver.classify(n, k, cover="twins", backend="clique", jobs=1), n, k)


@pytest.mark.parametrize("backend", ["sat", "cpsat"])
@pytest.mark.parametrize("case", [(12, 6), (14, 4), (16, 6)])
def test_the_solvers_give_it_too(backend, case):
    same_list(solver.classify(*case, cover="twins", backend=backend, jobs=1), *case)


def has_twin_rows(W):
    return len({tuple(row) for row in W != 0}) < len(W)


@pytest.mark.parametrize("case", [*BOTH_KINDS, (12, 8), (16, 12)])
def test_its_graphs_are_the_seeds_with_twins_and_the_patterns_without(case):
    def rows(graph):
        return unpack(from_integers(graph.record(), case[0]), case[0])

    seeds, patterns = (cover_graphs(each(Problem(*case))) for each in (PartialCover, SupportCover))
    due = [graph for graph in seeds if has_twin_rows(rows(graph))]
    due += [g for g in patterns if not (has_twin_rows(rows(g)) or has_twin_rows(rows(g).T))]
    assert Counter(cover_graphs(TwinCover(Problem(*case)))) == Counter(due)


@pytest.mark.parametrize("case", BOTH_KINDS)
def test_each_class_lies_in_graphs_of_one_kind(case):
    cover, listed = TwinCover(Problem(*case)), solver.catalogued(*case).matrices
    rows, columns = (np.array([*map(has_twin_rows, each)]) for each in (listed, listed.mT))
    for kind, due in (SeedGraph, rows), (PatternGraph, ~rows & ~columns):
        graphs = [graph for graph in cover_graphs(cover) if isinstance(graph, kind)]
        assert due.any() and kept_classes(graphs, ruled=True) == keys(listed[due])
    assert (np.array(cover.multiplicities(listed)) > 0).tolist() == (rows | ~columns).tolist()


@pytest.mark.parametrize("case", [(6, 4), (12, 8), *BOTH_KINDS])
def test_a_run_and_a_count_pass_verify(case, tmp_path):
    options = {"cover": "twins", "backend": "clique", "jobs": 1}
    listed = solver.classify(*case, out=tmp_path / "list", **options)
    assert solver.count(*case, out=tmp_path / "count", **options).aut_orders == listed.aut_orders
    for name in "list", "count":
        outcome = solver.verify(tmp_path / name, jobs=1)
        assert outcome.ok and outcome.cover_checked


@pytest.mark.parametrize(
    ("step", "things"),
    [("extend_partials", "partial matrices"), ("extend_patterns", "patterns without twins")],
)
def test_a_lost_level_of_either_kind_fails_the_double_count(monkeypatch, step, things):
    honest = getattr(_core, step)

    def losing(*arguments):
        longer = honest(*arguments)
        return longer[:0] if longer.shape[1] == 3 else longer

    monkeypatch.setattr(_core, step, losing)
    with pytest.raises(Fault, match=f"{things} of 3 rows"):
        TwinCover(Problem(14, 8)).certify(inline_engine(), None)


def test_a_plan_spreads_a_lone_pattern_over_all_its_parts():
    plan = Plan(Problem(16, 10), "twins")
    graphs = cover_graphs(plan.cover)
    seeds = [graph for graph in graphs if isinstance(graph, SeedGraph)]
    assert isinstance(graphs[-1], PatternGraph) and len(seeds) > 20
    parts = divide(plan, [graphs[-1], *seeds], 4, inline_engine())
    assert all(any(task.graph == 0 for task in tasks) for tasks in parts)


@pytest.mark.parametrize("case", [(12, 7), (12, 12), (2, 2)])
def test_other_cases_are_refused(case):
    with pytest.raises(solver.InputError, match="even weight up to n − 2"):
        solver.classify(*case, cover="twins")


def test_auto_takes_it_for_order_22_and_weight_16():
    assert automatic(Problem(22, 16)).plan.cover_name == "twins"
