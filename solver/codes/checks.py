"""Checks of codes that take nothing in a stored list on trust."""

from collections.abc import Sequence
from contextlib import closing
from itertools import chain

import numpy as np

from solver.codes.code import Code, dimension, residues
from solver.codes.counting import mass, mass_of
from solver.native import _codes
from solver.work.engine import Engine, inline_engine


def check_code(code: Code) -> str | None:
    """What is wrong with the code, if anything.

    It must be maximal self-orthogonal, and its group's generators must preserve it and generate
    a group of the stated order.
    """
    m, n = code.m, code.n
    if code.generator.shape[1:] != (n,) or code.aut_generators.shape[1:] != (n,):
        return f"its matrices do not have {n} columns"
    basis = _codes.standard_form(m, residues(m, code.generator))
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
        if not np.array_equal(_codes.standard_form(m, residues(m, moved)), basis):
            return "a generator of its group does not preserve it"
    if (order := _codes.group_order(code.aut_generators)) != code.aut_order:
        return f"its group's generators give order {order}, not {code.aut_order}"
    return None


def _canonical_or_fault(codes: Sequence[Code]) -> list[Code | str]:
    return [
        check_code(c) or Code(c.m, c.n, *_codes.describe(c.m, residues(c.m, c.generator)))
        for c in codes
    ]


def check_list(m: int, n: int, codes: Sequence[Code], engine: Engine | None = None) -> str | None:
    """What is wrong with a classification, if anything.

    Beyond `check_code`: each group is the whole of Aut(C), no two codes are equivalent, and the
    mass formula is met.
    """
    seen: dict[bytes, int] = {}
    parts = (codes[at : at + 16] for at in range(0, len(codes), 16))

    def status() -> tuple[str, float]:
        return f"{len(seen)} of {len(codes)} codes checked", len(seen) / len(codes)

    checked = (engine or inline_engine()).ordered("cover", _canonical_or_fault, parts, status)
    with closing(checked):
        for code, canonical in zip(codes, chain.from_iterable(checked), strict=True):
            number = len(seen) + 1
            if (code.m, code.n) != (m, n):
                return f"code {number} has m={code.m} and n={code.n}"
            if isinstance(canonical, str):
                return f"code {number}: {canonical}"
            if (order := canonical.aut_order) != code.aut_order:
                return f"code {number}: its group has order {order}, not {code.aut_order}"
            if (first := seen.setdefault(canonical.generator.tobytes(), number)) != number:
                return f"codes {first} and {number} are equivalent"
    if mass_of(codes) != mass(m, n):
        return f"the classes hold {mass_of(codes)} codes, but the mass formula gives {mass(m, n)}"
    return None
