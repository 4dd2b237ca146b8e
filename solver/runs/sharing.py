"""How the cubes that wait are shared out among the workers, in a run and in a recount."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from solver import tuning
from solver.covers.cover import CandidateGraph
from solver.errors import IncompleteError
from solver.runs.forecast import Forecast
from solver.runs.jobs import CubeName, Job, Outcome, Task
from solver.runs.journal import Journal
from solver.work.engine import Engine
from solver.work.progress import duration
from solver.work.worker import Overrun

_WEIGHED = 2000
_GOLDEN = (5**0.5 - 1) / 2


def slice_seconds(elapsed: float, shortest: float, under_way: int) -> float:
    """How long a job searches. A slice bounds both the work lost to a kill and the idle tail.

    It grows with the jobs under way, since one process takes in all their results.
    """
    return max(shortest, min(5.0, elapsed / 60), under_way / 500)


def singles(workers: int, tasks: int) -> int:
    """How many cubes a job hands back one by one, so that there are about two tasks a worker."""
    return 2 * workers // tasks


def _sizes(graphs: Sequence[CandidateGraph]) -> Callable[[int], float] | None:
    """Gives a guess at each graph's work, if the graphs have one."""
    if not 0 < len(graphs) <= _WEIGHED or not graphs[0].weighed:
        return None
    return [float(graph.copies()) for graph in graphs].__getitem__


def _scattered(pending: Mapping[int, Task]) -> list[int]:
    """The tasks' numbers, taken evenly from all over a list of graphs that is not weighed.

    It may start with the cheapest or the dearest, and the forecast needs a fair sample.
    """
    return sorted(pending, key=lambda number: (pending[number].graph + 1) * _GOLDEN % 1)


class Queue:
    """Hands out the journal's pending tasks. The caller commits each outcome that it is given."""

    def __init__(self, engine: Engine, journal: Journal, graphs: Sequence[CandidateGraph]) -> None:
        self._engine, self._journal, self._graphs = engine, journal, graphs
        # A stack, so that few cubes are open at a time.
        self._waiting, self._in_turns = deque[int](), False
        sizes = _sizes(graphs)
        self._forecast, self._weighed = Forecast(journal.pending.values(), sizes), bool(sizes)
        self._began, self._batch = engine.clock(), 32
        self._long: set[CubeName] = set()
        self._patience, self._spent, self._wasted = tuning.PATIENCE, 0.0, 0.0

    def _next_job(self, model: Job) -> Job | None:
        pool, waiting, pending = self._engine.pool, self._waiting, self._journal.pending
        if not waiting:
            return None
        count = min(self._batch, -(-len(waiting) // max(1, pool.size - pool.busy)))
        tasks = [(i, pending[i]) for i in (waiting.pop() for _ in range(count))]
        needed = {graph: self._graphs[graph] for graph in {task.graph for _, task in tasks}}
        elapsed = self._engine.clock() - self._began
        return replace(
            model,
            tasks=tasks,
            graphs=needed,
            seconds=slice_seconds(elapsed, pool.shortest_call, pool.busy),
            singles=singles(pool.size, len(pending)),
            patience=self._patience if model.method.symmetry in ("cubes", "both") else 0,
            long=frozenset(place for place in self._long if place[0] in needed),
        )

    def _take_back(self, job: Job, place: CubeName) -> None:
        """What the job did is lost, so patience grows while that is a tenth of all the work."""
        self._long.add(place)
        self._wasted += job.patience
        if 10 * self._wasted > self._spent:
            self._patience = max(self._patience, 2 * job.patience)
        self._waiting += (number for number, _ in reversed(job.tasks))

    def outcomes(
        self, stage: str, work: Callable[[Job], Outcome], model: Job, detail: Callable[[], str]
    ) -> Iterator[Outcome]:
        """Ends when every task is done. The jobs are like `model`, but for their share.

        Under a limit the tasks take turns, since the first may be a long one with no solution.
        """
        self._in_turns, pending = bool(model.limit), self._journal.pending
        scattered = not self._weighed and not model.limit
        self._waiting += reversed(_scattered(pending) if scattered else pending)

        def status() -> tuple[str, float | None]:
            fraction, left = self._forecast.guess()
            ahead = "time left unknown" if left is None else f"roughly {duration(left)} left"
            return detail() + f", {ahead}", fraction

        for job, outcome in self._engine.results(
            stage, work, lambda: self._next_job(model), status
        ):
            if isinstance(outcome, Overrun):
                self._take_back(job, outcome.note)
                continue
            done = [(pending[i], seconds) for i, seconds in outcome.done]
            self._forecast.record(done, outcome.rest)
            self._spent += sum(seconds for _, seconds in done)
            self._waiting += (number for number, _ in reversed(job.tasks[len(done) :]))
            growth = 2 if len(done) == len(job.tasks) else 1  # what is not reached is sent again
            self._batch = min(2000, growth * len(done) + 4)
            yield outcome
        if pending:
            raise IncompleteError("a cube was left out; this is a defect, please report it")

    def commit(self, outcome: Outcome, classes: bytes, effort: Mapping[str, Any]) -> None:
        rest = self._journal.commit(outcome.done, outcome.rest, classes, effort)
        (self._waiting.extendleft if self._in_turns else self._waiting.extend)(rest)
