"""The cover by twins, for an even weight. Twins are two parallel lines with the same support.

A matrix with twins, or its transpose, obeys a seed with twins, since no type is higher than theirs.
Any other matrix has a pattern without twins. So this cover has those seeds and those patterns.
"""

from abc import abstractmethod
from collections.abc import Sequence
from itertools import compress
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.covers.by_partials import PartialCover, seed_depth
from solver.covers.by_supports import SupportCover
from solver.covers.cover import CandidateGraph, Certified, LevelCover
from solver.covers.partials import PartialMatrices, SeedKind
from solver.covers.patterns import PartialPatterns
from solver.errors import InputError
from solver.generate.family import Extensions, RowFamily
from solver.matrices.packed import unpack
from solver.native._core import Cube
from solver.problem.problem import Problem
from solver.work.engine import Engine, Memory

Flags = NDArray[np.bool_]


def _overlap_in(lines: Flags, places: int) -> Flags:
    """For each matrix, whether some two of its rows are both true in so many places."""
    ones = lines.astype(np.float32)
    return np.asarray((np.triu(ones @ ones.mT, 1) == places).any(axis=(1, 2)))


def _has_twins(supports: Flags, k: int) -> Flags:
    """For the first rows of some matrices. Columns count once they are sure to end as twins."""
    n, columns = supports.shape[2], supports.mT
    return _overlap_in(supports, k) | _overlap_in(columns, k) | _overlap_in(~columns, n - k)


class _Sifted(RowFamily):
    """Leaves classes out of a family, and the others keep their weights.

    So an unwanted class must never grow into a wanted one.
    """

    @abstractmethod
    def _wanted(self, supports: Flags) -> Flags: ...

    def _sieve(self, children: Sequence[bytes]) -> list[bool]:
        return [*self._wanted(unpack(self.table(children), self.n) != 0)] if children else []

    def extend(self, members: Sequence[bytes]) -> Sequence[bytes]:
        children = super().extend(members)
        return [*compress(children, self._sieve(children))]

    def extensions(self, member: bytes, seconds: float = inf) -> Extensions:
        children, ways, share = super().extensions(member, seconds)  # type: ignore[safe-super]
        wanted = self._sieve(children)
        return Extensions([*compress(children, wanted)], [*compress(ways, wanted)], share)


class SeedsWithTwins(_Sifted, PartialMatrices):
    def _wanted(self, supports: Flags) -> Flags:
        if supports.shape[1] < self.depth:
            return np.ones(len(supports), bool)
        return _overlap_in(supports, self.k)


class PatternsWithoutTwins(_Sifted, PartialPatterns):
    noun, tag = "partial patterns without twins", 128 + PartialPatterns.tag

    def _wanted(self, supports: Flags) -> Flags:
        return ~_has_twins(supports, self.k)


class TwinCover(LevelCover):
    names = ("twins",)
    up_to_transposition = True
    races = False  # it is quick only where hardly any pattern is without twins

    def __init__(self, problem: Problem, name: str | None = None) -> None:
        super().__init__(problem, name)
        n, k = self.n, self.k
        if k % 2 or k > n - 2:
            raise InputError(f"cover=twins needs an even weight up to n − 2; {self.remedy}")
        self._partials, self._supports = PartialCover(problem), SupportCover(problem)
        seeds = SeedsWithTwins(SeedKind(n, k), seed_depth(n, k))
        self._patterns = PatternsWithoutTwins(n, k)
        self.families = [seeds, self._patterns]

    def graph_of(self, member: bytes) -> CandidateGraph:
        whole = self._patterns.is_finished(member)
        return (self._supports if whole else self._partials).graph_of(member)

    def graph(self, record: Any) -> CandidateGraph:
        return (self._supports if len(record) == self.n else self._partials).graph(record)

    def signs_supports(self, cube: Cube) -> bool:
        return bool(cube.places())

    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        graphs, (seeds, patterns) = self.counted(engine, memory)
        detail = (
            f"the seeds with twins ({len(seeds)}) and the patterns without ({len(patterns)}) "
            "are all there, counted level by level"
        )
        trusted = (
            "the proof that some seed keeps each class with twins",
            "the tests that prune partial patterns, and that for twins",
        )
        return Certified(graphs, detail, trusted)

    def multiplicities(self, stack: NDArray[np.int8]) -> list[int]:
        counts, twinned = np.ones(len(stack), object), _has_twins(stack != 0, self.k)
        if twinned.any():
            counts[twinned] = self._partials.multiplicities(stack[twinned])
        return list(counts)

    def check_feasible(self) -> None:
        self._supports.check_feasible()

    def rows(self) -> float:
        return max(self._partials.rows(), self._supports.rows())
