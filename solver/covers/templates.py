"""A problem's template and structure, as the core's places."""

import numpy as np

from solver.matrices.packed import Rows, core, pack
from solver.native._core import Places
from solver.problem.conditions import EITHER_SIGN, SYMBOLS, UNKNOWN
from solver.problem.linear import Table
from solver.problem.problem import Problem


def _mirrored(table: Table, sign: int) -> Table | None:
    """With what Wᵀ = sW adds; None if the two triangles disagree."""
    other = np.where(table <= 1, sign * table, table).T
    finer, coarser = np.minimum(table, other), np.maximum(table, other)
    agree = (finer == coarser) | (coarser == UNKNOWN) | ((coarser == EITHER_SIGN) & (finer != 0))
    return finer if agree.all() else None


def _tightened(table: Table, k: int) -> Table:
    """A line that has all its zeros, or all its other entries, has no unknown ones."""
    table, n = table.copy(), len(table)
    while True:
        before = table.copy()
        for lines in table, table.T:
            unknown = lines == UNKNOWN
            zeros = (lines == 0).sum(axis=1, keepdims=True)
            lines[unknown & (zeros >= n - k)] = EITHER_SIGN
            lines[unknown & (n - zeros - unknown.sum(axis=1, keepdims=True) >= k)] = 0
        if (table == before).all():
            return table


def template_of(problem: Problem) -> Table | None:
    """All that is known of the entries; None if no matrix can fit."""
    given, wanted = problem.condition("template"), problem.restriction
    table = given.table.copy() if given else np.full((problem.n, problem.n), UNKNOWN, np.int8)
    if wanted.zero_diagonal:
        if not np.isin(table.diagonal(), (0, UNKNOWN)).all():
            return None
        np.fill_diagonal(table, 0)
    mirrored = _mirrored(table, wanted.sign) if wanted.sign else table
    if mirrored is None or not given:
        return mirrored
    table = _tightened(mirrored, problem.k)
    return _mirrored(table, wanted.sign) if wanted.sign else table


def lines_of(table: Table) -> Rows:
    """For each line in turn, the points that it may hold and the columns that must be non-zero."""
    plus, minus, nonzero = (
        pack(mask.astype(np.int8)).view(np.uint8)
        for mask in (table > 0, (table < 0) | (table > 1), (table != 0) & (table != UNKNOWN))
    )
    kind = pack(table[:1]).dtype
    return np.stack([(plus | minus << 1).view(kind), nonzero.view(kind)], axis=1).ravel()


def template_text(lines: Rows, n: int) -> list[str]:
    """The lines as a template's file has them."""
    plus, minus = (np.unpackbits(lines.view(np.uint8), bitorder="little")[s::2] for s in (0, 1))
    plus, minus = (bits.reshape(n, 2, -1)[:, :, :n].astype(int) for bits in (plus, minus))
    table = np.where(plus[:, 0] & minus[:, 0], UNKNOWN - plus[:, 1], plus[:, 0] - minus[:, 0])
    return ["".join(SYMBOLS[entry] for entry in line) for line in table.tolist()]


def lines_from_text(text: list[str]) -> Rows:
    return lines_of(np.array([[(SYMBOLS.index(c) + 1) % 5 - 1 for c in line] for line in text]))


def places_of(problem: Problem) -> Places | None:
    """None if the problem ties no row to a place."""
    if not problem.congruent and not problem.condition("template"):
        return None
    table = template_of(problem)
    lines = lines_of(np.zeros((problem.n, problem.n), np.int8) if table is None else table)
    return core(problem.n).Places(lines, problem.restriction.sign, False)
