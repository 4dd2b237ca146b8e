"""The cover by partial matrices: one graph for each class of a few first rows, called a seed.

It serves every (n, k). A seed keeps only the matrices in which no other rows take precedence over
it (native/rules/precedence.hpp), and so the graphs may hold just the transpose of a class.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import comb
from time import process_time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver import tuning
from solver.covers.cost import clique_seconds, product_chances, signed_group_order
from solver.covers.cover import CandidateGraph, Certified, LevelCover, room_for_rows
from solver.covers.partials import PartialMatrices, SeedKind
from solver.errors import IncompleteError
from solver.generate.sampling import Sample, Sampler, draw
from solver.matrices.packed import Rows, core, from_bytes, from_integers, pack, to_integers
from solver.native._core import Cube
from solver.problem.problem import Problem
from solver.work.engine import Engine, Memory

# Four rows are the fewest whose signs tell seeds apart. Rows past those are fixed only to keep the
# candidates few: the splitter may take any must-meet set, and so branches less.
_FEWEST_ROWS = 4
_BYTES_A_CANDIDATE = 60


def expected_candidates(n: int, k: int, rows: int) -> float:
    """How many rows are orthogonal to this many random ones."""
    return float(comb(n, k) * 2 ** (k - 1) * product_chances(n, k).get(0, 0) ** rows)


def seed_depth(n: int, k: int) -> int:
    """A Hadamard matrix has small bundles, and a whole one is the best start.

    Parity settles the support of a bundle's last row, so the seeds are fewer with it than without.
    """
    most: int = core(n).most_rows(SeedKind(n, k))
    if k == n and most < n:
        return most
    few, depths = tuning.MOST_SEED_CANDIDATES, range(_FEWEST_ROWS, most)
    depth = next((rows for rows in depths if expected_candidates(n, k, rows) <= few), most)
    return most if depth == most - 1 else depth


@dataclass(frozen=True)
class SeedGraph(CandidateGraph):
    kind: SeedKind
    seed: tuple[int, ...]

    def _rows(self) -> Rows:
        return from_integers(self.seed, self.kind.n)

    def root(self, ruled: bool = True) -> Cube:
        error = IncompleteError(
            "a seed has too many candidate rows for this machine's memory; "
            "use another cover or a larger machine"
        )
        with room_for_rows(_BYTES_A_CANDIDATE, error) as most:
            return core(self.kind.n).seed_cube(self.kind, self._rows(), ruled, most)

    def size(self) -> float:
        return core(self.kind.n).seed_size(self.kind, self._rows())

    def copies(self) -> Fraction:
        return self.kind.labelled(self._rows())

    def record(self) -> Any:
        return list(self.seed)


class PartialCover(LevelCover):
    names: tuple[str, ...] = ("partials",)
    up_to_transposition = True
    families: Sequence[PartialMatrices]
    """No two have the same depth."""

    def __init__(self, problem: Problem, name: str | None = None) -> None:
        super().__init__(problem, name)
        n, k = self.n, self.k
        self.families = [PartialMatrices(SeedKind(n, k), seed_depth(n, min(k, n)))]
        self.favourite = 4 * k > 3 * n
        self.long_tail = 2 * k <= n  # the seeds with large groups then hold the work

    def graph_of(self, member: bytes) -> CandidateGraph:
        return self.graph(to_integers(from_bytes(member, self.n, 1)[:, 0]))

    def graph(self, record: Any) -> CandidateGraph:
        (kind,) = (family.kind for family in self.families if family.depth == len(record))
        return SeedGraph(kind, tuple(record))

    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        """Any row of a seed can be its last."""
        graphs, counted = self.counted(engine, memory)
        details = (
            f"{len(weights)} seeds of {family.depth} rows stand for all "
            f"{sum(weights.values(), Fraction()) / family.depth} labelled ones"
            for family, weights in zip(self.families, counted, strict=True)
        )
        detail = f"{', and '.join(details)}, counted level by level"
        return Certified(graphs, detail, ("the proof that some seed keeps each class",))

    def multiplicities(self, stack: NDArray[np.int8]) -> list[int]:
        rows = pack(stack)
        counts = (core(self.n).seeds_obeyed(each.kind, rows, each.depth) for each in self.families)
        return list(map(sum, zip(*counts, strict=True)))

    @cached_property
    def _samplers(self) -> list[Sampler]:
        return [Sampler(family, tuning.WHOLE_LEVEL, pool=8) for family in self.families]

    def sample(
        self, count: int, random: "np.random.Generator", patience: float
    ) -> Sample[CandidateGraph]:
        """A few seeds with many candidates are most of the work, so those are drawn more often."""
        graphs, seconds, patience = [], 0.0, patience / len(self.families)
        for sampler in self._samplers:
            seeds = sampler.sample(count, random, patience)
            pool, sizes, end = seeds.items, [], process_time() + patience / 4
            random.shuffle(pool)
            for seed, _ in pool:
                sizes.append(self.graph_of(seed).size() + 1000)
                if process_time() > end:
                    break
            weights = np.array([each * len(pool) / len(sizes) for _, each in pool[: len(sizes)]])
            kept = draw(weights * np.array(sizes) ** 2, count, random)
            graphs += [(self.graph_of(pool[i][0]), weights[i] * factor) for i, factor in kept]
            seconds += seeds.seconds
        return Sample(graphs, seconds)

    def rows(self) -> float:
        return expected_candidates(self.n, self.k, self.families[0].depth)

    def search_seconds(self) -> float:
        n, k = self.n, self.k
        rows = expected_candidates(n, k, 0)
        density = expected_candidates(n, k, 1) / rows
        if k == n:  # all rows have the same parity
            rows, density = rows / 2, density * 2
        return clique_seconds(n, rows, density, 1 / signed_group_order(n))
