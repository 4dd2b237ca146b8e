"""Counts from Harada and Munemasa's tables and from OEIS, and where the tables are wrong."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import solver
from solver.catalogue.lookup import catalogued
from solver.matrices import nauty
from solver.matrices.blocks import blocks
from solver.matrices.canonical import class_keys

slow = pytest.mark.slow


def check(result, count):
    assert (result.complete, result.count) == (True, count)
    stack = result.matrices
    assert (stack.astype(int) @ stack.transpose(0, 2, 1) == result.k * np.eye(result.n)).all()
    assert np.array_equal(stack, catalogued(result.n, result.k).matrices)
    transposed = stack[[c.transpose for c in result.classes]]
    assert class_keys(transposed) == class_keys(stack.transpose(0, 2, 1))


@pytest.mark.parametrize("backend", ["sat", "cpsat", "clique"])
@pytest.mark.parametrize(
    ("n", "k", "count"),
    [
        (14, 8, 66),
        (12, 6, 8),
        (12, 8, 7),
        (12, 9, 4),
        (13, 9, 8),
        (14, 9, 7),
        (15, 9, 37),
        (16, 6, 30),
    ],
)
def test_every_backend(n, k, count, backend):
    check(solver.classify(n, k, backend=backend), count)


@pytest.mark.parametrize("backend", ["sat", "clique"])
@pytest.mark.parametrize(("n", "k", "count"), [(16, 9, 704), (16, 12, 279), (17, 9, 2360)])
def test_larger_cases(n, k, count, backend):
    check(solver.classify(n, k, backend=backend), count)


@slow
def test_cpsat_finishes_order_16_weight_9():
    check(solver.classify(16, 9, backend="cpsat"), 704)


@pytest.mark.parametrize(
    ("n", "k", "cover", "count"),
    [
        (12, 5, "F5", 3),
        (12, 7, "F7", 3),
        (12, 10, "F5", 5),
        (14, 10, "F5", 19),
        (16, 15, "F3", 1),
        (16, 15, "F5", 1),
        (20, 6, "F3", 49),
        (20, 18, "F3", 53),
        (24, 6, "F3", 190),
        pytest.param(18, 9, "F3", 11891, marks=slow),
    ],
)
def test_through_codes(n, k, cover, count):
    check(solver.classify(n, k, cover=cover), count)


def test_order_16_weight_10_has_more_classes_than_the_670_published():
    result = solver.classify(16, 10, cover="F5")
    check(result, 743)
    assert len(set(nauty.certificates(result.matrices))) == 743


@pytest.mark.parametrize(
    ("n", "orders"),
    [
        (14, [(14,), (4, 10), (6, 8), (6, 8), (7, 7), (4, 4, 6)]),
        (15, [(7, 8), (7, 8), (4, 4, 7)]),
        (17, [(7, 10), (4, 6, 7)]),
    ],
)
def test_weight_4_where_the_paper_is_wrong(n, orders):
    assert Counter(c.blocks for c in solver.classify(n, 4).classes) == Counter(orders)


@pytest.mark.parametrize(
    "k", [pytest.param(7, marks=slow), pytest.param(8, marks=slow), 11, 13, 14]
)
def test_order_16_is_the_same_from_sat_and_clique(k):
    by_clique = solver.classify(16, k, backend="clique")
    assert by_clique.count > 0
    check(by_clique, by_clique.count)
    check(solver.classify(16, k, backend="sat"), by_clique.count)


def test_weight_5_follows_the_structure_theorem():
    results = {n: solver.classify(n, 5) for n in range(6, 26, 2)}
    assert [results[n].count for n in range(6, 22, 2)] == [1, 1, 1, 3, 3, 4, 5, 7]
    parts = {
        (len(block), *class_keys(block[None]))
        for result in results.values()
        for W in result.matrices
        for block in blocks(W)
    }
    # W(6,5) and W(8,5); E or F at each even order from 10; and the three semibiplanes.
    orders = [6, 8, *range(10, 26, 2), 12, 14, 16]
    assert sorted(order for order, _ in parts) == sorted(orders)
    sums = np.eye(1, 25, dtype=int)[0]
    for order in orders:
        for n in range(order, 25):
            sums[n] += sums[n - order]
    assert {n: result.count for n, result in results.items()} == {n: sums[n] for n in results}


def test_hadamard_order_20():
    check(solver.classify(20, 20, backend="clique"), 3)


@slow
@pytest.mark.parametrize("backend", ["sat", "clique"])
def test_hadamard_order_24(backend):
    result = solver.classify(24, 24, backend=backend)
    check(result, 60)
    assert sum(Fraction(1, c.aut_order) for c in result.classes) == Fraction(34603, 40480)


@pytest.mark.parametrize(("n", "k"), [(32, 1), (32, 2), (32, 3)])
def test_the_largest_order(n, k):
    (only,) = solver.classify(n, k).classes
    assert set(only.blocks) == {{1: 1, 2: 2, 3: 4}[k]}
