"""Plans race by probes, for a small part of the time that the best needs."""

from dataclasses import replace
from time import monotonic

from solver import tuning
from solver.planning.plan import Plan
from solver.planning.probes import Prober
from solver.search.method import Method

_BEYOND_COMPARING = 1e11  # seconds


def _entered(plan: Plan) -> Prober:
    """The backends that take long over each cube rank the covers as `sat` does."""
    backend = "clique" if plan.method.backend == "clique" else "sat"
    return Prober(replace(plan, method=Method(backend, rules=plan.method.rules)))


def _wary(prober: Prober) -> float:
    """Gives the seconds by which plans are compared."""
    plan = prober.plan
    tail = tuning.LONG_TAIL if plan.cover.long_tail else 1
    direct = tuning.DIRECT_HANDICAP if plan.problem.congruent and not plan.derived else 1
    return prober.seconds * tail * direct


def _stake(best: Prober, probers: list[Prober]) -> float:
    """Gives the seconds that the race may take its share of, by the probes that are trusted."""
    trusted = (_wary(p) for p in probers if p.probes and not p.plan.cover.long_tail)
    return min(trusted, default=best.seconds)


def _winner(probers: list[Prober], seconds: float) -> Prober:
    """Rounds of probes grow wider until one plan is well ahead, or the time is spent."""
    began, width, best, beaten = monotonic(), 3, probers[0], tuning.BEATEN
    while True:
        for prober in probers:
            if width > 4 and len(prober.probes) > 1 and _wary(prober) > beaten * _wary(best):
                continue
            if best.probes and monotonic() > began + seconds:
                break
            allowed = min(seconds / 2, tuning.RACE_SHARE * best.seconds) if best.probes else 0
            prober.probe(width, max(tuning.LEAST_PATIENCE, allowed), beaten * _wary(best))
            best = min(probers, key=_wary)
            if _stake(best, probers) < tuning.WORTH_A_RACE:
                return best
        stake = _stake(best, probers)
        close = [p for p in probers if not p.probes or p.seconds < beaten * stake]
        spent = 2 * (monotonic() - began) > min(seconds, tuning.RACE_SHARE * stake)
        settled = width > 4 and close == [best]
        if settled or spent or width > 30 or best.seconds > _BEYOND_COMPARING:
            return best
        width += 1 + width // 3


def race(plans: list[Plan], seconds: float) -> tuple[Plan, float] | None:
    """Gives the quickest, with its seconds on one core; None if no probe fits.

    Direct searches go first, since an easy one ends the race. Then the favourite bounds the time
    that is spent on the rest.
    """
    ordered = sorted(plans, key=lambda plan: (plan.derived, not plan.cover.favourite))
    probers = list(map(_entered, ordered))
    best = _winner(probers, seconds)
    return (ordered[probers.index(best)], best.seconds) if best.probes else None
