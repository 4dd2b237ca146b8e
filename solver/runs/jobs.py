"""What a worker does. A job carries all it needs, so workers share no disk."""

import threading
from collections import defaultdict
from dataclasses import dataclass, field
from time import perf_counter
from typing import NamedTuple

import numpy as np

from solver.covers.cover import CandidateGraph
from solver.errors import IncompleteError
from solver.matrices.packed import Rows, to_keys
from solver.native import _core
from solver.search.backend import Effort
from solver.search.method import SPLITTING, Method


class Task(NamedTuple):
    """The cube at `path` in a graph, without its children before `first`."""

    graph: int
    path: tuple[int, ...]
    first: int
    share: float
    """A guess at its part of the graph's work."""


@dataclass
class Job:
    method: Method
    tasks: list[tuple[int, Task]]
    """Each with its number in the journal."""
    graphs: dict[int, CandidateGraph]
    seconds: float
    """After this long the worker hands back what is left, in several tasks."""
    limit: int | None = None
    """It also does so on finding this many classes."""
    singles: int = 0
    """Of what is left, this many cubes come back as a task each, for idle workers."""
    splitting: int = SPLITTING


@dataclass
class Outcome:
    done: list[tuple[int, float]] = field(default_factory=list)
    """The numbers of the tasks that are searched but for `rest`, and the seconds each took."""
    rest: list[Task] = field(default_factory=list)
    classes: set[bytes] = field(default_factory=set)
    effort: Effort = field(default_factory=lambda: defaultdict(float))


def slice_seconds(elapsed: float, shortest: float, under_way: int) -> float:
    """How long a job searches. A slice bounds both the work lost to a kill and the idle tail.

    It grows with the jobs under way, since one process takes in all their results.
    """
    return max(shortest, min(5.0, elapsed / 60), under_way / 100)


def singles(workers: int, tasks: int) -> int:
    """How many cubes a job hands back one by one, so that there are about two tasks a worker."""
    return 2 * workers // tasks


class _Enough(Exception):
    """The limit was reached inside a cube."""


class _Sieve:
    """Turns solutions into classes a batch at a time, so that memory follows the classes."""

    def __init__(self, outcome: Outcome, limit: int | None) -> None:
        self.outcome, self.limit = outcome, limit
        self.waiting: list[Rows] = []
        self.count = 0

    def add(self, solutions: Rows) -> None:
        self.waiting.append(solutions)
        self.count += len(solutions)
        if self.count >= 200 or self.limit:
            self.flush()
        if self.limit and len(self.outcome.classes) >= self.limit:
            raise _Enough

    def flush(self) -> None:
        if self.waiting:
            start = perf_counter()
            forms = _core.canonical_forms(np.concatenate(self.waiting))
            self.outcome.classes.update(to_keys(forms))
            self.outcome.effort["solutions"] += self.count
            self.outcome.effort["form_seconds"] += perf_counter() - start
            self.waiting, self.count = [], 0


_local = threading.local()


def kept_walk(method: Method, graph: CandidateGraph) -> _core.Walk:
    """The last few walks are kept: listing and splitting a large graph can take seconds."""
    walks = vars(_local).setdefault("walks", {})
    walk: _core.Walk = walks.pop((method, graph), None) or method.walk(graph.root())
    walks[method, graph] = walk
    if len(walks) > 3:
        del walks[next(iter(walks))]
    return walk


def rest_of(walk: _core.Walk, task: Task, singles: int = 0) -> list[Task]:
    return [Task(task.graph, tuple(p), first, share) for p, first, share in walk.rest(singles)]


def search(job: Job) -> Outcome:
    """Work through the tasks in order, and always make some progress."""
    if job.splitting != SPLITTING:
        raise IncompleteError("a worker has another version of the solver; install the same one")
    began = perf_counter()
    outcome = Outcome()
    effort, sieve = outcome.effort, _Sieve(outcome, job.limit)
    backend, lex = job.method.make_backend(), job.method.lex
    try:
        for number, task in job.tasks:
            start = perf_counter()
            walk = kept_walk(job.method, job.graphs[task.graph])
            walk.seek(task.path, task.first)
            nodes = walk.nodes
            # Getting here may have been slow, and another worker would have to repeat it.
            end = max(began + job.seconds, 2 * perf_counter() - start)
            while not walk.finished:
                if cube := walk.next():
                    backend.solve(cube, lex, sieve.add, effort)
                    effort["cubes"] += 1
                if perf_counter() > end:
                    break
            effort["split_nodes"] += walk.nodes - nodes
            outcome.rest += rest_of(walk, task, job.singles)
            outcome.done.append((number, perf_counter() - start))
            if perf_counter() > began + job.seconds:
                break
    except _Enough:
        pass  # the task in hand is not marked done
    sieve.flush()
    effort["worker_seconds"] += perf_counter() - began
    return outcome
