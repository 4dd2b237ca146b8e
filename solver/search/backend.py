"""What a backend is, and what the backends share."""

from collections import defaultdict
from collections.abc import Callable
from typing import Protocol

from solver.matrices.packed import Rows
from solver.native._core import Cube

BATCH = 256  # models that are decoded and passed on together
_MOST_LOOKED_AT = 20_000  # a pass takes the square of this

Found = Callable[[Rows], object]
Effort = defaultdict[str, float]


class Backend(Protocol):
    leaf: tuple[int, int]
    """The group order and the number of candidates up to which a cube is best left unsplit."""
    ahead: int
    """A cube of up to this many candidates is passed over unless it `may_have_solutions`."""

    def solve(self, cube: Cube, lex: bool, found: Found, effort: Effort) -> None:
        """Pass every solution to `found`, in batches of shape (count, n), or raise.

        With `lex`, solutions may be left out if one of each orbit of the cube's group stays.
        Adds to the effort's "solver_nodes" and "solver_seconds".
        """


def looked_ahead(cube: Cube, found: Found, effort: Effort) -> Cube:
    """The cube without its failed rows. If it has no candidates, it is dealt with here."""
    if cube.missing == 0:
        found(cube.matrices([[]]))
    if cube.size <= _MOST_LOOKED_AT:
        effort["rows_looked_at"] += cube.size
        cube = cube.without_failed_rows()
    return cube
