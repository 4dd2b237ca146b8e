"""Harada and Munemasa's cover: when m divides k, the rows lie in a maximal self-orthogonal code.

If WQ has its rows in a code, so has QᵀWQ, which is congruent to W. So the same codes serve a
structure, each with its words in every place, and with the same group.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver import codes
from solver.codes.code import dimension
from solver.codes.counting import containing_weighing
from solver.covers import templates
from solver.covers.cost import clique_seconds, product_chances, signed_group_order
from solver.covers.cover import CandidateGraph, Certified, Cover, Need, room_for_rows
from solver.errors import Fault, IncompleteError, InputError
from solver.matrices.packed import NARROW_ORDER
from solver.native._core import Cube
from solver.problem.problem import Problem
from solver.work.engine import Engine, Memory


@dataclass(frozen=True)
class CodeGraph(CandidateGraph):
    code: codes.Code
    problem: Problem
    weighed = True  # the work is about inverse to the group's order, which varies by powers of ten

    def words(self) -> Cube:
        """Gives the cube of the code's rows, without places or rules."""
        code, k = self.code, self.problem.k
        rows = codes.candidate_rows(code.m, code.generator, k)
        return Cube(code.n, k, rows[:0], rows, [], code.aut_generators)

    def root(self, ruled: bool = True) -> Cube:
        cube = self.words()
        if places := templates.places_of(self.problem):
            error = IncompleteError("a code has too many words for every place; use cover=derived")
            with room_for_rows(100, error) as most:
                cube = places.cube_among(cube.k, cube.candidates, cube.generators(), most)
        return cube.ruled() if ruled else cube

    def copies(self) -> Fraction:
        return Fraction(signed_group_order(self.code.n), self.code.aut_order)

    def record(self) -> Any:
        code = self.code
        return [code.generator.tobytes().hex(), code.aut_generators.tobytes().hex(), code.aut_order]

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickling small arrays costs more than searching most of the graphs."""
        return _from_record, (self.code.m, self.problem, self.record())


def _from_record(m: int, problem: Problem, record: Any) -> CodeGraph:
    generator, group = (
        np.frombuffer(bytes.fromhex(text), np.uint8).reshape(-1, problem.n) for text in record[:2]
    )
    return CodeGraph(codes.Code(m, problem.n, generator, group, record[2]), problem)


def _labelled_rows(graphs: Sequence[CodeGraph]) -> Fraction:
    try:
        return sum((graph.copies() * graph.words().size for graph in graphs), Fraction())
    except ValueError as error:  # the native core refuses a malformed cube
        raise Fault(str(error)) from None


class CodeCover(Cover):
    names = tuple(map(codes.ring_name, codes.MODULI))
    serves = Need.ORDINARY, Need.STRUCTURE
    fitted = True

    def __init__(self, problem: Problem, name: str) -> None:
        super().__init__(problem, name)
        self.m = codes.MODULI[self.names.index(name)]
        if self.n > NARROW_ORDER:
            raise InputError(f"codes are classified to length {NARROW_ORDER}; use cover=auto")
        if self.k % self.m:
            raise InputError(
                f"cover={name} needs a weight divisible by {self.m}, and k={self.k} is not; "
                "use cover=auto"
            )
        # If the codes are worth making, so is the whole ordinary list.
        self.races = not problem.congruent or codes.has_stored_codes(self.m, self.n)

    def _code_graphs(self, engine: Engine, memory: Memory | None) -> list[CodeGraph]:
        if (listed := codes.stored_codes(self.m, self.n)) is None:
            engine.build("cover", build := codes.CodeBuild(self.m, self.n), memory)
            codes.cache_codes(self.m, self.n, listed := build.codes())
        return [CodeGraph(code, self.problem) for code in listed]

    def graphs(self, engine: Engine, memory: Memory | None = None) -> list[CandidateGraph]:
        return [*self._code_graphs(engine, memory)]

    def graph(self, record: Any) -> CandidateGraph:
        return _from_record(self.m, self.problem, record)

    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        try:
            codes.stored_codes(self.m, self.n)
        except InputError as error:  # the list is damaged
            raise Fault(str(error)) from None
        graphs = self._code_graphs(engine, memory)
        if fault := codes.check_list(self.m, self.n, [graph.code for graph in graphs], engine):
            raise Fault(fault)
        self._check_rows(graphs, engine)
        mass = codes.mass(self.m, self.n)
        detail = f"{len(graphs)} inequivalent {self.name}-codes meet the mass formula, {mass}"
        return Certified(graphs, detail)

    def _check_rows(self, graphs: list[CodeGraph], engine: Engine) -> None:
        """Counts the pairs of a code and a row in it from both sides. All rows are equivalent."""
        n, k = self.n, self.k
        parts = (graphs[at : at + 16] for at in range(0, len(graphs), 16))
        sums = engine.map("cover", _labelled_rows, parts, lambda: ("counting the rows", None))
        listed = sum(count for _, count in sums)
        row = (np.arange(n) < k).astype(np.int8)[None, None]
        if listed != (due := comb(n, k) * 2 ** (k - 1) * codes.containing_counts(self.m, row)[0]):
            raise Fault(f"the codes hold {listed} labelled rows, but the formula gives {due}")

    def multiplicities(self, stack: NDArray[np.int8]) -> list[int]:
        return containing_weighing(self.m, np.ascontiguousarray(stack))

    def check_feasible(self) -> None:
        codes.check_feasible(self.m, self.n)

    def rows(self) -> float:
        """A word that is only passed over counts as a twentieth of a row."""
        words = 2**self.n if self.m == 4 else self.m ** dimension(self.m, self.n)
        return float(min(words / 20, comb(self.n, self.k) * 2 ** (self.k - 1)))

    def build_seconds(self) -> float:
        stored = codes.has_stored_codes(self.m, self.n)
        return 0 if stored else codes.generation_seconds(self.m, self.n)

    def search_seconds(self) -> float:
        m, n, k = self.m, self.n, self.k
        cosets = 2**n if m == 4 else m ** (n - dimension(m, n))
        vertices = comb(n, k) * 2 ** (k - 1) * m / cosets
        chances = product_chances(n, k)
        density = chances.get(0, 0) / sum(p for value, p in chances.items() if value % m == 0)
        share = codes.mass(m, n) / signed_group_order(n)
        # Codes with large groups are a vanishing part of the mass, yet each is a graph to list.
        graphs = codes.implied_count(m, n) + 2 ** (n - 5.5 if m == 4 else n / 3)
        return float(3e-4 * graphs + clique_seconds(n, vertices, density, share))
