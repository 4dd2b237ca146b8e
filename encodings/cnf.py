"""Constraints as CNF: with native cardinality constraints, or as clauses alone."""

from dataclasses import dataclass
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

    def add_at_least(self, members: list[int], need: int) -> None:
        if need > len(members):
            self.clauses.append([])
        elif need == 1:
            self.clauses.append(members)
        elif need > 1:
            self.add_at_most(list(map(neg, members)), len(members) - need)

    def add_at_most(self, literals: list[int], bound: int) -> None:
        if bound < len(literals):
            self.groups.append(literals)
            self.bounds.append(bound)


def cardinality_cnf(stated: Constraints) -> Cnf:
    cnf = Cnf(stated.variables, [*stated.clauses], [*stated.conflicts], [1] * len(stated.conflicts))
    for members, need in stated.at_least:
        cnf.add_at_least(members, need)
    for members, count in stated.exactly:
        cnf.add_at_least(members, count)
        cnf.add_at_most(members, count)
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
