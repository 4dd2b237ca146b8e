"""Equivalence and congruence: groups, witnesses, and one matrix per class."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solver.errors import InputError
from solver.matrices import canonical, congruence, nauty
from solver.matrices.blocks import block_orders, joined_indices
from solver.matrices.canonical import is_congruence
from solver.matrices.deadline import Deadline
from solver.matrices.invariants import pattern_counts
from solver.matrices.matrix import Matrix, as_weighing, chunks, plural, stacks, weight
from solver.matrices.packed import NARROW_ORDER
from solver.matrices.signed import (
    carrying,
    monomial,
    rearranged,
)


@dataclass(frozen=True, eq=False, repr=False)
class Group:
    """Aut(W), the pairs (P, Q) of signed permutation matrices with P·W·Q = W.

    Under congruence, those with Q = Pᵀ.
    """

    order: int
    generators: list[tuple[Matrix, Matrix]]

    def __repr__(self) -> str:
        return f"<group of order {self.order}, with {plural(len(self.generators), 'generator')}>"


@dataclass(frozen=True, eq=False, repr=False)
class Equivalence:
    """True if A = P·B·Q, or A = P·Bᵀ·Q when `transposed`. Otherwise false, with a `reason`."""

    P: Matrix | None = None
    Q: Matrix | None = None
    transposed: bool = False
    reason: str = ""

    def __bool__(self) -> bool:
        return self.P is not None

    def __repr__(self) -> str:
        return f"<A = P·B{'ᵀ' * self.transposed}·Q>" if self else f"<no: {self.reason}>"


def automorphism_group(
    W: ArrayLike, *, under: str = "equivalence", timeout: float | None = None
) -> Group:
    """The exact order of Aut(W), and generators. Raises IncompleteError after `timeout` seconds.

    With `under="congruence"`, the group of the P with P·W·Pᵀ = W.

    >>> automorphism_group([[1, 1], [1, -1]]).order
    8
    """
    matrix = as_weighing(W)
    group = congruence.group if is_congruence(under) else nauty.group
    order, moves = Deadline(timeout).run(len(matrix), group, matrix)
    return Group(order, [(monomial(rows), monomial(cols).T) for rows, cols in moves])


def _difference(A: Matrix, B: Matrix, congruent: bool) -> str:
    """A cheap invariant that tells A from B, if there is one."""
    if (len(A), weight(A)) != (len(B), weight(B)):
        return f"one is a W({len(A)},{weight(A)}) and the other a W({len(B)},{weight(B)})"
    a, b = ("+".join(map(str, orders)) for orders in block_orders(np.array([A, B])))
    if a != b:
        return f"their blocks have orders {a} and {b}"
    if congruent:
        if A.trace() != B.trace():
            return f"their traces are {A.trace()} and {B.trace()}"
        a, b = ("+".join(map(str, o)) for o in block_orders(joined_indices(np.array([A, B]))))
        if a != b:
            return f"their connected components have orders {a} and {b}"
    for side, first, second in (("rows", A, B), ("columns", A.T, B.T)):
        ours, theirs = pattern_counts(first), pattern_counts(second)
        for pattern in sorted(ours | theirs):
            if ours[pattern] != theirs[pattern]:
                shown = ",".join(map(str, pattern))
                counts = f"{ours[pattern]} and {theirs[pattern]}"
                return f"they have {counts} {side} with the intersection pattern ({shown})"
    return ""


def _compare(A: Matrix, B: Matrix, transpose: bool, congruent: bool) -> Equivalence:
    reasons, a = [], None
    label = congruence.label if congruent else nauty.label
    forms = "under congruence" if congruent else "of their designs D(W)"
    for transposed in (False, True)[: 1 + transpose]:
        other = B.T if transposed else B
        reason = _difference(A, other, congruent)
        if not reason:
            a, b = a or label(A), label(other)
            if np.array_equal(a.form, b.form):
                rows, columns = carrying(b.rows, a.rows), carrying(b.columns, a.columns)
                if not np.array_equal(rearranged(other, rows, columns), A):
                    raise AssertionError("the canonical forms agree, but the witness fails")
                return Equivalence(monomial(rows), monomial(columns).T, transposed)
        reasons.append(reason or f"the canonical forms {forms} differ")
    return Equivalence(reason="; after transposing the second, ".join(dict.fromkeys(reasons)))


def equivalence(
    A: ArrayLike,
    B: ArrayLike,
    *,
    transpose: bool = False,
    under: str = "equivalence",
    timeout: float | None = None,
) -> Equivalence:
    """Decides whether A is equivalent to B, or with `transpose` to B or its transpose.

    With `under="congruence"`, Q must be Pᵀ: signed graphs are then switching isomorphic.

    >>> A, B = np.array([[1, 1], [1, -1]]), np.array([[1, -1], [1, 1]])
    >>> answer = equivalence(A, B)
    >>> bool(answer), (answer.P @ B @ answer.Q).tolist()
    (True, [[1, 1], [1, -1]])
    >>> equivalence(A, np.eye(2)).reason
    'one is a W(2,2) and the other a W(2,1)'
    """
    first, second = as_weighing(A), as_weighing(B)
    order = min(len(first), len(second))
    return Deadline(timeout).run(order, _compare, first, second, transpose, is_congruence(under))


def class_keys(stack: Matrix, deadline: Deadline, congruent: bool = False) -> list[bytes]:
    """Keys that are equal exactly for equivalent weighing matrices, by the quickest route."""
    n = stack.shape[1]
    if congruent or n > NARROW_ORDER:
        certificates = congruence.certificates if congruent else nauty.certificates
        # Small enough to look at the clock often, or large enough to be worth a process.
        parts = chunks(stack, 1 << 13 if n <= 24 else 1 << 22)
        return [key for part in parts for key in deadline.run(n, certificates, part)]
    if deadline.left() is not None and n > 24:
        return deadline.run(n, canonical.class_keys, np.ascontiguousarray(stack))
    keys = []
    for part in chunks(stack, 1 << 16):
        deadline.left()
        keys += canonical.class_keys(np.ascontiguousarray(part))
    return keys


def partition(
    matrices: Sequence[Matrix], transpose: bool, deadline: Deadline, congruent: bool = False
) -> list[list[int]]:
    """The positions of the weighing matrices, class by class, in the order of first appearance."""
    classes: list[list[int]] = []
    for positions, stack in stacks(matrices):
        members: dict[bytes, list[int]] = {}
        for position, key in zip(positions, class_keys(stack, deadline, congruent), strict=True):
            members.setdefault(key, []).append(position)
        if transpose:
            firsts = np.array([matrices[group[0]].T for group in members.values()])
            for key, mirror in zip(
                list(members), class_keys(firsts, deadline, congruent), strict=True
            ):
                if key != mirror and key in members and mirror in members:
                    members[key] = sorted(members[key] + members.pop(mirror))
        classes += members.values()
    return sorted(classes)


def dedupe(
    matrices: Iterable[ArrayLike],
    *,
    transpose: bool = False,
    under: str = "equivalence",
    timeout: float | None = None,
) -> list[Matrix]:
    """The first matrix of each class. With `transpose`, a matrix and its transpose count as one.

    With `under="congruence"`, the classes are those under W ↦ PWPᵀ.

    >>> len(dedupe([[[1, 1], [1, -1]], [[1, 0], [0, 1]], [[-1, 1], [1, 1]]]))
    2
    """
    deadline, congruent, valid = Deadline(timeout), is_congruence(under), []
    for position, W in enumerate(matrices):
        try:
            valid.append(as_weighing(W))
        except InputError as error:
            raise InputError(f"the matrix at index {position}: {error}") from None
    return [valid[members[0]] for members in partition(valid, transpose, deadline, congruent)]
