"""The existence table: what `find` settles without a search."""

from typing import Any

from solver.catalogue.store import read_header
from solver.construct import shipped
from solver.construct.cases import PLAIN, SKEW, SYMMETRIC, Case
from solver.construct.planning import Planner
from solver.construct.recipes import build
from solver.finding.listed import from_catalogue
from solver.finding.prescribed import LARGEST_ORDER
from solver.matrices.matrix import check_order
from solver.problem.existence import check_numbers

KINDS = PLAIN, SYMMETRIC, SKEW


def _exists(case: Case, planner: Planner) -> bool | None:
    if case.obstruction():
        return False
    if recipe := planner.plan(case):
        if not case.holds(build(recipe)):
            raise AssertionError(f"the matrix that was made is no {case}")
        return True
    if case.kind == PLAIN and (header := read_header(case.n, case.k)):
        return bool(header["count"])
    listed = from_catalogue(case.problem)
    return None if listed is None else listed.exists


def survey(n: int | None = None, k: int | None = None) -> list[dict[str, Any]]:
    """For each case, or those of this order or weight: n, k, and an answer for each kind."""
    check_order(check_numbers(1 if n is None else n, 1 if k is None else k)[0])
    planner = Planner(shipped.recipe)
    return [
        {"n": m, "k": w, **{kind: _exists(Case(m, w, kind), planner) for kind in KINDS}}
        for m in ([n] if n else range(1, LARGEST_ORDER + 1))
        for w in ([k] if k else range(1, m + 1))
        if w <= m or (n and k)
    ]
