"""From what `cover=` says to a plan. `auto` consults one table, and then holds one race."""

from collections.abc import Container
from contextlib import suppress
from math import inf
from typing import NamedTuple

from solver import tuning
from solver.covers.cover import Need
from solver.errors import InputError
from solver.planning.plan import AUTO, COVERS, DERIVED, Plan
from solver.planning.racing import race
from solver.problem.conditions import UNKNOWN
from solver.problem.problem import Problem
from solver.search.method import Method

HOPELESS_SECONDS = 1e7  # four months of one core
_HOPELESS_BY_FORMULA = 1e10
_HADAMARD_TAIL = 20  # the race's few probes seldom meet the rare seeds that hold the matrices


class Measured(NamedTuple):
    """In these cases the cover is known to be the quickest, and a race would miss that."""

    cover: str
    need: Need
    orders: Container[int]
    weights: Container[int]
    fewest_zeros: int = 0


MEASURED = (
    Measured("supports", Need.ORDINARY, range(17, 65), range(1, 6)),
    Measured("F3", Need.ORDINARY, range(17, 25), (9,)),
    Measured("tetrads", Need.ORDINARY, (18, 20), (10,)),
    Measured("parity", Need.ORDINARY, (20,), (11,)),
    Measured("Z4", Need.ORDINARY, (20,), (12,)),
    Measured("partials", Need.ORDINARY, (20,), (14,)),
    Measured("twins", Need.ORDINARY, (22,), (16,)),
    Measured("patterns", Need.STRUCTURE, range(16, 21), range(8, 14), fewest_zeros=6),
    Measured(DERIVED, Need.STRUCTURE, range(17, 65), range(1, 7)),
)


class Decision(NamedTuple):
    plan: Plan
    seconds: float
    """A guess, for one core; 0 for want of one."""
    hopeless: bool = False
    """Whether `auto` should refuse to begin."""


def _measured(problem: Problem) -> str | None:
    n, k, need = problem.n, problem.k, Need.of(problem)
    for row in MEASURED if tuning.MEASURED_CHOICES else ():
        if row.need == need and n in row.orders and k in row.weights and n - k >= row.fewest_zeros:
            return row.cover
    return None


def named(problem: Problem, name: str, method: Method, derived: bool = False) -> Plan:
    """Gives the plan as `cover=` names it. Its cover is still AUTO if that is left to choose.

    A structure is derived if `derived` is set, or if the cover cannot search for it.
    Raises InputError unless the cover serves the problem.
    """
    structured = Need.of(problem) == Need.STRUCTURE
    if structured and name == DERIVED:
        name, derived = AUTO, True
    if name == AUTO:
        derived = derived or bool(problem.restriction.automorphism)
    elif name in COVERS:
        derived = derived or Need.STRUCTURE not in COVERS[name].serves
    plan = Plan(problem, name, structured and derived, method)
    if name != AUTO:
        _ = plan.cover
    return plan


def rivals(asked: Plan) -> list[Plan]:
    """Gives the plans that `asked` leaves open and that fit in memory, or raises InputError.

    Those with fitted formulas come first, from the cheapest.
    """
    plans, need, refusal = [], Need.of(asked.search.problem), None
    open_names = [name for name, cover in COVERS.items() if need in cover.serves]
    for name in open_names if asked.cover_name == AUTO else [asked.cover_name]:
        try:
            plan = Plan(asked.problem, name, asked.derived, asked.method)
            plan.cover.check_feasible()
            plans += [plan] * (plan.cover.races or asked.cover_name != AUTO or need == Need.COMPLEX)
        except InputError as error:
            refusal = error
    if refusal and not plans:
        raise refusal
    return sorted(plans, key=lambda plan: plan.cover.seconds() if plan.cover.fitted else inf)


def likeliest(plans: list[Plan]) -> Plan:
    """This one is taken if no probe fits."""
    return next((plan for plan in plans if plan.cover.favourite), plans[-1])


def _is_hopeless(plans: list[Plan], seconds: float, probed: bool) -> bool:
    """The probes are few, so the formulas must agree with them."""
    problem = plans[0].problem
    if template := problem.condition("template"):
        # The formulas know nothing of a template, so they speak only of a nearly empty one.
        return seconds > HOPELESS_SECONDS and (probed or (template.table == UNKNOWN).mean() > 0.85)
    seconds *= _HADAMARD_TAIL if problem.k == problem.n else 1
    formulas = (plan.cover.seconds() for plan in plans if plan.cover.fitted)
    return seconds > HOPELESS_SECONDS and min(formulas, default=inf) > _HOPELESS_BY_FORMULA


def choose(asked: Plan, seconds: float) -> Decision:
    """Settles the cover. A race takes about `seconds` at most. Raises InputError."""
    plans, problem, method = rivals(asked), asked.search.problem, asked.method
    first, need, split = plans[0], Need.of(problem), method.leaf()[1] < inf
    guess = first.cover.seconds()
    if need == Need.OBLONG:
        easy = True
    elif need == Need.STRUCTURE:
        easy = problem.n <= tuning.DIRECT_ORDER
    else:
        easy = problem.n <= tuning.EASY_ORDER and guess < tuning.EASY_SECONDS
    if asked.cover_name != AUTO or easy or need in (Need.AUTOMORPHISM, Need.ROWS):
        return Decision(first, guess if first.cover.fitted else 0)
    if split and (name := _measured(problem)):
        with suppress(InputError):  # it may not fit in this machine's memory
            return choose(named(asked.problem, name, method, asked.derived), seconds)
    if need == Need.STRUCTURE:
        derived = rivals(named(problem, _measured(problem.ordinary) or AUTO, method, derived=True))
        plans = plans + derived if split else derived
    if split and seconds and (winner := race(plans, seconds)):
        return Decision(*winner, _is_hopeless(plans, winner[1], probed=True))
    small = (plan for plan in plans if plan.cover.rows() <= tuning.MOST_UNSPLIT_ROWS)
    plan = likeliest(plans) if split else next(small, plans[0])
    return Decision(plan, guess := plan.cover.seconds(), _is_hopeless(plans, guess, probed=False))
