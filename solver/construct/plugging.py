"""Hadamard matrices from complementary sequences. `recipes` says what each step is."""

from typing import TypeAlias

import numpy as np

from solver.construct.arrays import cyclic, entries, goethals_seidel, kron
from solver.matrices.matrix import Matrix

Sequences: TypeAlias = list[Matrix]
"""Sequences of 0 and ±1, whose lengths may differ."""


def sequences(*rows: str) -> Sequences:
    return [entries(row) for row in rows]


def golay_product(first: Sequences, second: Sequences) -> Sequences:
    (a, b), (c, d) = first, second
    p, q = (a + b) // 2, (a - b) // 2
    rows = np.kron(c, p) + np.kron(d[::-1], q), np.kron(d, p) - np.kron(c[::-1], q)
    return [row.astype(np.int8) for row in rows]


def turyn_base(turyn: Sequences) -> Sequences:
    x, y, z, w = turyn
    return [np.concatenate([z, w]), np.concatenate([z, -w]), x, y]


def t_sequences(*parts: Sequences) -> Sequences:
    a, b, c, d = (row for part in parts for row in part)
    front = (np.pad(row // 2, (0, len(c))) for row in (a + b, a - b))
    return [*front, *(np.pad(row // 2, (len(a), 0)) for row in (c + d, c - d))]


def williamson(rows: Sequences) -> Matrix:
    A, B, C, D = (cyclic(row, 1) for row in rows)
    return np.block([[A, B, C, D], [-B, A, -D, C], [-C, D, A, -B], [-D, -C, B, A]])


def cooper_wallis(t_rows: Sequences, williamson_rows: Sequences) -> Matrix:
    """Reversing the columns of a Kronecker product reverses those of both circulants."""
    T = [cyclic(row, 1) for row in t_rows]
    blocks = []
    for line in np.vsplit(williamson(williamson_rows), 4):
        terms = map(kron, T, np.hsplit(line, 4))
        blocks.append(sum(terms, next(terms)))
    return goethals_seidel(*blocks)
