"""The cover by tetrads, for an even weight and an even order up to 20.

Its seeds are rows whose supports are dependent modulo 2; see native/rules/dependencies.hpp. Every
matrix has such rows, and few other sets of orthogonal rows are like them.
"""

from collections import Counter
from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.codes import Code, binary, check_list
from solver.covers.by_partials import TRUSTED, PartialCover, SeedGraph, count_seeds
from solver.covers.cover import CandidateGraph, Certified
from solver.covers.partials import D6, TETRAD, Family, PartialBuild, read_step
from solver.covers.sampling import Sample
from solver.errors import Fault, InputError
from solver.work.engine import Engine, Memory

ORDERS = range(6, 21, 2)
_KINDS = {D6: ("d6s", 6), TETRAD: ("tetrads", 4)}  # the name, and the rows of a seed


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


def _kind_needed(code: Code) -> int:
    """The kind of seed that a matrix is sure to hold if its columns lie in this code."""
    basis = code.generator.astype(int)
    words = (np.arange(1 << len(basis))[:, None] >> np.arange(len(basis)) & 1) @ basis % 2
    tetrads = words[words.sum(axis=1) == 4]
    if any(a @ b == 2 for a, b in combinations(tetrads, 2)):
        return D6
    if code.n == 20 and (tetrads.sum(axis=0) == 1).all():
        return TETRAD
    raise Fault("a self-dual binary code has no seed among its words")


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
        """The codes say which kinds of seeds there must be, whatever the cover has built."""
        listed = binary.binary_codes(self.n)
        if fault := check_list(2, self.n, listed):
            raise Fault(fault)
        needed = Counter(map(_kind_needed, listed))
        engine.build("cover", build := self.build(), memory)
        graphs, details = self.built(build), []
        for kind, codes in sorted(needed.items()):
            name, rows = _KINDS[kind]
            need = f"{codes} of {len(listed)} binary codes call for {name}"
            part = build.parts.get(Family(self.n, self.k, kind))
            if part is None or part.depth != rows:
                raise Fault(f"{need}, but the cover has no such seeds")
            own = [g for g in graphs if isinstance(g, SeedGraph) and g.family == part.family]
            details.append(f"{need}, and {count_seeds(part, own, engine, memory)}")
        return Certified(graphs, "; ".join(details), TRUSTED)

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
