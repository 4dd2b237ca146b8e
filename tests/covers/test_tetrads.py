"""The cover by tetrads, and the rule that its seeds carry."""

from itertools import combinations

import numpy as np
import plain
import pytest
from covering import automatic, cover_graphs
from test_partials import cases, kept_classes, keys, same_list

import solver
from solver import tuning
from solver.codes import binary
from solver.covers import partials
from solver.covers.by_tetrads import TetradCover
from solver.errors import Fault
from solver.matrices.packed import pack
from solver.native import _core
from solver.problem.problem import Problem
from solver.work.engine import inline_engine

SMALL = [(n, k) for n, k in cases(range(6, 15, 2)) if k % 2 == 0]
LARGER = [(16, 10), (16, 14), (16, 16), (18, 16), (20, 4), (20, 6), (20, 18)]
SLOW = [(16, 8), (16, 12), (18, 8), (20, 8)]


@pytest.mark.parametrize(
    ("n", "k"), [*SMALL, *LARGER, *(pytest.param(*case, marks=pytest.mark.slow) for case in SLOW)]
)
def test_tetrads_give_the_catalogued_list(n, k):
    same_list(solver.classify(n, k, cover="tetrads", backend="clique", jobs=1), n, k)


@pytest.mark.parametrize("backend", ["sat", "cpsat"])
@pytest.mark.parametrize("case", [(12, 6), (14, 10), (20, 6)])
def test_the_solvers_give_it_too(backend, case):
    same_list(solver.classify(*case, cover="tetrads", backend=backend, jobs=1), *case)


@pytest.mark.parametrize("case", [(8, 4), (12, 6), (12, 8), (14, 8), (20, 6)])
def test_the_rule_keeps_just_the_classes_that_obey_a_seed(case):
    cover, listed = TetradCover(Problem(*case)), solver.catalogued(*case).matrices
    graphs, obeying = cover_graphs(cover), np.array(cover.multiplicities(listed)) > 0
    assert kept_classes(graphs, ruled=True) == keys(listed[obeying])
    assert keys(listed[obeying]) <= kept_classes(graphs, ruled=False) <= keys(listed)
    assert (obeying | (np.array(cover.multiplicities(listed.mT)) > 0)).all()


def dependent_sets(W):
    """The tetrads and the d6s of the rows, by trial."""
    tetrads = [
        set(four)
        for four in combinations(range(len(W)), 4)
        if not (W[list(four)].sum(axis=0) % 2).any()
    ]
    return tetrads, {frozenset(a | b) for a, b in combinations(tetrads, 2) if len(a & b) == 2}


def test_a_matrix_obeys_a_tetrad_only_if_it_has_no_d6():
    listed, kinds = solver.catalogued(20, 6).matrices, set()
    for number, W in enumerate(listed):
        both = np.stack([W, W.T, plain.scrambled(W, number)])
        sixes, fours = (
            _core.seeds_obeyed(partials.SeedKind(20, 6, seeds), pack(both), rows)
            for seeds, rows in ((partials.D6, 6), (partials.TETRAD, 4))
        )
        (tetrads, d6s), (_, crossing) = dependent_sets(W), dependent_sets(W.T)
        assert (any(sixes), any(fours)) == (bool(d6s or crossing), not (d6s or crossing))
        assert sixes[2] == sixes[0] <= len(d6s) and fours[2] == fours[0] <= len(tetrads)
        kinds.add(any(sixes))
    assert kinds == {False, True}


@pytest.mark.parametrize("case", [(8, 4), (12, 6), (12, 10)])
def test_every_d6_of_a_matrix_is_a_seed(case):
    seeds = {tuple(graph.record()) for graph in cover_graphs(TetradCover(Problem(*case)))}
    for W in solver.catalogued(*case).matrices:
        table = pack(np.array([W[sorted(rows)] for rows in dependent_sets(W)[1]]))
        forms = _core.partial_forms(partials.SeedKind(*case, partials.D6), table)
        assert set(map(tuple, forms.tolist())) <= seeds


@pytest.mark.parametrize("case", [(6, 4), (12, 8), (14, 8), (16, 10), (20, 6)])
def test_a_run_passes_verify(case, tmp_path):
    solver.classify(*case, cover="tetrads", backend="clique", jobs=1, out=tmp_path)
    outcome = solver.verify(tmp_path, jobs=1)
    assert outcome.ok and outcome.cover_checked


@pytest.mark.parametrize(("seeds", "rows"), [(partials.D6, 5), (partials.TETRAD, 3)])
def test_a_lost_partial_matrix_fails_the_double_count(monkeypatch, seeds, rows):
    honest = _core.extend_partials

    def losing(family, table):
        longer = honest(family, table)
        return longer[:0] if (family.seeds, longer.shape[1]) == (seeds, rows) else longer

    monkeypatch.setattr(_core, "extend_partials", losing)
    with pytest.raises(Fault, match=f"partial matrices of {rows} rows"):
        TetradCover(Problem(20, 6)).certify(inline_engine(), None)


def test_the_check_of_the_codes_fails_past_order_20(monkeypatch):
    """The shorter Golay code has no word of weight 4."""
    cover = TetradCover(Problem(20, 6))
    monkeypatch.setattr(cover, "n", 22)
    assert len(binary.binary_codes(22)) == 25
    with pytest.raises(Fault, match="has no seed"):
        cover.certify(inline_engine(), None)


def test_samples_of_seeds_stand_for_all_of_them(monkeypatch):
    monkeypatch.setattr(tuning, "WHOLE_LEVEL", 3)
    cover, random = TetradCover(Problem(12, 8)), np.random.default_rng(1)
    sums = [sum(weight for _, weight in cover.sample(20, random, 60).items) for _ in range(60)]
    assert np.mean(sums) == pytest.approx(len(cover_graphs(cover)), rel=0.15)


@pytest.mark.parametrize("case", [(12, 7), (13, 4), (4, 2), (22, 8)])
def test_other_cases_are_refused(case):
    with pytest.raises(solver.InputError, match="even weight and an even order"):
        solver.classify(*case, cover="tetrads")


@pytest.mark.parametrize("n", [18, 20])
def test_auto_takes_it_for_weight_10(n):
    assert automatic(Problem(n, 10)).plan.cover_name == "tetrads"
