"""The cover for a template or a structure: a graph for each class of ways to fill some lines in.

A template is filled in until its candidates are few, the line with the fewest first. A bare
structure has seeds, as the cover by partial matrices has: a fixed number of bundled rows, in any
places, that a matrix must obey. Classes are told by canonical forms, under congruence if there is
a structure, and each keeps the number of labelled fillings that it stands for.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from hashlib import blake2b
from itertools import pairwise
from math import factorial, inf, prod
from time import process_time
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.covers import templates
from solver.covers.by_partials import PartialCover, expected_candidates
from solver.covers.cost import signed_group_order
from solver.covers.cover import CandidateGraph, Certified, room_for_rows
from solver.covers.partials import Family
from solver.covers.sampling import Sample, uniform
from solver.errors import Fault, IncompleteError
from solver.matrices.packed import core, pack, row_type, to_integers
from solver.native._core import Cube, Places
from solver.problem.problem import Problem
from solver.system.machine import memory_budget
from solver.work.engine import Engine, Memory

MOST_CANDIDATES = 2e5
_MOST_FOR_A_SEED = 1e6
_MOST_PROFILES = 1 << 21
_AGREEING = 0.4  # about the chance that two rows agree on the entry that they share
_PER_STEP = 8
_FEW_LINES = 6  # with d lines open there are at most 3^d candidates


class Layout(NamedTuple):
    n: int
    k: int
    sign: int
    columns: bool
    """Whether the lines are the columns of the matrix that is asked for."""
    depth: int
    """The rows of a seed; 0 for a template."""


@dataclass(frozen=True)
class FilledGraph:
    layout: Layout
    lines: bytes
    fillings: Fraction
    """How many labelled ones it stands for."""

    def places(self) -> Places:
        n, _, sign, columns, _ = self.layout
        return core(n).Places(np.frombuffer(self.lines, row_type(n)), sign, columns)

    def root(self, ruled: bool = True) -> Cube:
        error = IncompleteError("a template has too many candidate rows for the memory")
        with room_for_rows(100, error) as most:
            cube = self.places().cube(self.layout.k, ruled and self.layout.depth > 0, most, True)
        return cube.ruled() if ruled else cube

    def open_lines(self) -> dict[int, bool]:
        """Those not filled in, each with whether a row's negative fits it as well."""
        plus = (4**self.layout.n - 1) // 3
        allowed = to_integers(self.places().lines())[::2]
        return {i: not (a ^ a >> 1) & plus for i, a in enumerate(allowed) if a & a >> 1 & plus}

    def copies(self) -> Fraction:
        """Without a structure, a clique can be put into the lines of a place in many ways."""
        if self.layout.sign:
            return self.fillings
        lines, places = self.open_lines(), self.places().place_of()
        orders = (factorial(count) for count in np.bincount([0, *(1 + places[i] for i in lines)]))
        return self.fillings * prod(orders) * (1 << sum(lines.values()))

    def group_order(self) -> int:
        return int(core(self.layout.n).group_order(self.places().label()[1]))

    def record(self) -> Any:
        return [self.lines.hex(), str(self.fillings)]

    def next_lines(self) -> dict[int, Fraction]:
        """The lines to fill in, each with the weight of its fillings. Empty if it is searched."""
        (n, k, _, _, depth), places, lines = self.layout, self.places(), self.open_lines()
        if not depth:
            sizes, place = places.sizes(k, _MOST_PROFILES), places.place_of()
            if sum(sizes) <= MOST_CANDIDATES or not lines:
                return {}
            return {min(lines, key=lambda line: sizes[place[line]]): Fraction(1)}
        if n - len(lines) >= depth:
            return {}
        least = np.arange(n)
        for moves in places.label()[1]:
            least = _merged(least, moves // 2)
        orbits = np.bincount(least)
        return {i: Fraction(int(orbits[i]), n - len(lines) + 1) for i in lines if least[i] == i}

    def extensions(self, lines: dict[int, Fraction]) -> Iterator["FilledGraph"]:
        for line, share in lines.items():
            seed = self.layout.depth > 0
            table, counts = self.places().fillings(line, self.layout.k, seed, _MOST_PROFILES)
            for filled, count in zip(table, counts, strict=True):
                yield FilledGraph(self.layout, filled.tobytes(), self.fillings * share * count)


def _merged(least: NDArray[np.intp], images: NDArray[np.uint8]) -> NDArray[np.intp]:
    """Each point's orbit, named by its least point, once a permutation is added."""
    for point, image in enumerate(images.tolist()):
        low, high = sorted((least[point], least[image]))
        least = np.where(least == high, low, least)
    return least


def _graph(layout: Layout, record: Any) -> FilledGraph:
    return FilledGraph(layout, bytes.fromhex(record[0]), Fraction(record[1]))


def _extend(layout: Layout, step: bytes) -> bytes:
    """The graphs to search as they are; and the classes of the others' extensions, by form."""
    final, longer = [], dict[str, list[Any]]()
    try:
        for record in json.loads(step):
            graph = _graph(layout, record)
            if not (lines := graph.next_lines()):
                final.append(record)
            for each in graph.extensions(lines):
                form = blake2b(each.places().label()[0], digest_size=16).hexdigest()
                _add(longer, form, each.record())
    except MemoryError:
        raise IncompleteError(
            "a line has too many ways to be filled in; give more entries, or add a condition"
        ) from None
    return json.dumps([final, longer]).encode()


def _add(classes: dict[str, list[Any]], form: str, record: list[Any]) -> None:
    lines, fillings = classes.get(form, (record[0], "0"))
    classes[form] = [min(lines, record[0]), str(Fraction(fillings) + Fraction(record[1]))]


def _flow(layout: Layout, step: bytes) -> bytes:
    """The labelled fillings that end with some graphs, and those that they hand on."""
    ended = handed = Fraction()
    for record in json.loads(step)["flow"]:
        graph = _graph(layout, record)
        if not (lines := graph.next_lines()):
            ended += graph.fillings
        for line, share in lines.items():
            _, counts = graph.places().fillings(line, layout.k, layout.depth > 0, _MOST_PROFILES)
            handed += graph.fillings * share * sum(counts)
    return json.dumps([str(ended), str(handed)]).encode()


def _check_flow(layout: Layout, build: "PlaceBuild", engine: Engine, memory: Memory | None) -> None:
    """Each level must stand for all that the one before hands on, or it has lost a class.

    A class that is lost whole leaves the others' counts right, so their groups cannot tell.
    """
    ended, work = Fraction(), partial(_flow, layout)
    for filled, (level, after) in enumerate(pairwise([*build.levels, []]), 1):
        handed = Fraction()
        lots = (level[at : at + _PER_STEP] for at in range(0, len(level), _PER_STEP))
        steps = (json.dumps({"flow": lot}).encode() for lot in lots)
        for _, result in engine.steps("cover", work, steps, lambda: ("counting", None), memory):
            here, on = map(Fraction, json.loads(result))
            ended, handed = ended + here, handed + on
        if handed != (found := sum(Fraction(record[1]) for record in after)):
            raise Fault(
                f"there are {handed} ways to fill {filled} lines in, but their classes stand for "
                f"{found}"
            )
    if ended != sum(Fraction(record[1]) for record in build.final):
        raise Fault("the graphs are not all the fillings that need no further line")


class PlaceBuild:
    """A step is some graphs of a level."""

    def __init__(self, start: FilledGraph) -> None:
        self._layout, self._level, self._filled = start.layout, [start.record()], 0
        self._next: dict[str, list[Any]] = {}
        self._handed = self._absorbed = 0
        self.final: list[Any] = []
        self.levels: list[list[Any]] = []
        """The finished ones."""

    @property
    def work(self) -> Callable[[bytes], bytes]:
        return partial(_extend, self._layout)

    @property
    def complete(self) -> bool:
        return not self._level

    def next_step(self) -> bytes | None:
        start, self._handed = self._handed, min(len(self._level), self._handed + _PER_STEP)
        return (
            json.dumps(self._level[start : self._handed]).encode() if self._handed > start else None
        )

    def absorb(self, step: bytes, result: bytes) -> None:
        final, longer = json.loads(result)
        self.final += final
        for form, record in longer.items():
            _add(self._next, form, record)
        if (len(self._next) + len(self.final)) * (64 * self._layout.n + 400) > memory_budget():
            raise IncompleteError("the ways to fill in the first lines fill the memory")
        self._absorbed += len(json.loads(step))
        if self._absorbed == len(self._level):
            self.levels.append(self._level)
            self._level, self._next = sorted(self._next.values()), {}
            self._handed, self._absorbed, self._filled = 0, 0, self._filled + 1

    def status(self) -> str:
        return f"{self._filled} lines filled in, {self._absorbed} of {len(self._level)} ways"


def _seed_depth(n: int, k: int) -> int:
    """Two rows have a type, or near k = n four. More keep the candidates few."""
    most = min(core(n).most_rows(Family(n, k)), n - 2)
    for rows in range(4 if k >= n - 1 else 2, most):
        if 2 * n * expected_candidates(n, k, rows) * _AGREEING**rows <= _MOST_FOR_A_SEED:
            return rows
    return max(0, int(most))


class PlaceCover:
    name = "places"
    up_to_transposition = False
    fitted = False

    def __init__(self, problem: Problem) -> None:
        n, k, sign = problem.n, problem.k, problem.restriction.sign
        self.n, self.k, self._given = n, k, bool(problem.conditions)
        table = templates.template_of(problem)
        table = np.zeros((n, n), np.int8) if table is None else table
        depth = 0 if self._given else _seed_depth(n, min(k, n))
        # A line that is given whole narrows every other one, and a column only comes in later.
        whole = [int((table <= 1).all(axis=axis).sum()) for axis in (0, 1)]
        known = [np.sort((table <= 1).sum(axis=axis))[::-1].tolist() for axis in (0, 1)]
        columns = not sign and (whole[0], known[0]) > (whole[1], known[1])
        lines = templates.lines_of(table.T if columns else table).tobytes()
        self._start = FilledGraph(Layout(n, k, sign, columns, depth), lines, Fraction(1))

    def last_lines(self) -> Cube | None:
        """The whole search as one cube without symmetry, if only a few lines are open."""
        if len(self._start.open_lines()) > _FEW_LINES:
            return None
        return self._start.places().cube(self.k, False, inf, False)

    def stored(self) -> None:
        return None

    def build(self) -> PlaceBuild:
        return PlaceBuild(self._start)

    def built(self, build: PlaceBuild) -> list[CandidateGraph]:
        return [self.graph(record) for record in sorted(build.final)]

    def graph(self, record: Any) -> CandidateGraph:
        return _graph(self._start.layout, record)

    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        """A seed's group says how many labelled ones it stands for, and so must its fillings."""
        engine.build("cover", build := self.build(), memory)
        graphs, whole = self.built(build), signed_group_order(self.n)
        if [graph.record() for graph in graphs] != sorted(build.final):
            raise Fault("the graphs are not the fillings that were counted")
        _check_flow(self._start.layout, build, engine, memory)
        if self._given:
            return Certified(graphs, f"{len(graphs)} ways to begin to fill the template in")
        for number, record in enumerate(sorted(build.final), 1):
            seed = _graph(self._start.layout, record)
            if seed.fillings * seed.group_order() != whole:
                raise Fault(f"seed {number} is reached {seed.fillings} times, unlike its group")
        detail = f"{len(graphs)} seeds, each reached as often as its group says"
        trusted = "the listing of a row's profiles, and the proof that some seed keeps each class"
        return Certified(graphs, detail, (trusted,))

    def multiplicities(self, stack: NDArray[np.int8]) -> list[int] | None:
        if self._given:
            return None
        depth = self._start.layout.depth
        if not depth:
            return [1] * len(stack)
        return core(self.n).seeds_obeyed(Family(self.n, self.k), pack(stack), depth)

    def sample(
        self, count: int, random: "np.random.Generator", patience: float
    ) -> Sample[CandidateGraph]:
        """A class of fillings is taken to be one orbit of the template's group.

        If all that were drawn die out, the rare ones that live on hold the work, so it is unknown.
        """
        began, whole = process_time(), self._start.group_order()
        level, final, seconds = [self._start], list[tuple[CandidateGraph, float]](), 0.0
        drawn = False
        while level:
            longer: list[FilledGraph] = []
            for graph in level:
                if (start := process_time()) > began + patience:
                    raise TimeoutError
                orbit = Fraction(whole, graph.group_order())
                stands_for, lines = float(graph.fillings / orbit), graph.next_lines()
                if not lines:
                    final.append((FilledGraph(graph.layout, graph.lines, orbit), stands_for))
                found = list(graph.extensions(lines))
                seconds += stands_for * (process_time() - start + 1e-4 * len(found))
                longer += _thinned(found, count, random)
                drawn |= max(len(found), len(longer)) > count
            level = _thinned(longer, count, random)
        if drawn and not final:
            raise TimeoutError
        return Sample(final, seconds)

    def check_feasible(self) -> None:
        """Only sampling can tell."""

    def rows(self) -> float:
        return 0

    def build_seconds(self) -> float:
        return 0

    def search_seconds(self) -> float:
        """A template can only make it less."""
        return PartialCover(self.n, self.k).search_seconds() if self.k <= self.n else inf


def _thinned(
    graphs: list[FilledGraph], count: int, random: "np.random.Generator"
) -> list[FilledGraph]:
    kept = uniform(graphs, count, random)
    return [FilledGraph(g.layout, g.lines, g.fillings * Fraction(share)) for g, share in kept]
