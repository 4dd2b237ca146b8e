"""The cover for a template or a structure: a graph for each class of ways to fill some lines in.

A template is filled in until its candidates are few, the line with the fewest first. A bare
structure has seeds, as the cover by partial matrices has: a fixed number of bundled rows, in any
places, that a matrix must obey. Classes are told by canonical forms, under congruence if there is
a structure, and each keeps the number of labelled fillings that it stands for.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from hashlib import blake2b
from math import factorial, inf, prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver import tuning
from solver.covers import templates
from solver.covers.by_partials import PartialCover, expected_candidates
from solver.covers.cost import signed_group_order
from solver.covers.cover import CandidateGraph, Certified, LevelCover, Need, room_for_rows
from solver.covers.partials import SeedKind
from solver.errors import Fault, IncompleteError
from solver.generate.family import Extensions, Family
from solver.generate.sampling import Sample, Sampler
from solver.matrices.packed import core, pack, row_type, to_integers, to_keys
from solver.native._core import Cube, Places
from solver.problem.problem import Problem
from solver.work.engine import Engine, Memory

_MOST_PROFILES = 1 << 21
_AGREEING = 0.4  # about the chance that two rows agree on the entry that they share
_FEW_LINES = 6  # with d lines open there are at most 3^d candidates
_FINISHED = b"!"


class Layout(NamedTuple):
    n: int
    k: int
    sign: int
    columns: bool
    """Whether the lines are the columns of the matrix that is asked for."""
    depth: int
    """The rows of a seed; 0 for a template."""


@dataclass(frozen=True)
class FilledGraph(CandidateGraph):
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

    def next_lines(self) -> dict[int, int]:
        """The lines to fill in, each with how many are like it. Empty if it is searched."""
        (n, k, _, _, depth), places, lines = self.layout, self.places(), self.open_lines()
        if not depth:
            sizes, place = places.sizes(k, _MOST_PROFILES), places.place_of()
            if sum(sizes) <= tuning.MOST_TEMPLATE_CANDIDATES or not lines:
                return {}
            return {min(lines, key=lambda line: sizes[place[line]]): 1}
        if n - len(lines) >= depth:
            return {}
        least = np.arange(n)
        for moves in places.label()[1]:
            least = _merged(least, moves // 2)
        orbits = np.bincount(least)
        return {i: int(orbits[i]) for i in lines if least[i] == i}


def _merged(least: NDArray[np.intp], images: NDArray[np.uint8]) -> NDArray[np.intp]:
    """Each point's orbit, named by its least point, once a permutation is added."""
    for point, image in enumerate(images.tolist()):
        low, high = sorted((least[point], least[image]))
        least = np.where(least == high, low, least)
    return least


def _graph(layout: Layout, record: Any) -> FilledGraph:
    return FilledGraph(layout, bytes.fromhex(record[0]), Fraction(record[1]))


def _member(lines: bytes, fillings: Fraction, key: bytes = b"?") -> bytes:
    return b"%s %s %s\n" % (lines.hex().encode(), str(fillings).encode(), key)


class Fillings(Family):
    """A member holds a graph's record and then a digest of its canonical form.

    The form itself need not fit the template, so the least filling stands for its class. One that
    needs no further line has itself as its only child, with a mark after the digest.
    """

    def __init__(self, start: FilledGraph) -> None:
        self.start, self.root = start, _member(start.lines, start.fillings)

    def graph(self, member: bytes) -> FilledGraph:
        return _graph(self.start.layout, member.decode().split())

    def things(self, level: int) -> str:
        return f"ways to fill {level} lines in"

    def is_finished(self, member: bytes) -> bool:
        return self.key(member).endswith(_FINISHED)

    def extensions(self, member: bytes, seconds: float = inf) -> Extensions:
        graph, (n, k, _, _, depth) = self.graph(member), self.start.layout
        if not (lines := graph.next_lines()):
            return Extensions([member.rstrip() + _FINISHED + b"\n"], [1])
        # Any line of a seed can be its last.
        share = Fraction(1, n - len(graph.open_lines()) + 1 if depth else 1)
        children, ways, weight = [], [], graph.fillings * share
        for line, like in lines.items():
            table, counts = graph.places().fillings(line, k, depth > 0, _MOST_PROFILES)
            children += to_keys(table)
            ways += [like * count for count in counts]
        return Extensions(list(map(_member, children, (weight * w for w in ways))), ways, share)

    def _keyed(self, child: bytes) -> bytes:
        graph = self.graph(child)
        digest = blake2b(graph.places().label()[0], digest_size=16).hexdigest()
        return _member(graph.lines, graph.fillings, digest.encode())

    def canonical(self, children: Sequence[bytes]) -> Sequence[bytes]:
        return [child if self.is_finished(child) else self._keyed(child) for child in children]

    def key(self, member: bytes) -> bytes:
        return member.split()[2]

    def merged(self, one: bytes, other: bytes) -> bytes:
        a, b = self.graph(one), self.graph(other)
        return _member(min(a.lines, b.lines), a.fillings + b.fillings, self.key(one))

    def weight(self, member: bytes) -> Fraction:
        return self.graph(member).fillings

    @cached_property
    def _whole_group(self) -> int:
        return self.start.group_order()

    def size(self, member: bytes) -> Fraction:
        """This takes a class to be one orbit of the template's group, as most are."""
        return Fraction(self._whole_group, self.graph(member).group_order())


