"""Conditions that come from no matrix, so that many have no solution; and extreme ones."""

from itertools import product

import filters
import numpy as np
import plain
import pytest

import solver
from solver import tuning
from solver.covers import by_rows
from solver.matrices.packed import unpack
from solver.problem.stating import state

FAST = {"backend": "clique", "jobs": 1}
SHAPES = {}, {"structure": "symmetric"}, {}, {"structure": "skew"}


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 9))]
)
def test_random_templates_and_groups(tmp_path, monkeypatch, seed):
    random, counts = np.random.default_rng(seed), []
    for trial in range(24 if seed else 12):
        n, k = [(4, 2), (4, 3), (6, 4), (4, 1), (6, 2), (4, 4), (6, 5)][random.integers(7)]
        options, shown = dict(SHAPES[trial % 4]), random.choice([0.05, 0.15, 0.3])
        monkeypatch.setattr(tuning, "MOST_TEMPLATE_CANDIDATES", random.choice([0, 20, 1e5]))
        if trial % 3:
            chances = [shown / 4] * 4 + [1 - shown]
            options["template"] = random.choice(list("+-0*?"), (n, n), p=chances)
        if trial % 3 != 1:
            moves = [(random.permutation(n) + 1) * random.choice([1, -1], n) for _ in range(2)]
            options["group"] = np.array(moves[: 1 + (trial % 5 == 0)])
        expected = (filters.structured if trial % 2 else filters.ordinary)(n, k, **options)
        try:
            result = solver.classify(n, k, out=tmp_path / str(trial), **options, **FAST)
        except solver.InputError:
            assert not expected
            continue
        assert result.count == len(expected), options
        assert all(filters.meets(c.witness, k, **options) for c in result)
        assert solver.verify(tmp_path / str(trial), jobs=1).ok, options
        counts.append(result.count)
    assert 0 in counts and any(counts)


@pytest.mark.parametrize("case", [(8, 4), (12, 12), (16, 16)])
def test_the_whole_group_of_a_class_leaves_those_with_a_group_as_large(case):
    listed = solver.catalogued(*case)
    result = solver.classify(*case, group=filters.column_group(listed[0].matrix), **FAST)
    assert np.array_equal(result.matrices, listed.matrices[:1])


@pytest.mark.parametrize(("n", "k"), [(4, 1), (8, 4), (10, 9), (16, 16)])
def test_the_unbiased_rows_are_those_of_a_plain_filter(n, k):
    V = plain.scrambled(solver.catalogued(n, k)[0].matrix, 0)
    signs = np.array([(1, *s) for s in product((1, -1), repeat=n - 1)])
    rows = signs if n == k else plain.all_rows(n, k)
    listed = unpack(by_rows.listed_rows(state({"unbiased": V})), n)
    assert plain.row_set(listed) == plain.row_set(rows[filters.allowed(rows, k, unbiased=V)])


@pytest.mark.parametrize("option", ["candidates", "template", "group", "unbiased"])
def test_conditions_at_a_wide_order(tmp_path, option):
    blocks = [*solver.catalogued(8, 4).matrices, *solver.catalogued(10, 4).matrices[1:]]
    W = plain.scrambled(solver.direct_sum(*blocks), 0)
    options = {"group": filters.column_group(W)} if option == "unbiased" else {}
    given = {"template": filters.template_of(W, False, True), "group": filters.column_group(W)}
    options[option] = given.get(option, W)
    result = solver.classify(34, 4, out=tmp_path, **options, **FAST)
    assert option == "unbiased" or any(solver.equivalence(W, c.matrix) for c in result)
    assert all(filters.meets(c.witness, 4, **options) for c in result)
    assert solver.verify(tmp_path, jobs=1).ok
