"""Equivalence of codes under signed permutations of the columns."""

from numpy.typing import ArrayLike

from solver.codes.code import Code, reduced
from solver.errors import InputError
from solver.native import _codes


def canonical_code(m: int, generator: ArrayLike) -> Code:
    """The representative of a code's class, as it stands in the lists, with its group.

    The code must be self-orthogonal, and over Z4 self-dual.
    """
    rows = reduced(m, generator)
    try:
        return Code(m, rows.shape[1], *_codes.describe(m, rows))
    except ValueError as error:
        wanted = "a self-dual code of length at most 21" if m == 4 else "a self-orthogonal code"
        raise InputError(f"{error}; give {wanted}") from None


def equivalent_codes(m: int, first: ArrayLike, second: ArrayLike) -> bool:
    """Whether a signed permutation takes the one code to the other."""
    return canonical_code(m, first) == canonical_code(m, second)
