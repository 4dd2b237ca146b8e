"""A code with its automorphism group, and what its words look like."""

from dataclasses import dataclass
from math import prod
from numbers import Integral
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.errors import InputError
from solver.native import _codes

MODULI = (3, 4, 5, 7)
MAX_LENGTH = 32
MAX_COSETS = 2**27  # a coset weight distribution holds a few bytes for each

CodeMatrix: TypeAlias = NDArray[np.uint8]


def ring_name(m: int) -> str:
    return "Z4" if m == 4 else f"F{m}"


def check_parameters(m: int, n: int) -> None:
    if not isinstance(m, Integral) or m not in MODULI:
        raise InputError(f"there are no codes for m={m!r}; choose m=3, 4, 5 or 7")
    if not isinstance(n, Integral) or not 1 <= n <= MAX_LENGTH:
        raise InputError(f"the length {n!r} is out of range; choose n from 1 to {MAX_LENGTH}")


def dimension(p: int, n: int) -> int:
    """The dimension of every maximal self-orthogonal F_p-code of length n."""
    return n // 2 - (p % 4 == 3 and n % 4 == 2)


def _limit_cosets(count: int) -> None:
    if count > MAX_COSETS:
        raise InputError(f"{count} cosets are too many to weigh; choose a shorter length")


def check_cosets(m: int, n: int) -> None:
    """Raises InputError if the maximal codes of this length have too many cosets to weigh."""
    check_parameters(m, n)
    _limit_cosets(2**n if m == 4 else m ** (n - dimension(m, n)))


def residues(m: int, rows: NDArray[np.integer]) -> CodeMatrix:
    return np.ascontiguousarray(rows % m, dtype=np.uint8)


def reduced(m: int, generator: ArrayLike) -> CodeMatrix:
    """A user's matrix of integers, modulo m."""
    try:
        rows = np.asarray(generator)
    except ValueError:  # ragged
        rows = np.empty(0)
    if rows.ndim != 2 or (rows.size and rows.dtype.kind not in "iu"):
        raise InputError("a generator is a matrix; give rows of integers, all of one length")
    check_parameters(m, rows.shape[1])
    return residues(m, rows)


def candidate_rows(m: int, generator: ArrayLike, k: int) -> NDArray[np.uint64]:
    """The codewords with k entries ±1 and zeros elsewhere, one of each ± pair, ascending.

    Bit 2j stands for +1 in column j and bit 2j+1 for -1. The first non-zero entry is +1.
    """
    return _codes.candidate_rows(m, reduced(m, generator), k)


@dataclass(frozen=True, eq=False, slots=True)
class Code:
    """A self-orthogonal Z_m-code of length n, and its group of signed permutations.

    The rows of `aut_generators` generate all of Aut(C); entry j is 2i + s for e_j -> (-1)^s e_i.
    """

    m: int
    n: int
    generator: CodeMatrix
    aut_generators: CodeMatrix
    aut_order: int

    def _key(self) -> tuple[int, int, int, bytes]:
        rows = residues(self.m, np.asarray(self.generator))
        return self.m, self.n, self.aut_order, rows.tobytes()

    def __eq__(self, other: object) -> bool:
        """The same matrix and group order. Among canonical codes, this is equivalence."""
        return isinstance(other, Code) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def weight_distribution(self) -> list[int]:
        """A_0, ..., A_n: the numbers of words of each Hamming weight."""
        return _codes.weight_distribution(self.m, reduced(self.m, self.generator))

    def minimum_weight(self) -> int | None:
        """The least Hamming weight of a non-zero word; None for the zero code."""
        return least_weight(self.weight_distribution())

    def coset_weight_distribution(self) -> list[int]:
        """B_0, ..., B_n: the numbers of cosets whose lightest word has each Hamming weight."""
        m = self.m
        basis = _codes.standard_form(m, reduced(m, self.generator))
        checks = basis if m == 4 else _codes.dual(m, basis)  # over Z4 the code is its own dual
        scales = np.gcd(np.gcd.reduce(checks, axis=1), m).astype(int)
        shape = m // scales
        _limit_cosets(prod(shape.tolist()))
        # By syndrome, the least weight that reaches it with the columns taken so far.
        weights = np.full(shape, self.n + 1, dtype=np.uint8)
        weights.flat[0] = 0
        for column in checks.T // scales:
            moved = weights + np.uint8(1)
            for _ in range(m - 1):
                for axis in np.flatnonzero(column):
                    moved = np.roll(moved, column[axis], axis)
                np.minimum(weights, moved, out=weights)
        return [int(np.count_nonzero(weights == j)) for j in range(self.n + 1)]


def least_weight(distribution: list[int]) -> int | None:
    return next((j for j, count in enumerate(distribution) if j and count), None)
