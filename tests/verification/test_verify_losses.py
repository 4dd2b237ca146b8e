"""Losses that `run` and the recount share: a whole kind of seed, or a part of the derivation."""

import random
from fractions import Fraction
from itertools import permutations, product

import faults
import numpy as np
import pytest
from covering import cover_graphs, problem_cover

import solver
from solver.covers import by_orbits
from solver.covers.by_places import Fillings
from solver.covers.by_tetrads import TetradCover
from solver.covers.partials import D6, TETRAD
from solver.errors import Fault
from solver.matrices import nauty
from solver.problem.existence import obstruction
from solver.problem.problem import Problem
from solver.problem.restriction import Restriction
from solver.runs import structured
from solver.verification import polarities
from solver.work.engine import inline_engine

STRUCTURES = [("symmetric", None), ("symmetric", "zero"), ("skew", None)]


def failed(folder):
    return [check.name for check in solver.verify(folder, jobs=1).checks if check.ok is False]


def run(n, k, folder, **options):
    return solver.classify(n, k, backend="clique", jobs=1, out=folder, **options)


def test_a_cover_without_its_tetrads_fails(monkeypatch, tmp_path):
    faults.family_missing(monkeypatch, TETRAD)
    assert run(20, 6, tmp_path, cover="tetrads").count == 44
    assert failed(tmp_path) == ["cover"]


@pytest.mark.parametrize("seeds", [D6, TETRAD])
@pytest.mark.parametrize("loss", faults.FAMILY_LOSSES)
def test_either_kind_of_seed_is_missed_however_it_is_lost(monkeypatch, loss, seeds):
    faults.FAMILY_LOSSES[loss](monkeypatch, seeds)
    with pytest.raises(Fault, match=faults.NOTICED[loss]):
        TetradCover(Problem(20, 4)).certify(inline_engine(), None)


@pytest.mark.parametrize(("n", "tetrads"), [(18, False), (20, True)])
def test_the_codes_call_for_tetrads_at_order_20_only(n, tetrads):
    detail = TetradCover(Problem(n, 4)).certify(inline_engine(), None).detail
    assert (
        "call for d6s" in detail and ("1 of 16 binary codes call for tetrads" in detail) == tetrads
    )


def test_a_cover_without_a_shape_of_the_automorphism_fails(monkeypatch, tmp_path):
    faults.wrap(monkeypatch, by_orbits, "shapes", lambda shapes: shapes[1:])
    assert run(12, 6, tmp_path, automorphism=3).count == 0
    assert failed(tmp_path) == ["cover"]


def test_a_seed_in_places_that_is_lost_whole_fails(monkeypatch, tmp_path):
    options = {"cover": "places", "structure": "skew"}
    cover = problem_cover(Problem(12, 6, Restriction(structure="skew")), "places")
    seeds = cover_graphs(cover)
    kept = seeds[0].places().label()[0]

    def one_seed(longer):
        graphs = {member: cover.graph_of(member) for member in longer}
        return [m for m in longer if (g := graphs[m]).next_lines() or g.places().label()[0] == kept]

    faults.wrap(monkeypatch, Fillings, "extend", one_seed)
    assert run(12, 6, tmp_path, **options).count < solver.catalogued(12, 6, structure="skew").count
    assert failed(tmp_path) == ["cover"]


@pytest.mark.parametrize("p", [2, 3, 5, 7])
def test_all_the_shapes_are_needed_and_no_more(p):
    for n in range(p, 65):
        by_orbits._check_shapes(n, p, by_orbits.shapes(n, p))
    for n in 9, 12:
        shapes = by_orbits.shapes(n, p)
        for lost in shapes:
            with pytest.raises(Fault, match="the shapes stand for"):
                by_orbits._check_shapes(n, p, [shape for shape in shapes if shape != lost])


@pytest.mark.parametrize(
    "options",
    [
        *({"structure": structure, "diagonal": diagonal} for structure, diagonal in STRUCTURES),
        {"structure": "symmetric", "automorphism": 3},
        {"structure": "symmetric", "automorphism": 3, "under": "congruence"},
    ],
    ids=str,
)
def test_a_derivation_that_loses_classes_fails(monkeypatch, tmp_path, options):
    whole = run(12, 6, tmp_path / "whole", cover="derived", **options)
    assert not failed(tmp_path / "whole")
    faults.wrap(monkeypatch, structured, "structured_classes", lambda found: found[1:])
    assert run(12, 6, tmp_path / "less", cover="derived", **options).count < whole.count
    assert failed(tmp_path / "less") == ["double counting"]


def test_a_lost_direct_sum_fails(monkeypatch, tmp_path):
    faults.sum_lost(monkeypatch, random.Random(0))
    assert run(8, 2, tmp_path, cover="derived", structure="symmetric").count < 3
    assert failed(tmp_path) == ["double counting"]


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_the_polarities_are_those_found_by_trial(k):
    W = solver.catalogued(4, k).matrices[0]
    moved = [W[:, p] * s for p in permutations(range(4)) for s in product([1, -1], repeat=4)]
    for sign, hollow in (1, False), (1, True), (-1, True):
        count = sum((sign * S == S.T).all() and not (hollow and np.diag(S).any()) for S in moved)
        assert polarities.share(W, sign, hollow) == Fraction(int(count), nauty.group(W)[0])


@pytest.mark.parametrize(("structure", "diagonal"), STRUCTURES)
@pytest.mark.parametrize("n", [10, *(pytest.param(n, marks=pytest.mark.slow) for n in (14, 16))])
def test_the_polarities_give_the_masses_of_the_catalogue(n, structure, diagonal):
    for k in (k for k in range(1, n + 1) if not obstruction(n, k)):
        listed = solver.catalogued(n, k, structure=structure, diagonal=diagonal)
        sign, hollow = listed.restriction.sign, listed.restriction.zero_diagonal
        own = (c.matrix for i, c in enumerate(solver.catalogued(n, k)) if c.transpose == i)
        assert sum(polarities.share(W, sign, hollow) for W in own) == listed.mass


def test_a_group_that_is_too_large_is_left_out_and_named(monkeypatch, tmp_path):
    run(12, 6, tmp_path, cover="derived", structure="symmetric")
    monkeypatch.setattr(polarities, "MOST_STEPS", 100)
    monkeypatch.setattr(polarities, "_block", polarities._block.__wrapped__)
    outcome = solver.verify(tmp_path, jobs=1)
    assert outcome.ok and outcome.uncounted and "cannot cover" in str(outcome)
    assert any("derivation" in each for each in outcome.trusted)
