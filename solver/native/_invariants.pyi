"""Each function takes a stack of (0,±1)-matrices of order at most 64, and gives a byte for each.

p is a prime, and p^e is at most 127.
"""

import numpy as np
from numpy.typing import NDArray

def intersection_numbers(stack: NDArray[np.int8], /) -> bytes: ...
def rigid_forms(stack: NDArray[np.int8], /) -> bytes:
    """17 bytes for each: a digest, and then 0 or 1, or 255 if it has no form. See rigid.hpp."""

def ranks(stack: NDArray[np.int8], p: int, /) -> bytes: ...
def divisor_counts(stack: NDArray[np.int8], p: int, e: int, /) -> bytes:
    """e bytes for each: how many elementary divisors p divides exactly 0, …, e - 1 times."""

def least_weights(stack: NDArray[np.int8], p: int, e: int, trials: float, /) -> bytes:
    """Of the rows' span modulo p^e; 0 where that would take more than `trials` words."""

def double_least_weights(stack: NDArray[np.int8], p: int, trials: float, /) -> bytes:
    """The same, of the span of (I | W) modulo p."""
