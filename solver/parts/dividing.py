"""Divides a cover into parts of about equal work, each of which is a fair sample of the whole.

A *piece* is a light graph, or some of the cubes of a heavy one. The pieces are dealt out like
cards, so that each part gets many, from all over the cover, and the errors of the guesses cancel.
"""

import heapq
import random
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from math import ceil, inf

import numpy as np

from solver import tuning
from solver.covers.cover import CandidateGraph
from solver.native._core import Cube
from solver.planning.plan import Plan
from solver.runs.jobs import Task
from solver.search.backend import kernel
from solver.work.engine import Engine

_PER_STEP = 16
_EVEN_BY_CHANCE = 1000  # graphs a part; with so many, measuring them is not worth its time
_SMALLEST = 100  # candidates; a cube with no more costs less to solve than to share


def deal(weights: Sequence[float], hands: int) -> list[list[int]]:
    """Gives each position, from the heaviest, to the lightest hand. Ties go by a seeded chance."""
    chance, dealt = random.Random(0), [list[int]() for _ in range(hands)]
    loads = [(0.0, hand) for hand in range(hands)]
    for place in sorted(
        chance.sample(range(len(weights)), len(weights)), key=lambda i: -weights[i]
    ):
        load, hand = loads[0]
        dealt[hand].append(place)
        heapq.heapreplace(loads, (load + weights[place], hand))
    chance.shuffle(dealt)
    return dealt


def _measures(graphs: Sequence[CandidateGraph]) -> list[tuple[float, float, float]]:
    return [(1.0, float(graph.copies()), graph.size() ** 3.0) for graph in graphs]


def _shares(graphs: Sequence[CandidateGraph], measuring: bool, engine: Engine) -> list[float]:
    """Guesses each graph's part of the work.

    A graph is heavy if its group is small, or if it has many candidates. Neither says all, so each
    decides only some of the shares, and the rest is spread evenly. Neither compares two kinds of
    graph, so the kinds get equal totals.
    """
    if graphs[0].weighed:
        measures, trust = [(1.0, float(graph.copies()), 0.0) for graph in graphs], (0.1, 0.9, 0.0)
    elif measuring:
        steps = (graphs[at : at + _PER_STEP] for at in range(0, len(graphs), _PER_STEP))
        results = engine.ordered("parts", _measures, steps, lambda: ("measuring the graphs", None))
        measures, trust = [each for some in results for each in some], (0.3, 0.1, 0.6)
    else:
        return [1 / len(graphs)] * len(graphs)
    table = np.array(measures)
    shares = table / np.maximum(table.sum(axis=0), sys.float_info.min) @ trust
    kinds = np.unique([type(graph).__name__ for graph in graphs], return_inverse=True)[1]
    shares /= np.bincount(kinds, shares)[kinds]
    return list(map(float, shares / shares.sum()))


def _tasks(cube: Cube, whole: Task, most: float) -> Iterator[Task]:
    """Cuts a task into some whose shares are at most `most`, as far as the cubes allow."""
    split = kernel(cube).Split(cube) if cube.size > _SMALLEST else None
    work = list(split.work()) if split else []
    if not split or not work:
        yield whole
        return
    left, scale = whole.share, whole.share / sum(work)
    for number, each in enumerate(work):
        if number and left <= most / 4:
            yield whole._replace(first=number, share=max(left, scale * each))
            return
        task = Task(whole.graph, (*whole.path, number), 0, scale * each)
        child = split.child(number) if task.share > most else None
        yield from _tasks(child, task, most) if child else [task]
        left -= task.share


def _cut(rules: bool, step: list[tuple[int, CandidateGraph, float]]) -> list[list[Task]]:
    """Cuts each graph into about so many pieces."""
    pieces = []
    for number, graph, count in step:
        tasks = list(_tasks(graph.root(rules), Task(number, (), 0, 1.0), 1 / count))
        hands = deal([task.share for task in tasks], min(len(tasks), ceil(count)))
        pieces += [[tasks[i] for i in hand] for hand in hands]
    return pieces


def divide(
    plan: Plan, graphs: Sequence[CandidateGraph], parts: int, engine: Engine, even: bool = True
) -> list[list[Task]]:
    """Gives the tasks of each part. Together they hold each cube once.

    Parts that need not be `even` are quicker to make. A method that splits no graph cuts none here.
    """
    if not graphs:
        return [[] for _ in range(parts)]
    splits = plan.method.leaf()[1] < inf
    shares = _shares(graphs, even and len(graphs) < _EVEN_BY_CHANCE * parts, engine)
    each = tuning.PIECES_OF_CODES if graphs[0].weighed else tuning.PIECES_A_PART
    wanted = parts * (each if even else 2) * splits
    heavy = [(i, graphs[i], wanted * share) for i, share in enumerate(shares) if wanted * share > 1]
    pieces = [[Task(i, (), 0, 1.0)] for i, share in enumerate(shares) if wanted * share <= 1]
    steps = (heavy[at : at + _PER_STEP] for at in range(0, len(heavy), _PER_STEP))
    work = partial(_cut, plan.method.rules)
    for cut in engine.ordered("parts", work, steps, lambda: ("cutting the heavy graphs", None)):
        pieces += cut
    weights = [sum(shares[task.graph] * task.share for task in piece) for piece in pieces]
    return [sorted(task for i in hand for task in pieces[i]) for hand in deal(weights, parts)]
