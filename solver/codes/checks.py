"""Checks of codes that take nothing in a stored list on trust."""

from collections.abc import Sequence

import numpy as np

from solver.codes.code import Code, dimension, reduced
from solver.codes.counting import mass, mass_of
from solver.codes.equivalence import canonical_code
from solver.native import _codes


def check_code(code: Code) -> str | None:
    """What is wrong with the code, if anything.

    It must be maximal self-orthogonal, and its group's generators must preserve it and generate
    a group of the stated order.
    """
    m, n = code.m, code.n
    if code.generator.shape[1:] != (n,) or code.aut_generators.shape[1:] != (n,):
        return f"its matrices do not have {n} columns"
    basis = _codes.standard_form(m, reduced(m, code.generator))
    rows = basis.astype(np.int64)
    if (rows @ rows.T % m).any():
        return "it is not self-orthogonal"
    if m == 4:
        maximal = len(rows) + np.count_nonzero((rows % 2).any(axis=1)) == n
    else:
        maximal = len(rows) == dimension(m, n)
    if not maximal:
        return "it is not maximal"
    for images in code.aut_generators.astype(np.int64):
        if sorted(images // 2) != list(range(n)):
            return "a generator of its group is not a signed permutation"
        moved = np.empty_like(rows)
        moved[:, images // 2] = rows * (1 - 2 * (images % 2))
        if not np.array_equal(_codes.standard_form(m, reduced(m, moved)), basis):
            return "a generator of its group does not preserve it"
    if (order := _codes.group_order(code.aut_generators)) != code.aut_order:
        return f"its group's generators give order {order}, not {code.aut_order}"
    return None


def check_list(m: int, n: int, codes: Sequence[Code]) -> str | None:
    """What is wrong with a classification, if anything.

    Beyond `check_code`: each group is the whole of Aut(C), no two codes are equivalent, and the
    mass formula is met.
    """
    seen: dict[Code, int] = {}
    for number, code in enumerate(codes, 1):
        if (code.m, code.n) != (m, n):
            return f"code {number} has m={code.m} and n={code.n}"
        if fault := check_code(code):
            return f"code {number}: {fault}"
        canonical = canonical_code(m, code.generator)
        if canonical.aut_order != code.aut_order:
            return f"code {number}: its group has order {canonical.aut_order}, not {code.aut_order}"
        if seen.setdefault(canonical, number) != number:
            return f"codes {seen[canonical]} and {number} are equivalent"
    if mass_of(codes) != mass(m, n):
        return f"the classes hold {mass_of(codes)} codes, but the mass formula gives {mass(m, n)}"
    return None
