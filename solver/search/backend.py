"""What a backend is, and how one is chosen."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from solver.errors import InputError
from solver.matrices.packed import Rows
from solver.native._core import Cube

BACKENDS = ("sat", "cpsat", "clique", "external")

Found = Callable[[Rows], object]
Effort = defaultdict[str, float]


class Backend(Protocol):
    leaf: tuple[int, int]
    """The group order and the number of candidates up to which a cube is best left unsplit."""

    def solve(self, cube: Cube, lex: bool, found: Found, effort: Effort) -> None:
        """Pass every solution to `found`, in batches of shape (count, n), or raise.

        With `lex`, solutions may be left out if one of each orbit of the cube's group stays.
        Adds to the effort's "solver_nodes" and "solver_seconds".
        """


def make_backend(name: str, engine: str | None = None, command: str | None = None) -> Backend:
    """Imports the chosen backend only: some are slow to load."""
    if name not in BACKENDS:
        raise InputError(f"unknown backend {name!r}; choose from {', '.join(BACKENDS)}")
    if engine is not None and name != "sat":
        raise InputError(f"engine= belongs to backend=sat, not to {name}; leave one of them out")
    if (command is not None) != (name == "external"):
        raise InputError('backend=external and command= go together, as in command="cadical -q"')
    if name == "sat":
        from solver.search.sat import SatBackend

        return SatBackend(engine)
    if name == "cpsat":
        from solver.search.cpsat import CpSatBackend

        return CpSatBackend()
    if command is not None:
        from solver.search.external import ExternalBackend

        return ExternalBackend(command)
    from solver.search.clique import CliqueBackend

    return CliqueBackend()


def decode(cube: Cube, models: Sequence[Sequence[int]]) -> Rows:
    """The solutions, shape (count, n), from the true row variables of each model."""
    solutions = np.empty((len(models), cube.n), np.uint64)
    solutions[:, cube.missing :] = cube.chosen
    positions = np.array(models, np.intp).reshape(len(models), cube.missing) - 1
    solutions[:, : cube.missing] = cube.candidates[positions]
    return solutions
