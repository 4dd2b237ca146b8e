"""The searches for first rows, against brute force and against themselves without their rules."""

from itertools import product
from math import gcd

import numpy as np
import pytest

import solver
from solver.construct import circulants, matching, recipes, shipped
from solver.construct.circulants import CompressionSearch, certain_multipliers
from solver.construct.ingredients import Ingredient
from solver.native import _sequences

slow = pytest.mark.slow


@pytest.mark.parametrize("sizes", [(1, 1, 1, 1), (300, 1, 40_000, 1), (200, 300, 400, 100)])
def test_matching_finds_a_sum_if_there_is_one(sizes):
    random = np.random.default_rng(sizes)
    lists = [np.sort(random.integers(2**64, size=size, dtype=np.uint64)) for size in sizes]
    for _ in range(20):
        keys = [int(random.choice(each)) for each in lists]
        seed = int(random.integers(2**64, dtype=np.uint64))
        assert _sequences.match(lists, sum(keys) % 2**64, seed, 10**9) == keys
        assert _sequences.match(lists, (sum(keys) + 1) % 2**64, seed, 10**9) is None


@pytest.mark.parametrize(
    ("length", "twist", "t"), [(15, 1, 1), (16, -1, 1), (24, -1, 1), (21, 1, 4), (28, -1, 9)]
)
def test_a_walk_keeps_the_compression_and_hashes_the_autocorrelations(length, twist, t):
    random, block = (
        np.random.default_rng(1),
        matching.Block(matching.basis(length, twist, ((t, 1),))),
    )
    shape = matching.SequenceSpace([block], 1, twist, t)
    folding, start = (
        matching._folding(shape, random),
        np.resize(np.int8([1, -1, 0, 1]), len(block.basis)),
    )
    walk = matching._Walk(block, start, folding, matching._Spectrum(shape), 99)
    seen = set()
    for most in range(1, 100):
        keys, row = walk.run(5, 10**4, most)
        assert np.array_equal(row @ folding, start @ block.basis @ folding)
        C = recipes.arrays.cyclic(row, twist).astype(int)
        seen.add((int(keys[-1]), tuple(C @ C[0])))
    assert len(seen) == len(dict(seen)) == len({sums for _, sums in seen}) > 2
    assert len({sums[0] for _, sums in seen}) == 1


@pytest.mark.parametrize(
    ("n", "kind", "weights"),
    [(10, "Golay", [1, 1]), (13, "base", [1] * 4), (10, "Turyn-type", [1, 1, 2, 2])],
)
def test_the_sequences_that_are_found_cancel(n, kind, weights):
    part = Ingredient(n, kind)
    rows = recipes.evaluate(next(filter(None, (part.search(seed, 1) for seed in range(99)))))
    sums = np.zeros(n, int)
    for weight, row in zip(weights, rows, strict=True):
        sums[: len(row)] += weight * np.correlate(row.astype(int), row, "full")[len(row) - 1 :]
    assert part.holds(rows) and sums[0] and not sums[1:].any()


@pytest.mark.parametrize(
    ("n", "k", "step"),
    [
        (46, 41, "two_blocks"),
        (92, 71, "goethals_seidel"),
        (156, 156, "cooper_wallis"),
        (940, 940, "turyn_base"),
    ],
)
def test_fresh_searches_find_blocks_and_ingredients(n, k, step, monkeypatch):
    monkeypatch.setattr(shipped, "recipe", None)
    answer = solver.find(n, k, fresh=True, jobs=1, timeout=600)
    W = answer.matrix.astype(np.float32)
    assert step in answer.how.splitlines()[0] and np.array_equal(W @ W.T, k * np.eye(n))


def orbit(row):
    """The least of the rows that an affine map and negation give."""
    n = len(row)
    maps = [(a * np.arange(n) + b) % n for a in range(1, n + 1) if gcd(a, n) == 1 for b in range(n)]
    return min(tuple(sign * row[places]) for places in maps for sign in (1, -1))


def lifted(n, k, group):
    lifting = CompressionSearch(n, k, group, 10**12)
    rows = {orbit(row) for row in lifting.rows()}
    assert lifting.finished
    return rows


@pytest.mark.parametrize("n", [*range(1, 11), *(pytest.param(n, marks=slow) for n in (12, 13))])
def test_lifting_gives_the_circulants_of_brute_force(n):
    rows = np.array(list(product((-1, 0, 1), repeat=n)), np.int8)
    for shift in range(1, n):
        rows = rows[(rows * np.roll(rows, shift, axis=1)).sum(axis=1) == 0]
    for k in (k for k in (1, 4, 9) if k <= n):
        wanted = {orbit(row) for row in rows if np.count_nonzero(row) == k}
        assert lifted(n, k, certain_multipliers(n, k)) == wanted


@pytest.mark.parametrize(
    ("n", "k", "exists"),
    [
        (13, 9, 1),
        (14, 9, 0),
        (15, 4, 0),
        (20, 9, 0),
        (21, 4, 1),
        (21, 16, 1),
        (24, 9, 1),
        (26, 9, 1),
    ],
)
def test_neither_rule_loses_a_circulant(n, k, exists, monkeypatch):
    found = lifted(n, k, certain_multipliers(n, k))
    monkeypatch.setattr(CompressionSearch, "_is_new", lambda self, row: True)
    assert found == lifted(n, k, {1}) and bool(found) == bool(exists)


def test_a_search_that_is_cut_short_or_guesses_proves_nothing(monkeypatch):
    outcomes = {seed: circulants.search(24, 9, False, seed, 1) for seed in range(20)}
    assert not any(none for _, none in outcomes.values())
    assert any(recipe is None for recipe, _ in outcomes.values())
    assert circulants.search(32, 16, False, 0, 10) == (None, True)
    for steps in 0, 10**3, 10**4, 10**5:
        monkeypatch.setattr(circulants, "_STEPS", steps)
        assert circulants.search(32, 16, False, 0, 1) == (None, False)


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize(
    ("n", "k"),
    [(24, 9), (33, 25), (63, 16), (71, 25), (87, 49), (91, 81), (91, 36), (39, 9), (10, 4)],
)
def test_circulants(n, k, fresh):
    W = solver.find(n, k, structure="circulant", diagonal="zero", fresh=fresh, jobs=1).matrix
    assert np.array_equal(W.astype(int) @ W.T, k * np.eye(n)) and not W[0, 0]
    assert np.array_equal(W, [np.roll(W[0], i) for i in range(n)])


@pytest.mark.parametrize("fresh", [False, pytest.param(True, marks=slow)])
def test_the_circulant_w48_36(fresh):
    W = solver.find(48, 36, structure="circulant", fresh=fresh, jobs=1, timeout=600).matrix
    assert np.array_equal(W @ W.T, 36 * np.eye(48)) and np.array_equal(W[1], np.roll(W[0], 1))


def test_the_circulants_of_weight_9_are_the_known_ones():
    """They exist just where 13 or 24 divides n (Ang, Arasu, Ma and Strassler 2008)."""
    for n in range(9, 53):
        answer = solver.find(n, 9, structure="circulant", fresh=True, jobs=1, timeout=600)
        assert answer.exists is (n % 13 == 0 or n % 24 == 0)
    assert solver.find(39, 9, structure="circulant", indecomposable=True, jobs=1).exists is False
    assert "square" in solver.find(12, 5, structure="circulant").how
