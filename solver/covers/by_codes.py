"""Harada and Munemasa's cover: when m divides k, the rows lie in a maximal self-orthogonal code."""

from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver import codes
from solver.codes.code import dimension
from solver.covers.cost import clique_seconds, product_chances, signed_group_order
from solver.covers.cover import CandidateGraph, Certified, build_graphs
from solver.errors import Fault, InputError
from solver.matrices.packed import NARROW_ORDER
from solver.native._core import Cube
from solver.work.engine import Engine, Memory


@dataclass(frozen=True)
class CodeGraph:
    code: codes.Code
    k: int

    def root(self, ruled: bool = True) -> Cube:
        code = self.code
        rows = codes.candidate_rows(code.m, code.generator, self.k)
        cube = Cube(code.n, self.k, rows[:0], rows, [], code.aut_generators)
        return cube.ruled() if ruled else cube

    def copies(self) -> Fraction:
        return Fraction(signed_group_order(self.code.n), self.code.aut_order)

    def record(self) -> Any:
        code = self.code
        return [code.generator.tobytes().hex(), code.aut_generators.tobytes().hex(), code.aut_order]

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickling small arrays costs more than searching most of the graphs."""
        return _from_record, (self.code.m, self.code.n, self.k, self.record())


def _from_record(m: int, n: int, k: int, record: Any) -> CodeGraph:
    generator, group = (
        np.frombuffer(bytes.fromhex(text), np.uint8).reshape(-1, n) for text in record[:2]
    )
    return CodeGraph(codes.Code(m, n, generator, group, record[2]), k)


def _labelled_rows(graphs: list[CodeGraph]) -> Fraction:
    try:
        return sum((graph.copies() * graph.root(ruled=False).size for graph in graphs), Fraction())
    except ValueError as error:  # the native core refuses a malformed cube
        raise Fault(str(error)) from None


class CodeCover:
    up_to_transposition = False
    fitted = True

    def __init__(self, m: int, n: int, k: int) -> None:
        self.m, self.n, self.k = m, n, k
        self.name = codes.ring_name(m)
        if n > NARROW_ORDER:
            raise InputError(f"codes are classified to length {NARROW_ORDER}; use cover=auto")
        if k % m:
            raise InputError(
                f"cover={self.name} needs a weight divisible by {m}, and k={k} is not; "
                "use cover=auto"
            )

    def searched(self, words: CodeGraph) -> CandidateGraph:
        """The graph that is searched for a code."""
        return words

    def _graphs(self, found: list[codes.Code]) -> list[CandidateGraph]:
        return [self.searched(CodeGraph(code, self.k)) for code in found]

    def stored(self) -> list[CandidateGraph] | None:
        found = codes.stored_codes(self.m, self.n)
        return None if found is None else self._graphs(found)

    def build(self) -> codes.CodeBuild:
        return codes.CodeBuild(self.m, self.n)

    def built(self, build: codes.CodeBuild) -> list[CandidateGraph]:
        found = build.codes()
        codes.cache_codes(self.m, self.n, found)
        return self._graphs(found)

    def graph(self, record: Any) -> CandidateGraph:
        return self.searched(_from_record(self.m, self.n, self.k, record))

    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        graphs = build_graphs(self, engine, memory)
        plain = [
            g if isinstance(g, CodeGraph) else _from_record(self.m, self.n, self.k, g.record())
            for g in graphs
        ]
        listed = [graph.code for graph in plain]
        if fault := codes.check_list(self.m, self.n, listed, engine):
            raise Fault(fault)
        self._check_rows(plain, engine)
        mass = codes.mass(self.m, self.n)
        detail = f"{len(listed)} inequivalent {self.name}-codes meet the mass formula, {mass}"
        return Certified(graphs, detail)

    def _check_rows(self, graphs: list[CodeGraph], engine: Engine) -> None:
        """Counts the pairs of a code and a row in it from both sides. All rows are equivalent."""
        n, k = self.n, self.k
        parts = (graphs[at : at + 16] for at in range(0, len(graphs), 16))
        sums = engine.map("cover", _labelled_rows, parts, lambda: ("counting the rows", None))
        listed = sum(count for _, count in sums)
        row = (np.arange(n) < k).astype(np.int8)[None, None]
        if listed != (due := comb(n, k) * 2 ** (k - 1) * self.multiplicities(row)[0]):
            raise Fault(f"the codes hold {listed} labelled rows, but the formula gives {due}")

    def multiplicities(self, stack: NDArray[np.int8]) -> list[int]:
        return codes.containing_counts(self.m, stack)

    def sample(self, count: int, random: "np.random.Generator", patience: float) -> None:
        return None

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
