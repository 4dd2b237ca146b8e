"""Small solvable groups, as multiplication tables, to prescribe as groups of automorphisms.

The list is a stock, not a classification: a group that is missing is merely not tried.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Elements: TypeAlias = NDArray[np.intp]

_PERMUTATION_GROUPS: dict[str, tuple[int, list[tuple[int, ...]]]] = {
    "C4oD4": (16, [(1, 2, 3, 0, 5, 6, 7, 4), (4, 5, 6, 7, 0, 1, 2, 3), (0, 1, 2, 3, 6, 7, 4, 5)]),
    "C3^2:C2": (18, [(1, 2, 0, 3, 4, 5), (0, 1, 2, 4, 5, 3), (0, 2, 1, 3, 5, 4)]),
    "S4": (24, [(1, 2, 3, 0), (1, 0, 2, 3)]),
    "C3:D4": (24, [(1, 2, 0, 3, 4, 5, 6), (1, 0, 2, 4, 5, 6, 3), (0, 1, 2, 3, 6, 5, 4)]),
    "SL(2,3)": (24, [(3, 7, 2, 6, 1, 5, 0, 4), (5, 2, 0, 6, 3, 1, 7, 4)]),
    "GL(2,3)": (48, [(3, 7, 2, 6, 1, 5, 0, 4), (2, 5, 0, 3, 6, 1, 4, 7)]),
    "S3 wr C2": (72, [(1, 2, 0, 3, 4, 5), (1, 0, 2, 3, 4, 5), (3, 4, 5, 0, 1, 2)]),
}


@dataclass(frozen=True, eq=False)
class AbstractGroup:
    """table[g, h] is gh, and 0 is the identity."""

    name: str
    table: NDArray[np.int16]

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def conjugates(self) -> NDArray[np.int16]:
        """[g, h] is ghg⁻¹."""
        return np.asarray(self.table[self.table, self.table.argmin(axis=1)[:, None]])

    @cached_property
    def profile(self) -> NDArray[np.int64]:
        """A number for each element that isomorphisms keep."""
        everything = np.arange(len(self))
        orders, powers = np.ones(len(self), np.int64), everything
        while powers.any():
            orders += powers != 0
            powers = self.table[powers, everything] * (powers != 0)
        squares = self.table.diagonal()
        roots = np.bincount(squares, minlength=len(self))
        own = (orders * 1021 + (self.table == self.table.T).sum(axis=1)) * 1021 + roots
        return np.asarray(own * 1_000_003 + own[squares])

    @cached_property
    def generators(self) -> list[int]:
        chosen: list[int] = []
        inside = np.arange(len(self)) == 0
        for g in np.argsort(-self.profile, kind="stable").tolist():
            if not inside[g]:
                chosen.append(g)
                while not inside[reached := self.table[np.ix_(inside, chosen)]].all():
                    inside[reached] = True
        return chosen

    def central_involutions(self) -> list[int]:
        """One of each profile."""
        central = (self.table == self.table.T).all(axis=1) & (self.table.diagonal() == 0)
        return list({self.profile[z]: z for z in np.flatnonzero(central)[1:].tolist()}.values())

    def subgroups(self, avoided: int) -> list[Elements]:
        """One from each conjugacy class of the subgroups that lack this element.

        In a solvable group each is H⟨g⟩, for a smaller one H and a g that normalises it.
        """
        found = [np.zeros(1, np.intp)]
        seen: set[bytes] = set()
        for H in found:
            inside = np.zeros(len(self), bool)
            inside[H] = True
            cosets = self.table[:, H].min(axis=1)
            normalising = inside[self.conjugates[:, H]].all(axis=1)
            for g in np.unique(cosets[normalising])[1:].tolist():
                larger, power = inside.copy(), g
                while not inside[power]:
                    larger[self.table[power, H]] = True
                    power = self.table[power, g]
                if not larger[avoided] and larger.tobytes() not in seen:
                    seen.update(mask.tobytes() for mask in larger[self.conjugates])
                    found.append(np.flatnonzero(larger))
        return found


def _extension(name: str, sums: Elements, turn: Elements, s: int, wrap: int = 0) -> AbstractGroup:
    """An abelian group with a further generator b, which acts as `turn` and has bˢ = wrap."""
    m, turns = len(sums), [np.arange(len(sums))]
    for _ in range(s - 1):
        turns.append(turn[turns[-1]])
    power, a = np.divmod(np.arange(m * s), m)
    carry, total = np.divmod(power[:, None] + power, s)
    table = total * m + sums[sums[a[:, None], np.array(turns)[power][:, a]], carry * wrap]
    return AbstractGroup(name, table.astype(np.int16))


def _metacyclic(order: int) -> Iterator[AbstractGroup]:
    """Cm.Cs(r,t) is ⟨a, b | aᵐ, bˢ = aᵗ, bab⁻¹ = aʳ⟩, written Cm:Cs(r) if t = 0."""
    for m in (m for m in range(order - 1, 2, -1) if order % m == 0):
        s, a = order // m, np.arange(m)
        for r in (r for r in range(2, m) if pow(r, s, m) == 1):
            for t in (t for t in range(m) if not t or (m % t == 0 and t * r % m == t)):
                name = f"C{m}.C{s}({r},{t})" if t else f"C{m}:C{s}({r})"
                yield _extension(name, (a[:, None] + a) % m, a * r % m, s, t)


def _affine(order: int) -> Iterator[AbstractGroup]:
    """Cm^d:Cs(c0,c1,…) acts on Zm[x] by x, where x^d = c0 + c1·x + …"""
    for m, d in (2, 2), (2, 3), (2, 4), (3, 2), (3, 3), (4, 2), (5, 2), (7, 2):
        if order % m**d or (s := order // m**d) == 1:
            continue
        places = m ** np.arange(d)
        vectors = np.arange(m**d)[:, None] // places % m
        sums = (vectors[:, None] + vectors) % m @ places
        for last in vectors:
            step = np.vstack([np.eye(d, dtype=int)[1:], last])
            turn, power = vectors @ step % m @ places, np.arange(m**d)
            for _ in range(s):
                power = turn[power]
            if (power == np.arange(m**d)).all():
                yield _extension(f"C{m}^{d}:C{s}({','.join(map(str, last))})", sums, turn, s)


def _generated(name: str, generators: list[tuple[int, ...]]) -> AbstractGroup:
    elements = [tuple(range(len(generators[0])))]
    for g in elements:
        elements += sorted({tuple(g[x] for x in h) for h in generators} - set(elements))
    number = {g: i for i, g in enumerate(elements)}
    table = [[number[tuple(g[x] for x in h)] for h in elements] for g in elements]
    return AbstractGroup(name, np.array(table, np.int16))


def _candidates(order: int) -> Iterator[AbstractGroup]:
    a = np.arange(order, dtype=np.int16)
    yield AbstractGroup(f"C{order}", (a[:, None] + a) % order)
    for size in (size for size in range(2, order) if order % size == 0 and size * size <= order):
        for G, H in product(groups(order // size), groups(size)):
            table = G.table[:, None, :, None] * size + H.table[:, None]
            yield AbstractGroup(f"{G.name} x {H.name}", table.reshape(order, order))
    for name, (size, generators) in _PERMUTATION_GROUPS.items():
        if size == order:
            yield _generated(name, generators)
    yield from _metacyclic(order)
    yield from _affine(order)


@cache
def groups(order: int) -> list[AbstractGroup]:
    """Pairwise non-isomorphic groups of this order."""
    found: dict[bytes, AbstractGroup] = {}
    for group in _candidates(order):
        found.setdefault(np.sort(group.profile).tobytes(), group)
    return list(found.values())
