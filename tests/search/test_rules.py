"""Each rule against the search without it, and the kernels against brute force at both widths."""

import math
from collections import Counter
from fractions import Fraction

import filters
import numpy as np
import plain
import pytest
from covering import cover_graphs, problem_cover

import solver
from solver.classes.labeller import Labeller
from solver.matrices.packed import core, pack, to_keys, unpack
from solver.problem.conditions import distinct_rows
from solver.problem.linear import echelon
from solver.problem.stating import state

SYMMETRIC, SKEW = {"structure": "symmetric"}, {"structure": "skew"}
HOLLOW = SYMMETRIC | {"diagonal": "zero"}


def searched(root, congruent, leaf=(2, 12), lex=False):
    """The labelled solutions, by the weights of double counting; and their classes."""
    native, total, keys = core(root.n), 0, set()
    walk = native.Walk(root, *leaf)
    while not walk.finished:
        batches = []
        if cube := walk.next():
            native.list_cliques(cube, lex, batches.append)
        for batch in batches:
            keys.update(to_keys(Labeller(congruent).forms(cube.sifted(batch))))
            for meetings, places in () if lex else cube.meetings(batch):
                total += Fraction(len(places) * math.prod(cube.orbit_sizes()), math.prod(meetings))
    return total, keys


def pattern(n, k, **shape):
    W = solver.classify(n, k, backend="clique", jobs=1, **shape)[-1].matrix
    return {"template": filters.template_of(W, False, True)}


@pytest.mark.parametrize(
    ("n", "k", "cover", "shape"),
    [
        (12, 6, "F3", {}),
        (13, 9, "F3", {}),
        (10, 8, "Z4", {}),
        (12, 7, "supports", {}),
        (10, 5, "patterns", SYMMETRIC),
        (10, 4, "patterns", SKEW),
        (12, 6, "orbits", {"automorphism": 3}),
        (12, 6, "F3", SYMMETRIC),
        (12, 9, "F3", SKEW),
        (10, 4, "Z4", HOLLOW),
        (12, 6, "pattern", {}),
        (13, 9, "pattern", SYMMETRIC),
        (12, 6, "pattern", SKEW),
        (14, 5, "pattern", HOLLOW),
        (34, 2, "supports", {}),
    ],
)
def test_the_rules_keep_the_classes_and_the_count_of_each_graph(n, k, cover, shape):
    given = pattern(n, k, **shape) if cover == "pattern" else {}
    problem = state({"n": n, "k": k} | shape | given)
    totals = []
    for graph in cover_graphs(problem_cover(problem, "auto" if given else cover)):
        total, keys = searched(graph.root(ruled=False), problem.congruent)
        assert searched(graph.root(), problem.congruent) == (total, keys)
        assert searched(graph.root(), problem.congruent, (16, 60), lex=True)[1] == keys
        totals.append(total)
    assert any(totals)


@pytest.mark.parametrize("shape", [SYMMETRIC, SKEW, HOLLOW])
@pytest.mark.parametrize(("n", "k"), [(8, 4), (10, 5), (10, 9), (12, 6)])
def test_precedence_among_structured_seeds_loses_no_class(n, k, shape):
    graphs = cover_graphs(problem_cover(state({"n": n, "k": k} | shape), "places"))
    ruled, whole = (
        {key for g in graphs for key in searched(g.root(r), True)[1]} for r in (True, False)
    )
    assert ruled == whole
    assert len(whole) == solver.classify(n, k, cover="derived", jobs=1, **shape).count


def test_precedence_within_a_graph_saves_solutions():
    def solutions(root):
        walk, batches = core(15).Walk(root, 2, 12), []
        while not walk.finished:
            if cube := walk.next():
                core(15).list_cliques(cube, False, batches.append)
        return sum(map(len, batches))

    graphs = cover_graphs(problem_cover(state({"n": 15, "k": 9}), "F3"))
    assert sum(solutions(g.root()) for g in graphs) < sum(solutions(g.root(False)) for g in graphs)


@pytest.fixture(params=core(1).kernel_names())
def kernels(request):
    for n in 32, 64:
        core(n).use_kernels(request.param)
    yield
    for n in 32, 64:
        core(n).use_kernels(core(n).kernel_names()[-1])


def padded(rows, n, random):
    """The rows on random columns of n, and the rows of a W(·,4) on all the others."""
    spare, blocks = n - rows.shape[1], solver.catalogued(4, 4)[0].matrix
    chosen = np.pad(np.kron(np.eye(spare // 4, dtype=np.int8), blocks), ((0, 0), (0, n - spare)))
    order = random.permutation(n)
    return chosen[:, order], np.pad(rows, ((0, 0), (spare, 0)))[:, order]


@pytest.mark.parametrize("n", [8, 32, 36, 64])
@pytest.mark.parametrize("size", [20, 60, 90])
def test_the_clique_search_against_brute_force(kernels, n, size):
    """Up to 64 rows are a word's, and those of a larger cube come to be."""
    random, rows = np.random.default_rng(n + size), plain.all_rows(8, 4)
    planted = [plain.scrambled(W, n) for W in solver.catalogued(8, 4).matrices]
    chosen, rows = padded(np.vstack([random.permutation(rows)[: size - 20], *planted]), n, random)
    rows, chosen = distinct_rows(rows), distinct_rows(chosen)
    expected = Counter(plain.row_set(rows[list(clique)]) for clique in plain.cliques(rows, 8))
    cube = core(n).Cube(n, 4, pack(chosen), pack(rows), [], np.zeros((0, n), np.uint8))
    for each in cube, cube.ruled():
        core(n).list_cliques(each, False, (batches := []).append)
        found = [plain.row_set(W) - plain.row_set(chosen) for b in batches for W in unpack(b, n)]
        assert Counter(found) == expected and len(expected) >= 3


@pytest.mark.parametrize("n", [9, 40])
@pytest.mark.parametrize("m", [3, 4, 5, 7])
def test_a_codes_rows_are_those_among_its_words(kernels, n, m):
    random = np.random.default_rng(n * m)
    for k in m, 2 * m:
        generators = np.zeros((4, n), int)
        for row in generators[1:]:
            row[random.permutation(9)[:k] * (n // 9)] = random.choice([1, -1], min(k, 9))
        generators[0] = random.integers(m, size=n) * (2 if m == 4 else 1)
        words = (np.array(sorted(filters.span(generators, m))) + 1) % m - 1
        words = words[(words.max(axis=1) <= 1) & (np.count_nonzero(words, axis=1) == k)]
        basis, nothing = echelon(generators, m).astype(np.uint8), pack(words[:0])
        found = unpack(core(n).code_rows(basis, m, k, nothing, 1e6), n)
        assert plain.row_set(found) == plain.row_set(words) and 2 * len(found) == len(words)
        assert len(found) or k > 9
