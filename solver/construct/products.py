"""Larger Hadamard and conference matrices from smaller ones. `recipes` says what each step is."""

import numpy as np

from solver.construct.algebraic import conference
from solver.construct.arrays import add_identity, kron
from solver.matrices.matrix import Matrix


def agaian(left: Matrix, top: Matrix) -> Matrix:
    """(A+B)/2 ⊗ K + (A-B)/2 ⊗ L, for `left` = (A B) and `top` = (K; L)."""
    (A, B), (K, L) = np.hsplit(left, 2), np.vsplit(top, 2)
    made = np.empty((len(A), len(K), A.shape[1], K.shape[1]), np.int8)
    for rows, a, b in zip(made, A[:, :, None], B[:, :, None], strict=True):
        rows[:] = a * np.where(a == b, K[:, None], L[:, None])
    return made.reshape(len(A) * len(K), -1)


def _orthogonal_pair(H: Matrix, K: Matrix) -> list[Matrix]:
    """±1 matrices S and P of order m, with SPᵀ = 0 and SSᵀ + PPᵀ = 2mI."""
    return list(map(agaian, np.hsplit(H, 2), np.vsplit(K, 2)))


def craigen_seberry_zhang(A: Matrix, B: Matrix, C: Matrix, D: Matrix) -> Matrix:
    return agaian(np.hstack(_orthogonal_pair(A, B)), np.vstack(_orthogonal_pair(C, D)))


def miyamoto(K: Matrix) -> Matrix:
    """Let M be the Paley matrix of GF(q) without 0, with the squares first.

    U = M ⊕ M and V = (I K; -Kᵀ I) fill each other's zeros. With the rows in four groups, the core
    U⊗(1 1; 1 1) + V⊗(1 -1; -1 1) has the product -4 within a group and 0 between two. A border of
    four rows and columns, constant on the groups, makes up for that.
    """
    size = len(K)
    order = 2 + np.argsort(np.arange(size) % 2, kind="stable")
    M = conference(size + 1)[np.ix_(order, order)]
    H = np.empty((4 * size + 4, 4 * size + 4), np.int8)
    for i, j in np.ndindex(2, 2):
        sign = 1 if i == j else -1
        own = add_identity(M.copy(), sign)
        H[4 + i :: 2, 4 + j :: 2] = np.block([[own, sign * K], [-sign * K.T, own]])
    X = 1 - 2 * np.eye(4, dtype=np.int8)
    F = np.array([[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]])
    H[:4, :4] = -F @ X // 2
    H[:4, 4:] = np.repeat(F * [-1, 1, -1, 1], size, axis=1)  # U's row sums, group by group
    H[4:, :4] = np.repeat(X, size, axis=0)
    return H


def squared_core(C: Matrix) -> Matrix:
    signs = np.concatenate([[1], C[0, 1:]]).astype(np.int8)
    core = (C * signs * signs[:, None])[1:, 1:]
    m = len(core)
    made = np.pad(kron(core, core), (1, 0), constant_values=1)
    made[0, 0] = 0
    for i in range(m):
        made[1 + i * m : 1 + i * m + m, 1 + i * m : 1 + i * m + m] += 1
        made[1 + i :: m, 1 + i :: m] -= 1
    return made
