"""The lists against section 2 of Harada and Munemasa's paper."""

from itertools import combinations

import pytest

from solver.codes import canonical_code, classify_codes, stored_codes, subtract

TERNARY = [1, 1, 1, 2, 1, 1, 2, 5, 3, 3, 7, 22, 12, 7, 23, 160, 56, 24]  # lengths 3 to 20
N18 = [2, 5, 4, 7, 7, 6, 4, 5, 5, 8, 4, 12, 8, 9, 10, 7, 16, 12, 3, 10, 4, 5, 5, 2]
N19 = [1, 2, 2, 3, 3, 3, 2, 2, 2, 2, 2, 4, 3, 3, 3, 2, 5, 4, 1, 2, 1, 1, 2, 1]


@pytest.mark.parametrize(("n", "count"), list(enumerate(TERNARY, 3)))
def test_ternary_counts(n, count):
    codes = classify_codes(3, n, fresh=True)
    assert len(codes) == count
    assert codes == stored_codes(3, n)


def subtracted(code, t):
    """The classes from one set of t coordinates in each orbit."""
    moves, seen, classes = (code.aut_generators // 2).tolist(), set(), set()
    for start in map(frozenset, combinations(range(code.n), t)):
        if start in seen:
            continue
        classes.add(canonical_code(3, subtract(3, code.generator, sorted(start))))
        seen.add(start)
        orbit = [start]
        for chosen in orbit:
            new = {frozenset(move[j] for j in chosen) for move in moves} - seen
            seen |= new
            orbit += new
    return classes


def test_subtracting_from_the_codes_of_length_20():
    pairs = [(subtracted(code, 2), subtracted(code, 1)) for code in stored_codes(3, 20)]
    assert sorted((len(a), len(b)) for a, b in pairs) == sorted(zip(N18, N19, strict=True))
    assert set().union(*(a for a, _ in pairs)) == set(stored_codes(3, 18))
    assert set().union(*(b for _, b in pairs)) == set(stored_codes(3, 19))


def test_group_orders_at_length_19():
    assert {32, 128, 576, 5184} <= {code.aut_order for code in stored_codes(3, 19)}


def test_words_of_weight_6_at_length_12():
    assert sorted(code.weight_distribution()[6] for code in stored_codes(3, 12)) == [192, 240, 264]
