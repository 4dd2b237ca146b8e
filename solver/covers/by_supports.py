"""The cover by supports: one graph for each pattern that |W| can be. It serves every (n, k)."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import comb, exp, factorial, log
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.covers.cost import clique_seconds
from solver.covers.cover import CandidateGraph, Certified, LevelCover
from solver.covers.patterns import PartialPatterns
from solver.errors import InputError
from solver.matrices.packed import Rows, core, from_bytes, from_integers, to_integers
from solver.native._core import Cube
from solver.problem.problem import Problem
from solver.system.machine import memory_budget
from solver.work.engine import Engine, Memory

_LOW_WEIGHT = 6  # to this the patterns are few, though their groups are too large for a quick probe


@dataclass(frozen=True)
class PatternGraph(CandidateGraph):
    """The signings of a pattern's rows.

    Negating columns makes any one row all plus, so that row is chosen before the rest are listed.
    """

    pattern: tuple[int, ...]

    def _rows(self, rows: Iterable[int]) -> Rows:
        return from_integers(rows, len(self.pattern))

    def _column_group(self, fixed: int) -> NDArray[np.uint8]:
        return np.asarray(core(len(self.pattern)).label_pattern(self._rows(self.pattern), fixed)[1])

    def _first(self) -> int:
        """The row with the fewest images, since each image repeats the solutions."""
        uses = Counter(self.pattern)
        return min(uses, key=lambda row: (Fraction(uses[row], self._group_order(row)), row))

    def _group_order(self, fixed: int) -> int:
        return int(core(len(self.pattern)).group_order(self._column_group(fixed))) // 2

    def root(self, ruled: bool = True) -> Cube:
        n, first = len(self.pattern), self._first()
        quotas = Counter(self.pattern) - Counter([first])
        rows = core(n).signings(self._rows(quotas), first)
        meetings = ((ones & first).bit_count() for ones in quotas)
        if len(rows) != sum(comb(s, s // 2) << first.bit_count() - s >> 1 for s in meetings):
            raise ValueError("the signings of a pattern are not as many as the formula says")
        negations = (2 * np.arange(n) + np.eye(n)).astype(np.uint8)
        outside = [j for j in range(n) if not first >> 2 * j & 1]
        generators = np.concatenate([self._column_group(first), negations[outside]])
        chosen, k = self._rows([first]), first.bit_count()
        cube: Cube = core(n).Cube(n, k, chosen, rows, sorted(quotas.items()), generators)
        return cube.ruled() if ruled else cube

    def copies(self) -> Fraction:
        first = self._first()
        patterns = Fraction(factorial(len(self.pattern)), self._group_order(0))
        return patterns * Fraction(2 ** (first.bit_count() - 1), self.pattern.count(first))

    def record(self) -> Any:
        return list(self.pattern)


class SupportCover(LevelCover):
    names = ("supports",)
    fitted = True

    def __init__(self, problem: Problem, name: str | None = None) -> None:
        super().__init__(problem, name)
        self.families = [PartialPatterns(self.n, self.k)]
        self.favourite = self.k <= _LOW_WEIGHT

    def graph_of(self, member: bytes) -> CandidateGraph:
        return self.graph(to_integers(from_bytes(member, self.n)[0]))

    def graph(self, record: Any) -> CandidateGraph:
        return PatternGraph(tuple(record))

    def signs_supports(self, cube: Cube) -> bool:
        return True

    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        graphs, (weights,) = self.counted(engine, memory)
        detail = (
            f"{len(graphs)} support patterns: the levels and the groups both give "
            f"{sum(weights.values())} labelled ones"
        )
        return Certified(graphs, detail, ("the two tests that prune partial patterns",))

    def rows(self) -> float:
        return 2.0 ** (self.k - 1) * (1 if self.k == self.n else self.n)

    def _density(self) -> float:
        """Between the signings of two supports that meet."""
        shared = 2 * max(1, round(self.k**2 / self.n / 2))
        return float(comb(shared, shared // 2) / 2**shared * (2 if self.k == self.n else 1))

    def _partial_patterns(self) -> float:
        """Those without symmetry, at the time the first column is finished."""
        n, rare = self.n, max(1, min(self.k, self.n - self.k))
        labelled = comb(n - 1, rare - 1) ** rare / 2 ** comb(rare, 2)
        return float(labelled / factorial(rare) / factorial(n - 1))

    def check_feasible(self) -> None:
        for count, size, things in (
            (self.rows() * self._density(), 60, "rows in a graph"),
            (self._partial_patterns(), 16 * self.n + 120, "partial patterns"),
        ):
            if count * size > memory_budget():
                raise InputError(
                    f"cover=supports needs about {count:.0e} {things}, too many for this "
                    "machine's memory; choose another cover or a smaller case"
                )

    def build_seconds(self) -> float:
        rare = min(self.k, self.n - self.k)
        symmetric = 0.02 * 20.0 ** (rare - 5) * (self.n / 16) ** 6
        return 0.01 + symmetric + 1e-3 * self._partial_patterns()

    def search_seconds(self) -> float:
        n, k, density = self.n, self.k, self._density()
        group = 2**n * factorial(n) ** (1 / max(1, n - k))
        listing = 2e-7 * self.rows()
        if k == n:
            return listing + clique_seconds(n, self.rows(), density, 1 / group)
        # The quotas let the search sign one support after another.
        peak = max(r * (k - 1) * log(2) + comb(r, 2) * log(density) for r in range(n))
        return listing + 1e-5 * exp(min(500, peak - log(group)))
