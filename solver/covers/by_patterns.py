"""The cover for a structure: one graph for each symmetric pattern that |W| can be.

The patterns come from the maximal self-orthogonal binary codes; see native/covers/mirrored.hpp.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import factorial, inf
from time import process_time
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver import tuning
from solver.codes import binary, check_list
from solver.codes.code import Code
from solver.codes.counting import containing_binary
from solver.codes.text import read_code, write_code
from solver.covers.by_supports import SupportCover
from solver.covers.cover import CandidateGraph, Certified, Cover, Need
from solver.errors import Fault, IncompleteError, InputError
from solver.generate.sampling import Sample, uniform
from solver.matrices.packed import Rows, core, from_bytes, pack, row_type, to_integers, to_keys
from solver.native._core import Cube
from solver.problem.problem import Problem
from solver.system.machine import memory_budget
from solver.work.building import joined, parted
from solver.work.engine import Engine, Memory

_LONGEST = 30
_MOST_SIGNS = 13  # past this weight, signing a pattern takes too long
_BUILT_WHOLE = 18  # to this order, building the cover takes no longer than sampling it
_NODES_A_SECOND = 2e6
_CODES = b"codes"


class Kind(NamedTuple):
    n: int
    k: int
    sign: int
    zero_diagonal: bool


@dataclass(frozen=True)
class MirroredGraph(CandidateGraph):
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


class MirroredCover(Cover):
    names, serves = ("patterns",), (Need.STRUCTURE,)

    def __init__(self, problem: Problem, name: str | None = None) -> None:
        super().__init__(problem, name)
        if self.n > _LONGEST:
            raise InputError(f"cover=patterns goes to order {_LONGEST}; use cover=auto")
        wanted = problem.restriction
        self._kind = Kind(self.n, self.k, wanted.sign, wanted.zero_diagonal)
        self.races = self.n > tuning.DIRECT_ORDER and self.k <= _MOST_SIGNS

    def _reached(
        self, engine: Engine, memory: Memory | None, counting: bool
    ) -> tuple[list[Code], dict[bytes, Fraction]]:
        """Gives the codes and the patterns in them. If `counting`, each pattern comes with the
        number of pairs of a labelled copy and a labelled code that holds it."""
        n, work, reached = (
            self.n,
            partial(_list, self._kind),
            defaultdict[bytes, Fraction](Fraction),
        )
        steps, done = [_CODES], 0

        def status() -> tuple[str, None]:
            return f"{len(reached)} patterns, {done} of {len(steps)} steps", None

        ((_, listed),) = engine.steps("cover", work, steps, status, memory)
        codes = {line: read_code(line, 2, n) for line in listed.split(b"\n")}
        steps = [joined(part, line) for line in codes for part in range(_parts(n))]
        for step, result in engine.steps("cover", work, steps, status, memory):
            (count, body), done = parted(result), done + 1
            forms = to_keys(from_bytes(body[: 8 * n * count], n))
            if counting:
                weights = np.frombuffer(body[8 * n * count :], "<u8").reshape(-1, 2).tolist()
                copies = factorial(n) // codes[parted(step)[1]].aut_order
                for form, (images, ties) in zip(forms, weights, strict=True):
                    reached[form] += Fraction(copies * images, ties)
            else:
                reached |= dict.fromkeys(forms, Fraction())
            if len(reached) * (16 * n + 400) > memory_budget():
                raise IncompleteError("the patterns fill the memory; use a larger machine")
        return list(codes.values()), reached

    def graphs(self, engine: Engine, memory: Memory | None = None) -> list[CandidateGraph]:
        _, reached = self._reached(engine, memory, counting=False)
        return [MirroredGraph(self._kind, form) for form in sorted(reached)]

    def graph(self, record: Any) -> CandidateGraph:
        return MirroredGraph(self._kind, bytes.fromhex(record))

    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        """A pattern's group and rank say how often it lies in a code, and so must the search."""
        codes, reached = self._reached(engine, memory, counting=True)
        if fault := check_list(2, self.n, codes):
            raise Fault(fault)
        graphs = [MirroredGraph(self._kind, form) for form in sorted(reached)]
        if graphs != self.graphs(engine, memory):
            raise Fault("the graphs are not the patterns that were counted")
        for number, graph in enumerate(graphs, 1):
            if (times := reached[graph.pattern]) != (due := graph.labelled() * graph.codes()):
                raise Fault(f"pattern {number} is reached {times} times, but should be {due}")
        detail = (
            f"{len(codes)} binary codes meet the mass formula, and each of {len(graphs)} "
            "patterns is reached in them as often as its group says"
        )
        return Certified(graphs, detail, ("the listing of a code's words, and the parity test",))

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
        return SupportCover(Problem(self.n, self.k)).search_seconds()
