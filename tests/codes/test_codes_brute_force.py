"""The kernels and formulas against listings of every word, code and signed permutation."""

from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import permutations, product
from math import factorial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.codes import (
    MODULI,
    candidate_rows,
    canonical_code,
    classify_codes,
    containing_counts,
    implied_count,
    mass,
    stored_codes,
)

SMALL = [(m, n) for m, top in [(3, 7), (4, 5), (5, 5), (7, 4)] for n in range(1, top + 1)]
SMALL += [pytest.param(*case, marks=pytest.mark.slow) for case in [(4, 6), (5, 6), (7, 5)]]


def space(m, n):
    return np.array(list(product(range(m), repeat=n)))


def words_of(m, generator):
    words = np.zeros((1, generator.shape[1]), dtype=int)
    for row in generator.astype(int):
        words = np.unique(np.concatenate([(words + a * row) % m for a in range(m)]), axis=0)
    return words


def numbers(m, words):
    """The words' places in `space`."""
    return frozenset((words % m @ m ** np.arange(words.shape[1])[::-1]).tolist())


@cache
def every_code(m, n):
    """All self-orthogonal codes as {set of words: generator}, and the maximal ones."""
    vectors = space(m, n)
    isotropic = np.flatnonzero((vectors**2).sum(axis=1) % m == 0)
    codes, maximal = {frozenset([0]): vectors[:0]}, []
    queue = list(codes)
    for code in queue:
        generator, words = codes[code], vectors[list(code)]
        free = set(isotropic[~(vectors[isotropic] @ generator.T % m).any(axis=1)].tolist()) - code
        if not free:
            maximal.append(code)
        while free:
            x = vectors[free.pop()]
            free -= numbers(m, np.concatenate([words + x, words - x]))
            larger = numbers(m, np.concatenate([words + a * x for a in range(m)]))
            if larger not in codes:
                codes[larger] = np.vstack([generator, x])
                queue.append(larger)
    return codes, maximal


@pytest.mark.parametrize(("m", "n"), SMALL)
def test_mass_formula_counts_the_maximal_codes(m, n):
    assert mass(m, n) == len(every_code(m, n)[1])
    assert 1 <= implied_count(m, n) <= len(stored_codes(m, n))


@pytest.mark.parametrize(("m", "n"), SMALL)
def test_containing_counts_of_every_self_orthogonal_code(m, n):
    codes, maximal = every_code(m, n)
    stack = np.zeros((len(codes), n + 1, n), dtype=np.int8)
    for matrix, generator in zip(stack, codes.values(), strict=True):
        matrix[: len(generator)] = generator
        matrix[-1] = -generator.sum(axis=0)  # redundant, with negative entries
    assert containing_counts(m, stack) == [sum(c <= big for big in maximal) for c in codes]


@pytest.mark.parametrize(("m", "n"), SMALL)
def test_canonical_forms_split_all_codes_into_the_listed_classes(m, n):
    codes, maximal = every_code(m, n)
    sizes = Counter(canonical_code(m, codes[code]) for code in maximal)
    total = 2**n * factorial(n)
    assert sizes == {code: total // code.aut_order for code in classify_codes(m, n, fresh=True)}


@pytest.mark.parametrize(("m", "n"), [(m, n) for m in MODULI for n in range(1, 6)])
def test_group_orders_against_every_signed_permutation(m, n):
    signs = np.array(list(product([1, -1], repeat=n)))
    for code in stored_codes(m, n):
        words = numbers(m, words_of(m, code.generator))
        fixing = sum(
            numbers(m, code.generator[:, order] * sign) <= words
            for order in permutations(range(n))
            for sign in signs
        )
        assert code.aut_order == fixing


def packed_rows(m, words, k):
    rows = []
    for word in words[(words != 0).sum(axis=1) == k].tolist():
        if set(word) <= {0, 1, m - 1} and next(a for a in word if a) == 1:
            rows.append(sum(1 << 2 * j + (a != 1) for j, a in enumerate(word) if a))
    return sorted(rows)


@given(st.sampled_from(MODULI), st.integers(1, 32), st.integers(0, 4), st.integers(0, 2**32))
def test_candidate_rows_of_any_generator(m, n, rows, seed):
    generator = np.random.default_rng(seed).choice([-1, 0, 0, 1, 1, 2], size=(rows, n))
    if m == 4:
        generator[:1] *= 2
    words = words_of(m, generator)
    for k in range(1, n + 2):
        found = candidate_rows(m, generator, k)
        assert found.dtype == np.uint64
        assert found.tolist() == packed_rows(m, words, k)


@pytest.mark.parametrize(("m", "n"), [(3, 12), (3, 13), (4, 9), (4, 10), (5, 10), (7, 8)])
def test_words_of_the_listed_codes(m, n):
    for code in stored_codes(m, n):
        words = words_of(m, code.generator)
        weights = (words != 0).sum(axis=1)
        assert code.weight_distribution() == np.bincount(weights, minlength=n + 1).tolist()
        assert code.minimum_weight() == weights[weights > 0].min()
        for k in range(m, n + 1, m):
            assert candidate_rows(m, code.generator, k).tolist() == packed_rows(m, words, k)


@pytest.mark.parametrize(("m", "n"), [(3, 2), (3, 6), (3, 8), (4, 1), (4, 7), (5, 5), (7, 4)])
def test_coset_weight_distribution(m, n):
    vectors = space(m, n)
    weights = (vectors != 0).sum(axis=1)
    for code in stored_codes(m, n):
        words, seen, expected = words_of(m, code.generator), set(), [0] * (n + 1)
        for leader in np.argsort(weights).tolist():
            if leader not in seen:
                seen |= numbers(m, words + vectors[leader])
                expected[weights[leader]] += 1
        assert code.coset_weight_distribution() == expected


def test_containing_counts_over_z4_by_double_counting():
    """Longer than brute force reaches: a word's class lies in as many codes as they hold of it."""
    for n, k in [(8, 8), (12, 4), (12, 12), (14, 8), (15, 12), (16, 8), (16, 16)]:
        row = np.array([[[1] * k + [0] * (n - k)]], dtype=np.int8)
        stabiliser = 2 * factorial(k) * 2 ** (n - k) * factorial(n - k)
        held = sum(
            Fraction(len(candidate_rows(4, code.generator, k)), code.aut_order)
            for code in stored_codes(4, n)
        )
        assert containing_counts(4, row) == [held * stabiliser]
