"""The patterns that |W| can be, up to row and column permutations, as a family.

A pattern is a 0/1 matrix with k ones in each line, in which parallel lines meet evenly. A partial
one is extended only by the rows of one must-meet set. Let N(X) count the ways to finish X with an
ordered list of d more rows. Each has exactly m rows in that set, so N(X) = d/m · Σ N(X + row) over
it. Weights are handed on by this rule, and only that of a whole pattern is the size of its class.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import comb, factorial, inf, prod

import numpy as np

from solver.generate.family import Extensions, RowFamily
from solver.matrices.packed import core, pack, to_keys


class PartialPatterns(RowFamily):
    """The builder and the check get the next rows from two listings that share little."""

    noun, tag = "partial patterns", 1

    def __init__(self, n: int, k: int) -> None:
        super().__init__(n, k, n, pack((np.arange(n) < k).astype(np.int8)).tobytes())

    def extend(self, members: Sequence[bytes]) -> Sequence[bytes]:
        return to_keys(core(self.n).extend_patterns(self.table(members), self.n, self.k))

    def extensions(self, member: bytes, seconds: float = inf) -> Extensions:
        """The census gives canonical forms already."""
        table = self.table([member])
        forms, edges, _ = core(self.n).pattern_census(table, self.n, self.k)
        _, meetings, places, ways = edges.T.tolist()
        share = Fraction(self.n - table.shape[1], max(meetings, default=1))
        return Extensions(to_keys(forms[places]), ways, share)

    def size(self, member: bytes) -> Fraction | None:
        """A whole pattern counts with its rows in every order."""
        if not self.is_finished(member):
            return Fraction(comb(self.n, self.k)) if member == self.root else None
        native, (pattern,) = core(self.n), self.table([member])
        columns = native.group_order(native.label_pattern(pattern, 0)[1]) // 2
        repeats = prod(map(factorial, Counter(pattern.tolist()).values()))
        return Fraction(factorial(self.n) ** 2, columns * repeats)

    def step_size(self, members: int) -> int:
        return 200
