"""The ways in which a group can act on the rows and columns of a weighing matrix.

A central involution acts as (-I, -I). An orbit of signed lines is then the cosets of a subgroup
that lacks it. As W is invertible, the rows and the columns have the same character.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import islice, product

import numpy as np
from numpy.typing import NDArray

from solver.finding.groups import AbstractGroup, Elements, groups

Side = tuple[int, ...]
"""The orbits of the rows, or of the columns, as ascending positions in `Actions.images`."""


@dataclass(frozen=True, eq=False)
class SignedGroup:
    """A group with the element that acts as (-I, -I)."""

    group: AbstractGroup
    minus: int
    name: str


@cache
def signed_groups(size: int) -> list[SignedGroup]:
    """Groups of order 2·size."""
    return [
        SignedGroup(group, z, group.name + (f" #{i + 1}" if len(centre) > 1 else ""))
        for group in groups(2 * size)
        for centre in [group.central_involutions()]
        for i, z in enumerate(centre)
    ]


def _orbit(signed: SignedGroup, stabiliser: Elements) -> NDArray[np.uint8]:
    """[g, i] is twice the image of line i under g, plus 1 if that is negated."""
    table = signed.group.table
    cosets = table[:, stabiliser].min(axis=1)
    opposite = cosets[table[signed.minus]]
    firsts, lines = np.unique(np.minimum(cosets, opposite), return_inverse=True)
    return np.asarray((2 * lines + (opposite < cosets))[table[:, firsts]], np.uint8)


class Actions:
    """The faithful actions of one group at order n."""

    def __init__(self, signed: SignedGroup, n: int) -> None:
        group, self.n = signed.group, n
        stabilisers = [H for H in group.subgroups(signed.minus) if len(group) <= 2 * n * len(H)]
        orbits = [_orbit(signed, H) for H in sorted(stabilisers, key=len)]
        self.images = [orbit[group.generators] for orbit in orbits]
        self.lengths = [orbit.shape[1] for orbit in orbits]
        moved = [orbit ^ 2 * np.arange(orbit.shape[1]) for orbit in orbits]
        self._characters = np.array([(m == 0).sum(axis=1) - (m == 1).sum(axis=1) for m in moved])
        # _sums[i] has bit m if orbits from i on can make up m lines.
        self._sums = [1]
        for length in reversed(self.lengths):
            sums = self._sums[0]
            for _ in range(n // length):
                sums |= sums << length
            self._sums.insert(0, sums & (2 << n) - 1)

    def _character(self, side: Side) -> NDArray[np.int64]:
        return np.asarray(self._characters[list(side)].sum(axis=0))

    def _faithful(self, side: Side) -> bool:
        return bool(self._character(side)[1:].max() < self.n)

    def _sides(self, lines: int, first: int) -> Iterator[Side]:
        if not lines:
            yield ()
        for i in range(first, len(self.lengths) if lines else 0):
            rest = lines - self.lengths[i]
            if rest >= 0 and self._sums[i] >> rest & 1:
                yield from ((i, *others) for others in self._sides(rest, i))

    def every(self, alike: bool, most: int) -> list[tuple[Side, Side]] | None:
        """All (rows, columns) up to transposition, or None if there are too many to list."""
        sides = list(islice(self._sides(self.n, 0), most + 1))
        if len(sides) > most:
            return None
        classes: dict[object, list[Side]] = {}
        for side in filter(self._faithful, sides):
            classes.setdefault(side if alike else self._character(side).tobytes(), []).append(side)
        if sum(len(same) ** 2 for same in classes.values()) > 2 * most:
            return None
        return [(a, b) for same in classes.values() for a, b in product(same, same) if a <= b]

    def _random_side(self, choose: random.Random) -> Side:
        """Mostly long orbits: an automorphism seldom fixes many lines."""
        side, lines, bias = [], self.n, choose.choice((1, 2, 3))
        while lines:
            fitting = {m for m in self.lengths if m <= lines and self._sums[0] >> lines - m & 1}
            (length,) = choose.choices(sorted(fitting), [m**bias for m in sorted(fitting)])
            first = self.lengths.index(length)
            side.append(first + choose.randrange(self.lengths.count(length)))
            lines -= length
        return tuple(sorted(side))

    def sample(self, choose: random.Random, tries: int) -> list[tuple[Side, Side]]:
        """Some actions that are alike on the rows and the columns."""
        sides = [self._random_side(choose) for _ in range(tries * (self._sums[0] >> self.n))]
        return [(side, side) for side in filter(self._faithful, dict.fromkeys(sides))]

    def generators(self, rows: Side, columns: Side) -> NDArray[np.uint8]:
        """In the form that the native search takes."""
        found = np.empty((len(self.images[0]), 2, self.n), np.uint8)
        for place, side in enumerate((rows, columns)):
            start = 0
            for i in side:
                found[:, place, start : start + self.lengths[i]] = self.images[i] + 2 * start
                start += self.lengths[i]
        return found


@lru_cache(maxsize=4096)
def actions(size: int, index: int, n: int) -> Actions:
    return Actions(signed_groups(size)[index], n)
