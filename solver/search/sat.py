"""Incremental enumeration with blocking clauses, by a solver of python-sat.

This calls `pysolvers`, python-sat's compiled layer, directly. The wrapper classes add a Python
call per clause, which would cost more than the solving, and they are slow to import.
"""

from collections import deque
from functools import cache
from itertools import repeat
from operator import neg
from time import perf_counter
from typing import Any

import pysolvers

from solver.encodings.cnf import cardinality_cnf, pure_cnf
from solver.encodings.constraints import Constraints, constraints
from solver.errors import InputError
from solver.native._core import Cube, true_variables
from solver.search.backend import BATCH, Effort, Found, looked_ahead

# python-sat's name -> its prefix in pysolvers. The first is the fastest, and the default.
# No budget is ever set and no signal is handled, so "unknown" cannot pass for "unsatisfiable".
ENGINES = {
    "minicard": "minicard",
    "gluecard3": "gluecard3",
    "gluecard4": "gluecard41",
    "glucose4": "glucose41",
    "minisat22": "minisat22",
    "cadical195": "cadical195",
}


@cache
def _functions(engine: str) -> dict[str, Any]:
    prefix = f"{ENGINES[engine]}_"
    named = vars(pysolvers).items()
    return {name.removeprefix(prefix): item for name, item in named if name.startswith(prefix)}


class SatBackend:
    leaf = (8, 96)
    ahead = 2000
    column_counts: int | None = None
    """By default their number follows the size of the cube."""

    def __init__(self, engine: str | None = None) -> None:
        self.engine = next(iter(ENGINES)) if engine is None else engine
        if self.engine not in ENGINES:
            raise InputError(f"unknown engine {engine!r}; choose from {', '.join(ENGINES)}")
        self.native_cardinality = "card" in self.engine
        self._function = _functions(self.engine).__getitem__

    def _load(self, solver: object, stated: Constraints) -> None:
        cnf = cardinality_cnf(stated) if self.native_cardinality else pure_cnf(stated)
        # Mentions every row, since a solver leaves variables it has not seen out of its models.
        self._function("add_cl")(solver, [stated.rows, -stated.rows])
        deque(map(self._function("add_cl"), repeat(solver), cnf.clauses), 0)
        if not self.native_cardinality:
            return
        deque(map(self._function("add_am"), repeat(solver), cnf.groups, cnf.bounds), 0)
        # Choosing a row rules out half of the others, while refusing one says little. So decide
        # "true", start in the tightest sets, and go on from the last model after blocking it.
        self._function("setphases")(solver, range(1, stated.rows + 1))
        activity: dict[int, float] = {}
        for rank, (members, _) in reversed(list(enumerate(stated.at_least[:4], 1))):
            activity |= dict.fromkeys(members, 10 / rank**2)
        self._function("setacts")(solver, activity)
        self._function("set_start")(solver, 1)

    def solve(self, cube: Cube, lex: bool, found: Found, effort: Effort) -> None:
        cube = looked_ahead(cube, found, effort)
        if cube.size == 0:
            return
        solve, model, add = map(self._function, ("solve", "model", "add_cl"))
        solver = self._function("new")()
        rows, counts = cube.size, self.column_counts
        if counts is None:
            counts = min(max(24, 2 * rows // 3), 80)
        try:
            self._load(solver, constraints(cube, lex, counts))
            models: list[list[int]] = []
            while True:
                start = perf_counter()
                satisfiable = solve(solver, (), 0)
                effort["solver_seconds"] += perf_counter() - start
                if not satisfiable:
                    break
                models.append(true_variables(model(solver), rows))
                add(solver, map(neg, models[-1]))
                if len(models) == BATCH:
                    found(cube.matrices(models))
                    models = []
            if models:
                found(cube.matrices(models))
            effort["solver_nodes"] += self._function("acc_stats")(solver)["decisions"]
        finally:
            proof_file = [None] if self.engine.startswith("cadical") else []
            self._function("del")(solver, *proof_file)
