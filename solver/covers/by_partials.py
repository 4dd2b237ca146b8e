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

from solver.covers.cost import clique_seconds, product_chances, signed_group_order
from solver.covers.counting_partials import check_levels
from solver.covers.cover import CandidateGraph, Certified, room_for_rows
from solver.covers.partials import BUNDLE, Family, PartialBuild, PartialSampler, labelled
from solver.covers.sampling import Sample, draw
from solver.errors import IncompleteError
from solver.matrices.packed import Rows, core, from_bytes, from_integers, pack, to_integers
from solver.native._core import Cube
from solver.work.engine import Engine, Memory

# Four rows are the fewest whose signs tell seeds apart. Rows past those are fixed only to keep the
# candidates within this number: the splitter may take any must-meet set, and so branches less.
_FEWEST_ROWS = 4
_MOST_CANDIDATES = 6e5
_BYTES_A_CANDIDATE = 60
TRUSTED = ("the proof that some seed keeps each class",)


def expected_candidates(n: int, k: int, rows: int) -> float:
    """How many rows are orthogonal to this many random ones."""
    return float(comb(n, k) * 2 ** (k - 1) * product_chances(n, k).get(0, 0) ** rows)


def seed_depth(n: int, k: int) -> int:
    """A Hadamard matrix has small bundles, and a whole one is the best start.

    Parity settles the support of a bundle's last row, so the seeds are fewer with it than without.
    """
    most: int = core(n).most_rows(Family(n, k))
    if k == n and most < n:
        return most
    fitting = (
        r for r in range(_FEWEST_ROWS, most) if expected_candidates(n, k, r) <= _MOST_CANDIDATES
    )
    depth = next(fitting, most)
    return most if depth == most - 1 else depth


@dataclass(frozen=True)
class SeedGraph:
    family: Family
    seed: tuple[int, ...]

    def _rows(self) -> Rows:
        return from_integers(self.seed, self.family.n)

    def root(self, ruled: bool = True) -> Cube:
        error = IncompleteError(
            "a seed has too many candidate rows for this machine's memory; "
            "use another cover or a larger machine"
        )
        with room_for_rows(_BYTES_A_CANDIDATE, error) as most:
            return core(self.family.n).seed_cube(self.family, self._rows(), ruled, most)

    def copies(self) -> Fraction:
        return labelled(self.family, self._rows()[None])[0]

    def record(self) -> Any:
        return list(self.seed)


def count_seeds(
    build: PartialBuild, graphs: Sequence[CandidateGraph], engine: Engine, memory: Memory | None
) -> str:
    """Raises Fault unless these graphs are all the seeds of the build's family."""
    # A build that dies out ends with an empty level, before the depth of the seeds.
    seeds = b"".join(from_integers(graph.record(), build.n).tobytes() for graph in graphs)
    levels = [*build.earlier, from_bytes(seeds, build.n, len(build.earlier))]
    count = check_levels(build.family, levels, engine, memory)
    return f"{len(graphs)} seeds stand for all {count} labelled ones, counted level by level"


class PartialCover:
    name = "partials"
    up_to_transposition = True
    fitted = False

    def __init__(self, n: int, k: int, depth: int | None = None, seeds: int = BUNDLE) -> None:
        self.n, self.k, self.family = n, k, Family(n, k, seeds)
        self.depth = depth or seed_depth(n, min(k, n))

    def stored(self) -> None:
        return None

    def build(self) -> PartialBuild:
        return PartialBuild(self.family, self.depth)

    def built(self, build: PartialBuild) -> list[CandidateGraph]:
        return [self.graph(to_integers(seed)) for seed in build.seeds()]

    def graph(self, record: Any) -> CandidateGraph:
        return SeedGraph(self.family, tuple(record))

    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        build = self.build()
        engine.build("cover", build, memory)
        graphs = self.built(build)
        return Certified(graphs, count_seeds(build, graphs, engine, memory), TRUSTED)

    def multiplicities(self, stack: NDArray[np.int8]) -> list[int]:
        return core(self.n).seeds_obeyed(self.family, pack(stack), self.depth)

    def check_feasible(self) -> None:
        """Only sampling can tell."""

    @cached_property
    def _sampler(self) -> PartialSampler:
        return PartialSampler(self.family, self.depth)

    def sample(
        self, count: int, random: "np.random.Generator", patience: float
    ) -> Sample[CandidateGraph]:
        """A few seeds with many candidates are most of the work, so those are drawn more often."""
        seeds = self._sampler.sample(count, random, patience)
        pool, sizes, end = seeds.items, [], process_time() + patience / 4
        random.shuffle(pool)
        for seed, _ in pool:
            sizes.append(core(self.n).seed_size(self.family, seed) + 1000)
            if process_time() > end:
                break
        weights = np.array([weight * len(pool) / len(sizes) for _, weight in pool[: len(sizes)]])
        kept = draw(weights * np.array(sizes) ** 2, count, random)
        graphs = [(self.graph(to_integers(pool[i][0])), weights[i] * factor) for i, factor in kept]
        return Sample(graphs, seeds.seconds)

    def rows(self) -> float:
        return expected_candidates(self.n, self.k, self.depth)

    def build_seconds(self) -> float:
        return 0

    def search_seconds(self) -> float:
        n, k = self.n, self.k
        rows = expected_candidates(n, k, 0)
        density = expected_candidates(n, k, 1) / rows
        if k == n:  # all rows have the same parity
            rows, density = rows / 2, density * 2
        return clique_seconds(n, rows, density, 1 / signed_group_order(n))