def _seed_depth(n: int, k: int) -> int:
    """Two rows have a type, or near k = n four. More keep the candidates few."""
    most = min(core(n).most_rows(SeedKind(n, k)), n - 2)
    for rows in range(4 if k >= n - 1 else 2, most):
        candidates = 2 * n * expected_candidates(n, k, rows) * _AGREEING**rows
        if candidates <= tuning.MOST_PLACED_SEED_CANDIDATES:
            return rows
    return max(0, int(most))


def _start(problem: Problem) -> FilledGraph:
    """Gives the template, with no line filled in yet."""
    n, k, sign = problem.n, problem.k, problem.restriction.sign
    table = templates.template_of(problem)
    table = np.zeros((n, n), np.int8) if table is None else table
    depth = 0 if problem.conditions else _seed_depth(n, min(k, n))
    # A line that is given whole narrows every other one, and a column only comes in later.
    whole = [int((table <= 1).all(axis=axis).sum()) for axis in (0, 1)]
    known = [np.sort((table <= 1).sum(axis=axis))[::-1].tolist() for axis in (0, 1)]
    columns = not sign and (whole[0], known[0]) > (whole[1], known[1])
    lines = templates.lines_of(table.T if columns else table).tobytes()
    return FilledGraph(Layout(n, k, sign, columns, depth), lines, Fraction(1))


def last_lines(problem: Problem) -> Cube | None:
    """Gives the template's whole search as one cube without symmetry, if few lines are open."""
    start = _start(problem)
    if len(start.open_lines()) > _FEW_LINES:
        return None
    return start.places().cube(problem.k, False, inf, False)


class PlaceCover(LevelCover):
    names, serves = ("places",), (Need.STRUCTURE, Need.TEMPLATE)

    def __init__(self, problem: Problem, name: str | None = None) -> None:
        super().__init__(problem, name)
        self._family = Fillings(_start(problem))
        self.families = [self._family]

    def graph_of(self, member: bytes) -> CandidateGraph:
        return self._family.graph(member)

    def graphs(self, engine: Engine, memory: Memory | None = None) -> list[CandidateGraph]:
        return sorted(super().graphs(engine, memory), key=lambda graph: graph.record())

    def graph(self, record: Any) -> CandidateGraph:
        return _graph(self._family.start.layout, record)

    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        """A seed's group says how many labelled ones it stands for, and so must its fillings."""
        graphs, (weights,) = self.counted(engine, memory)
        if self.problem.conditions:
            return Certified(graphs, f"{len(graphs)} ways to begin to fill the template in")
        for number, (seed, weight) in enumerate(weights.items(), 1):
            if weight * self._family.graph(seed).group_order() != signed_group_order(self.n):
                raise Fault(f"seed {number} is reached {weight} times, unlike its group")
        detail = f"{len(graphs)} seeds, each reached as often as its group says"
        trusted = "the listing of a row's profiles, and the proof that some seed keeps each class"
        return Certified(graphs, detail, (trusted,))

    def multiplicities(self, stack: NDArray[np.int8]) -> Sequence[int | None] | None:
        if depth := self._family.start.layout.depth:
            return core(self.n).seeds_obeyed(SeedKind(self.n, self.k), pack(stack), depth)
        return None if self.problem.conditions else super().multiplicities(stack)

    def sample(
        self, count: int, random: "np.random.Generator", patience: float
    ) -> Sample[CandidateGraph] | None:
        """If all that are drawn die out, rare ones may hold the work, and only building tells."""
        family = self._family
        drawn = Sampler(family).sample(count, random, patience)
        items = [(replace(family.graph(m), fillings=family.size(m)), w) for m, w in drawn.items]
        return Sample([*items], drawn.seconds) if items else None

    def search_seconds(self) -> float:
        """A template can only make it less."""
        return PartialCover(Problem(self.n, self.k)).search_seconds() if self.k <= self.n else inf
