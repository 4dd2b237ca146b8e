"""Each rule and each kind of seed acts in the cases of the fault campaign."""

import numpy as np
import pytest
from covering import cover_graphs, problem_cover
from test_fault_campaign import CASES, EVEN, STRUCTURES

import solver
from solver.covers.partials import D6, TETRAD
from solver.matrices.packed import pack, unpack
from solver.native import _core
from solver.problem.problem import Problem
from solver.problem.restriction import Restriction
from solver.search.method import Method


def graphs(name, cover, case, **restriction):
    assert case in CASES[name]
    problem = Problem(*case, Restriction(**restriction))
    return cover_graphs(problem_cover(problem, cover))


def leaves(root):
    walk = Method("clique").walk(root)
    while not walk.finished:
        if cube := walk.next():
            yield cube


def solved(roots):
    for root in roots:
        for cube in leaves(root):
            _core.list_cliques(cube, False, (batches := []).append)
            yield from ((cube, batch) for batch in batches)


def leave_solutions(roots):
    """Whether a rule tells double counting that some solution is another cube's."""
    return any(
        sum(len(m) for _, m in cube.meetings(some)) < len(some) for cube, some in solved(roots)
    )


def narrowed_by_the_seed(graph):
    """Beyond what the rules for any cover do."""
    return graph.root().size < graph.root(ruled=False).ruled().size


def dropped(graph):
    """The rows that the rules for any cover drop, each below the chosen ones."""
    plain = graph.root(ruled=False)
    for row in np.setdiff1d(plain.candidates, plain.ruled().candidates):
        yield unpack(np.append(plain.chosen, row)[None], plain.n)[0].astype(int)


def apart(square):
    return square[~np.eye(len(square), dtype=bool)]


def test_places():
    """The words of the codes hold classes that have no symmetric member."""
    placed = graphs("structured codes", "F3", (12, 6), structure="symmetric")
    for roots, symmetric in (
        ([g.root() for g in placed], True),
        ([g.words().ruled() for g in placed], False),
    ):
        stack = unpack(np.concatenate([some for _, some in solved(roots)]), 12)
        assert (stack == stack.mT).all() == symmetric


def test_pairs_of_columns():
    """With more than two zeros in a line, and no supports, nothing else narrows a root."""
    assert any(True for graph in graphs("partials", "partials", (12, 6)) for _ in dropped(graph))


def test_triples_of_columns_and_the_bundles_of_a_hadamard_matrix():
    """After six rows of 20, any two columns can still be finished."""
    seeds = graphs("hadamard", "partials", (20, 20))
    assert {len(graph.record()) for graph in seeds} == {20 // 4}
    assert any(True for graph in seeds for _ in dropped(graph))


def test_signs():
    """A row is dropped although each two columns share enough other rows to be finished."""

    def columns_allow(graph, rows):
        root = graph.root(ruled=False)
        left = [s for s, count in root.quotas for _ in range(count)]
        rest = unpack(np.array([left], np.uint64), root.n)[0].astype(int)
        last = abs(rows[-1:])
        return apart(abs(rows.T @ rows) <= rest.T @ rest - last.T @ last).all()

    patterns = graphs("supports", "supports", (12, 8))
    assert any(columns_allow(graph, rows) for graph in patterns for rows in dropped(graph))


@pytest.mark.parametrize("prime", [2, 3])
def test_orbits(prime):
    """A split chooses more than one row."""
    roots = [graph.root() for graph in graphs("orbits", "orbits", (12, 4), automorphism=prime)]
    cubes = ((root, cube) for root in roots for cube in leaves(root))
    assert any(root.missing - cube.missing > len(cube.orbit_sizes()) for root, cube in cubes)


def test_precedence():
    assert any(map(narrowed_by_the_seed, graphs("partials", "partials", (12, 6))))


def test_leading_d6s_and_tetrads():
    seeds = graphs("d6s and tetrads", "tetrads", (20, 6))
    assert any(narrowed_by_the_seed(g) for g in seeds if g.kind.seeds == TETRAD)
    listed, obeying = pack(solver.catalogued(20, 6).matrices), {}
    for kind, rows in (D6, 6), (TETRAD, 4):
        own = [graph for graph in seeds if graph.kind.seeds == kind]
        obeying[kind] = np.array(_core.seeds_obeyed(own[0].kind, listed, rows)) > 0
        solutions = solved(graph.root() for graph in own)
        assert any(len(cube.sifted(some)) < len(some) for cube, some in solutions)
    assert (obeying[TETRAD] & ~obeying[D6]).any() and (obeying[D6] & ~obeying[TETRAD]).any()


def test_orderly():
    """The cover by codes has no other rule that leaves a solution to another cube."""
    codes = graphs("orderly", "F3", (15, 9))
    assert leave_solutions(graph.root() for graph in codes)
    assert not leave_solutions(graph.root(ruled=False) for graph in codes)


@pytest.mark.parametrize("structure", STRUCTURES, ids=str)
def test_each_structure_has_classes_to_lose(structure):
    assert all(solver.catalogued(*case, **structure).count for case in EVEN)
