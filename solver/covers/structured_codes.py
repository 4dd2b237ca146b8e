"""A structure as a rule on the cover by codes.

If WQ has its rows in a code, so has QᵀWQ, which is congruent to W. So the same codes serve, each
with its words in every place, and with the same group.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from solver.covers import templates
from solver.covers.by_codes import CodeCover, CodeGraph
from solver.covers.cover import CandidateGraph, room_for_rows
from solver.errors import IncompleteError
from solver.native._core import Cube
from solver.problem.problem import Problem


@dataclass(frozen=True)
class PlacedGraph:
    problem: Problem
    words: CodeGraph

    def root(self, ruled: bool = True) -> Cube:
        plain, places = self.words.root(ruled=False), templates.places_of(self.problem)
        assert places is not None
        error = IncompleteError("a code has too many words for every place; use cover=derived")
        with room_for_rows(100, error) as most:
            cube = places.cube_among(plain.k, plain.candidates, plain.generators(), most)
        return cube.ruled() if ruled else cube

    def copies(self) -> Fraction:
        return self.words.copies()

    def record(self) -> Any:
        return self.words.record()


class StructuredCodeCover(CodeCover):
    def __init__(self, m: int, problem: Problem) -> None:
        super().__init__(m, problem.n, problem.k)
        self.problem = problem

    def searched(self, words: CodeGraph) -> CandidateGraph:
        return PlacedGraph(self.problem, words)
