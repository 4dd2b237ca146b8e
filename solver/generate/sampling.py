"""Weighted samples, whose weighted sums are unbiased guesses at sums over everything."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from time import process_time
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from solver.generate.family import Family
from solver.generate.levels import merge

Item = TypeVar("Item")


@dataclass(frozen=True)
class Sample(Generic[Item]):
    items: list[tuple[Item, float]]
    """Each with the number that it stands for."""
    seconds: float
    """A guess at the time that it takes to build them all."""


def draw(guess: ArrayLike, count: int, random: "np.random.Generator") -> list[tuple[int, float]]:
    """At most `count` positions, by systematic sampling in proportion to `guess`, with weights."""
    sizes = np.asarray(guess, float)
    if len(sizes) <= count:
        return [(i, 1.0) for i in range(len(sizes))]
    expected = count * sizes / sizes.sum()
    draws = np.diff(np.floor(np.concatenate([[0], expected.cumsum()]) + random.random()))
    return [(int(i), draws[i] / expected[i]) for i in np.flatnonzero(draws)]


def uniform(
    items: Sequence[Item], count: int, random: "np.random.Generator"
) -> list[tuple[Item, float]]:
    places = random.choice(len(items), min(count, len(items)), replace=False).tolist()
    return [(items[i], len(items) / len(places)) for i in places]


class Sampler:
    """Samples the finished members of a family, without building the large levels before them.

    The weight that a child gets from its parent is a known part of the size of its class, and these
    parts add up to 1. So a drawn child stands for that part of a class. The family must know sizes.
    """

    def __init__(self, family: Family, whole_level: int = 0, pool: int = 1) -> None:
        """The first levels are built, while they have at most `whole_level` extensions. After that,
        `pool` times as many children are drawn as are kept."""
        self._family, self._pool = family, pool
        start, members = process_time(), [family.root]
        while whole_level and members and self._is_small(members, whole_level):
            merge(family, classes := dict[bytes, bytes](), family.extend(members))
            members = sorted(classes.values())
        self._members, self._seconds = members, process_time() - start

    def _is_small(self, members: Sequence[bytes], most: int) -> bool:
        for member in members:
            if self._family.is_finished(member):
                return False
            if (most := most - len(self._family.extensions(member).children)) < 0:
                return False
        return True

    def _size(self, member: bytes) -> Fraction:
        size = self._family.size(member)
        assert size
        return size

    def sample(self, count: int, random: "np.random.Generator", patience: float) -> Sample[bytes]:
        """Gives about `pool` times `count` of them.

        Raises TimeoutError or MemoryError rather than take much over `patience` seconds.
        """
        family, seconds, end = self._family, self._seconds, process_time() + patience
        level, ends = uniform(self._members, self._pool * count, random), []
        while level:
            ends += [item for item in level if family.is_finished(item[0])]
            growing = [item for item in level if not family.is_finished(item[0])]
            kept, level = draw([classes for _, classes in growing], count, random), []
            for place, factor in kept:
                if (start := process_time()) > end:
                    raise TimeoutError
                member, classes = growing[place][0], growing[place][1] * factor
                children, ways, share = family.extensions(member, patience)
                seconds += classes * (process_time() - start)
                weight, wanted = self._size(member) * share, 1 + self._pool * count // len(kept)
                for i, times in uniform(range(len(children)), wanted, random):
                    start, (child,) = process_time(), family.canonical([children[i]])
                    seconds += classes * times * (process_time() - start)
                    part = weight * ways[i] / self._size(child)
                    level.append((child, classes * times * float(part)))
        return Sample(ends, seconds)
