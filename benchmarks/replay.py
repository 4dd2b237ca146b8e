"""A measured search that workers can act out in no time, or by sleeping, instead of solving it."""

import pickle
import time
from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from time import process_time
from typing import Any, NamedTuple

import numpy as np

from solver.classes import listing
from solver.classes.labeller import Classes
from solver.matrices.packed import Rows, from_bytes, to_keys
from solver.native import _core
from solver.planning.plan import Plan
from solver.problem.problem import Problem
from solver.runs.jobs import Job, Outcome, Task
from solver.search.method import Method
from solver.work.engine import inline_engine
from solver.work.piles import distinct

_LAST = 1 << 30


@dataclass
class Tree:
    """A graph's leaves, in the order of the walk."""

    setup: float
    """The seconds to list its rows and split its root, which each worker on it repeats."""
    paths: list[tuple[int, ...]] = field(default_factory=list)
    seconds: list[float] = field(default_factory=lambda: [0.0])
    """Before each leaf, and in all."""
    starts: list[int] = field(default_factory=lambda: [0])
    classes: list[int] = field(default_factory=list)
    """Those of leaf i begin at `starts[i]`."""

    def span(self, path: tuple[int, ...], first: int) -> range:
        start = bisect_left(self.paths, (*path, first) if first else path)
        return range(start, bisect_left(self.paths, (*path, _LAST)))


class Measured(NamedTuple):
    trees: list[Tree]
    keys: Rows
    label_seconds: float
    """For each class."""


def measure(n: int, k: int, cover: str, file: Path) -> Measured:
    method, trees, numbers = Method(), list[Tree](), dict[bytes, int]()
    backend = method.make_backend()

    def found(cube: _core.Cube, solutions: Rows) -> None:
        keys = to_keys(_core.canonical_forms(cube.sifted(solutions)))
        trees[-1].classes += {numbers.setdefault(key, len(numbers)) for key in keys}

    for graph in Plan(Problem(n, k), cover).cover.graphs(inline_engine()):
        start = process_time()
        _core.Split(root := graph.root())
        trees.append(tree := Tree(process_time() - start))
        walk, start = method.walk(root), process_time()
        while not walk.finished:
            if cube := walk.next():
                backend.solve(cube, method.lex, partial(found, cube), defaultdict(float))
                tree.paths.append(tuple(walk.path()))
                tree.seconds.append(process_time() - start)
                tree.starts.append(len(tree.classes))
    start = process_time()
    listing.list_classes(Problem(n, k), Classes(set(numbers)), complete=True)
    each = (process_time() - start) / len(numbers)
    file.write_bytes(pickle.dumps(Measured(trees, from_bytes(b"".join(numbers), n), each)))
    return loaded(file)


@cache
def loaded(file: Path) -> Measured:
    measured: Measured = pickle.loads(file.read_bytes())
    return measured


class CopiedGraph(NamedTuple):
    """A copy of a measured graph, with classes of its own and cubes `scale` times as long."""

    file: Path
    number: int
    copy: int
    scale: float
    weighed: bool = False


def _rest(tree: Tree, task: Task, left: range, singles: int) -> list[Task]:
    """As `Walk.rest`, after the leaf before `left`."""
    last, tasks = tree.paths[left.start - 1], []
    for depth in range(len(task.path), len(last)):
        above, child = last[:depth], last[depth] + 1
        while span := tree.span(above, child):
            child = tree.paths[span.start][depth]
            if (singles := singles - 1) < 0:
                tasks.append(Task(task.graph, above, child, len(span) / len(tree.paths)))
                break
            share = len(tree.span((*above, child), 0)) / len(tree.paths)
            tasks.append(Task(task.graph, (*above, child), 0, share))
            child += 1
    return tasks


def search(job: Job) -> tuple[Outcome, float]:
    """What `jobs.search` would give, and the seconds that it would take."""
    outcome, spent = Outcome(), 0.0
    entered = set()
    for number, task in job.tasks:
        graph: Any = job.graphs[task.graph]
        trees, keys, _ = loaded(graph.file)
        tree, before = trees[graph.number], spent
        spent += tree.setup * (task.graph not in entered)
        entered.add(task.graph)
        if span := tree.span(task.path, task.first):
            reach = tree.seconds[span.start] + (job.seconds - spent) / graph.scale
            stop = min(span.stop, bisect_right(tree.seconds, reach, span.start + 1))
            spent += graph.scale * (tree.seconds[stop] - tree.seconds[span.start])
            met = keys[tree.classes[tree.starts[span.start] : tree.starts[stop]]]
            met[:, 0] ^= np.uint64(graph.copy << 20)
            outcome.classes.keys.update(to_keys(met))
            outcome.rest += _rest(tree, task, range(stop, span.stop), job.singles)
        outcome.done.append((number, spent - before))
        if spent > job.seconds:
            break
    return outcome, spent


def part_seconds(trees: list[Tree], tasks: list[Task], scale: float) -> float:
    """The tasks' graphs are copies of the trees, in turn. Each task pays for its graph's setup.

    A task below a measured leaf is charged with the whole of that leaf.
    """
    seconds = 0.0
    for task in tasks:
        tree = trees[task.graph % len(trees)]
        span = tree.span(task.path, task.first)
        leaf = tree.paths[span.start - 1] if span.start and not span else None
        if leaf is not None and task.path[: len(leaf)] == leaf:
            span = range(span.start - 1, span.start)
        seconds += tree.setup + scale * (tree.seconds[span.stop] - tree.seconds[span.start])
    return seconds


def label(shard: listing._Shard, each: float) -> tuple[listing._Labelled, float]:
    """A stand-in of the same size for the labelling of a shard."""
    lines = _core.compress(distinct(shard.keys).view(np.uint64))
    own, names = np.ones((len(lines), 1), np.uint8), np.zeros((len(lines), 8), np.uint8)
    records, kinds = np.hstack([lines, own, names]), np.zeros(len(lines), np.uint16)
    return listing._Labelled(records, [2], kinds), each * len(lines)


def act(call: tuple[Any, Any, float]) -> tuple[Any, float]:
    """The result of a call of the engine, and its seconds. The third is `label_seconds`."""
    function, job, each = call
    if isinstance(job, Job):
        return search(job)
    if isinstance(job, listing._Shard):
        return label(job, each)
    start = process_time()
    return function(job), process_time() - start


def sleep(call: tuple[Any, Any, float]) -> Any:
    start = time.monotonic()
    result, seconds = act(call)
    time.sleep(max(0, start + seconds - time.monotonic()))
    return result
