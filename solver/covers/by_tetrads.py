"""The cover by tetrads, for an even weight and an even order up to 20.

Its seeds are rows whose supports are dependent modulo 2; see native/rules/dependencies.hpp. Every
matrix has such rows, and few other sets of orthogonal rows are like them.
"""

from collections import Counter
from itertools import combinations

import numpy as np

from solver.codes import Code, binary, check_list
from solver.covers.by_partials import PartialCover
from solver.covers.cover import Certified
from solver.covers.partials import D6, TETRAD, PartialMatrices, SeedKind
from solver.errors import Fault, InputError
from solver.problem.problem import Problem
from solver.work.engine import Engine, Memory

_ORDERS = range(6, 21, 2)
_KINDS = {D6: ("d6s", 6), TETRAD: ("tetrads", 4)}  # the name, and the rows of a seed


def _kind_needed(code: Code) -> int:
    """The kind of seed that a matrix is sure to hold if its columns lie in this code."""
    basis = code.generator.astype(int)
    words = (np.arange(1 << len(basis))[:, None] >> np.arange(len(basis)) & 1) @ basis % 2
    tetrads = words[words.sum(axis=1) == 4]
    if any(a @ b == 2 for a, b in combinations(tetrads, 2)):
        return D6
    if code.n == 20 and (tetrads.sum(axis=0) == 1).all():
        return TETRAD
    raise Fault("a self-dual binary code has no seed among its words")


class TetradCover(PartialCover):
    names = ("tetrads",)
    races = False  # it is quick only where bundles are large and the rank modulo 2 is high

    def __init__(self, problem: Problem, name: str | None = None) -> None:
        super().__init__(problem, name)
        n, k = self.n, self.k
        if n not in _ORDERS or k % 2:
            raise InputError(
                f"cover=tetrads needs an even weight and an even order from {_ORDERS[0]} to "
                f"{_ORDERS[-1]}; use cover=auto"
            )
        kinds = (D6, TETRAD) if n == _ORDERS[-1] else (D6,)
        self.families = [PartialMatrices(SeedKind(n, k, kind), _KINDS[kind][1]) for kind in kinds]

    def certify(self, engine: Engine, memory: Memory | None) -> Certified:
        """The codes say which kinds of seeds there must be, whatever the cover has built."""
        listed, details = binary.binary_codes(self.n), []
        if fault := check_list(2, self.n, listed):
            raise Fault(fault)
        depths = {family.kind.seeds: family.depth for family in self.families}
        for kind, codes in sorted(Counter(map(_kind_needed, listed)).items()):
            name, rows = _KINDS[kind]
            details.append(f"{codes} of {len(listed)} binary codes call for {name}")
            if depths.get(kind) != rows:
                raise Fault(f"{details[-1]}, but the cover has no such seeds")
        certified = super().certify(engine, memory)
        return certified._replace(detail="; ".join([*details, certified.detail]))
