"""What a cover and its candidate graphs are."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from solver.covers.sampling import Sample
from solver.errors import SolverError
from solver.native._core import Cube
from solver.system.machine import memory_budget
from solver.work.building import Build
from solver.work.engine import Engine, Memory


class CandidateGraph(Protocol):
    """A short, picklable description of a graph; the rows are listed on demand."""

    def root(self, ruled: bool = True) -> Cube:
        """Without `ruled`, nothing but orthogonality and the quotas narrows the candidates."""

    def copies(self) -> Fraction:
        """How many labelled matrices (sets of rows up to sign) each of its cliques stands for."""

    def record(self) -> Any:
        """As JSON data, for Cover.graph."""


class Certified(NamedTuple):
    graphs: Sequence[CandidateGraph]
    detail: str
    """What was checked, in a line."""
    trusted: tuple[str, ...] = ()
    """What the check takes for granted."""
    complete: bool = True
    """False if it would not notice a missing graph."""


class Cover(Protocol):
    name: str
    n: int
    k: int
    up_to_transposition: bool
    """If set, the graphs may hold only the transpose of a class."""
    fitted: bool
    """Whether the formulas for its seconds are fitted to runs. The others say little."""

    def stored(self) -> list[CandidateGraph] | None:
        """The graphs, if no building is needed."""

    def build(self) -> Build: ...

    def built(self, build: Any) -> list[CandidateGraph]:
        """The graphs of a complete `build()`, in an order that is always the same."""

    def graph(self, record: Any) -> CandidateGraph: ...

    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        """The graphs that `run` searches, with a check that none is missing. Raises Fault.

        The work goes through `engine.build` or `engine.steps` with `memory`, so that it resumes.
        """

    def multiplicities(self, stack: NDArray[np.int8]) -> Sequence[int | None] | None:
        """For each matrix, the number of labelled graphs that hold it; None if out of reach.

        None for them all if the graphs are a user's own, and no whole class of labelled ones.
        """

    def sample(
        self, count: int, random: "np.random.Generator", patience: float
    ) -> Sample[CandidateGraph] | None:
        """At most `count` graphs; None if they can only be had by building them all.

        Raises TimeoutError or MemoryError rather than take much over `patience` seconds.
        """

    def check_feasible(self) -> None:
        """Raises InputError if the graphs would not fit in memory."""

    def rows(self) -> float:
        """How many rows are listed for one graph. This and the next two come from formulas."""

    def build_seconds(self) -> float: ...

    def search_seconds(self) -> float: ...


@contextmanager
def room_for_rows(bytes_a_row: int, error: SolverError) -> Iterator[float]:
    """Gives the most rows that the core may list, and raises the error if it would need more."""
    try:
        yield memory_budget() / bytes_a_row
    except MemoryError:
        raise error from None


def build_graphs(
    cover: Cover, engine: Engine, memory: Memory | None = None
) -> list[CandidateGraph]:
    """The cover's graphs: stored, or else built by the workers."""
    graphs = cover.stored()
    if graphs is None:
        build = cover.build()
        engine.build("cover", build, memory)
        graphs = cover.built(build)
    return graphs
