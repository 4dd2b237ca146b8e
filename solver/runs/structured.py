"""The symmetric or skew classes, from the ordinary ones and their groups.

Such a matrix lies in an ordinary class that holds its own transpose, and that class's group gives
all its structured members (matrices/structure.py). The ordinary run is kept as the evidence.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from solver.classes import listing
from solver.classes.found import Found
from solver.classes.labeller import Classes, Labeller
from solver.classes.store import PART, MatrixClass, Store
from solver.errors import IncompleteError
from solver.matrices.matrix import Matrix
from solver.matrices.packed import Rows, pack
from solver.matrices.structure import structured_classes
from solver.planning.plan import Plan
from solver.problem.problem import Problem
from solver.runs.results import Classification, save, stretch
from solver.system.keeping import ORDINARY, make_way
from solver.work.engine import Engine

_PER_STEP = 20


def members_of(problem: Problem, stack: Matrix) -> Rows:
    """Gives the representatives of the structured classes within these ordinary ones."""
    wanted, n = problem.restriction, problem.n
    prime = wanted.automorphism if wanted.under else None
    found = [
        member.matrix
        for W in stack
        for member in structured_classes(W, wanted.sign, bool(wanted.diagonal))
        if member.aut_order // 2 % (prime or 1) == 0
    ]
    return pack(np.array(found, np.int8).reshape(-1, n, n))


def _members(problem: Problem, stack: Matrix) -> tuple[Classes, int]:
    """Gives the classes, each with its representative as its witness, and their number."""
    rows, classes = members_of(problem, stack), Classes()
    Labeller(congruent=True, witnessed=True).add(rows, classes)
    return classes, len(rows)


def own_transposes(classes: Sequence[MatrixClass]) -> Iterator[Matrix]:
    """Gives the matrices whose classes hold their transposes, a few at a time."""
    for start in range(0, len(classes), PART):
        stack, _, transposes, _ = stretch(classes, start, start + PART)
        own = stack[transposes == start + np.arange(len(stack))]
        yield from (own[at : at + _PER_STEP] for at in range(0, len(own), _PER_STEP))


def structured_store(
    problem: Problem,
    classes: Sequence[MatrixClass],
    engine: Engine,
    limit: int | None = None,
    folder: Path | None = None,
) -> Store:
    """Scratch goes to `folder`."""
    work, count = partial(_members, problem), 0

    def status() -> tuple[str, None]:
        return f"{count} {problem.restriction.structure} classes", None

    with closing(Found(problem.n, folder, limit or 0, witnessed=True)) as found:
        for _, (members, number) in engine.map("groups", work, own_transposes(classes), status):
            found.add(members)
            count += number
        if limit and found.count > limit:
            return listing.list_classes(problem, found.some(limit), False, engine)
        store = listing.list_found(problem, found, engine, folder)
    if len(store) != count:
        raise IncompleteError("a class is derived twice; this is a defect, please report it")
    return store


def derived(
    ordinary: Classification,
    problem: Problem,
    engine: Engine,
    limit: int | None = None,
    folder: Path | None = None,
) -> Classification:
    """Marked complete if the ordinary list is; a caller with a limit sees to that."""
    classes = structured_store(problem, ordinary.classes, engine, limit, folder)
    settings = ordinary.settings | problem.fields()
    return replace(ordinary, classes=classes, found=len(classes), settings=settings)


def save_with_derivation(
    result: Classification, plan: Plan, folder: Path, engine: Engine, listed: bool = True
) -> tuple[Classification, Path]:
    """Saves the result of the plan's search, and takes the plan's last step if it has one."""
    if plan.derived:
        make_way(folder, result.settings | plan.problem.fields())
        (ordinary := folder / ORDINARY).mkdir(exist_ok=True)
        make_way(ordinary, result.settings)
        save(result, ordinary, listed=False)
        result = derived(result, plan.problem, engine, folder=folder)
    make_way(folder, result.settings)
    plan.problem.keep_data(folder)
    return result, save(result, folder, listed)
