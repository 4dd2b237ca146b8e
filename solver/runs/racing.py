"""`cover=auto`: the covers race by probes, for a small part of the time that the best needs."""

from math import inf
from time import monotonic
from typing import NamedTuple

from solver.covers import choice
from solver.covers.cover import Cover
from solver.problem.conditions import UNKNOWN
from solver.problem.problem import Problem
from solver.runs.probes import Prober
from solver.search.method import Method

# The formulas are fitted to the orders below 17, and hold there for cases that take no time.
_FITTED_ORDER, _EASY_SECONDS = 16, 0.2
_WORTH_A_RACE = 1.0  # seconds; a cover that needs less is taken at once
_LOW_WEIGHT = 5  # up to this, the cover by supports is the quickest
_WORTH_DERIVING = 0.3  # seconds; a structured search that needs less is not compared with that
_SHARE, _LEAST_PATIENCE = 0.05, 0.15
_LONG_TAIL = 4  # times its probes
_BEATEN = 5  # times the best
LONGEST = 10.0
HOPELESS_SECONDS = 1e7  # four months of one core
_HOPELESS_BY_FORMULA = 1e10


def _stand_in(method: Method) -> Method:
    """The backends that take long over each cube rank the covers as `sat` does."""
    return Method("clique" if method.backend == "clique" else "sat")


class Entry(NamedTuple):
    cover: Cover
    seconds: float
    """A guess, for one core."""
    derived: bool = False
    """Whether the cover is for the ordinary list, from which the structured one is derived."""


def is_hopeless(problem: Problem, best: Entry) -> bool:
    """Whether a run is refused: the probes are few, so the formulas must agree with them."""
    if template := problem.condition("template"):
        # The formulas know nothing of a template, so they speak only of a nearly empty one.
        probed = best.seconds != choice.seconds(best.cover)
        return best.seconds > HOPELESS_SECONDS and (
            probed or (template.table == UNKNOWN).mean() > 0.85
        )
    others = choice.feasible_covers(problem.n, problem.k)[:-1]
    return best.seconds > HOPELESS_SECONDS and all(
        choice.seconds(cover) > _HOPELESS_BY_FORMULA for cover in others
    )


def unprobed_choice(covers: list[Cover]) -> Cover:
    """For a low weight the patterns are few, and the groups too large for a quick probe."""
    low = (cover for cover in covers if cover.name == "supports" and cover.k <= _LOW_WEIGHT + 1)
    return next(low, covers[-1])


def race(problem: Problem, method: Method, seconds: float = LONGEST) -> Entry:
    """The fastest way. Takes about `seconds` at most."""
    covers = choice.rival_covers(problem)
    if not problem.congruent or problem.conditions:
        cover, guess = _race(covers, method, seconds)
        return Entry(cover, choice.seconds(cover) if guess == inf else guess)
    if problem.n <= choice.DIRECT_ORDER:
        return Entry(covers[0], 0)
    if choice.suits_patterns(problem) and method.leaf()[1] < inf:
        return Entry(choice.problem_cover(problem, "patterns"), 0)
    # A row in a place is one of many more candidates, so the direct search is seldom the quicker.
    ordinary = race(problem.ordinary, method, seconds / 2)._replace(derived=True)
    if method.leaf()[1] == inf:
        return ordinary
    direct = Entry(*_probed(covers, method, min(seconds / 2, _SHARE * ordinary.seconds)))
    return direct if direct.seconds < max(_WORTH_DERIVING, ordinary.seconds / 2) else ordinary


def _race(covers: list[Cover], method: Method, seconds: float) -> tuple[Cover, float]:
    """The time is infinite if no probe fits."""
    n, k, guess = covers[0].n, covers[0].k, choice.seconds(covers[0])
    # Unsplit graphs cannot be probed.
    if method.leaf()[1] == inf or (n <= _FITTED_ORDER and guess < _EASY_SECONDS):
        return covers[0], guess
    if k <= _LOW_WEIGHT and (cover := unprobed_choice(covers)).name == "supports":
        return cover, choice.seconds(cover)
    return _probed(covers, method, seconds)


def _probed(covers: list[Cover], method: Method, seconds: float) -> tuple[Cover, float]:
    n, k, last = covers[0].n, covers[0].k, covers[-1]
    # The likeliest winner goes first, and bounds the time spent on the rest.
    ordered = [last, *covers[:-1]] if 4 * k > 3 * n else covers
    began, width = monotonic(), 3
    probers = [Prober(cover, _stand_in(method)) for cover in ordered]
    best = probers[0]
    while True:
        for prober in probers:
            if width > 4 and len(prober.probes) > 1 and _wary(prober) > _BEATEN * _wary(best):
                continue
            if best.probes and monotonic() > began + seconds:
                break
            allowed = min(seconds / 2, _SHARE * best.seconds) if best.probes else 0
            prober.probe(width, max(_LEAST_PATIENCE, allowed), _BEATEN * _wary(best))
            best = min(probers, key=_wary)
            if _stake(best, probers) < _WORTH_A_RACE:
                return best.cover, best.seconds
        if not best.probes:
            return unprobed_choice(covers), inf
        if best.seconds > 1e4 * HOPELESS_SECONDS:
            return best.cover, best.seconds
        stake = _stake(best, probers)
        rivals = [p for p in probers if not p.probes or p.seconds < _BEATEN * stake]
        settled = width > 4 and rivals == [best]
        if settled or 2 * (monotonic() - began) > min(seconds, _SHARE * stake) or width > 30:
            return best.cover, best.seconds
        width += 1 + width // 3


def _has_long_tail(prober: Prober) -> bool:
    """For a weight up to n/2, a few seeds with large groups hold most of the work. Most probes miss
    them, and so fall far short."""
    return prober.cover.name == "partials" and 2 * prober.cover.k <= prober.cover.n


def _wary(prober: Prober) -> float:
    return prober.seconds * (_LONG_TAIL if _has_long_tail(prober) else 1)


def _stake(best: Prober, probers: list[Prober]) -> float:
    """The seconds that the race may take its share of, by the probes that are trusted."""
    trusted = (p.seconds for p in probers if p.probes and not _has_long_tail(p))
    return min(trusted, default=best.seconds)
