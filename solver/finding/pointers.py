"""What somebody who gets no matrix probably wanted, or might use instead."""

from collections.abc import Iterable

from solver.construct.cases import HOLLOW, PLAIN, SKEW, Case
from solver.construct.planning import Planner
from solver.problem.problem import LARGEST_BUILT, Problem


def _first_built(orders: Iterable[int], case: Case, planner: Planner) -> int | None:
    zeros = case.n - case.k
    return next((n for n in orders if planner.plan(Case(n, n - zeros, case.kind))), None)


def pointer(problem: Problem, planner: Planner) -> str:
    """Words to add to an answer without a matrix, or none."""
    n, k, kind = case = Case.of(problem)
    wanted = problem.restriction
    if k == n > 1 and kind == SKEW and not Case(n, n - 1, SKEW).obstruction():
        return (
            f"; a skew Hadamard matrix is I plus a skew W({n},{n - 1}): "
            f"ask for `find {n} {n - 1} structure=skew`"
        )
    if k == n > 1 and wanted.diagonal and n % 2 == 0:
        return (
            f"; a conference matrix is a W({n},{n - 1}): ask for `find {n} {n - 1} diagonal=zero`"
        )
    hadamard, conference = k == n and kind == PLAIN, k == n - 1 and kind in (PLAIN, HOLLOW, SKEW)
    if (hadamard or conference) and not wanted.automorphism and not wanted.indecomposable:
        sides = range(n - 1, 1, -1), range(n + 1, LARGEST_BUILT + 1)
        orders = [str(m) for side in sides if (m := _first_built(side, case, planner))]
        family = "Hadamard" if hadamard else "conference"
        return f"; find builds such {family} matrices of order {' and '.join(orders)}" * bool(
            orders
        )
    return ""
