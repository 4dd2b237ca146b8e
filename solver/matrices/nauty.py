"""Canonical forms and groups by pynauty alone, for any order. Nothing here uses the native core.

nauty is slow on graphs with many components, so it sees one indecomposable block at a time.
Every argument must be a weighing matrix.
"""

from dataclasses import dataclass
from math import factorial
from typing import Any, TypeAlias

import numpy as np
import pynauty
from numpy.typing import NDArray

from solver.matrices.blocks import components
from solver.matrices.deadline import Deadline
from solver.matrices.graph import coloured_graph
from solver.matrices.matrix import Matrix, chunks, weight

# A signed permutation: ±j at place i says that place i takes ± row (or column) j, from 1.
Signed: TypeAlias = NDArray[np.int64]


def rearranged(W: Matrix, rows: Signed, columns: Signed) -> Matrix:
    signs = np.outer(np.sign(rows), np.sign(columns)).astype(np.int8)
    return np.asarray(W[np.abs(rows) - 1][:, np.abs(columns) - 1] * signs)


def monomial(signed: Signed) -> Matrix:
    """P such that P·W rearranges the rows of W; its transpose, on the right, does the columns."""
    P = np.zeros((len(signed), len(signed)), np.int8)
    P[np.arange(len(signed)), np.abs(signed) - 1] = np.sign(signed)
    return P


def _signed(vertices: list[int]) -> Signed:
    return np.array([-(v // 2 + 1) if v % 2 else v // 2 + 1 for v in vertices], np.int64)


def _after(first: Signed, second: Signed) -> Signed:
    """The rearrangement `first`, followed by `second`."""
    return np.asarray(first[np.abs(second) - 1] * np.sign(second))


@dataclass(frozen=True, eq=False)
class Labelling:
    """`form` is the canonical form, and equals rearranged(W, rows, columns) for the whole W."""

    form: Matrix
    rows: Signed
    columns: Signed


def _label_block(B: Matrix) -> Labelling:
    first: dict[int, int] = {}  # of a vertex and its negative, the one that nauty puts first
    for vertex in pynauty.canon_label(coloured_graph(B)):
        first.setdefault(vertex // 2, vertex)
    order, n = list(first.values()), len(B)
    rows, columns = _signed(order[:n]), _signed([vertex - 2 * n for vertex in order[n:]])
    return Labelling(rearranged(B, rows, columns), rows, columns)


def _label_blocks(W: Matrix) -> list[Labelling]:
    """The blocks' canonical forms, sorted, each with its place in W."""
    places = components(W) if 2 * weight(W) <= len(W) else []  # no block is smaller than k
    if len(places) <= 1:
        return [_label_block(W)]
    found = []
    for rows, columns in places:
        own = _label_block(W[np.ix_(rows, columns)])
        rows, columns = _after(rows + 1, own.rows), _after(columns + 1, own.columns)
        found.append(Labelling(own.form, rows, columns))
    return sorted(found, key=lambda block: (len(block.form), block.form.tobytes()))


def label(W: Matrix) -> Labelling:
    parts = _label_blocks(W)
    if len(parts) == 1:
        return parts[0]
    rows = np.concatenate([part.rows for part in parts])
    columns = np.concatenate([part.columns for part in parts])
    return Labelling(rearranged(W, rows, columns), rows, columns)


def _exact_order(graph: Any, answer: Any) -> int:
    """The order of the group of which `answer` is nauty's account. Recolours the graph.

    nauty's order is exact until it takes an exponent, at 10^10. Past that, fix a vertex and
    multiply the order of its stabiliser by the length of its orbit.
    """
    index = 1
    while answer[2]:
        lengths = np.bincount(answer[3])
        vertex = int(lengths.argmax())
        index *= int(lengths[vertex])
        for cell in graph.vertex_coloring:
            cell.discard(vertex)
        graph.vertex_coloring.insert(0, {vertex})
        answer = pynauty.autgrp(graph)
    return index * round(float(answer[1]))


def _block_group(B: Matrix) -> tuple[int, list[tuple[Signed, Signed]]]:
    graph, n = coloured_graph(B), len(B)
    answer = pynauty.autgrp(graph)
    generators = [
        (_signed(images[: 2 * n : 2]), _signed([v - 2 * n for v in images[2 * n :: 2]]))
        for images in answer[0]
    ]
    return _exact_order(graph, answer), generators


def _moving(n: int, sources: Signed, targets: Signed) -> Signed:
    """The signed permutation that puts `sources` in the places `targets` and fixes the rest."""
    signed = np.arange(1, n + 1)
    signed[np.abs(targets) - 1] = sources * np.sign(targets)
    return signed


def carrying(sources: Signed, targets: Signed) -> Signed:
    """The rearrangement `sources`, followed by the inverse of `targets`."""
    return _moving(len(sources), sources, targets)


def group(W: Matrix) -> tuple[int, list[tuple[Signed, Signed]]]:
    """|Aut(W)| and generators (rows, columns), each with rearranged(W, rows, columns) = W."""
    n = len(W)
    if 2 * weight(W) > n or len(components(W)) == 1:
        return _block_group(W)
    kinds: dict[bytes, list[Labelling]] = {}
    for block in _label_blocks(W):
        kinds.setdefault(block.form.tobytes(), []).append(block)
    order, generators = 1, []
    for copies in kinds.values():  # the group is a product of wreath products
        first = copies[0]
        size, own = _block_group(first.form)
        order *= size ** len(copies) * factorial(len(copies))
        for rows, columns in own:
            rows, columns = _after(first.rows, rows), _after(first.columns, columns)
            generators.append((_moving(n, rows, first.rows), _moving(n, columns, first.columns)))
        for length in sorted({2, len(copies)}) if len(copies) > 1 else ():
            rows = np.concatenate([copy.rows for copy in copies[:length]])
            columns = np.concatenate([copy.columns for copy in copies[:length]])
            step = len(first.form)
            generators.append(
                (
                    _moving(n, np.roll(rows, step), rows),
                    _moving(n, np.roll(columns, step), columns),
                )
            )
    return order, generators


def _certificates(stack: Matrix) -> list[bytes]:
    return [label(W).form.tobytes() for W in stack]


def _aut_orders(stack: Matrix) -> list[int]:
    return [group(W)[0] for W in stack]


def _parts(stack: Matrix) -> list[Matrix]:
    """Small enough to look at the clock often, or large enough to be worth a process."""
    return list(chunks(stack, 1 << 13 if stack.shape[1] <= 24 else 1 << 22))


def certificates(stack: Matrix, timeout: float | Deadline | None = None) -> list[bytes]:
    """Keys that are equal exactly for equivalent matrices. They may change with nauty's version."""
    deadline, n = Deadline.of(timeout), stack.shape[1]
    return [key for part in _parts(stack) for key in deadline.run(n, _certificates, part)]


def aut_orders(stack: Matrix, timeout: float | Deadline | None = None) -> list[int]:
    """The exact |Aut(W)| of each matrix."""
    deadline, n = Deadline.of(timeout), stack.shape[1]
    return [order for part in _parts(stack) for order in deadline.run(n, _aut_orders, part)]
