"""Partial matrices up to signed row and column permutations, a row at a time.

A partial matrix is a set of pairwise orthogonal rows of weight k that can grow into a seed (see
native/covers/partials.hpp), and after which any two columns can still be finished.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import factorial, inf
from time import process_time
from typing import NamedTuple

import numpy as np

from solver.covers.cost import signed_group_order
from solver.covers.levels import LevelBuild
from solver.covers.sampling import Sample, draw, uniform
from solver.errors import IncompleteError
from solver.matrices.packed import Rows, core, from_bytes, row_type, to_keys
from solver.system.machine import memory_budget

_STEPS_A_LEVEL, _MOST_PER_STEP = 32, 50
_WHOLE_LEVEL = 1500  # extensions; a level that needs no more is built, not sampled
_EXTENSIONS_A_SECOND = 2e5
_POOL = 8

BUNDLE, D6, TETRAD = range(3)
_ROWS = 64  # a step's first byte is the number of rows, plus this times the kind of seeds


class Family(NamedTuple):
    n: int
    k: int
    seeds: int = BUNDLE

    def head(self, rows: int) -> bytes:
        return bytes([_ROWS * self.seeds + rows])


def read_step(n: int, k: int, step: bytes) -> tuple[Family, Rows]:
    seeds, rows = divmod(step[0], _ROWS)
    table = from_bytes(step[1:], n, rows) if rows else np.zeros((1, 0), row_type(n))
    return Family(n, k, seeds), table


def _extend(n: int, k: int, step: bytes) -> bytes:
    family, table = read_step(n, k, step)
    try:
        return b"".join(to_keys(core(n).extend_partials(family, table)))
    except MemoryError:
        raise IncompleteError(
            f"{table.shape[1]} rows of a W({n},{k}) have too many extensions to list; "
            "try `find`, or a restricted list"
        ) from None


class PartialBuild(LevelBuild):
    things = "partial matrices"

    def __init__(self, family: Family, depth: int) -> None:
        super().__init__(family.n, family.k, depth, b"")
        self.family = family

    def _head(self) -> bytes:
        return self.family.head(self._rows)

    def _batch(self) -> int:
        return min(_MOST_PER_STEP, 1 + len(self._level) // _STEPS_A_LEVEL)

    def _room(self) -> int:
        return memory_budget() // (8 * self.depth + 400)

    @property
    def work(self) -> Callable[[bytes], bytes]:
        return partial(_extend, self.n, self.k)

    @property
    def earlier(self) -> list[Rows]:
        steps = (bytes([rows]) + level for rows, level in enumerate(self.levels))
        return [read_step(self.n, self.k, step)[1] for step in steps]

    def seeds(self) -> Rows:
        return self._last_level()


def labelled(family: Family, table: Rows) -> list[Fraction]:
    """For each partial matrix, the size of its class: sets of rows, each row up to sign.

    A set that has tetrads of columns beside it counts once for each choice of those.
    """
    n = family.n
    if not table.shape[1]:
        ways = factorial(n) // (24 ** (n // 4) * factorial(n // 4)) if family.seeds == TETRAD else 1
        return [Fraction(ways)] * len(table)
    whole = signed_group_order(n)
    return [Fraction(whole, order) for order in core(n).partial_group_orders(family, table)]


class PartialSampler:
    """Samples the last level without building the large ones before it.

    Each labelled set of rows extends a known number of shorter ones. So the extensions of the
    classes of one level split each class of the next into known shares, which add up to 1.
    """

    def __init__(self, family: Family, depth: int) -> None:
        self.family, self.depth, self._core = family, depth, core(family.n)
        start, level = process_time(), np.zeros((1, 0), row_type(family.n))
        while level.shape[1] < depth and self._is_small(level):
            level = self._core.extend_partials(family, level)
        self._level, self._seconds = level, process_time() - start

    def _is_small(self, level: Rows) -> bool:
        total = 0
        for rows in level:
            total += len(self._core.extensions(self.family, rows, inf)[0])
            if total > _WHOLE_LEVEL:
                return False
        return True

    def sample(self, count: int, random: "np.random.Generator", patience: float) -> Sample[Rows]:
        """A few times `count` of them.

        Raises TimeoutError or MemoryError rather than take much over `patience` seconds.
        """
        family, seconds, end = self.family, self._seconds, process_time() + patience
        level = uniform(list(self._level), _POOL * count, random)
        for _ in range(self._level.shape[1], self.depth):
            kept = draw([weight for _, weight in level], count, random)
            level = [(level[i][0], level[i][1] * factor) for i, factor in kept]
            longer: list[tuple[Rows, float]] = []
            for rows, weight in level:
                if (start := process_time()) > end:
                    raise TimeoutError
                lines, counts = self._core.extensions(family, rows, patience * _EXTENSIONS_A_SECOND)
                seconds += weight * (process_time() - start)
                picked = uniform(range(len(lines)), 1 + _POOL * count // len(level), random)
                copies = labelled(family, rows[None])[0]
                for place, share in picked:
                    table, start = np.append(rows, lines[place : place + 1])[None], process_time()
                    form = self._core.partial_forms(family, table)
                    seconds += weight * share * (process_time() - start)
                    pairs = self._core.last_rows(family, form)[0] * labelled(family, form)[0]
                    part = copies * int(counts[place]) / pairs
                    longer.append((form[0], weight * share * float(part)))
            level = longer
        return Sample(level, seconds)
