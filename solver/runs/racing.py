"""`cover=auto`: the covers race by probes, for a small part of the time that the best needs."""

from collections.abc import Sequence
from math import inf
from time import monotonic
from typing import NamedTuple

from solver.covers import choice
from solver.covers.cover import Cover
from solver.problem.conditions import UNKNOWN
from solver.problem.problem import Problem
from solver.runs.probes import Prober, has_long_tail
from solver.search.method import Method

# The formulas are fitted to the orders below 17, and hold there for cases that take no time.
_FITTED_ORDER, _EASY_SECONDS = 16, 0.2
_WORTH_A_RACE = 1.0  # seconds; a cover that needs less is taken at once
_LOW_WEIGHT = 5  # up to this, the cover by supports is the quickest
_WORTH_DERIVING = 0.3  # seconds; a structured search that needs less is not compared with that
_SHARE, _LEAST_PATIENCE = 0.05, 0.15
_MOST_UNSPLIT_ROWS = 30_000  # a graph's formula grows with the square of its rows
_BEATEN = 5  # times the best
LONGEST = 10.0
HOPELESS_SECONDS = 1e7  # four months of one core
_HOPELESS_BY_FORMULA = 1e10
_HADAMARD_TAIL = 20  # the race's few probes seldom meet the rare seeds that hold the matrices


def _stand_in(method: Method) -> Method:
    """The backends that take long over each cube rank the covers as `sat` does."""
    return Method("clique" if method.backend == "clique" else "sat", rules=method.rules)


class Entry(NamedTuple):
    cover: Cover
    seconds: float
    """A guess, for one core."""
    derived: bool = False
    """Whether the cover is for the ordinary list, from which the structured one is derived."""
    probed: bool = False


def is_hopeless(problem: Problem, best: Entry) -> bool:
    """Whether a run is refused: the probes are few, so the formulas must agree with them."""
    if template := problem.condition("template"):
        # The formulas know nothing of a template, so they speak only of a nearly empty one.
        return best.seconds > HOPELESS_SECONDS and (
            best.probed or (template.table == UNKNOWN).mean() > 0.85
        )
    others = choice.feasible_covers(problem.n, problem.k)[:-1]
    seconds = best.seconds * (_HADAMARD_TAIL if problem.k == problem.n else 1)
    return seconds > HOPELESS_SECONDS and all(
        choice.seconds(cover) > _HOPELESS_BY_FORMULA for cover in others
    )


def _ternary(covers: list[Cover]) -> list[Cover]:
    """The cover by stored ternary codes, if it is to be taken before that by partials. Probes with
    a long tail can fall short twentyfold, and so beat it wrongly."""
    stored = [cover for cover in covers if cover.name == "F3" and not cover.build_seconds()]
    return stored if has_long_tail(covers[-1]) else []


def unprobed_choice(covers: list[Cover]) -> Cover:
    """For a low weight the patterns are few, and the groups too large for a quick probe."""
    low = [cover for cover in covers if cover.name == "supports" and cover.k <= _LOW_WEIGHT + 1]
    return (low or _ternary(covers) or covers[-1:])[0]


def race(problem: Problem, method: Method, seconds: float = LONGEST) -> Entry:
    """The fastest way. Takes about `seconds` at most."""
    covers, whole = choice.rival_covers(problem), problem == Problem(problem.n, problem.k)
    if whole and choice.suits_tetrads(problem.n, problem.k) and method.leaf()[1] < inf:
        return Entry(choice.problem_cover(problem, "tetrads"), 0)
    if not problem.congruent or problem.conditions:
        return _race(covers, method, seconds)
    if problem.n <= choice.DIRECT_ORDER:
        return Entry(covers[0], 0)
    if choice.suits_patterns(problem) and method.leaf()[1] < inf:
        return Entry(choice.problem_cover(problem, "patterns"), 0)
    # Elsewhere the direct search is seldom the quicker.
    ordinary = race(problem.ordinary, method, seconds / 2)._replace(derived=True)
    if method.leaf()[1] == inf:
        return ordinary
    direct = _probed(covers, method, min(seconds / 2, _SHARE * ordinary.seconds))
    quicker = direct and direct.seconds < max(_WORTH_DERIVING, ordinary.seconds / 2)
    return direct if direct and quicker else ordinary


def _race(covers: list[Cover], method: Method, seconds: float) -> Entry:
    n, k, guess = covers[0].n, covers[0].k, choice.seconds(covers[0])
    if method.leaf()[1] == inf:  # unsplit graphs cannot be probed
        cover = next((c for c in covers if c.rows() <= _MOST_UNSPLIT_ROWS), covers[0])
        return Entry(cover, choice.seconds(cover))
    if n <= _FITTED_ORDER and guess < _EASY_SECONDS:
        return Entry(covers[0], guess)
    cover = unprobed_choice(covers)
    certain = cover.name == "supports" and k <= _LOW_WEIGHT
    raced = None if certain else _probed(covers, method, seconds, _ternary(covers))
    return raced or Entry(cover, choice.seconds(cover))


def _probed(
    covers: list[Cover], method: Method, seconds: float, favoured: Sequence[Cover] = ()
) -> Entry | None:
    """None if no probe fits. A favoured cover ousts the last, and has time for its first probe."""
    covers = covers[:-1] if favoured else covers
    n, k, last = covers[0].n, covers[0].k, covers[-1]
    # The likeliest winner goes first, and bounds the time spent on the rest.
    ordered = [last, *covers[:-1]] if 4 * k > 3 * n else covers
    began, width = monotonic(), 3
    probers = [Prober(cover, _stand_in(method)) for cover in ordered]
    best = probers[0]
    while True:
        for prober in probers:
            if width > 4 and len(prober.probes) > 1 and prober.wary > _BEATEN * best.wary:
                continue
            if best.probes and monotonic() > began + seconds:
                break
            opening = seconds / 5 if prober.cover in favoured else 0
            allowed = min(seconds / 2, _SHARE * best.seconds) if best.probes else opening
            prober.probe(width, max(_LEAST_PATIENCE, allowed), _BEATEN * best.wary)
            best = min(probers, key=lambda prober: prober.wary)
            if _stake(best, probers) < _WORTH_A_RACE:
                return Entry(best.cover, best.seconds, probed=True)
        if not best.probes:
            return None
        if best.seconds > 1e4 * HOPELESS_SECONDS:
            return Entry(best.cover, best.seconds, probed=True)
        stake = _stake(best, probers)
        rivals = [p for p in probers if not p.probes or p.seconds < _BEATEN * stake]
        settled = width > 4 and rivals == [best]
        if settled or 2 * (monotonic() - began) > min(seconds, _SHARE * stake) or width > 30:
            return Entry(best.cover, best.seconds, probed=True)
        width += 1 + width // 3


def _stake(best: Prober, probers: list[Prober]) -> float:
    """The seconds that the race may take its share of, by the probes that are trusted."""
    trusted = (p.seconds for p in probers if p.probes and not has_long_tail(p.cover))
    return min(trusted, default=best.seconds)
