"""The one loop that keeps workers busy, watches the clock and shows progress."""

import math
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from typing import Protocol, TypeVar

from solver.errors import IncompleteError, InputError
from solver.system.machine import available_cores
from solver.work.building import Build
from solver.work.pool import InlinePool, LocalPool, Pool
from solver.work.progress import Progress

Call = TypeVar("Call")
Result = TypeVar("Result")

Status = Callable[[], tuple[str, float | None]]
"""A few words on how far a stage is, and the fraction done if that is known."""


class TimeLimit(IncompleteError):
    """The engine's deadline has passed."""


class Memory(Protocol):
    """Where the results of steps outlast the process."""

    def recall(self, step: bytes) -> bytes | None: ...

    def record_step(self, step: bytes, result: bytes) -> None: ...


class Engine:
    """`work` must be a module's function, and jobs and results must pickle."""

    def __init__(self, pool: Pool, progress: Progress, deadline: float = math.inf) -> None:
        self.pool, self.progress, self.deadline = pool, progress, deadline
        self.clock: Callable[[], float] = time.monotonic

    def tick(self, stage: str, status: Status) -> None:
        """Long work outside `results` calls this often. Raises TimeLimit."""
        if self.clock() >= self.deadline:
            raise TimeLimit("the time limit was reached")
        if self.progress.due():
            self.progress.show(stage, *status())

    def results(
        self,
        stage: str,
        work: Callable[[Call], Result],
        next_job: Callable[[], Call | None],
        status: Status,
    ) -> Iterator[tuple[Call, Result]]:
        """Ends when no job is under way and `next_job` has none. Results come in any order.

        Leaving the loop early ends the jobs under way. Raises TimeLimit, or a job's error.
        """
        pool = self.pool
        try:
            while True:
                while pool.busy < pool.size and (job := next_job()) is not None:
                    pool.submit(work, job)
                if not pool.busy:
                    return
                self.tick(stage, status)
                yield from pool.collect(max(0, min(0.2, self.deadline - self.clock())))
        finally:
            pool.abandon()

    def map(
        self, stage: str, work: Callable[[Call], Result], jobs: Iterable[Call], status: Status
    ) -> Iterator[tuple[Call, Result]]:
        """`results` for jobs that are known beforehand. They are drawn only as workers free up."""
        waiting = iter(jobs)
        return self.results(stage, work, lambda: next(waiting, None), status)

    def ordered(
        self, stage: str, work: Callable[[Call], Result], jobs: Iterable[Call], status: Status
    ) -> Generator[Result, None, None]:
        """`map`, with the results in the order of the jobs. Only a few are ever held back."""
        waiting = iter(jobs)
        handed: deque[Call] = deque()
        early: dict[int, Result] = {}

        def next_job() -> Call | None:
            job = next(waiting, None) if len(handed) < 2 * self.pool.size + 1 else None
            if job is not None:
                handed.append(job)
            return job

        for job, result in self.results(stage, work, next_job, status):
            early[id(job)] = result
            while handed and id(handed[0]) in early:
                yield early.pop(id(handed.popleft()))

    def steps(
        self,
        stage: str,
        work: Callable[[bytes], bytes],
        steps: Iterable[bytes],
        status: Status,
        memory: Memory | None = None,
    ) -> Iterator[tuple[bytes, bytes]]:
        """`map` for steps whose bytes describe their work in full, which `memory` may recall."""
        waiting = iter(steps)
        recalled: deque[tuple[bytes, bytes]] = deque()

        def next_step() -> bytes | None:
            while len(recalled) < 16 and (step := next(waiting, None)) is not None:
                if memory is None or (recorded := memory.recall(step)) is None:
                    return step
                recalled.append((step, recorded))
            return None

        while True:
            for step, result in self.results(stage, work, next_step, status):
                if memory:
                    memory.record_step(step, result)
                yield step, result
            if not recalled:
                return
            while recalled:
                self.tick(stage, status)
                yield recalled.popleft()

    def build(
        self,
        stage: str,
        build: Build,
        memory: Memory | None = None,
        report: Callable[[str], None] | None = None,
    ) -> None:
        """Complete the build. Steps that `memory` recalls are not done again.

        `report` gets its status after each step that is done.
        """

        def status() -> tuple[str, None]:
            return build.status(), None

        def next_step() -> bytes | None:
            while not build.complete and (step := build.next_step()) is not None:
                if memory is None or (recorded := memory.recall(step)) is None:
                    return step
                self.tick(stage, status)
                build.absorb(step, recorded)
            return None

        for step, result in self.results(stage, build.work, next_step, status):
            if memory:
                memory.record_step(step, result)
            build.absorb(step, result)
            if report:
                report(build.status())
            if build.complete:
                break
        if not build.complete:
            raise IncompleteError(f"the {stage} cannot be finished: {build.status()}")


def inline_engine() -> Engine:
    """An engine without workers, limit or progress."""
    return Engine(InlinePool(), Progress(False))


def check_workers(jobs: int | None, scheduler: str | None) -> None:
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs={jobs} is not allowed; give a whole number from 1")
    if jobs is not None and scheduler is not None:
        raise InputError("with scheduler= the cluster decides the workers; leave jobs= out")


@contextmanager
def open_engine(
    progress: Progress,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
) -> Iterator[Engine]:
    """An engine on `jobs` processes, by default one a core, or on a Dask scheduler."""
    check_workers(jobs, scheduler)
    deadline = time.monotonic() + (timeout or math.inf)
    pool: Pool
    if scheduler is None:
        pool = LocalPool(jobs or available_cores())
    else:
        from solver.work.cluster import DaskPool

        pool = DaskPool(scheduler, progress.note, timeout or math.inf)
    with closing(progress), closing(pool):
        yield Engine(pool, progress, deadline)
