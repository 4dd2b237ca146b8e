"""Enumeration by any DIMACS solver: solve, block the model, and solve again until UNSAT."""

from pathlib import Path
from time import perf_counter

from solver.encodings import dimacs
from solver.encodings.cnf import listable_cnf
from solver.encodings.constraints import constraints
from solver.errors import IncompleteError
from solver.native._core import Cube
from solver.search.answers import AskedFormula, BadAnswer, Choice, Model, NoModel, solutions
from solver.search.backend import Effort, Receiver
from solver.search.program import FORMULA, RESULT, Program
from solver.system.scratch import scratch_folder


class ExternalBackend:
    def __init__(self, command: str) -> None:
        self._program = Program(command)
        self._result_file = self._program.mentions(RESULT)

    def _models(self, formula: Path) -> list[Model]:
        """A solver that keeps its model to itself is asked again as MiniSat is: for a file."""
        if self._result_file:
            return self._program.models({FORMULA: formula, RESULT: formula.with_suffix(".out")})
        try:
            return self._program.models({FORMULA: formula})
        except NoModel as silent:
            self._result_file = True
            try:
                if models := self._models(formula):
                    return models
            except (BadAnswer, IncompleteError):
                pass
            raise silent

    def solve(self, cube: Cube, lex: bool, found: Receiver, effort: Effort) -> None:
        cnf = dimacs.portable(listable_cnf(constraints(cube, lex)))
        text, formula = dimacs.cnf_text(cnf), AskedFormula(cnf.variables, cube.size, cnf.clauses)
        blocked: set[Choice] = set()
        try:
            with scratch_folder() as folder:
                path = folder / "cube.cnf"
                while True:
                    path.write_text(text)
                    start = perf_counter()
                    models = self._models(path)
                    effort["solver_seconds"] += perf_counter() - start
                    if not models:
                        return
                    choices = sorted(set(map(formula.choice, models)))
                    if not blocked.isdisjoint(choices):
                        raise BadAnswer("has a false model, which was already blocked")
                    found(solutions(cube, choices))
                    blocked.update(choices)
                    text = dimacs.extended(text, dimacs.blocking(choices))
        except BadAnswer as fault:
            raise self._program.failure(f"gave an answer that {fault}") from None
