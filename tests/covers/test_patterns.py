"""The cover by symmetric patterns, and the binary codes that it rests on."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product
from math import factorial, inf

import numpy as np
import pytest
from covering import automatic, cover_graphs, problem_cover

import solver
from solver.codes import binary, check_list
from solver.covers import by_patterns
from solver.errors import Fault
from solver.matrices.packed import pack, to_keys, unpack
from solver.native import _core
from solver.problem.stating import state
from solver.work.engine import inline_engine
from tools import skew_patterns


def cover(n, k, structure="symmetric", diagonal=None):
    given = {"n": n, "k": k, "structure": structure, "diagonal": diagonal}
    return problem_cover(state(given), "patterns")


def test_the_numbers_of_self_dual_binary_codes():
    """OEIS A003179."""
    counts = [len(binary.binary_codes(n)) for n in range(2, 25, 2)]
    assert counts == [1, 1, 1, 2, 2, 3, 4, 7, 9, 16, 25, 55]


@pytest.mark.parametrize("n", [1, 2, 7, 12, 15, 16])
def test_the_codes_pass_their_check_and_a_spoilt_list_fails_it(n):
    first, *others = codes = binary.binary_codes(n)
    assert check_list(2, n, codes) is None
    assert "mass" in check_list(2, n, others) and "equivalent" in check_list(2, n, codes * 2)
    assert "order" in check_list(2, n, [replace(first, aut_order=0), *others])


def labelled_patterns(n, k, zero_diagonal):
    """Row by row, with no code and no group."""

    def rest(rows):
        if (i := len(rows)) == n:
            yield rows
            return
        known = [j for j in range(i) if i in rows[j]]
        for more in combinations(range(i + zero_diagonal, n), max(0, k - len(known))):
            row = {*known, *more}
            if len(row) == k and all(len(row & other) % 2 == 0 for other in rows):
                yield from rest([*rows, row])

    return rest([])


def has_signs(rows, sign):
    """By elimination on Python's integers; bit 0 is the constant."""
    n, basis = len(rows), []
    for a, b in combinations(range(n), 2):
        equation = len(rows[a] & rows[b]) // 2 % 2
        for i, j in product((a, b), rows[a] & rows[b]):
            equation ^= 2 << n * min(i, j) + max(i, j) | (sign < 0 and i > j)
        for known in basis:
            equation = min(equation, equation ^ known)
        basis += [equation] * bool(equation)
    return 1 not in basis


@pytest.mark.parametrize(("n", "k"), [(6, 2), (6, 4), (7, 4), (7, 1), (8, 3), (8, 5), (8, 6)])
def test_the_patterns_are_those_of_brute_force(n, k):
    shapes = [("symmetric", None, 1), ("symmetric", "zero", 1), ("skew", None, -1)]
    for structure, diagonal, sign in shapes[: 3 - n % 2]:
        every = labelled_patterns(n, k, bool(diagonal) or sign < 0)
        due = sum(has_signs(rows, sign) for rows in every)
        graphs = cover_graphs(cover(n, k, structure, diagonal))
        assert sum(graph.labelled() for graph in graphs) == due


@pytest.mark.parametrize(("n", "k"), [(10, 4), (10, 5), (11, 4), (12, 9)])
def test_the_group_of_a_code_loses_no_pattern_and_keeps_the_count(n, k):
    def listed(code, group, parts):
        basis, totals = pack(code.generator.astype(np.int8)), Counter()
        for part in range(parts):
            forms, weights = _core.mirrored_patterns(k, 1, False, basis, group, part, parts, inf)
            for form, weight in zip(to_keys(forms), weights.tolist(), strict=True):
                totals[form] += Fraction(*weight)
        return totals

    codes = binary.binary_codes(n)
    plain = [listed(code, code.aut_generators[:0], 1) for code in codes]
    assert any(plain) and plain == [listed(code, code.aut_generators, 3) for code in codes]


def test_a_pattern_has_the_group_that_a_template_has():
    for graph in cover_graphs(cover(14, 8)):
        (pattern,) = np.frombuffer(graph.pattern, np.uint64).reshape(1, 14)
        places = _core.Places(np.stack([3 * pattern, pattern], axis=1).ravel(), 1, False)
        assert _core.group_order(places.label()[1]) * graph.labelled() == factorial(14) * 2**14


def test_the_zeros_of_skew_matrices_come_out_as_by_their_own_search():
    for n in 10, 14, 18, 22:
        due = [graph for _, graph in skew_patterns.graphs(n) if skew_patterns.has_signs(graph)]
        found = []
        for graph in cover_graphs(cover(n, n - 5, "skew")):
            zeros = 1 - unpack(np.frombuffer(graph.pattern, np.uint64), n) - np.eye(n, dtype=int)
            found.append(tuple((zeros @ 2 ** np.arange(n)).tolist()))
        assert sorted(map(skew_patterns.certificate, found)) == sorted(
            map(skew_patterns.certificate, due)
        )
    assert due


def test_the_check_notices_a_lost_branch(monkeypatch):
    honest = by_patterns._search

    def lossy(*given):
        forms, weights = honest(*given)
        return forms[1:], weights[1:]

    assert cover(12, 4).certify(inline_engine(), None).graphs
    monkeypatch.setattr(by_patterns, "_search", lossy)
    with pytest.raises(Fault, match="is reached"):
        cover(12, 4).certify(inline_engine(), None)


def test_samples_add_up_to_the_number_of_patterns(monkeypatch):
    monkeypatch.setattr(by_patterns, "_BUILT_WHOLE", 0)
    chosen, random = cover(16, 9), np.random.default_rng(1)
    totals = [sum(w for _, w in chosen.sample(50, random, 60).items) for _ in range(60)]
    assert np.mean(totals) == pytest.approx(len(cover_graphs(chosen)), rel=0.3)


def test_auto_takes_it_for_the_middle_weights():
    problem = state({"n": 20, "k": 11, "structure": "skew"})
    assert automatic(problem).plan.cover_name == "patterns"


def test_it_serves_only_a_structure_and_a_short_code():
    with pytest.raises(solver.InputError, match="cover=patterns does not search"):
        solver.classify(12, 6, cover="patterns")
    with pytest.raises(solver.InputError, match="order 30"):
        solver.classify(32, 4, structure="skew", cover="patterns")
