"""What a cover and its candidate graphs are."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import Enum
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver import tuning
from solver.errors import Fault, SolverError
from solver.generate.check import check_levels
from solver.generate.family import Family
from solver.generate.levels import finished
from solver.generate.sampling import Sample, Sampler, uniform
from solver.matrices.roots import REAL
from solver.native._core import Cube
from solver.problem.problem import Problem
from solver.system.machine import memory_budget
from solver.work.engine import Engine, Memory


class Need(Enum):
    """What a problem asks of a cover."""

    ORDINARY, AUTOMORPHISM, STRUCTURE, TEMPLATE, ROWS, COMPLEX, OBLONG = range(7)

    @classmethod
    def of(cls, problem: Problem) -> "Need":
        """Beside a structure or a condition, classes without the automorphism are just left out."""
        if problem.rows:
            return cls.OBLONG
        if problem.q != REAL:
            return cls.COMPLEX
        if options := {each.option for each in problem.conditions}:
            return cls.TEMPLATE if options == {"template"} else cls.ROWS
        if problem.congruent:
            return cls.STRUCTURE
        return cls.AUTOMORPHISM if problem.restriction.automorphism else cls.ORDINARY


class CandidateGraph(ABC):
    """A short, picklable description of a graph; the rows are listed on demand."""

    weighed = False
    """Whether the work on a graph is about in proportion to its `copies`."""
    whole_cliques = True
    """Whether its weights add up to an integer. They need not if graphs share a matrix by lot."""

    @abstractmethod
    def root(self, ruled: bool = True) -> Cube:
        """Without `ruled`, nothing but orthogonality and the quotas narrows the candidates."""

    def size(self) -> float:
        """About how many candidates its root has."""
        return self.root().size

    @abstractmethod
    def copies(self) -> Fraction:
        """How many labelled matrices (sets of rows up to sign) each of its cliques stands for."""

    @abstractmethod
    def record(self) -> Any:
        """As JSON data, for Cover.graph."""


class Certified(NamedTuple):
    graphs: Sequence[CandidateGraph]
    detail: str
    """What was checked, in a line."""
    trusted: tuple[str, ...] = ()
    """What the check takes for granted."""


class Cover(ABC):
    """Making one is quick, and raises InputError if it does not serve the order and the weight."""

    names: tuple[str, ...]
    serves: tuple[Need, ...] = (Need.ORDINARY,)
    remedy = "use cover=auto"
    """For somebody who names it for another need."""
    up_to_transposition = False
    """If set, the graphs may hold only the transpose of a class."""
    plain_cubes = False
    """Whether its cubes are those of search/plain.py."""
    begins_with_stems = False
    """Whether its roots are the cubes of search/stems.py, which no formula can state."""
    each_once = False
    """If set, the search meets each class exactly once."""

    fitted = False
    """Whether the formulas for its seconds are fitted to runs. The others say little."""
    races = True
    """Whether `auto` tries it in a case that has not been measured."""
    favourite = False
    """Whether it is likely to win that race."""
    long_tail = False
    """Whether a few graphs hold most of the work, so that most probes fall far short."""

    def __init__(self, problem: Problem, name: str | None = None) -> None:
        assert Need.of(problem) in self.serves
        self.problem, self.n, self.k = problem, problem.n, problem.k
        self.name = name or self.names[0]

    @abstractmethod
    def graphs(self, engine: Engine, memory: Memory | None = None) -> list[CandidateGraph]:
        """Their order is always the same. With `memory`, building them resumes."""

    @abstractmethod
    def graph(self, record: Any) -> CandidateGraph: ...

    @abstractmethod
    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        """Gives the graphs that `run` searches, and checks that none is missing. Raises Fault."""

    def signs_supports(self, cube: Cube) -> bool:
        """Tells whether a row's place there is just its support, and the first row is all plus."""
        return False

    def multiplicities(self, stack: NDArray[np.int8]) -> Sequence[int | None] | None:
        """For each matrix, the number of labelled graphs that hold it; None if out of reach.

        None for them all if the graphs are a user's own, and no whole class of labelled ones.
        """
        return [1] * len(stack)

    def sample(
        self, count: int, random: "np.random.Generator", patience: float
    ) -> Sample[CandidateGraph] | None:
        """At most about `count` graphs; None if they can only be had by building them all.

        Raises TimeoutError or MemoryError rather than take much over `patience` seconds.
        """
        return None

    def check_feasible(self) -> None:  # noqa: B027
        """Raises InputError if a formula shows that the graphs would not fit in memory."""

    def rows(self) -> float:
        """How many rows are listed for one graph. This and the seconds come from formulas."""
        return 0

    def build_seconds(self) -> float:
        return 0

    def search_seconds(self) -> float:
        return 0

    def seconds(self) -> float:
        return self.build_seconds() + self.search_seconds()


class LevelCover(Cover):
    """It has a graph for each finished member of some families."""

    families: Sequence[Family]

    @abstractmethod
    def graph_of(self, member: bytes) -> CandidateGraph: ...

    def graphs(self, engine: Engine, memory: Memory | None = None) -> list[CandidateGraph]:
        return [self.graph_of(m) for each in self.families for m in finished(each, engine, memory)]

    def even_sample(
        self, count: int, random: "np.random.Generator", patience: float
    ) -> Sample[CandidateGraph]:
        """A `sample` for a cover with one family, and no guess at which graphs are heavy."""
        (family,) = self.families
        seeds = Sampler(family, tuning.WHOLE_LEVEL).sample(count, random, patience)
        drawn = uniform(seeds.items, count, random)
        graphs = [(self.graph_of(seed), weight * factor) for (seed, weight), factor in drawn]
        return Sample(graphs, seeds.seconds)

    def counted(
        self, engine: Engine, memory: Memory | None
    ) -> tuple[list[CandidateGraph], list[dict[bytes, Fraction]]]:
        """Gives the graphs, and the weights of each family's finished members. Raises Fault."""
        graphs = self.graphs(engine, memory)
        weights = [check_levels(family, engine, memory) for family in self.families]
        if Counter(graphs) != Counter(self.graph_of(m) for members in weights for m in members):
            raise Fault("the graphs are not those that were counted")
        return graphs, weights


@contextmanager
def room_for_rows(bytes_a_row: int, error: SolverError) -> Iterator[float]:
    """Gives the most rows that the core may list, and raises the error if it would need more."""
    try:
        yield memory_budget() / bytes_a_row
    except MemoryError:
        raise error from None
