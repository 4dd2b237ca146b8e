"""Mass formulas: how many distinct maximal self-orthogonal codes there are.

Over F_p they are the maximal totally singular subspaces of a quadratic space. Over Z4, each doubly
even binary code of dimension s is the residue of 2^(s(s+1)/2) self-dual codes (Gaborit, 1996).
"""

from collections.abc import Iterable
from functools import cache, partial
from math import factorial, prod

import numpy as np
from numpy.typing import NDArray

from solver.codes.code import Code, check_parameters, dimension
from solver.errors import InputError
from solver.native import _codes, _invariants


def monomials(m: int, n: int) -> int:
    """The order of the group under which codes are classified. Modulo 2 there are no signs."""
    return factorial(n) << n * (m > 2)


def _subspaces(d: int, s: int) -> int:
    """The number of s-dimensional subspaces of F_2^d."""
    return prod((1 << d - i) - 1 for i in range(s)) // prod((2 << i) - 1 for i in range(s))


@cache
def _containing(m: int, n: int, span_type: int) -> int:
    """The number of maximal codes above a code of this type (see `_codes.span_types`)."""
    if m != 4:
        top = dimension(m, n)
        return prod(m ** (n - 2 * top + i) + 1 for i in range(top - span_type))
    # The residue grows by a totally singular subspace: i dimensions in the radical and j outside.
    radical, planes, anisotropic = span_type.to_bytes(3, "big")
    total = 0
    for j in range(planes + 1):
        outside = _subspaces(planes, j)
        outside *= prod((1 << planes + anisotropic - 1 - t) + 1 for t in range(j))
        for i in range(radical + 1):
            residues = outside * _subspaces(radical, i) << j * (radical - i)
            total += residues << (i + j) * (i + j + 1) // 2
    return total


def containing_counts(m: int, matrices: NDArray[np.int8]) -> list[int]:
    """For each matrix of a stack, how many maximal self-orthogonal Z_m-codes contain its rows."""
    if matrices.ndim != 3:
        raise InputError("expected a stack of matrices; give an array of shape (count, rows, n)")
    n = matrices.shape[2]
    check_parameters(m, n)
    try:
        types = _codes.span_types(m, np.ascontiguousarray(matrices, dtype=np.int8))
    except ValueError as error:
        raise InputError(f"{error} modulo {m}; choose an m that divides the weight") from None
    return [_containing(m, n, span_type) for span_type in types.tolist()]


def containing_weighing(m: int, stack: NDArray[np.int8]) -> list[int]:
    """The same, and quicker, for weighing matrices whose weight m divides."""
    if m == 4:
        return containing_counts(m, stack)
    return list(map(partial(_containing, m, stack.shape[2]), _invariants.ranks(stack, m)))


def containing_binary(n: int, rows: Iterable[int]) -> int:
    """The same modulo 2, for words that are given by any distinct bits.

    For even n the span must hold the word of all ones.
    """
    basis: list[int] = []
    for row in rows:
        for known in basis:
            row = min(row, row ^ known)
        basis += [row] * bool(row)
    return prod(2**i + 1 for i in range(1, n // 2 - len(basis) + 1))


def mass(m: int, n: int) -> int:
    """The number of distinct maximal self-orthogonal Z_m-codes of length n."""
    if m == 2:
        return containing_binary(n, [1] * (1 - n % 2))
    check_parameters(m, n)
    return containing_counts(m, np.zeros((1, 0, n), dtype=np.int8))[0]


def mass_of(codes: Iterable[Code]) -> int:
    """The other side of the mass formula: the sum of 2^n n! / |Aut(C)|."""
    return sum(monomials(code.m, code.n) // code.aut_order for code in codes)


def implied_count(m: int, n: int) -> int:
    """A lower bound on the number of classes: every group contains -1."""
    return -(-2 * mass(m, n) // monomials(m, n))
