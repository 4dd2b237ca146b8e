"""Enumeration by OR-Tools' CP-SAT."""

from ortools.sat.python import cp_model

from solver.encodings.constraints import constraints
from solver.encodings.cpsat import cpsat_model
from solver.errors import IncompleteError
from solver.native._core import Cube
from solver.search.backend import BATCH, Effort, Receiver, needs_formula


class _Collector(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, cube: Cube, found: Receiver) -> None:
        super().__init__()
        self.cube, self.found = cube, found
        self.error: BaseException | None = None
        self.models: list[list[int]] = []

    def flush(self) -> None:
        models, self.models = self.models, []
        if models:
            self.found(self.cube.matrices(models))

    def on_solution_callback(self) -> None:
        try:
            true = filter(self.SolutionBooleanValue, range(self.cube.size))
            self.models.append([i + 1 for i in true])
            if len(self.models) == BATCH:
                self.flush()
        except BaseException as error:  # must not unwind through the solver
            self.error = error
            self.stop_search()


class CpSatBackend:
    def __init__(self) -> None:
        self._model = cp_model.CpModel()

    def solve(self, cube: Cube, lex: bool, found: Receiver, effort: Effort) -> None:
        if not needs_formula(cube, found):
            return
        solver = cp_model.CpSolver()
        options = solver.parameters
        options.enumerate_all_solutions = True
        options.num_workers = 1  # enumeration is only complete with one
        options.catch_sigint_signal = False
        # On cubes this small, preparation costs more than it saves.
        options.cp_model_presolve = False
        options.cp_model_probing_level = 0
        options.linearization_level = 0
        options.symmetry_level = 0
        options.use_sat_inprocessing = False
        collector = _Collector(cube, found)
        status = solver.solve(cpsat_model(constraints(cube, lex), self._model), collector)
        if collector.error:
            raise collector.error
        collector.flush()
        if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            raise IncompleteError(f"CP-SAT stopped with status {status}; try another backend")
        effort["formulas"] += 1
        effort["unsatisfiable"] += status == cp_model.INFEASIBLE
        effort["solver_nodes"] += solver.num_branches
        effort["solver_seconds"] += solver.wall_time
