"""Canonical forms for stacks (count, n, n) of weighing matrices of order at most 32.

The core's exact test drops duplicates; nauty, on the graph D(W), picks each class's representative.
"""

import numpy as np
import pynauty
from numpy.typing import NDArray

from solver.matrices.packed import MAX_ORDER, pack, to_keys
from solver.native import _core

__all__ = ["MAX_ORDER", "aut_orders", "class_keys", "representatives"]

Stack = NDArray[np.int8]


def class_keys(stack: Stack) -> list[bytes]:
    """Equal exactly for equivalent matrices. A key is also a packed member of its class."""
    return to_keys(_core.canonical_forms(pack(stack)))


def aut_orders(stack: Stack) -> list[int]:
    """The number of pairs (P, Q) with PWQ = W, for each W."""
    return _core.aut_orders(pack(stack))


class _DesignGraph(pynauty.Graph):  # type: ignore[misc]
    """Skips pynauty's checks of its input, which cost more than nauty does."""

    directed = False
    adjacency_dict: dict[int, list[int]] = {}  # noqa: RUF012 (hides a property)
    vertex_coloring: list[set[int]] = []  # noqa: RUF012

    def __init__(self, n: int) -> None:
        self.number_of_vertices = 4 * n


def representatives(stack: Stack) -> Stack:
    """The matrix that stands for each one's class, read off the canonical D(W)."""
    count, n, _ = stack.shape
    graph = _DesignGraph(n)
    labels = bytearray()
    for rows in pack(stack):
        graph.adjacency_dict, graph.vertex_coloring = _core.design_graph(rows)
        labels.extend(pynauty.canon_label(graph))
    # Of each line's two vertices, the one that nauty puts first gives its place and its sign.
    place = np.frombuffer(labels, np.uint8).reshape(count, 4 * n).argsort(axis=1)
    plus, minus = place[:, 0::2], place[:, 1::2]
    sign = np.where(plus < minus, 1, -1).astype(np.int8)
    first = np.minimum(plus, minus)
    signed = stack * sign[:, None, :n] * sign[:, n:, None]
    columns, rows = first[:, :n].argsort(axis=1), first[:, n:].argsort(axis=1)
    every = np.arange(count)[:, None, None]
    return _tidy(signed[every, rows[:, :, None], columns[:, None, :]])


def _tidy(stack: Stack) -> Stack:
    """An equivalent stack that reads well: lines start with +1, and non-zero entries come first."""
    n = stack.shape[1]
    every = np.arange(len(stack))[:, None]
    place_values = 1 << np.arange(n - 1, -1, -1, dtype=np.int64)
    for _ in range(4):
        stack = stack.transpose(0, 2, 1)
        stack = stack[every, np.argsort((stack == 0) @ place_values, axis=1, kind="stable")]
        stack = stack * np.take_along_axis(stack, (stack != 0).argmax(axis=2)[..., None], axis=2)
    return np.ascontiguousarray(stack)
