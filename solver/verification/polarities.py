"""Double counting for a symmetric or skew list that was derived from the ordinary one.

A *polarity* of W is a signed permutation Q for which WQ has the structure. If W has p of them, then
p / |Aut W| is the sum of 1 / |Aut S| over the listed S that are equivalent to W, with their groups
under congruence. The derivation finds polarities up to conjugacy. Here each one is counted and is
tested on the matrix, with no form under congruence, so a class that the derivation loses shows.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, partial
from math import factorial, isqrt, prod

import numpy as np
from numpy.typing import NDArray

from solver.classes.store import PART, MatrixClass
from solver.errors import Fault
from solver.matrices import nauty
from solver.matrices.chain import PermutationGroup
from solver.matrices.matrix import Matrix
from solver.matrices.signed import to_points
from solver.runs.results import Classification, stretch
from solver.runs.structured import own_transposes, structured_store
from solver.verification.forms import facts_of
from solver.work.engine import Engine

MOST_STEPS = 4_000_000
"""The elements of one block's group that may be tried."""
_AT_ONCE = 64

Points = NDArray[np.intp]


def _levels(group: PermutationGroup, points: Points) -> Iterator[tuple[Points, Points]]:
    """Down a chain of stabilisers: a member of each coset, and the places that are then settled."""
    cosets = np.arange(group.degree)[None]
    while True:
        orbits = group.orbits()
        lengths = np.bincount(orbits)[orbits[points]]
        yield cosets, np.flatnonzero(lengths == 1)
        if lengths.max() == 1:
            return
        point = int(points[lengths.argmax()])
        images = np.flatnonzero(orbits == orbits[point]).tolist()
        cosets = np.array([group.carrying(point, image) for image in images])
        group = group.stabiliser(point)


def _polarities(
    B: Matrix, group: PermutationGroup, start: Points, sign: int, hollow: bool
) -> int | None:
    """Of the arrangements g(start) of the signed columns. None if there are too many to try."""
    columns = np.stack([B.T, -B.T], axis=1).reshape(-1, len(B))
    levels, count, steps = list(_levels(group, start)), 0, 0
    waiting = [(0, np.arange(group.degree, dtype=np.uint8)[None])]
    while waiting:
        depth, some = waiting.pop()
        cosets, settled = levels[depth]
        elements = some[:, cosets].reshape(-1, group.degree)
        if (steps := steps + len(elements)) > MOST_STEPS:
            return None
        S = columns[:, settled][elements[:, start[settled]]]
        fits = (sign * S == S.mT).all(axis=(1, 2))
        if hollow:
            fits &= ~S.diagonal(axis1=1, axis2=2).any(axis=1)
        kept = elements[fits]
        if depth + 1 == len(levels):
            count += len(kept)
        else:
            waiting += ((depth + 1, kept[i : i + _AT_ONCE]) for i in range(0, len(kept), _AT_ONCE))
    return count


@lru_cache(256)
def _block(form: bytes, sign: int, hollow: bool) -> tuple[bytes, int, int | None]:
    """Of an indecomposable block: the form of its transpose, |Aut| and its polarities."""
    B = np.frombuffer(form, np.int8).reshape(isqrt(len(form)), -1)
    mirror, (order, moves) = nauty.label(B.T), nauty.group(B)
    if mirror.form.tobytes() != form:
        return mirror.form.tobytes(), order, 0
    images = (to_points(columns) for _, columns in moves)
    group = PermutationGroup(2 * len(B), [np.c_[g, g ^ 1].ravel() for g in images], order)
    # The arrangements that are Bᵀ but for the order and signs of the rows are a coset of it.
    return form, order, _polarities(B, group, to_points(mirror.rows), sign, hollow)


def share(W: Matrix, sign: int, hollow: bool) -> Fraction | None:
    """p / |Aut W|, for a W that is equivalent to Wᵀ. None if that is out of reach.

    A block stands alone, or is paired with a copy of its transpose in one of |Aut| ways.
    """
    factors = []
    for form, copies in Counter(b.form.tobytes() for b in nauty.label_blocks(W)).items():
        mirror, order, alone = _block(form, sign, hollow)
        if alone is None:
            return None
        whole = order**copies * factorial(copies)
        if mirror == form:
            ways = [1, alone]
            for m in range(1, copies):
                ways.append(alone * ways[m] + m * order * ways[m - 1])
            factors.append(Fraction(ways[copies], whole))
        elif form < mirror:
            factors.append(Fraction(1, whole))
    return prod(factors, start=Fraction(1))


def _shares(sign: int, hollow: bool, stack: Matrix) -> list[tuple[bytes, Fraction | None]]:
    pairs = zip(stack, facts_of(stack), strict=True)
    return [(facts.form, share(W, sign, hollow)) for W, facts in pairs]


@dataclass
class PolarityCount:
    result: Classification
    ordinary: Classification
    engine: Engine
    uncounted: int = 0
    """How many ordinary classes `check` had to leave out."""

    def _members(self) -> Sequence[MatrixClass]:
        """All that the ordinary classes have. A list with under=congruence is only some of them."""
        result, wanted = self.result, self.result.restriction
        if not (wanted.under and wanted.automorphism):
            return result.classes
        problem = replace(result.problem, restriction=replace(wanted, under=None))
        members = structured_store(problem, self.ordinary.classes, self.engine)
        due = [c.matrix.tobytes() for c in members if c.aut_order // 2 % wanted.automorphism == 0]
        if due != [c.matrix.tobytes() for c in result.classes]:
            raise Fault(f"{len(due)} classes have the automorphism, and they are not those listed")
        return members

    def check(self) -> str:
        members, wanted, done = self._members(), self.result.restriction, 0
        listed: dict[bytes, Fraction] = defaultdict(Fraction)
        for start in range(0, len(members), PART):
            stack, orders, _, _ = stretch(members, start, start + PART)
            for facts, order in zip(facts_of(stack), orders, strict=True):
                listed[facts.form] += Fraction(1, order)

        def status() -> tuple[str, None]:
            return f"the polarities of {done} classes", None

        work = partial(_shares, wanted.sign, wanted.zero_diagonal)
        steps = own_transposes(self.ordinary.classes)
        for _, shares in self.engine.map("double counting", work, steps, status):
            for form, due in shares:
                found = listed.pop(form, 0)
                if due not in (None, found):
                    raise Fault(
                        f"the members of an ordinary class must have the mass {due}, but those "
                        f"listed have {found}"
                    )
                done, self.uncounted = done + 1, self.uncounted + (due is None)
        if listed:
            raise Fault("a listed class lies in no ordinary one")
        counted = done - self.uncounted
        return (
            f"in each of {counted} ordinary classes, the polarities give the mass of those listed"
        )
