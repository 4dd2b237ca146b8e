"""The cover by tetrads, for an even weight and an even order up to 20.

Its seeds are rows whose supports are dependent modulo 2; see native/rules/dependencies.hpp. Every
matrix has such rows, and few other sets of orthogonal rows are like them.
"""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.codes import Code, binary, check_list
from solver.covers.by_partials import PartialCover
from solver.covers.cover import CandidateGraph, Certified
from solver.covers.partials import D6, TETRAD, PartialBuild, read_step
from solver.covers.sampling import Sample
from solver.errors import Fault, InputError
from solver.work.engine import Engine, Memory

ORDERS = range(6, 21, 2)


class TetradBuild:
    """The builds of both kinds of seeds, side by side. A step says whose it is."""

    def __init__(self, builds: list[PartialBuild]) -> None:
        self.parts = {build.family: build for build in builds}
        self._first = builds[0]

    @property
    def work(self) -> Callable[[bytes], bytes]:
        return self._first.work

    @property
    def complete(self) -> bool:
        return all(part.complete for part in self.parts.values())

    def next_step(self) -> bytes | None:
        return next(filter(None, (part.next_step() for part in self.parts.values())), None)

    def absorb(self, step: bytes, result: bytes) -> None:
        self.parts[read_step(self._first.n, self._first.k, step)[0]].absorb(step, result)

    def status(self) -> str:
        return next((p for p in self.parts.values() if not p.complete), self._first).status()


def _has_seeds(code: Code) -> bool:
    """Whether two words of weight 4 share two places, or five such words fill the length 20."""
    basis = code.generator.astype(int)
    words = (np.arange(1 << len(basis))[:, None] >> np.arange(len(basis)) & 1) @ basis % 2
    tetrads = words[words.sum(axis=1) == 4]
    fill = code.n == 20 and bool((tetrads.sum(axis=0) == 1).all())
    return fill or any(a @ b == 2 for a, b in combinations(tetrads, 2))


class TetradCover:
    name = "tetrads"
    up_to_transposition = True
    fitted = False

    def __init__(self, n: int, k: int) -> None:
        if n not in ORDERS or k % 2:
            raise InputError(
                f"cover=tetrads needs an even weight and an even order from {ORDERS[0]} to "
                f"{ORDERS[-1]}; use cover=auto"
            )
        self.n, self.k = n, k
        self._parts = {6: PartialCover(n, k, 6, D6)}
        if n == ORDERS[-1]:
            self._parts[4] = PartialCover(n, k, 4, TETRAD)

    def stored(self) -> None:
        return None

    def build(self) -> TetradBuild:
        return TetradBuild([part.build() for part in self._parts.values()])

    def built(self, build: TetradBuild) -> list[CandidateGraph]:
        return [g for part in self._parts.values() for g in part.built(build.parts[part.family])]

    def graph(self, record: Any) -> CandidateGraph:
        return self._parts[len(record)].graph(record)

    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        listed = binary.binary_codes(self.n)
        if fault := check_list(2, self.n, listed):
            raise Fault(fault)
        if not all(map(_has_seeds, listed)):
            raise Fault("a self-dual binary code has no seed among its words")
        parts = [part.certify(engine, memory) for part in self._parts.values()]
        details = [f"each of {len(listed)} binary codes has a seed", *(p.detail for p in parts)]
        return Certified([g for p in parts for g in p.graphs], "; ".join(details), parts[0].trusted)

    def multiplicities(self, stack: NDArray[np.int8]) -> list[int]:
        counts = (part.multiplicities(stack) for part in self._parts.values())
        return list(map(sum, zip(*counts, strict=True)))

    def sample(
        self, count: int, random: "np.random.Generator", patience: float
    ) -> Sample[CandidateGraph]:
        parts = [p.sample(count, random, patience / len(self._parts)) for p in self._parts.values()]
        return Sample([item for p in parts for item in p.items], sum(p.seconds for p in parts))

    def check_feasible(self) -> None:
        """Only sampling can tell."""

    def rows(self) -> float:
        return self._parts[6].rows()

    def build_seconds(self) -> float:
        return 0

    def search_seconds(self) -> float:
        return self._parts[6].search_seconds()
