"""The key by which the planner and the shipped recipes know a problem.

A plan at a large order goes through many thousands of problems, so it needs a plain tuple. The
name, the theorems and the check of a case are those of its `Problem`.
"""

from typing import NamedTuple

from solver.matrices.matrix import Matrix
from solver.problem.problem import Problem
from solver.problem.restriction import CIRCULANT, Restriction

PLAIN, SYMMETRIC, HOLLOW, SKEW = "plain", "symmetric", "hollow", "skew"
"""With CIRCULANT, the kinds. A hollow matrix is symmetric, with zero diagonal."""

_RESTRICTIONS = {
    PLAIN: Restriction(),
    SYMMETRIC: Restriction(structure=SYMMETRIC),
    HOLLOW: Restriction(structure=SYMMETRIC, diagonal="zero"),
    SKEW: Restriction(structure=SKEW),
    CIRCULANT: Restriction(structure=CIRCULANT),
}


class Case(NamedTuple):
    n: int
    k: int
    kind: str = PLAIN

    @staticmethod
    def of(problem: Problem) -> "Case":
        """Returns the case of a problem. It leaves out a zero diagonal that moving the columns
        can bring about, an automorphism, and being indecomposable."""
        wanted = problem.restriction
        kind = HOLLOW if wanted.sign and wanted.diagonal else wanted.structure or PLAIN
        return Case(problem.n, problem.k, kind)

    @property
    def restriction(self) -> Restriction:
        return _RESTRICTIONS[self.kind]

    @property
    def problem(self) -> Problem:
        return Problem(self.n, self.k, self.restriction, one_matrix=True)

    def obstruction(self) -> str | None:
        return _RESTRICTIONS[self.kind].obstruction(self.n, self.k)

    def holds(self, W: Matrix) -> bool:
        return self.problem.is_solved_by(W)

    def __str__(self) -> str:
        return self.restriction.name(self.n, self.k)
