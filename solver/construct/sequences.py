"""A random search for one, two or four circulant or negacyclic blocks with ΣXXᵀ = kI.

This picks the shape of the blocks and the array that they go into; `matching` finds their rows.
"""

from functools import cache
from math import gcd
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from solver.construct import matching
from solver.construct.arrays import spelt
from solver.construct.cases import HOLLOW, Case
from solver.construct.matching import Block, SequenceSpace, basis
from solver.construct.recipes import Recipe
from solver.matrices.matrix import LARGEST_ORDER
from solver.problem.existence import is_sum_of_squares
from solver.problem.restriction import CIRCULANT

LONGEST = 320

# By the number of blocks, the most autocorrelations that a search can hope to cancel.
_CONDITIONS = {1: 17, 2: 19, 4: 25}
_FEWEST = 6  # a multiplier that leaves fewer leaves a long row next to no choice
_LONGEST_PADDED = 12  # entries before the zeros


class BlockLayout(NamedTuple):
    blocks: int
    twist: int
    multiplier: int
    """It ties the entries of each row. For 0 the rows end in zeros instead, as Golay pairs do."""
    chance: float


def multipliers(period: int) -> dict[int, set[int]]:
    """Each cyclic group of units modulo the period, by its least generator."""
    found: dict[int, set[int]] = {}
    for t in (t for t in range(1, max(2, period)) if gcd(t, period) == 1):
        group, power = {1 % period}, t % period
        while power not in group:
            group.add(power)
            power = power * t % period
        if group not in found.values():
            found[t] = group
    return found


def _layouts(case: Case, count: int) -> list[BlockLayout]:
    length, sign, found = case.n // count, case.restriction.sign, []
    for twist in (1, -1)[: 2 - length % 2] if length <= LONGEST else ():
        period = length * (2 if twist < 0 else 1)
        tied = {}
        for t, group in multipliers(period).items():
            conditions = len(basis(length, twist, ((t, 1), (-1, 1))))
            mirrored = t > 1 and period - 1 in group
            fewest = _FEWEST if length > 32 else 0
            if fewest <= conditions <= _CONDITIONS[count] and not (mirrored and sign < 0):
                tied[t] = conditions**2  # rows with few unknowns seldom cancel
        if tied.pop(1, 0):
            found.append(BlockLayout(count, twist, 1, 2))
        if length > 9:  # short rows need no ties
            found += [BlockLayout(count, twist, t, tied[t] / sum(tied.values())) for t in tied]
    if not sign and count > 1 and case.k <= count * min(_LONGEST_PADDED, length // 2):
        found.append(BlockLayout(count, 1, 0, 0.5))
    return found


@cache
def layouts(case: Case) -> list[BlockLayout]:
    """Those that might do, and are within reach."""
    if case.kind == CIRCULANT or case.n > LARGEST_ORDER:
        return []
    single = is_sum_of_squares(case.k, 1) and not case.restriction.zero_diagonal
    double = is_sum_of_squares(case.k, 2)
    # For two blocks k is a sum of two squares, those of the row sums, unless they are negacyclic.
    counts = [1] * single + [2] + [4] * (case.kind != HOLLOW)
    found = [each for count in counts if case.n % count == 0 for each in _layouts(case, count)]
    found = [each for each in found if each.blocks != 2 or each.twist < 0 or double]
    fours = any(each.blocks == 4 for each in found)  # they succeed far more often
    return [e._replace(chance=e.chance / 4) if fours and e.blocks < 4 else e for e in found]


def steps(effort: int) -> int:
    """A match is a birthday, so one long search is worth more than many short ones."""
    return min(50_000 * effort * (effort + 1), 20_000_000)


def _shape(case: Case, layout: BlockLayout, random: Generator) -> SequenceSpace:
    count, twist, t, _ = layout
    length, sign = case.n // count, case.restriction.sign
    if not t:  # their aperiodic autocorrelations cancel, so twice their length stands for any
        used = min(length // 2, -(-case.k // count) + int(random.integers(3)))
        return SequenceSpace([Block(basis(2 * used, 1, ())[:used])] * count, case.k)
    blocks = []
    for place, repeat in enumerate([1, 2, 1] if count == 4 and sign > 0 else [1] * count):
        shaped = place == 0 and count > 1 and sign != 0
        ties = [(t, -1 if t > 1 and random.random() < 0.1 else 1), *[(-1, sign)] * shaped]
        rows = basis(length, twist, tuple(ties), shaped and case.restriction.zero_diagonal)
        blocks.append(Block(rows, repeat))
    return SequenceSpace(blocks, case.k, twist, t or 1)


def _recipe(sign: int, blocks: list[Recipe]) -> Recipe:
    if len(blocks) == 1:
        return {"reversed": [blocks[0]]} if sign else blocks[0]
    if len(blocks) == 2:
        return {"two_blocks": [*blocks, sign or -1]}
    return {"propus" if len(blocks) == 3 else "goethals_seidel": list(blocks)}


def search(case: Case, seed: int, effort: int) -> Recipe | None:
    """Tries one layout. None says nothing about existence."""
    random, choices = np.random.default_rng(seed), layouts(case)
    chances = np.array([layout.chance for layout in choices])
    layout = choices[random.choice(len(choices), p=chances / chances.sum())]
    rows = matching.search(_shape(case, layout, random), random, steps(effort))
    if rows is None:
        return None
    name, length = "circulant" if layout.twist > 0 else "negacyclic", case.n // layout.blocks
    blocks: list[Recipe] = [{name: [spelt(row).ljust(length, "0")]} for row in rows]
    return _recipe(case.restriction.sign, blocks)
