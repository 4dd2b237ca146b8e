"""`find` under conditions with data: the classification, stopped at its first class."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from solver.covers.by_places import last_lines
from solver.errors import InputError
from solver.finding.listed import Finding
from solver.matrices.deadline import Deadline
from solver.matrices.packed import Rows, core, unpack
from solver.problem.problem import Problem
from solver.problem.restriction import CIRCULANT, CONGRUENCE
from solver.problem.stating import state_each
from solver.runs.classify import INTERRUPTED, execute
from solver.runs.request import Request
from solver.search.method import Method
from solver.work.progress import Progress

_FOUND = "found by the search of `run`, and checked against the conditions"
_NONE = "a finished search found none"


def problems_of(options: Mapping[str, Any], deadline: Deadline, progress: bool) -> list[Problem]:
    """From the options of `find`, whose automorphism is one of congruence beside a structure."""
    if options.get("structure") == CIRCULANT or options.get("indecomposable"):
        name = "indecomposable=" if options.get("indecomposable") else "structure=circulant"
        raise InputError(f"{name} does not go with a file of conditions; leave one of them out")
    default = CONGRUENCE if options.get("structure") else None
    options = {**options, "under": options.get("under") or default}
    return state_each(options, None, deadline, Progress(progress).note)


def _by_last_lines(problem: Problem) -> Finding | None:
    """For a template with few open lines. Canonical forms would cost far more than the search."""
    if not problem.condition("template") or problem.restriction.automorphism:
        return None
    if not (cube := last_lines(problem)):
        return None
    solutions: list[Rows] = []
    core(problem.n).list_cliques(cube, False, solutions.extend)
    for W in (unpack(rows, problem.n) for rows in solutions):
        if not problem.first_miss(W[None]):
            return Finding(True, W, _FOUND)
    return Finding(False, None, _NONE)


def complete(problem: Problem, deadline: Deadline, jobs: int | None, progress: bool) -> Finding:
    if not problem.obstruction() and (quick := _by_last_lines(problem)) is not None:
        return quick
    request = Request(problem, "auto", Method("clique"), jobs, timeout=deadline.budget(), limit=1)
    result, _ = execute(request, Progress(progress))
    if result.reason == INTERRUPTED:
        raise KeyboardInterrupt
    if result.classes:
        W = np.asarray(result.classes[0].witness)
        return Finding(True, W, _FOUND)
    if result.complete:
        return Finding(False, None, result.reason or _NONE)
    return Finding(None, None, f"{result.reason}; `run` resumes, and `estimate` says how long")
