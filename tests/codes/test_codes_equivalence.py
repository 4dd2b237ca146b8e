"""Canonical forms and groups: invariance, and agreement with nauty."""

from itertools import product

import numpy as np
import pynauty
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.codes import canonical_code, check_code, equivalent_codes, stored_codes, subtract
from solver.errors import InputError

LISTS = [(3, 10), (3, 17), (3, 18), (3, 24), (4, 9), (4, 15), (5, 13), (5, 16), (7, 10), (7, 12)]


def disguised(m, generator, rng):
    """An equivalent code, on other rows."""
    k, n = generator.shape
    mixing = np.tril(rng.integers(0, m, (k + 1, k)), -1) + np.eye(k + 1, k, dtype=int)
    rows = mixing @ rng.permutation(generator)
    return rows[:, rng.permutation(n)] * rng.choice([1, -1], n)


@settings(max_examples=200)
@given(st.sampled_from(LISTS), st.integers(0, 2**32))
def test_a_disguised_code_gives_back_the_listed_one(case, seed):
    rng = np.random.default_rng(seed)
    codes = stored_codes(*case)
    code, other = (codes[i] for i in rng.choice(len(codes), 2, replace=False))
    rows = disguised(code.m, code.generator, rng)
    found = canonical_code(code.m, rows)
    assert found == code
    assert np.array_equal(found.aut_generators, code.aut_generators)
    assert not equivalent_codes(code.m, rows, other.generator)


@given(st.sampled_from([(3, 16), (5, 12), (7, 12)]), st.integers(0, 2**32))
def test_subcodes_have_canonical_forms_too(case, seed):
    rng = np.random.default_rng(seed)
    codes = stored_codes(*case)
    code = codes[rng.integers(len(codes))]
    rows = rng.integers(0, code.m, (rng.integers(1, 6), len(code.generator))) @ code.generator
    assert equivalent_codes(code.m, rows, disguised(code.m, rows, rng))


def graph_of(code):
    """All the words, joined to the (column, value) pairs that they hold."""
    m, n = code.m, code.n
    coefficients = np.array(list(product(range(m), repeat=len(code.generator))))
    words = np.unique(coefficients @ code.generator % m, axis=0).tolist()
    edges = {j * m: [j * m + a for a in range(1, m)] for j in range(n)}
    for i, word in enumerate(words):
        edges[n * m + i] = [j * m + a for j, a in enumerate(word) if a]
    cells = [{j * m + b % m for j in range(n) for b in (a, -a)} for a in range(m // 2 + 1)]
    if m > 4:  # the values in a column change sign together
        for j, a in product(range(n), range(2, m // 2 + 1)):
            edges[j * m + a], edges[j * m + m - a] = [j * m + 1], [j * m + m - 1]
    return pynauty.Graph(n * m + len(words), adjacency_dict=edges, vertex_coloring=cells)


@pytest.mark.parametrize(("m", "n"), [(3, 10), (3, 11), (4, 8), (5, 8), (7, 6), (7, 7)])
def test_nauty_finds_the_same_groups_and_no_equivalent_pair(m, n):
    codes = stored_codes(m, n)
    graphs = [graph_of(code) for code in codes]
    for code, graph in zip(codes, graphs, strict=True):
        _, mantissa, exponent, *_ = pynauty.autgrp(graph)
        assert round(mantissa * 10**exponent) == code.aut_order
    assert len({pynauty.certificate(graph) for graph in graphs}) == len(codes)


def test_length_32_and_orders_beyond_64_bits():
    tetracode = [[1, 1, 1, 0], [0, 1, -1, 1]]
    code = canonical_code(3, np.kron(np.eye(8, dtype=int), tetracode))
    assert code.aut_order == 48**8 * 40320
    assert check_code(code) is None
    code = canonical_code(4, 2 * np.eye(32, dtype=int))
    assert code.aut_order == 2**32 * np.prod(np.arange(1, 33, dtype=object))
    assert check_code(code) is None


@pytest.mark.parametrize(("m", "n"), [(3, 12), (4, 10), (5, 10), (7, 8)])
@pytest.mark.parametrize("t", [0, 1, 2, 3, 5])
def test_subtracting_gives_a_maximal_code(m, n, t):
    rng = np.random.default_rng(t)
    for code in stored_codes(m, n):
        shorter = subtract(m, code.generator, rng.choice(n, t, replace=False).tolist())
        assert canonical_code(m, shorter) in stored_codes(m, n - t)


@pytest.mark.parametrize("coordinates", [[0, 0], [4], [-1], [0, 1, 2, 3]])
def test_subtracting_refuses_bad_coordinates(coordinates):
    with pytest.raises(InputError, match="distinct coordinates"):
        subtract(3, [[1, 1, 1, 0], [0, 1, 2, 1]], coordinates)


@pytest.mark.parametrize(
    ("m", "generator", "cause"),
    [
        (3, [[1, 1, 0]], "not self-orthogonal"),
        (4, [[1, 1, 1, 1]], "not self-dual"),
        (6, [[1, 1]], "m=3, 4, 5 or 7"),
        (3, [1, 1, 1], "matrix"),
        (3, [[1, 1, 1], [1]], "matrix"),
        (3, [[1.5, 1, 1]], "integers"),
        (3, [[1] * 33], "out of range"),
    ],
)
def test_bad_generators_are_named(m, generator, cause):
    with pytest.raises(InputError, match=cause):
        canonical_code(m, generator)


@pytest.mark.parametrize("n", [18, 20])
@pytest.mark.parametrize("density", [0, 0.05, 0.5])
def test_lifts_too_many_for_one_layer(n, density):
    """The residue d_n is spanned by the words on columns 0, 1, 2i and 2i+1."""
    rng, k = np.random.default_rng(n), n // 2 - 1
    pairs = np.kron(np.eye(k + 1, dtype=int), [1, 1])
    free = np.triu(rng.random((k, k)) < density)
    rows = pairs[0] + pairs[1:]
    rows[:, 2::2] += 2 * (free | np.tril(~free.T, -1))
    generator = np.vstack([rows, 2 * pairs, [2, 0] * (k + 1)])
    code = canonical_code(4, generator)
    assert check_code(code) is None
    for _ in range(3):
        assert canonical_code(4, disguised(4, generator, rng)) == code
