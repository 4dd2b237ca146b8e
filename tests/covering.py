"""Covers and their graphs, without a run."""

from solver.planning.choice import choose, named, rivals
from solver.problem.problem import Problem
from solver.problem.restriction import Restriction
from solver.search.method import Method
from solver.work.engine import inline_engine

MODULI = {"F3": 3, "Z4": 4, "F5": 5, "F7": 7}


def plan_of(problem, name="auto", method=None):
    """For "auto", the cheapest by the formulas."""
    return rivals(named(problem, name, method or Method("clique")))[0]


def problem_cover(problem, name):
    return plan_of(problem, name).cover


def choose_cover(n, k, name="auto", prime=None):
    return problem_cover(Problem(n, k, Restriction(prime)), name)


def cover_graphs(cover):
    return cover.graphs(inline_engine())


def automatic(problem, backend="clique"):
    """What a run would choose."""
    return choose(named(problem, "auto", Method(backend)), 10)
