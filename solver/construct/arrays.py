"""Matrices put together from blocks. `recipes` says what each is, and `find` checks the result."""

from collections.abc import Sequence
from math import log
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from solver.matrices.matrix import Matrix

_SYMBOLS = "0+-"


def spelt(row: NDArray[np.int8]) -> str:
    return "".join(_SYMBOLS[entry] for entry in row)


def entries(row: str) -> Matrix:
    return np.array([(0, 1, -1)[_SYMBOLS.index(symbol)] for symbol in row], np.int8)


def cyclic(row: ArrayLike, twist: int) -> Matrix:
    """Each row is the one above, shifted right; the entry that wraps round is times `twist`.

    A stack of first rows gives a stack of matrices.
    """
    first = np.asarray(row).astype(np.int8)
    line = np.concatenate([first * np.int8(twist), first], axis=-1)
    return sliding_window_view(line, first.shape[-1], axis=-1)[..., :0:-1, :].copy()


def autocorrelations(rows: NDArray[Any], twist: int = 1) -> NDArray[np.int64]:
    """Those of `cyclic`'s rows, at the shifts 0 to half the length; the rest mirror them."""
    length = rows.shape[-1]
    line = np.concatenate([rows, rows * twist], axis=-1)
    shifted = (line[..., s : s + length] for s in range(length // 2 + 1))
    return np.stack([(rows * each).sum(-1, dtype=np.int64) for each in shifted], -1)


def circulant(row: str) -> Matrix:
    return cyclic(entries(row), 1)


def negacyclic(row: str) -> Matrix:
    return cyclic(entries(row), -1)


def abelian(row: str, *sizes: int) -> Matrix:
    """Entry (x, y) is row[y - x], where indices are vectors of digits with these bases."""
    made = entries(row).reshape(-1, 1, 1)
    for base in reversed(sizes):  # develop the last digit that is left
        size = made.shape[1]
        blocks = cyclic(np.moveaxis(made.reshape(-1, base, size, size), 1, -1), 1)
        made = blocks.transpose(0, 3, 1, 4, 2).reshape(-1, base * size, base * size)
    return np.asarray(made[0])


def elementary(row: str, p: int) -> Matrix:
    return abelian(row, *[p] * round(log(len(row), p)))


def framed(X: Matrix, corner: str, top: str, left: str) -> Matrix:
    """Each entry of `top` and of `left` stands for a quarter of a line of X."""
    K, above, beside = (
        np.array(list(map(entries, rows.split("/")))) for rows in (corner, top, left)
    )
    size = len(X) // 4
    return np.block([[K, above.repeat(size, axis=1)], [beside.repeat(size, axis=0), X]])


def coprime(A: Matrix, B: Matrix) -> Matrix:
    return cyclic(np.tile(A[0], len(B)) * np.tile(B[0], len(A)), 1)


def kron(A: Matrix, B: Matrix) -> Matrix:
    """The Kronecker product, made in place."""
    made = np.empty((len(A), len(B), A.shape[1], B.shape[1]), np.int8)
    np.multiply(A[:, None, :, None], B[None, :, None, :], out=made)
    return made.reshape(len(A) * len(B), -1)


def add_identity(W: Matrix, times: int = 1) -> Matrix:
    """Changes W, and gives it."""
    W[np.diag_indices(len(W))] += np.int8(times)
    return W


def permute_columns(W: Matrix, columns: NDArray[np.intp]) -> Matrix:
    """Changes W to W[:, columns], and gives it."""
    for row in W:
        row[:] = row.take(columns)
    return W


def zero_places(W: Matrix) -> NDArray[np.intp]:
    """For each row a column of its own in which it is 0, for a weighing matrix with k < n.

    The zeros form a regular bipartite graph, which has a perfect matching (König 1916). A row takes
    the first free zero from the diagonal on, so a circulant's columns are only rotated.
    """
    n = len(W)
    columns, rows = np.full(n, -1), np.full(n, -1)
    for start in range(n):
        reached, queue = np.full(n, -1), [start]  # for each column, the row that led to it
        for i in queue:
            zeros = (W[i] == 0) & (reached < 0)
            reached[zeros] = i
            if (free := np.roll(zeros & (rows < 0), -i)).any():
                break
            queue += rows[zeros].tolist()
        j = (i + int(free.argmax())) % n
        while j >= 0:
            i = rows[j] = reached[j]
            columns[i], j = j, columns[i]
    return columns


def two_blocks(A: Matrix, B: Matrix, sign: int) -> Matrix:
    return np.block([[A, B], [sign * B.mT, -sign * A.mT]])


def goethals_seidel(A: Matrix, B: Matrix, C: Matrix, D: Matrix) -> Matrix:
    (b, c, d), (bt, ct, dt) = ([X[:, ::-1] for X in Xs] for Xs in ((B, C, D), (B.T, C.T, D.T)))
    return np.block([[A, b, c, d], [-b, A, dt, -ct], [-c, -dt, A, bt], [-d, ct, -bt, A]])


def propus(A: Matrix, B: Matrix, D: Matrix) -> Matrix:
    b, d, bt, dt = (X[:, ::-1] for X in (B, D, B.T, D.T))
    return np.block([[-A, b, b, d], [b, dt, A, -bt], [b, A, -dt, bt], [d, -bt, bt, A]])


def bordered(W: Matrix, diagonal: int, sign: int) -> Matrix:
    n = len(W)
    made = np.zeros((2 * n, 2 * n), np.int8)
    made[:n, n:], made[n:, :n] = W, sign * W.T
    np.fill_diagonal(made, np.repeat([diagonal, -sign * diagonal], n))
    return made


def doubled(W: Matrix, X: str, Y: str) -> Matrix:
    first, second = (entries(text.replace("/", "")).reshape(2, 2) for text in (X, Y))
    made, n = kron(first, W), len(W)
    for i, j in np.ndindex(2, 2):
        add_identity(made[i * n : i * n + n, j * n : j * n + n], int(second[i, j]))
    return made


def developed(firsts: Sequence[str], moves: Sequence[Sequence[Sequence[int]]]) -> Matrix:
    """The matrix that the moves keep, from the first row of each orbit."""
    n = len(firsts[0])
    rows: dict[int, Matrix] = {}
    for first in firsts:
        orbit = [min(set(range(n)) - set(rows))]
        rows[orbit[0]] = entries(first)
        for i in orbit:
            for sources, columns in moves:
                if (j := abs(sources[i]) - 1) not in rows:
                    rows[j] = np.zeros(n, np.int8)
                    rows[j][np.abs(columns) - 1] = rows[i] * np.sign(columns) * np.sign(sources[i])
                    orbit.append(j)
    return np.array([rows[i] for i in range(n)])
