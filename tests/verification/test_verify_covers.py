"""The check that no support pattern is missing."""

from collections import Counter
from itertools import combinations
from math import factorial

import numpy as np
import pytest

import solver
from solver.covers.by_supports import SupportCover
from solver.errors import Fault
from solver.native import _core
from solver.problem.problem import Problem
from solver.work.engine import inline_engine


def certify(n, k):
    return SupportCover(Problem(n, k)).certify(inline_engine(), None)


@pytest.mark.parametrize("n", range(1, 15))
def test_the_levels_add_up_for_every_weight(n):
    assert all("labelled ones" in certify(n, k).detail for k in range(1, n + 1))


@pytest.mark.parametrize(
    ("n", "k", "labelled"), [(7, 4, 30 * factorial(7)), (4, 3, 24), (5, 1, 120)]
)
def test_the_total_is_that_of_known_designs(n, k, labelled):
    """The complements of the 30 Fano planes, and permutation matrices or their complements."""
    assert certify(n, k).detail.endswith(f" {labelled} labelled ones")


@pytest.mark.parametrize(("n", "k"), [(8, 4), (10, 4), (10, 8), (12, 6), (12, 7)])
def test_the_census_counts_the_rows_that_brute_force_does(n, k):
    first = np.array([[(4**k - 1) // 3]], np.uint64)
    forms, edges, pruned = _core.pattern_census(first, n, k)
    column, symbol = (0, True) if 2 * k <= n else (k, False)
    rows = [set(row) for row in combinations(range(n), k) if (column in row) == symbol]
    meetings = Counter(len(row & set(range(k))) for row in rows)
    counted = Counter()
    for _, _, form, like in edges.tolist():
        counted[(int(forms[form, 0]) & int(forms[form, 1])).bit_count()] += like
    assert counted and counted == {shared: meetings[shared] for shared in counted}
    assert pruned or set(counted) == {shared for shared in meetings if shared % 2 == 0}


@pytest.mark.parametrize("gone", range(3))
def test_verify_fails_without_any_one_pattern(tmp_path, monkeypatch, gone):
    solver.classify(16, 11, cover="supports", backend="clique", out=tmp_path)
    whole = SupportCover.graphs
    monkeypatch.setattr(SupportCover, "graphs", lambda *a: np.delete(whole(*a), gone).tolist())
    failed = [check.name for check in solver.verify(tmp_path).checks if check.ok is False]
    assert failed == ["cover"]


@pytest.mark.parametrize("rows", range(1, 12))
def test_a_partial_pattern_lost_at_any_level(monkeypatch, rows):
    extend = _core.extend_patterns
    monkeypatch.setattr(
        _core, "extend_patterns", lambda t, n, k: extend(t, n, k)[t.shape[1] == rows :]
    )
    with pytest.raises(Fault, match=f"of {rows + 1} rows lacks"):
        certify(12, 6)


def test_a_miscounted_extension_upsets_the_group_orders(monkeypatch):
    census = _core.pattern_census

    def miscounting(table, n, k):
        forms, edges, pruned = census(table, n, k)
        edges[:, 3] += np.uint64(table.shape[1] == 3)
        return forms, edges, pruned

    monkeypatch.setattr(_core, "pattern_census", miscounting)
    with pytest.raises(Fault, match="but its class has"):
        certify(12, 6)
