"""The maximal self-orthogonal binary codes. They hold the patterns of zeros, and no signs.

There are few of them, 16 of length 20 and 261 of length 28, so they are made when they are needed.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from heapq import heappop, heappush
from math import factorial, prod

import numpy as np

from solver.codes.code import Code, Matrix
from solver.codes.text import read_matrix, write_matrix
from solver.native import _codes

_HYPERPLANES = 32  # orbits of them that a code tries before the others have their turn


def containing(n: int, rows: Iterable[int]) -> int:
    """How many codes of length n hold these words, which are given by any distinct bits.

    For even n the span must hold the word of all ones.
    """
    basis: list[int] = []
    for row in rows:
        for known in basis:
            row = min(row, row ^ known)
        basis += [row] * bool(row)
    return prod(2**i + 1 for i in range(1, n // 2 - len(basis) + 1))


def mass(n: int) -> int:
    return containing(n, [1] * (1 - n % 2))


def generation_seconds(n: int) -> float:
    return float(0.05 * 2 ** (n + 2 * (n % 2) - 20))


def _self_dual(n: int) -> list[bytes]:
    """Kneser's walk over neighbours, until the mass formula is met."""
    form, order = _codes.canonical(2, np.eye(n // 2, dtype=np.uint8).repeat(2, axis=1))
    orders = {write_matrix(form): order}
    missing, due = mass(n) - factorial(n) // order, [(0, -order, write_matrix(form))]
    while missing:
        start, rank, text = heappop(due)
        found, orbits = _codes.neighbours(2, read_matrix(text, n), start, start + _HYPERPLANES)
        if start + _HYPERPLANES < orbits:
            heappush(due, (start + _HYPERPLANES, rank, text))
        for form, order in found:
            if (text := write_matrix(form)) not in orders:
                orders[text] = order
                missing -= factorial(n) // order
                heappush(due, (0, -order, text))
    return list(orders)


def _shortened(generator: Matrix, column: int) -> bytes:
    rows = _codes.standard_form(2, np.ascontiguousarray(np.roll(generator, -column, axis=1)))
    return write_matrix(_codes.canonical(2, np.ascontiguousarray(rows[1:, 1:]))[0])


@cache
def binary_codes(n: int) -> list[Code]:
    """One of each class, by falling group order. The groups change no signs."""
    forms = set(_self_dual(n + n % 2))
    if n % 2:
        forms = {_shortened(read_matrix(form, n + 1), j) for form in forms for j in range(n + 1)}
    codes = [Code(2, n, *_codes.describe(2, read_matrix(form, n))) for form in sorted(forms)]
    return sorted(codes, key=lambda code: -code.aut_order)


def check_list(n: int, codes: Sequence[Code]) -> str | None:
    """What keeps these from being one code of each class, each with its whole group."""
    forms = set()
    for number, code in enumerate(codes, 1):
        rows = code.generator.astype(int)
        basis = _codes.standard_form(2, code.generator)
        if len(basis) != n // 2 or (rows @ rows.T % 2).any():
            return f"binary code {number} is not maximal self-orthogonal"
        for moves in code.aut_generators // 2:
            if (rows[:, np.argsort(moves)] @ _codes.dual(2, basis).T % 2).any():
                return f"a generator does not preserve binary code {number}"
        if _codes.group_order(code.aut_generators) != code.aut_order:
            return f"the group of binary code {number} has another order"
        forms.add(write_matrix(_codes.canonical(2, basis)[0]))
    listed = sum(factorial(n) // code.aut_order for code in codes)
    if len(forms) < len(codes) or listed != mass(n):
        return f"{len(forms)} classes of binary codes have the mass {listed}, not {mass(n)}"
    return None
