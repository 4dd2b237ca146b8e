"""A matrix that lacks a few rows, whose candidates are listed from the space that is left."""

from itertools import product

import numpy as np
import pytest
from plain import scrambled

import solver


def without(W, missing):
    template = W.astype(float)
    template[missing] = np.nan
    return template


@pytest.mark.parametrize(("n", "k"), [(44, 44), (28, 20), (64, 64), (62, 61), (63, 16), (64, 33)])
@pytest.mark.parametrize("lacking", [1, 4])
def test_find_completes_it(n, k, lacking):
    W = scrambled(solver.find(n, k).matrix, n).astype(int)
    missing = np.random.default_rng(n).choice(n, lacking, replace=False)
    found = solver.find(template=without(W, missing)).matrix.astype(int)
    assert np.array_equal(found @ found.T, k * np.eye(n))
    assert np.array_equal(np.delete(found, missing, 0), np.delete(W, missing, 0))


def test_a_last_row_that_cannot_fit_is_ruled_out():
    W = solver.find(44, 44).matrix
    template = without(W, [43])
    template[43, :2] = W[43, 0], -W[43, 1]
    assert solver.find(template=template).exists is False


def completions(W, lacking):
    """The missing rows span the space, so every candidate is a combination of them."""
    k, last = int(W[0] @ W[0]), W[-lacking:]
    columns = next(
        list(c)
        for c in product(range(len(W)), repeat=lacking)
        if round(np.linalg.det(last[:, list(c)]))
    )
    fillings = np.array(list(product((-1, 0, 1), repeat=lacking)))
    rows = fillings @ np.linalg.solve(last[:, columns], last)
    rows = rows[np.isclose(rows, rows.round()).all(axis=1)].round().astype(int)
    rows = [row for row in rows if abs(row).max() == 1 and row @ row == k]
    sets = [[]]
    for _ in range(lacking):
        sets = [[*s, row] for s in sets for row in rows if not any(row @ other for other in s)]
    return [np.vstack([W[:-lacking], *each]) for each in sets]


@pytest.mark.parametrize(("n", "k", "number"), [(28, 28, 5), (28, 28, 200), (24, 24, 30)])
def test_run_lists_every_completion(n, k, number):
    """Four rows that agree or differ together can be switched, which may change the class."""
    W = solver.catalogued(n, k)[number].matrix.astype(int)
    closed = next(
        [a, b, c, d]
        for a, b, c, d in product(range(n), repeat=4)
        if a < b < c < d and abs((W[a] * W[b] * W[c]) @ W[d]) >= n - 8
    )
    W = np.vstack([np.delete(W, closed, 0), W[closed]])
    due = {solver.class_id(each) for each in completions(W, 4)}
    result = solver.classify(template=W[:-4], backend="clique", jobs=1)
    assert result.complete and {solver.class_id(each.matrix) for each in result} == due
