"""Predicting a run's time, classes and disk space from probes."""

import math
import statistics
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace

from solver.classes.store import line_width
from solver.covers import choice
from solver.covers.cover import Cover
from solver.errors import IncompleteError
from solver.runs import results
from solver.runs.probes import Prober
from solver.runs.racing import LONGEST, race, unprobed_choice
from solver.runs.request import Request, labeller_of
from solver.work.bounded import within
from solver.work.progress import Progress

_WIDTH = 8
_LEAST_PATIENCE = 0.5
_FEWEST_PROBES, _MOST_PROBES = 4, 400
_SHORT_SAMPLE, _LONGEST_SAMPLE = 2.0, 60.0
_GRACE = 0.5  # seconds for a probe that is under way when the sample should end
_UNSURE_FACTOR, _FORMULA_FACTOR = 30.0, 1e4


@dataclass(frozen=True)
class Estimate:
    """Times are for one core. The range is a factor: 1.5 and three standard errors of the mean.

    With no probes the time is unknown. The figures are then those of formulas, which can be wrong
    by any factor.
    """

    n: int
    k: int
    cover: str | None
    seconds: float
    low: float
    high: float
    cubes: float
    probes: int
    cover_seconds: float = 0
    search_seconds: float = 0
    listing_seconds: float = 0
    classes: float | None = None
    """None if the probes met no matrix."""
    store_bytes: float | None = None
    list_bytes: float | None = None
    derived: bool = False
    """Whether the figures are of the ordinary run, from which a structured list is derived."""


def _from_formulas(cover: Cover) -> Estimate:
    build, search = cover.build_seconds(), cover.search_seconds()
    total = max(build + search, _LEAST_PATIENCE)  # a quicker case would have had a probe
    low, high = total / _FORMULA_FACTOR, total * _FORMULA_FACTOR
    search = total - build
    return Estimate(cover.n, cover.k, cover.name, total, low, high, 0, 0, build, search)


def _from_probes(prober: Prober) -> Estimate:
    cover, probes, mean = prober.cover, prober.probes, prober.seconds
    n, k = cover.n, cover.k
    factor = _UNSURE_FACTOR
    if len(probes) >= _FEWEST_PROBES:
        spread = statistics.stdev(p.seconds for p in probes) / math.sqrt(len(probes))
        # A few cubes hold most of the work, and the probes' spread misses those that they miss.
        factor = 1.5 + 3 * spread / (mean or 1)
    build, search, listing, cubes, classes = map(
        prober.mean, ("cover", "search", "listing", "cubes", "classes")
    )
    sizes = (classes * (line_width(n) + 4), results.list_bytes(n, k, math.ceil(classes)))
    return Estimate(
        *(n, k, cover.name, mean, mean / factor, mean * factor, cubes, len(probes)),
        *(build, search, listing),
        *((classes, *sizes) if classes else (None, None, None)),
    )


def _estimates(request: Request, seconds: float | None, longest: float) -> Iterator[Estimate]:
    """Ever better ones, the first at once."""
    problem, name, began = request.problem, request.cover, time.monotonic()
    if derived := choice.is_derived(problem, name):
        problem, name = problem.ordinary, "auto" if name == choice.DERIVED else name
    cover = choice.formula_cover(problem, name)
    if name == "auto" and not problem.conditions and not problem.restriction.automorphism:
        yield replace(
            _from_formulas(unprobed_choice(choice.rival_covers(problem))), derived=derived
        )
        cover, _, raced, _ = race(problem, request.method, min(LONGEST, longest / 3))
        problem, derived = problem.ordinary if raced else problem, derived or raced
    yield replace(_from_formulas(cover), derived=derived)
    prober = Prober(cover, request.method, labeller_of(problem, cover), insistent=bool(seconds))
    width = 1  # until a probe has shown that wider ones fit
    while len(prober.probes) < _MOST_PROBES:
        start = time.monotonic()
        if not prober.probe(width, max(_LEAST_PATIENCE, began + longest - start)):
            break
        yield replace(_from_probes(prober), derived=derived)
        now = time.monotonic()
        if width < _WIDTH and (now - start) * 4 * _WIDTH < longest:
            width = _WIDTH
            continue
        due = max(prober.seconds / 20, min(_SHORT_SAMPLE, 3 * prober.seconds))
        enough = len(prober.probes) >= _FEWEST_PROBES and now - began > due
        if 2 * now - start > began + longest or (enough and not seconds):
            break


def estimate(request: Request, progress: Progress, seconds: float | None = None) -> Estimate:
    """Probes for `seconds`; by default for a twentieth of the predicted time, at most a minute.

    A short case gets more, since a few probes seldom meet a matrix, and so miss its labelling.
    """
    problem, timeout, began = request.problem, request.timeout or math.inf, time.monotonic()
    if problem.obstruction():
        return Estimate(
            problem.n, problem.k, None, 0, 0, 0, 0, 0, classes=0, store_bytes=0, list_bytes=0
        )
    longest, guess = min(seconds or _LONGEST_SAMPLE, timeout), None
    with closing(progress):
        for guess in within(min(longest + _GRACE, timeout), _estimates(request, seconds, longest)):
            if progress.due():
                progress.show("sampling", f"{guess.probes} probes")
    if guess is None or (guess.probes < 2 and time.monotonic() >= began + timeout):
        raise IncompleteError("too few cubes were sampled in the time limit; raise timeout=")
    return guess
