"""Shorter maximal self-orthogonal codes from longer ones."""

from collections.abc import Sequence
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from solver.codes.code import CodeMatrix, dimension, reduced, residues
from solver.errors import InputError
from solver.native import _codes


def block_code(m: int, n: int) -> CodeMatrix:
    """One maximal self-orthogonal code of length n: a direct sum of the shortest ones."""
    if m == 4:
        return np.eye(n, dtype=np.uint8) * np.uint8(2)
    a, b = next((a, b) for a, b in product(range(m), repeat=2) if (1 + a * a + b * b) % m == 0)
    block = [[1, b]] if a == 0 else [[1, a, b, 0], [0, m - b, a, 1]]
    return np.kron(np.eye(n, dtype=int), block)[: dimension(m, n), :n].astype(np.uint8)


def subtract(m: int, generator: ArrayLike, coordinates: Sequence[int]) -> CodeMatrix:
    """Subtracts t coordinates, numbered from 0, from a self-dual code.

    Keeps the words that agree there with a word of `block_code(m, t)`, and deletes those
    coordinates. What is left is maximal self-orthogonal.
    """
    return subtracted(m, reduced(m, generator), coordinates)


def subtracted(m: int, rows: CodeMatrix, coordinates: Sequence[int]) -> CodeMatrix:
    """The same for rows that are reduced, also modulo 2."""
    n, t = rows.shape[1], len(coordinates)
    rest = [j for j in range(n) if j not in coordinates]
    if not rest or len(rest) + t != n:
        raise InputError(f"cannot subtract these; give distinct coordinates 0 to {n - 1}, not all")
    block = block_code(m, t) if t else rows[:0, :0]
    stacked = np.zeros((len(rows) + len(block), n), dtype=np.uint8)
    stacked[: len(rows)] = rows[:, [*coordinates, *rest]]
    stacked[len(rows) :, :t] = block
    basis = _codes.standard_form(m, stacked)
    if m == 4:
        basis[(basis[:, :t] % 2).any(axis=1)] *= 2
    else:
        basis = basis[~basis[:, :t].any(axis=1)]
    return _codes.standard_form(m, residues(m, basis[:, t:]))
