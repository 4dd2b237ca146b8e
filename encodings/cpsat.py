"""Constraints as a CP-SAT model."""

from typing import Any

from ortools.sat.python import cp_model

from solver.encodings.constraints import Constraints


def cpsat_model(stated: Constraints) -> Any:
    """A CpModel whose variable i - 1 is variable i of the statement."""
    model = cp_model.CpModel()
    x: list[Any] = [None, *(model.new_bool_var(f"x{i}") for i in range(1, stated.variables + 1))]
    for members in stated.conflicts:
        model.add_at_most_one([x[i] for i in members])
    for members, count in stated.exactly:
        model.add(cp_model.LinearExpr.sum([x[i] for i in members]) == count)
    for members, need in stated.at_least:
        model.add(cp_model.LinearExpr.sum([x[i] for i in members]) >= need)
    for clause in stated.clauses:
        model.add_bool_or([x[i] if i > 0 else ~x[-i] for i in clause])
    return model
