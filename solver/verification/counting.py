"""Double counting: the pairs (labelled graph, matrix in it), counted from both sides.

A labelled matrix is a set of n rows up to sign. The class of W has 2^n n! / |Aut W| of them.

The search counts them with no canonical form and no lex-leader constraint. In a split, take the
solutions whose first orbit is O, and that have m rows in it. Each row of O lies in equally many,
so each one that is found in O's child stands for |O| / m. These weights multiply along a path.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import prod
from time import perf_counter

from solver.covers.cost import signed_group_order
from solver.covers.cover import CandidateGraph, Cover
from solver.matrices.matrix import Matrix
from solver.matrices.packed import Rows
from solver.native import _core
from solver.runs.jobs import Task, kept_walk, rest_of
from solver.runs.results import MatrixClass
from solver.search.method import Method
from solver.verification.outcome import Fault
from solver.verification.workers import Workers


@dataclass(frozen=True)
class _Job:
    tasks: list[Task]
    graphs: dict[int, CandidateGraph]
    seconds: float


@dataclass
class _Tally:
    cliques: dict[int, Fraction] = field(default_factory=lambda: defaultdict(Fraction))
    rest: list[Task] = field(default_factory=list)
    fault: str | None = None


def _weigh(walk: _core.Walk, end: float) -> Fraction:
    """The labelled cliques that the walk's leaves stand for, as far as it gets by `end`."""
    numerators: Counter[int] = Counter()

    def add(solutions: Rows) -> None:
        images = prod(walk.orbit_sizes())
        for meetings, count in walk.meetings(solutions):
            numerators[prod(meetings)] += images * count

    while not walk.finished:
        if cube := walk.next():
            _core.list_cliques(cube, False, add)
        if perf_counter() > end:
            break
    return sum((Fraction(above, below) for below, above in numerators.items()), Fraction())


def _count(job: _Job) -> _Tally:
    tally, end = _Tally(), perf_counter() + job.seconds
    for done, task in enumerate(job.tasks, 1):
        start = perf_counter()
        try:
            walk = kept_walk(Method("clique"), job.graphs[task.graph])
            walk.seek(task.path, task.first)
            # Getting here may have been slow, and another worker would have to repeat it.
            tally.cliques[task.graph] += _weigh(walk, max(end, 2 * perf_counter() - start))
        except ValueError as error:
            return _Tally(fault=f"graph {task.graph + 1}: {error}")
        tally.rest += rest_of(walk, task)
        if perf_counter() > end:
            tally.rest[:0] = reversed(job.tasks[done:])
            break
    return tally


def labelled_cliques(graphs: Sequence[CandidateGraph], workers: Workers) -> list[Fraction]:
    """How many solutions each graph has. Fractions arise only from a faulty search."""
    totals = [Fraction()] * len(graphs)
    waiting = [Task(i, (), 0, 1.0) for i in reversed(range(len(graphs)))]
    left = float(len(graphs))

    def next_job() -> _Job | None:
        tasks = workers.batch(waiting, 200)
        needed = {task.graph: graphs[task.graph] for task in tasks}
        return _Job(tasks, needed, workers.slice_seconds()) if tasks else None

    def status() -> tuple[str, float]:
        done = min(1.0, max(0.0, 1 - left / len(graphs)))
        return f"roughly {done:.0%} of {len(graphs)} graphs", done

    for job, tally in workers.results("double counting", _count, next_job, status):
        if tally.fault:
            raise Fault(tally.fault)
        for graph, cliques in tally.cliques.items():
            totals[graph] += cliques
        waiting += tally.rest
        left += sum(task.share for task in tally.rest) - sum(task.share for task in job.tasks)
    return totals


def double_counting(
    cover: Cover,
    graphs: Sequence[CandidateGraph],
    classes: Sequence[MatrixClass],
    stacks: Iterable[tuple[int, Matrix]],
    workers: Workers,
) -> str:
    """`stacks` holds the classes' matrices, each part with the index of its first."""
    counted = Fraction()
    for i, cliques in enumerate(labelled_cliques(graphs, workers)):
        if cliques.denominator != 1:
            raise Fault(f"the weights of graph {i + 1} add up to {cliques}, which is no integer")
        if cliques:
            counted += graphs[i].copies() * cliques
    holders: Counter[int] = Counter()
    for start, stack in stacks:
        for i, multiplicity in enumerate(cover.multiplicities(stack), start):
            holders[classes[i].aut_order] += multiplicity
    whole = signed_group_order(cover.n)
    predicted = sum(Fraction(whole * count, order) for order, count in holders.items())
    if counted != predicted:
        hint = "a class is missing" if counted > predicted else "the search misses some"
        raise Fault(
            f"the search counts {counted} labelled cliques, "
            f"but the classes predict {predicted}: {hint}"
        )
    return f"the search and the group orders both give {counted} labelled cliques"
