"""Constraints as CNF: with native cardinality constraints, or as clauses alone."""

from dataclasses import dataclass, replace
from itertools import combinations
from operator import neg

from solver.encodings.constraints import Clause, Constraints


@dataclass
class Cnf:
    """The clauses, and for each i: at most `bounds[i]` of the literals `groups[i]` are true."""

    variables: int
    clauses: list[Clause]
    groups: list[list[int]]
    bounds: list[int]


def cardinality_cnf(stated: Constraints) -> Cnf:
    cnf = Cnf(stated.variables, [*stated.clauses], [*stated.conflicts], [1] * len(stated.conflicts))
    for members, need in stated.at_least + stated.exactly:
        if need > len(members):
            cnf.clauses.append([])
        elif need == 1:
            cnf.clauses.append(members)
        elif need:  # at most so many of their negations are true
            cnf.groups.append([-member for member in members])
            cnf.bounds.append(len(members) - need)
    for members, count in stated.exactly:
        if count < len(members):
            cnf.groups.append(members)
            cnf.bounds.append(count)
    return cnf


def _at_least(members: list[int], need: int, cnf: Cnf) -> None:
    """A counter whose variables say, in both directions, that so many members so far are true."""
    reached: dict[int, int] = {}
    for seen, x in enumerate(members, 1):
        before, reached = reached, {}
        for count in range(max(1, need - len(members) + seen), min(need, seen) + 1):
            cnf.variables += 1
            now = reached[count] = cnf.variables
            already = [before[count]] if count < seen else []
            one_less = [before[count - 1]] if count > 1 else []
            cnf.clauses += ([-now, *already, each] for each in (x, *one_less))
            cnf.clauses += [[now, -x, *map(neg, one_less)], *([now, -each] for each in already)]
    cnf.clauses.append([reached[need]] if need in reached else [])


def listable_cnf(stated: Constraints) -> Cnf:
    """Clauses alone, for a solver that may list all models.

    A count that a solution exceeds would leave the counter of `pure_cnf` many values.
    """
    loose = [(members, need) for members, need in stated.at_least if 1 < need < len(members)]
    others = [count for count in stated.at_least if count not in loose]
    cnf = pure_cnf(replace(stated, at_least=others))
    for members, need in loose:
        _at_least(members, need, cnf)
    return cnf


def pure_cnf(stated: Constraints) -> Cnf:
    """Clauses alone. The counters' variables are not fixed by the rows: project on the rows."""
    from pysat.card import CardEnc, EncType  # slow to import, and the default engine needs none

    mixed = cardinality_cnf(stated)
    pure = Cnf(mixed.variables, mixed.clauses, [], [])
    pairs: dict[tuple[int, int], None] = {}
    for literals, bound in zip(mixed.groups, mixed.bounds, strict=True):
        if bound == 0:
            pure.clauses += ([-literal] for literal in literals)
        elif bound == 1:
            pairs.update(dict.fromkeys(combinations(sorted(map(neg, literals)), 2)))
        else:
            counter = CardEnc.atmost(literals, bound, pure.variables, encoding=EncType.seqcounter)
            pure.clauses += counter.clauses
            pure.variables = max(pure.variables, counter.nv)
    pure.clauses += map(list, pairs)
    return pure
