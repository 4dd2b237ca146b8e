"""The search under a group, against brute force, the catalogue, and itself without each rule."""

from itertools import combinations, product

import numpy as np
import pytest

import solver
from solver.construct.cases import Case
from solver.construct.fields import prime_power
from solver.construct.recipes import build
from solver.finding.actions import Actions, signed_groups
from solver.finding.groups import groups
from solver.finding.prescribed import sweep
from solver.matrices.canonical import class_keys
from solver.matrices.congruence import congruence_class
from solver.matrices.matrix import weights
from solver.matrices.structure import structured_classes
from solver.native import _orbits

STRUCTURES = [(0, False), (1, False), (1, True), (-1, True)]
RULES = {"congruences": 1, "columns": 2, "signs": 4, "repeats": 8, "all": 15}


def every_action(n, size, alike):
    for group in signed_groups(size):
        known = Actions(group, n)
        yield from (known.generators(*sides) for sides in known.every(alike, 10**6))


def classes(stack, sign):
    if sign:
        return {congruence_class(S).matrix.tobytes() for S in stack}
    return set(class_keys(np.ascontiguousarray(stack))) if len(stack) else set()


def listed(generators, k, sign, hollow, without=0):
    entries, finished, _ = _orbits.search(generators, k, sign, hollow, 1, 10**12, True, without)
    assert finished
    n = generators.shape[2]
    stack = np.frombuffer(entries, np.int8).reshape(-1, n, n)
    assert (weights(stack) == k).all()
    assert not sign or np.array_equal(stack.mT, sign * stack)
    return stack


def kept(stack, generators):
    good = np.ones(len(stack), bool)
    for rows, columns in generators.astype(int):
        signs = np.outer(1 - 2 * (rows % 2), 1 - 2 * (columns % 2))
        good &= (stack[:, rows // 2][:, :, columns // 2] * signs == stack).all(axis=(1, 2))
    return stack[good]


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_without_rules_it_lists_what_brute_force_does(k):
    rows = np.array([r for r in product((-1, 0, 1), repeat=4) if np.count_nonzero(r) == k], np.int8)
    whole = rows[np.array(list(product(range(len(rows)), repeat=4)))]
    whole = whole[weights(whole) == k]
    for (sign, hollow), size in product(STRUCTURES, (2, 3, 4, 6)):
        ours = whole[(sign == 0) | (whole.mT == sign * whole).all(axis=(1, 2))]
        ours = ours[~(hollow & ours.diagonal(0, 1, 2).any(axis=1))]
        for generators in every_action(4, size, sign != 0):
            found = listed(generators, k, sign, hollow, RULES["all"])
            assert sorted(map(bytes, found)) == sorted(map(bytes, kept(ours, generators)))


@pytest.mark.parametrize("rule", RULES)
def test_no_rule_loses_a_class(rule):
    seen = 0
    for (n, k, size), (sign, hollow) in product([(6, 4, 3), (6, 5, 4), (7, 4, 6)], STRUCTURES):
        for generators in every_action(n, size, sign != 0):
            without = listed(generators, k, sign, hollow, RULES[rule])
            found = listed(generators, k, sign, hollow)
            assert len(kept(found, generators)) == len(found)
            assert classes(found, sign) == classes(without, sign)
            seen += len(found)
    assert seen > 50


@pytest.mark.parametrize(
    ("n", "k", "prime"),
    [
        (7, 4, 2),
        (8, 3, 3),
        (10, 5, 5),
        (10, 8, 5),
        (12, 9, 5),
        (13, 9, 13),
        *(pytest.param(*case, marks=pytest.mark.slow) for case in [(8, 5, 2), (10, 4, 3)]),
        *(pytest.param(*case, marks=pytest.mark.slow) for case in [(14, 8, 7), (15, 9, 7)]),
    ],
)
def test_the_actions_of_a_prime_give_the_catalogues_classes(n, k, prime):
    full = solver.catalogued(n, k).classes
    for sign, hollow in STRUCTURES:
        stacks = [listed(g, k, sign, hollow) for g in every_action(n, prime, sign != 0)]
        members = [
            m for c in full for m in (structured_classes(c.matrix, sign, hollow) if sign else [c])
        ]
        wanted = [m.matrix for m in members if m.aut_order // 2 % prime == 0]
        assert classes(np.concatenate(stacks), sign) == classes(np.array(wanted), sign)


def test_a_search_that_is_cut_short_is_not_finished():
    (generators, *_) = every_action(21, 3, False)
    assert _orbits.search(generators, 16, 0, False, 0, 50)[:2] == (b"", False)


@pytest.mark.parametrize(
    ("order", "count"), [(4, 2), (8, 5), (12, 5), (14, 2), (16, 14), (18, 5), (20, 5), (24, 15)]
)
def test_the_stock_holds_every_small_group(order, count):
    assert len(groups(order)) == count  # OEIS A000001
    for T in (group.table for group in groups(order)):
        assert np.array_equal(T[T], T[:, T])
        assert (np.sort(T) == np.arange(order)).all() and (T[0] == np.arange(order)).all()


@pytest.mark.parametrize("size", [2, 3, 4, 6])
def test_subgroups_are_those_of_brute_force(size):
    for signed in signed_groups(size):
        group, others = signed.group, set(range(1, 2 * size)) - {signed.minus}
        subsets = ([0, *rest] for count in range(size) for rest in combinations(others, count))
        closed = {frozenset(H) for H in subsets if set(group.table[np.ix_(H, H)].flat) == set(H)}
        found = [set(map(frozenset, group.conjugates[:, H])) for H in group.subgroups(signed.minus)]
        assert set().union(*found) == closed and sum(map(len, found)) == len(closed)


@pytest.mark.parametrize(
    "case",
    [
        (12, 7),
        *(pytest.param(c, marks=pytest.mark.slow) for c in [(14, 9), (15, 9), (16, 13), (18, 13)]),
    ],
)
def test_a_sweep_agrees_with_the_catalogues_group_orders(case):
    sizes = {each.aut_order // 2 for each in solver.catalogued(*case).classes}
    outcomes = set()
    for size in range(5, 14):  # the stock holds all groups of these sizes
        recipe, ruled_out = sweep(Case(*case), size, (), 0, 10)
        if recipe:
            assert Case(*case).holds(W := build(recipe))
            assert solver.automorphism_group(W).order % (2 * size) == 0
            outcomes.add("found")
        if len(ruled_out) == len(signed_groups(size)):
            # A group has a subgroup of each prime power that divides its order.
            assert size not in sizes and not (
                prime_power(size) and any(s % size == 0 for s in sizes)
            )
            outcomes.add("ruled out")
    assert outcomes == {"found", "ruled out"}
