"""The cover for a structure: one graph for each symmetric pattern that |W| can be.

The patterns come from the maximal self-orthogonal binary codes; see native/covers/mirrored.hpp.
"""

from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import factorial, inf
from time import process_time
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.codes import binary, check_list
from solver.codes.code import Code
from solver.codes.counting import containing_binary
from solver.codes.text import read_code, write_code
from solver.covers.by_supports import SupportCover
from solver.covers.cover import CandidateGraph, Certified
from solver.covers.sampling import Sample, uniform
from solver.errors import Fault, IncompleteError, InputError
from solver.matrices.packed import Rows, core, from_bytes, pack, row_type, to_integers, to_keys
from solver.native._core import Cube
from solver.problem.problem import Problem
from solver.system.machine import memory_budget
from solver.work.building import joined, parted
from solver.work.engine import Engine, Memory

LONGEST = 30
_BUILT_WHOLE = 18  # to this order, building the cover takes no longer than sampling it
_NODES_A_SECOND = 2e6
_CODES = b"codes"


class Kind(NamedTuple):
    n: int
    k: int
    sign: int
    zero_diagonal: bool


@dataclass(frozen=True)
class MirroredGraph:
    """The signings of a pattern, with one row all plus off the diagonal."""

    kind: Kind
    pattern: bytes

    def _rows(self) -> Rows:
        return np.frombuffer(self.pattern, row_type(self.kind.n))

    def _group(self) -> NDArray[np.uint8]:
        return core(self.kind.n).mirrored_group(self._rows())

    def _first(self, generators: NDArray[np.uint8]) -> int:
        """A row that this settles, and that the group moves little: each image repeats the work."""
        places = 2 * np.arange(self.kind.n, dtype=np.uint64)
        loops, moves = self._rows() >> places & 1, (generators != places).sum(axis=0)
        return int(np.lexsort((moves, loops))[0])

    def _class_size(self, generators: NDArray[np.uint8]) -> Fraction:
        return Fraction(2 * factorial(self.kind.n), core(self.kind.n).group_order(generators))

    def root(self, ruled: bool = True) -> Cube:
        native, rows, generators = core(self.kind.n), self._rows(), self._group()
        cube: Cube = native.signing_cube(rows, self.kind.sign, self._first(generators), generators)
        return cube.ruled() if ruled else cube

    def labelled(self) -> Fraction:
        """The size of the pattern's class."""
        return self._class_size(self._group())

    def copies(self) -> Fraction:
        first = self._first(generators := self._group())
        star = to_integers(self._rows())[first] & ~(1 << 2 * first)
        return self._class_size(generators) * (1 << star.bit_count())

    def codes(self) -> int:
        """How many labelled binary codes hold it."""
        n, k = self.kind.n, self.kind.k
        words = [row ^ (k % 2 << 2 * i) for i, row in enumerate(to_integers(self._rows()))]
        return containing_binary(n, words + [(1 << 2 * n) // 3] * (1 - n % 2))

    def record(self) -> Any:
        return self.pattern.hex()


def _parts(n: int) -> int:
    """Of a code's search. Their number keeps a step to some seconds."""
    return 1 << 2 * min(3, max(0, (n - 18) // 2))


def _search(
    kind: Kind, code: Code, part: int, parts: int, most: float = inf
) -> tuple[Rows, NDArray[np.uint64]]:
    basis, group = pack(code.generator.astype(np.int8)), code.aut_generators
    return core(kind.n).mirrored_patterns(*kind[1:], basis, group, part, parts, most)


def _list(kind: Kind, step: bytes) -> bytes:
    """The codes; or some patterns of one, each with the labelled ones that it stands for there."""
    if step == _CODES:
        return b"\n".join(map(write_code, binary.binary_codes(kind.n)))
    part, line = parted(step)
    forms, weights = _search(kind, read_code(line, 2, kind.n), part, _parts(kind.n))
    return joined(len(forms), forms.tobytes() + weights.astype("<u8").tobytes())


class MirroredBuild:
    """The first step makes the codes, and each other searches a part of one."""

    def __init__(self, kind: Kind, counting: bool = False) -> None:
        self._kind, self._counting = kind, counting
        self._waiting, self._steps, self._done = deque([_CODES]), 1, 0
        self.codes: list[Code] = []
        self.reached: dict[bytes, Fraction] = defaultdict(Fraction)
        """By pattern: if `counting`, the pairs of a labelled one and a labelled code."""

    @property
    def work(self) -> Callable[[bytes], bytes]:
        return partial(_list, self._kind)

    @property
    def complete(self) -> bool:
        return self._done == self._steps

    def next_step(self) -> bytes | None:
        return self._waiting.popleft() if self._waiting else None

    def absorb(self, step: bytes, result: bytes) -> None:
        n = self._kind.n
        self._done += 1
        if step == _CODES:
            lines = result.split(b"\n")
            self.codes = [read_code(line, 2, n) for line in lines]
            self._waiting += (joined(part, line) for line in lines for part in range(_parts(n)))
            self._steps += len(self._waiting)
            return
        count, body = parted(result)
        forms = to_keys(from_bytes(body[: 8 * n * count], n))
        if self._counting:
            weights = np.frombuffer(body[8 * n * count :], "<u8").reshape(-1, 2).tolist()
            copies = factorial(n) // read_code(parted(step)[1], 2, n).aut_order
            for form, (images, ties) in zip(forms, weights, strict=True):
                self.reached[form] += Fraction(copies * images, ties)
        else:
            self.reached |= dict.fromkeys(forms, Fraction())
        if len(self.reached) * (16 * n + 400) > memory_budget():
            raise IncompleteError("the patterns fill the memory; use a larger machine")

    def status(self) -> str:
        return f"{len(self.reached)} patterns, {self._done} of {self._steps} steps"


class MirroredCover:
    name = "patterns"
    up_to_transposition = False
    fitted = False

    def __init__(self, problem: Problem) -> None:
        self.n, self.k, wanted = problem.n, problem.k, problem.restriction
        if self.n > LONGEST:
            raise InputError(f"cover=patterns goes to order {LONGEST}; use cover=auto")
        self._kind = Kind(self.n, self.k, wanted.sign, wanted.zero_diagonal)

    def stored(self) -> None:
        return None

    def build(self) -> MirroredBuild:
        return MirroredBuild(self._kind)

    def built(self, build: MirroredBuild) -> list[CandidateGraph]:
        return [self.graph(form.hex()) for form in sorted(build.reached)]

    def graph(self, record: Any) -> CandidateGraph:
        return MirroredGraph(self._kind, bytes.fromhex(record))

    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        """A pattern's group and rank say how often it lies in a code, and so must the search."""
        engine.build("cover", build := MirroredBuild(self._kind, counting=True), memory)
        if fault := check_list(2, self.n, build.codes):
            raise Fault(fault)
        graphs = self.built(build)
        if [graph.record() for graph in graphs] != sorted(form.hex() for form in build.reached):
            raise Fault("the graphs are not the patterns that were counted")
        for number, (form, reached) in enumerate(sorted(build.reached.items()), 1):
            graph = MirroredGraph(self._kind, form)
            if reached != (due := graph.labelled() * graph.codes()):
                raise Fault(f"pattern {number} is reached {reached} times, but should be {due}")
        detail = (
            f"{len(build.codes)} binary codes meet the mass formula, and each of {len(graphs)} "
            "patterns is reached in them as often as its group says"
        )
        return Certified(graphs, detail, ("the listing of a code's words, and the parity test",))

    def multiplicities(self, stack: NDArray[np.int8]) -> list[int]:
        return [1] * len(stack)

    def sample(
        self, count: int, random: "np.random.Generator", patience: float
    ) -> Sample[CandidateGraph] | None:
        """A small part of the search in a few codes. A pattern met there is a known part of one."""
        if self.n <= _BUILT_WHOLE:
            return None
        if (seconds := self.build_seconds()) > 3 * patience:
            raise TimeoutError
        kind, parts, met = self._kind, 32 * _parts(self.n), list[tuple[bytes, float]]()
        codes = binary.binary_codes(self.n)
        end = process_time() + patience
        for code, weight in uniform(codes, count, random):
            began = process_time()
            most = (end - began) * _NODES_A_SECOND
            _search(kind, code, parts, parts, most)
            shared = process_time() - began
            forms, weights = _search(kind, code, int(random.integers(parts)), parts, most)
            own = max(0, process_time() - began - 2 * shared)
            seconds += weight * (shared * _parts(self.n) + own * parts)
            scale = weight * parts * factorial(self.n) / code.aut_order
            met += zip(
                to_keys(forms), (scale * weights[:, 0] / weights[:, 1]).tolist(), strict=True
            )
        items: list[tuple[CandidateGraph, float]] = []
        for (form, pairs), weight in uniform(met, count, random):
            graph = MirroredGraph(kind, form)
            items.append((graph, weight * pairs / float(graph.labelled() * graph.codes())))
        return Sample(items, seconds)

    def check_feasible(self) -> None:
        if self.rows() * 100 > memory_budget():
            raise InputError(
                f"cover=patterns needs about {self.rows():.0e} rows in a graph, too many for this "
                "machine's memory; choose another cover"
            )

    def rows(self) -> float:
        return self.n * 2.0 ** (self.k - 1)

    def build_seconds(self) -> float:
        """Of the codes alone: no formula tells the number of patterns."""
        return binary.generation_seconds(self.n)

    def search_seconds(self) -> float:
        return SupportCover(self.n, self.k).search_seconds()
