"""Searches under prescribed groups. A group's size is half its order, as it holds (-I, -I)."""

import math
import random
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.construct.arrays import spelt
from solver.construct.cases import PLAIN, SYMMETRIC, Case
from solver.construct.recipes import Recipe
from solver.finding.actions import actions, signed_groups
from solver.matrices.signed import from_points
from solver.native import _orbits

LARGEST_ORDER = 64

# Sizes with a factor of 32 or 81 have too many groups and subgroups to be worth listing.
SIZES = [size for size in range(2, 160) if size == 32 or (size % 32 and size % 81)]

_STEPS = 2_000_000  # for each unit of effort; about 20 ms
_SETTING_UP = 8000  # steps that an action is reckoned to cost before its search starts


def _recipe(entries: bytes, generators: NDArray[np.uint8]) -> Recipe:
    n = generators.shape[2]
    W, lines = np.frombuffer(entries, np.int8).reshape(n, n), generators[:, 0] // 2
    least = np.arange(n)
    for _ in range(n):
        least = np.minimum(least, least[lines].min(axis=0))
    moving = generators[(generators // 2 != np.arange(n)).any(axis=(1, 2))].tolist()
    moves = [[from_points(side).tolist() for side in move] for move in moving]
    return {"developed": [[spelt(W[i]) for i in np.unique(least)], moves]}


def _search(case: Case, generators: Any, seed: int, steps: int) -> tuple[Recipe | None, bool, int]:
    entries, finished, work = _orbits.search(
        generators, case.k, case.restriction.sign, case.restriction.zero_diagonal, seed, steps
    )
    return _recipe(entries, generators) if entries else None, finished, work + _SETTING_UP


def sample(case: Case, prime: int | None, seed: int, effort: int) -> Recipe | None:
    """Short searches under random actions of random groups, whose size the prime divides."""
    choose, left = random.Random(seed), _STEPS * effort
    sizes = [s for s in SIZES if s % (prime or 1) == 0]
    sizes = [s for s in sizes if s <= max(sizes[0], min(3 * case.n, 8 + 8 * effort))]
    # Small groups leave too much to search, and large ones seldom act.
    chances = [math.exp(-(math.log(s * 100 / case.n**2) ** 2) / 2) / math.sqrt(s) for s in sizes]
    while left > 0:
        (size,) = choose.choices(sizes, chances)
        known = actions(size, choose.randrange(len(signed_groups(size))), case.n)
        left -= 10 * _SETTING_UP
        for rows, columns in known.sample(choose, 6):
            # Symmetry halves the unknowns, so it often gives a plain matrix sooner.
            tied = case.kind == PLAIN and choose.random() < 0.5
            steps = _STEPS * effort >> choose.randint(2, 2 + (4 * effort).bit_length())
            found, _, work = _search(
                case._replace(kind=SYMMETRIC) if tied else case,
                known.generators(rows, columns),
                choose.getrandbits(64),
                steps,
            )
            if found:
                return found
            left -= work
    return None


def sweep(
    case: Case, size: int, done: Collection[str], seed: int, effort: int
) -> tuple[Recipe | None, dict[str, int]]:
    """Tries every action of each group of this size.

    Gives the groups for which that finished without a matrix, each with its number of actions.
    """
    stock = signed_groups(size)
    ruled_out: dict[str, int] = {}
    for index, group in enumerate(stock):
        if group.name in done:
            continue
        left = 4 * _STEPS * effort // math.isqrt(len(stock) ** 2 // 4 + 1)
        known = actions(size, index, case.n)
        every = known.every(case.kind != PLAIN, left // _SETTING_UP)
        if every is None:
            continue
        for rows, columns in every:
            found, finished, work = _search(case, known.generators(rows, columns), seed, left)
            if found:
                return found, ruled_out
            if not finished:
                break
            left -= work
        else:
            ruled_out[group.name] = len(every)
    return None, ruled_out
