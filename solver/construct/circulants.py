"""An exhaustive search for the first row of a circulant weighing matrix, by multipliers.

The row's compression to a divisor d of n is an integer sequence with the same flat spectrum. The
search lifts the row sum through a chain of divisors up to n. It has two rules:

- If k is prime to n, a t that is a power of each prime factor of k, modulo n, is a multiplier, and
  some translate of the row is constant on the orbits of all such t (McFarland's theorem; Arasu and
  Seberry, Circulant weighing designs, 1996).
- The maps x ↦ ax + b of Z_n, for a unit a and a b that the multipliers fix, permute the rows that
  are sought, and act on the compressions. So one compression of each orbit is lifted.
"""

import random
from collections.abc import Iterator
from math import gcd, isqrt

import numpy as np
from numpy.typing import NDArray

from solver.construct.arrays import autocorrelations, spelt
from solver.construct.fields import prime_factors
from solver.construct.recipes import Recipe
from solver.construct.sequences import multipliers
from solver.native import _sequences

LARGEST_ORDER = 512

_STEPS = 2_000_000  # for each unit of effort, squared; about 20 ms
_CALL = 10_000  # steps that a native call is reckoned to cost


def certain_multipliers(n: int, k: int) -> set[int]:
    """The group that the theorem gives."""
    if k == 1 or gcd(n, k) > 1:
        return {1}
    return set.intersection(*({pow(p, e, n) for e in range(n)} for p in prime_factors(k)))


class CompressionSearch:
    """The first rows that a group of multipliers fixes: at least one of each equivalent set."""

    def __init__(self, n: int, k: int, group: set[int], steps: int, seed: int = 0) -> None:
        self._n, self._k, self._group, self._left = n, k, sorted(group), steps
        self._choose = random.Random(seed)
        self._seen: set[bytes] = set()
        self.finished = True
        """False once the steps have run out."""

    def rows(self) -> Iterator[NDArray[np.int32]]:
        return self._below(np.array([isqrt(self._k)], np.int32))

    def _lifts(self, row: NDArray[np.int32], d: int) -> NDArray[np.int32]:
        """Those of length d, and some that only `_below` refuses."""
        places = np.arange(d)
        least = (np.outer(self._group, places) % d).min(axis=0)
        over = (np.outer(self._group, places) % len(row)).min(axis=0)
        firsts = np.array(sorted(set(least.tolist()), key=lambda i: (over[i], i)))
        members, entries = least == firsts[:, None], over[firsts]
        shares = (members & (places % len(row) == entries[:, None])).sum(axis=1)
        orbits = members.sum(axis=1), shares, row[entries], np.diff(entries, prepend=-1)
        values, finished, work = _sequences.lifts(
            np.column_stack(orbits).astype(np.int32),
            members @ np.exp(2j * np.pi * places / d),
            self._k,
            min(self._n // d, isqrt(self._k)),
            self._left,
        )
        self._left -= work + _CALL
        self.finished &= finished
        return np.frombuffer(values, np.int32).reshape(-1, len(firsts))[:, members.argmax(axis=0)]

    def _is_new(self, row: NDArray[np.int32]) -> bool:
        if row.tobytes() in self._seen:
            return False
        d, places = len(row), np.arange(len(row))
        spacing = self._n // gcd(self._n, *(t - 1 for t in self._group))
        shifts = np.arange(0, d, gcd(d, spacing))[:, None]
        for a in (a for a in range(d) if gcd(a, d) == 1):
            self._seen.update(map(bytes, row[(a * places + shifts) % d]))
            self._left -= 20 * len(shifts) + 500
        return True

    def _below(self, row: NDArray[np.int32]) -> Iterator[NDArray[np.int32]]:
        if len(row) == self._n:
            yield row
            return
        # Long steps first: they cost least while the sequences are short.
        lifts = self._lifts(row, len(row) * max(prime_factors(self._n // len(row))))
        flat = list(lifts[~autocorrelations(lifts)[:, 1:].any(axis=1)])
        self._choose.shuffle(flat)
        for lift in flat:
            if len(lift) < self._n and self._left < 0:
                self.finished = False
            elif len(lift) == self._n or self._is_new(lift):
                yield from self._below(lift)


def search(
    n: int, k: int, indecomposable: bool, seed: int, effort: int
) -> tuple[Recipe | None, bool]:
    """A circulant W(n,k) for a square k, or else whether there is none.

    Half of the seeds guess a further multiplier, which is quicker but proves nothing.
    """
    choose, certain = random.Random(seed), certain_multipliers(n, k)
    guessed = choose.choice(list(multipliers(n).values())) if seed % 2 else {1}
    group = {a * b % n for a in certain for b in guessed}
    lifting = CompressionSearch(n, k, group, _STEPS * effort**2, seed)
    for row in lifting.rows():
        # The blocks are the cosets of the subgroup that the differences of its support generate.
        if not indecomposable or gcd(n, *np.diff(np.flatnonzero(row)).tolist()) == 1:
            return {"circulant": [spelt(row.astype(np.int8))]}, False
    return None, lifting.finished and len(group) == len(certain)
