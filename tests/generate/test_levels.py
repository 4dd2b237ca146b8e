"""The level builder, its check and its sampler, on a family that is small enough to know."""

from fractions import Fraction
from itertools import combinations, permutations
from math import comb, inf

import numpy as np
import pytest

from solver.errors import Fault
from solver.generate.check import check_levels
from solver.generate.family import Extensions, Family
from solver.generate.levels import finished, levels
from solver.generate.sampling import Sampler
from solver.work.engine import inline_engine, open_engine
from solver.work.progress import Progress

PAIRS = list(combinations(range(5), 2))
MOVES = [
    [PAIRS.index(tuple(sorted((p[a], p[b])))) for a, b in PAIRS] for p in permutations(range(5))
]


class Graphs(Family):
    """Graphs on five vertices, an edge at a time. A member has a digit for each pair."""

    root = b"0" * 10 + b"\n"

    def __init__(self, edges):
        self.edges = edges

    def things(self, level):
        return f"graphs with {level} edges"

    def is_finished(self, member):
        return member.count(b"1") == self.edges

    def extensions(self, member, seconds=inf):
        children = [member[:i] + b"1" + member[i + 1 :] for i in range(10) if member[i] == 48]
        return Extensions(children, [1] * len(children), Fraction(1, member.count(b"1") + 1))

    def _images(self, member):
        return {bytes(member[i] for i in move) + b"\n" for move in MOVES}

    def canonical(self, children):
        return [min(self._images(child)) for child in children]

    def size(self, member):
        return Fraction(len(self._images(member)))


def test_the_levels_are_the_known_ones_with_any_workers():
    built = list(levels(Graphs(10), inline_engine()))
    assert list(map(len, built)) == [1, 1, 2, 4, 6, 6, 6, 4, 2, 1, 1, 0]  # OEIS A008406
    with open_engine(Progress(False), 2) as engine:
        assert list(levels(Graphs(10), engine)) == built


def test_the_check_counts_the_labelled_ones():
    weights = check_levels(Graphs(5), inline_engine(), None)
    assert list(weights) == finished(Graphs(5), inline_engine())
    assert sum(weights.values()) == comb(10, 5)


class Losing(Graphs):
    def extend(self, members):
        return sorted(set(super().extend(members)))[members[0].count(b"1") == 3 :]


class Splitting(Graphs):
    def canonical(self, children):
        return [c if c.count(b"1") == 2 else min(self._images(c)) for c in children]


class Merging(Graphs):
    def key(self, member):
        return b"all" if member.count(b"1") == 3 else member


class Overlooking(Graphs):
    def extensions(self, member, seconds=inf):
        children, ways, share = super().extensions(member)
        return Extensions(children[1:], ways[1:], share)


@pytest.mark.parametrize("faulty", [Losing, Splitting, Merging, Overlooking])
def test_the_check_notices_a_fault(faulty):
    with pytest.raises(Fault, match="graphs with"):
        check_levels(faulty(5), inline_engine(), None)


@pytest.mark.parametrize("whole_level", [0, 20])
def test_samples_stand_for_all_the_classes(whole_level):
    sampler, random = Sampler(Graphs(5), whole_level), np.random.default_rng(0)
    sums = [sum(weight for _, weight in sampler.sample(2, random, 60).items) for _ in range(100)]
    assert len(set(sums)) > 1 and np.mean(sums) == pytest.approx(6, rel=0.2)
