"""Sets of ±1 sequences from which Hadamard matrices are made: their definitions, and searches."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.construct import matching, sequences
from solver.construct.arrays import spelt
from solver.construct.matching import Block, SequenceSpace, basis
from solver.construct.recipes import Recipe
from solver.matrices.matrix import Matrix

GOLAY, BASE, TURYN, WILLIAMSON = "Golay", "base", "Turyn-type", "Williamson"

REACH = {GOLAY: 26, BASE: 39, TURYN: 22, WILLIAMSON: 43}
"""The greatest length that is worth a search."""


class Ingredient(NamedTuple):
    """Sequences whose autocorrelations cancel.

    kind        lengths                          autocorrelations
    Golay       n, n                             aperiodic
    base        m+1, m+1, m, m, for n = 2m + 1   aperiodic
    Turyn-type  n, n, n, n-1                     aperiodic; those of the last two count twice
    Williamson  n, n, n, n                       periodic; the sequences are symmetric
    """

    n: int
    kind: str

    def _lengths(self) -> list[int]:
        n, m = self.n, self.n // 2
        lengths = {GOLAY: [n, n], BASE: [m + 1, m + 1, m, m], TURYN: [n, n, n, n - 1]}
        return lengths.get(self.kind, [n] * 4)

    def _shape(self, multiplier: int = 1) -> SequenceSpace:
        if self.kind == WILLIAMSON:
            rows = basis(self.n, 1, ((multiplier, 1), (-1, 1)))
            return SequenceSpace([Block(rows)] * 4, 4 * self.n, 1, multiplier)
        lengths = self._lengths()
        repeats = [1, 1, 2, 2] if self.kind == TURYN else [1] * len(lengths)
        padded = basis(2 * lengths[0], 1, ())  # so that no shift wraps round
        blocks = [Block(padded[:m], repeat) for m, repeat in zip(lengths, repeats, strict=True)]
        return SequenceSpace(blocks, int(np.dot(lengths, repeats)))

    def holds(self, rows: Sequence[Matrix]) -> bool:
        shape = self._shape()
        return (
            [np.shape(row) for row in rows] == [(m,) for m in self._lengths()]
            and all(row.all() for row in rows)
            and (self.kind != WILLIAMSON or all((row[1:] == row[:0:-1]).all() for row in rows))
            and shape.holds([np.pad(row, (0, shape.length - len(row))) for row in rows])
        )

    def search(self, seed: int, effort: int) -> Recipe | None:
        """None says nothing about existence."""
        random, multiplier = np.random.default_rng(seed), 1
        if self.kind == WILLIAMSON and random.random() < 0.25:
            multiplier = int(random.choice(list(sequences.multipliers(self.n))))
        rows = matching.search(self._shape(multiplier), random, sequences.steps(effort))
        if rows is None:
            return None
        return {"sequences": [spelt(r[:m]) for r, m in zip(rows, self._lengths(), strict=True)]}

    def __str__(self) -> str:
        return f"{self.kind} sequences of length {self.n}"
