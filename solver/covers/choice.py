"""Covers by name, and the cheapest one for a case by the formulas."""

from contextlib import suppress

from solver.covers.by_codes import CodeCover
from solver.covers.by_orbits import OrbitCover
from solver.covers.by_partials import PartialCover
from solver.covers.by_patterns import LONGEST, MirroredCover
from solver.covers.by_places import PlaceCover
from solver.covers.by_rows import RowCover
from solver.covers.by_supports import SupportCover
from solver.covers.by_tetrads import ORDERS, TetradCover
from solver.covers.cover import CandidateGraph, Cover, build_graphs
from solver.covers.structured_codes import StructuredCodeCover
from solver.errors import InputError
from solver.problem.problem import Problem
from solver.problem.restriction import Restriction
from solver.work.engine import inline_engine

MODULI = {"F3": 3, "Z4": 4, "F5": 5, "F7": 7}
_ORDINARY = (SupportCover.name, PartialCover.name, TetradCover.name)
COVERS = ("auto", *MODULI, *_ORDINARY)
_STRUCTURED = (MirroredCover.name, PlaceCover.name)
DIRECT_ORDER = 12
"""To this order, a structure is searched for directly without a race."""
_MOST_SIGNS = 13  # past this weight, signing a pattern takes too long
_LARGE_BUNDLE = 8  # rows; a smaller one is a better start than a tetrad
DERIVED = "derived"
"""For a structure: the ordinary list by `auto`, and the structured one from it."""


def named_cover(name: str, n: int, k: int, prime: int | None = None) -> Cover:
    if name == OrbitCover.name:
        if not prime:
            raise InputError("cover=orbits needs an automorphism; add automorphism=P")
        return OrbitCover(n, k, prime)
    if name not in COVERS[1:]:
        raise InputError(f"unknown cover {name!r}; choose from {', '.join(COVERS)}")
    if prime:
        raise InputError(f"automorphism= has a cover of its own; leave cover={name} out")
    if name in MODULI:
        return CodeCover(MODULI[name], n, k)
    if name == TetradCover.name:
        return TetradCover(n, k)
    return SupportCover(n, k) if name == "supports" else PartialCover(n, k)


def seconds(cover: Cover) -> float:
    return cover.build_seconds() + cover.search_seconds()


def choose_cover(n: int, k: int, name: str = "auto", prime: int | None = None) -> Cover:
    """The named cover, or for "auto" the first of `feasible_covers`. Needs k <= n.

    Raises InputError if it cannot be built.
    """
    return formula_cover(Problem(n, k, Restriction(prime)), name)


def feasible_covers(n: int, k: int) -> list[Cover]:
    """Those with few graphs, the cheapest by the formulas first, and then the cover by partials."""
    feasible = []
    for name in *(name for name, m in MODULI.items() if k % m == 0), "supports":
        with suppress(InputError):
            feasible.append(choose_cover(n, k, name))
    return [*sorted(feasible, key=seconds), PartialCover(n, k)]


def is_derived(problem: Problem, name: str) -> bool:
    """Whether this cover gives a structured list by way of the ordinary one."""
    if not problem.congruent or problem.conditions:
        return False
    by_orbits = name == "auto" and problem.restriction.automorphism
    return bool(by_orbits or name in (DERIVED, *_ORDINARY, OrbitCover.name))


def problem_cover(problem: Problem, name: str) -> Cover:
    """The named cover that searches the problem itself. Raises InputError if there is none."""
    if problem.conditions:
        only_places = all(each.option == "template" for each in problem.conditions)
        own: Cover = PlaceCover(problem) if only_places else RowCover(problem)
        if name not in ("auto", own.name):
            option = problem.conditions[0].option
            raise InputError(f"{option}= has a cover of its own; leave cover={name} out")
        return own
    if problem.congruent and name == PlaceCover.name:
        return PlaceCover(problem)
    if problem.congruent and name == MirroredCover.name:
        return MirroredCover(problem)
    if problem.congruent and name in MODULI:
        return StructuredCodeCover(MODULI[name], problem)
    if name in (DERIVED, *_STRUCTURED) or (problem.congruent and is_derived(problem, name)):
        raise InputError(f"cover={name} does not search {problem}; use cover=auto")
    return named_cover(name, problem.n, problem.k, problem.restriction.automorphism)


def check_cover(problem: Problem, name: str) -> None:
    """Raises InputError unless the cover's name suits the problem."""
    if is_derived(problem, name):
        problem, name = problem.ordinary, "auto" if name == DERIVED else name
    if name != "auto":
        problem_cover(problem, name)


def rival_covers(problem: Problem) -> list[Cover]:
    """Those that `auto` chooses among to search the problem itself, the likeliest first."""
    n, k, prime = problem.n, problem.k, problem.restriction.automorphism
    if problem.conditions:
        return [problem_cover(problem, "auto")]
    if not problem.congruent:
        return [OrbitCover(n, k, prime)] if prime else feasible_covers(n, k)
    names = [c.name for c in feasible_covers(n, k) if c.name in MODULI and not c.build_seconds()]
    if DIRECT_ORDER < n <= LONGEST and k <= _MOST_SIGNS:
        names.append(MirroredCover.name)
    return [problem_cover(problem, name) for name in (*names, PlaceCover.name)]


def suits_patterns(problem: Problem) -> bool:
    """Whether `patterns` is known to be quick for a structure, so that no race is needed."""
    return 16 <= problem.n <= 20 and 8 <= problem.k <= min(problem.n - 6, _MOST_SIGNS)


def suits_tetrads(n: int, k: int) -> bool:
    """The same for `tetrads`. If 4 divides k, the rank modulo 2 is lower, and the seeds many."""
    return n in ORDERS and k % 4 == 2 and min(k, n - k) >= _LARGE_BUNDLE


def formula_cover(problem: Problem, name: str) -> Cover:
    """The named one, or for "auto" the first rival. Raises InputError if it cannot be built."""
    cover = rival_covers(problem)[0] if name == "auto" else problem_cover(problem, name)
    cover.check_feasible()
    return cover


def cover_graphs(cover: Cover) -> list[CandidateGraph]:
    """The graphs, built in this process if they are not stored."""
    return build_graphs(cover, inline_engine())
