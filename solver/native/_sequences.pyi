from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

LANES: int
MAX_WEIGHT: int

def walk(
    waves: NDArray[np.float32],
    bounds: NDArray[np.float32],
    inverse: NDArray[np.float32],
    hash: NDArray[np.uint64],
    classes: NDArray[np.int32],
    start: NDArray[np.int8],
    temperature: float,
    seed: int,
    steps: int,
    most: int,
    /,
) -> tuple[bytes, bytes]:
    """The uint64 keys that it met, and the int8 values at its end. See sequences/walk.hpp."""

def match(
    lists: Sequence[NDArray[np.uint64]], target: int, seed: int, steps: int, /
) -> list[int] | None:
    """A key from each of four ascending lists, with that sum. See sequences/match.hpp."""

def lifts(
    orbits: NDArray[np.int32], waves: NDArray[np.complex128], k: int, bound: int, steps: int, /
) -> tuple[bytes, bool, int]:
    """The int32 values of the lifts, whether none is missing, and the steps it took.

    A row of `orbits` has the first four fields of a `PlaceOrbit` in sequences/lifts.hpp.
    """
