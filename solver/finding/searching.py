"""The searches as one stream of short jobs on the work engine.

Jobs are measured in steps and read in order, so the seed alone decides the matrix. A job is left
out only if its result could not count.
"""

import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count, cycle, islice
from typing import NamedTuple

from solver.construct import circulants, sequences
from solver.construct.ingredients import Ingredient
from solver.construct.planning import Part
from solver.construct.recipes import Recipe
from solver.finding import prescribed
from solver.finding.actions import signed_groups
from solver.problem.restriction import CIRCULANT, is_prime
from solver.work.engine import Engine

BLOCKS, GROUPS, LIFTS, SWEEP = "blocks", "groups", "lifts", "sweep"

_ROUNDS_AN_EFFORT = 12
_TRIES_A_PART = 6
_LARGEST_SWEPT = 48


@dataclass(frozen=True, eq=False)
class SearchJob:
    part: Part
    way: str
    seed: int
    effort: int
    prime: int | None = None
    indecomposable: bool = False
    size: int = 0
    done: frozenset[str] = frozenset()


class SearchResult(NamedTuple):
    job: SearchJob
    recipe: Recipe | None
    ruled_out: Mapping[str, int] = {}
    exhausted: bool = False


def work(job: SearchJob) -> SearchResult:
    part, seed, effort = job.part, job.seed, job.effort
    if isinstance(part, Ingredient):
        return SearchResult(job, part.search(seed, effort))
    if job.way == BLOCKS:
        return SearchResult(job, sequences.search(part, seed, effort))
    if job.way == LIFTS:
        recipe, exhausted = circulants.search(part.n, part.k, job.indecomposable, seed, effort)
        return SearchResult(job, recipe, exhausted=exhausted)
    if job.way == GROUPS:
        return SearchResult(job, prescribed.sample(part, job.prime, seed, effort))
    return SearchResult(job, *prescribed.sweep(part, job.size, job.done, seed, effort))


def ways_to(part: Part) -> list[str]:
    """The jobs of one round; none if no search reaches it."""
    if isinstance(part, Ingredient):
        return [BLOCKS] * 2
    if part.kind == CIRCULANT:
        return [LIFTS] * (part.n <= circulants.LARGEST_ORDER)
    ways = [BLOCKS] * 2 if sequences.layouts(part) else []
    return ways + [GROUPS] * 2 if part.n <= prescribed.LARGEST_ORDER else ways


def _is_worth_a_try(part: Part) -> bool:
    """Past the small orders, only Hadamard matrices and their sequences are likely to help."""
    return isinstance(part, Ingredient) or part.n <= prescribed.LARGEST_ORDER or part.k == part.n


@dataclass
class Searches:
    """For a goal, and briefly for `parts`, from which it might be constructed."""

    goal: Part
    prime: int | None
    seed: int
    indecomposable: bool = False
    parts: list[Part] = field(default_factory=list)
    only: str | None = None
    """The one way to try, if not all."""
    effort: int = 1
    """That of the first round."""
    found: dict[Part, Recipe] = field(default_factory=dict)
    ruled_out: dict[int, dict[str, int]] = field(default_factory=dict)
    """By size, the groups that are in no such matrix's group, with their numbers of actions."""
    exhausted: bool = False
    """Whether a finished search has shown that the goal, a circulant, does not exist."""
    finished: int = 0

    def size_is_out(self, size: int) -> bool:
        """Only for a prime size is the stock known to hold all groups."""
        return size in self.ruled_out and len(self.ruled_out[size]) == len(signed_groups(size))

    def _worth_sweeping(self, size: int) -> bool:
        """By Cauchy's theorem, a prime that is ruled out takes its multiples with it."""
        sizes = [s for s in self.ruled_out if s == size or (size % s == 0 and is_prime(s))]
        return not any(map(self.size_is_out, sizes))

    def _tries(self, alone: bool) -> Iterator[tuple[Part, int]]:
        """Parts with their efforts. Nothing else gives sequences, so their searches go on.

        Only `alone`, without jobs for the goal, may it end by what was found: that depends on how
        far the workers are ahead, and must not change the seeds that the goal's jobs draw.
        """
        parts = sorted(filter(_is_worth_a_try, self.parts), key=lambda part: (part.n, str(part)))
        for effort in count(1):
            if effort > _TRIES_A_PART:
                parts = [part for part in parts if isinstance(part, Ingredient)]
            if all(part in self.found for part in parts) and (not parts or alone):
                return
            yield from ((part, effort) for part in parts)

    def _jobs(self, rounds: int | None) -> Iterator[SearchJob]:
        ways = [way for way in ways_to(self.goal) if self.only in (None, way)]
        choose, tries = random.Random(self.seed), self._tries(alone=not ways)
        sizes = cycle(
            [self.prime]
            if self.prime
            else [
                s
                for s in prescribed.SIZES
                if s <= _LARGEST_SWEPT or (is_prime(s) and s <= self.goal.n)
            ]
        )
        for turn in islice(count(), rounds):
            effort = self.effort + turn // _ROUNDS_AN_EFFORT
            for way in ways:
                seed = choose.getrandbits(64)
                yield SearchJob(self.goal, way, seed, effort, self.prime, self.indecomposable)
            if attempt := next(tries, None):
                part, hard = attempt
                for way, seed in [(way, choose.getrandbits(64)) for way in ways_to(part)]:
                    if part not in self.found:
                        yield SearchJob(part, way, seed, hard)
            elif not ways:
                return
            if GROUPS in ways and not self.only and (self.prime or effort > 1):
                size, seed = next(sizes), choose.getrandbits(64)
                if self._worth_sweeping(size):
                    done = frozenset(self.ruled_out.get(size, ()))
                    yield SearchJob(self.goal, SWEEP, seed, effort, size=size, done=done)

    def results(self, engine: Engine, rounds: int | None) -> Iterator[tuple[Part, Recipe | None]]:
        """What each job gives. Without `rounds` it ends only if no search reaches the goal."""

        def status() -> tuple[str, None]:
            groups = sum(map(len, self.ruled_out.values()))
            return f"{self.finished} searches done, {groups} groups without a matrix", None

        for job, recipe, groups, exhausted in engine.ordered(
            "find", work, self._jobs(rounds), status
        ):
            self.finished += 1
            self.exhausted |= exhausted and job.part == self.goal
            if groups:
                self.ruled_out.setdefault(job.size, {}).update(groups)
            yield job.part, recipe
