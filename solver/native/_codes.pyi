"""Kernels for codes over Z_m. A code is a generator matrix with entries 0..m-1 and 1 to 32 columns.

Bad arguments raise ValueError. A signed permutation is a row whose entry j is 2i + s for
e_j -> (-1)^s e_i.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Matrix: TypeAlias = NDArray[np.uint8]
_Described: TypeAlias = tuple[_Matrix, _Matrix, int]  # canonical form, generators of Aut, |Aut|

def standard_form(m: int, generator: _Matrix, /) -> _Matrix:
    """The code's unique reduced echelon basis; over Z4 the rows of order 2 come last."""

def dual(p: int, generator: _Matrix, /) -> _Matrix:
    """A basis of the dual code over a prime field."""

def candidate_rows(m: int, generator: _Matrix, k: int, /) -> NDArray[np.uint64]:
    """See `solver.codes.candidate_rows`."""

def weight_distribution(m: int, generator: _Matrix, /) -> list[int]:
    """The numbers of words of Hamming weight 0..n."""

def canonical(p: int, generator: _Matrix, /) -> tuple[_Matrix, int]:
    """The canonical form and |Aut| of a self-orthogonal code over a prime field."""

def describe(m: int, generator: _Matrix, /) -> _Described:
    """The class of a self-orthogonal code, which over Z4 must be self-dual."""

def group_order(generators: _Matrix, /) -> int:
    """The order of the group that these signed permutations generate."""

def neighbours(
    p: int, generator: _Matrix, start: int, stop: int, /
) -> tuple[list[tuple[_Matrix, int]], int]:
    """`canonical` of each neighbour through the hyperplane orbits start..stop-1, shortest first,
    and the number of all orbits. The code must be maximal self-orthogonal."""

def lifts(residue: _Matrix, /) -> list[_Described]:
    """The classes of self-dual Z4-codes above a doubly even binary code in canonical form."""

def larger_residues(residue: _Matrix, /) -> list[_Matrix]:
    """The canonical forms of the doubly even codes that have this one as a hyperplane."""

def span_types(m: int, matrices: NDArray[np.int8], /) -> NDArray[np.uint32]:
    """For each matrix, whose rows span a self-orthogonal code C: over F_p the dimension of C.

    Over Z4, the type of the quadratic form weight/2 on (even words of tor(C)^⊥) / res(C), as
    (dimension of the singular radical) << 16 | (Witt index) << 8 | (anisotropic dimension).
    """
