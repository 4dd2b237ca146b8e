"""Canonical forms and group orders for many matrices, by pynauty and not by the native core."""

from hashlib import blake2b
from typing import Any, NamedTuple

import numpy as np
import pynauty

from solver.matrices import nauty
from solver.matrices.blocks import block_orders
from solver.matrices.graph import coloured_graph
from solver.matrices.matrix import Matrix

# Up to this order the coloured graph treats rows and columns alike, so it also serves for Wᵀ.
_SYMMETRIC_UP_TO = 24


class Facts(NamedTuple):
    form: bytes
    """Equal for equivalent matrices: a 256-bit digest of the canonical form."""
    transposed_form: bytes
    aut_order: int


def _digest(form: bytes) -> bytes:
    return blake2b(form, digest_size=32).digest()


def _by_blocks(W: Matrix) -> Facts:
    form, transposed = (nauty.label(np.ascontiguousarray(M)).form.tobytes() for M in (W, W.T))
    return Facts(_digest(form), _digest(transposed), nauty.group(W)[0])


def _by_one_graph(W: Matrix) -> Facts:
    """Building the graph costs several times what nauty does with it, so it is built once."""
    graph: Any = coloured_graph(W)
    _, order, exponent = pynauty.autgrp(graph)[:3]
    form = pynauty.certificate(graph)
    graph.vertex_coloring.sort(key=lambda cell: min(cell) < 2 * len(W))  # the columns first
    exact = nauty.group(W)[0] if exponent else round(order)  # nauty rounds from 10^10 on
    return Facts(_digest(form), _digest(pynauty.certificate(graph)), exact)


def facts_of(stack: Matrix) -> list[Facts]:
    """Every matrix must be a weighing matrix."""
    return [
        _by_one_graph(W) if len(blocks) == 1 and len(W) <= _SYMMETRIC_UP_TO else _by_blocks(W)
        for W, blocks in zip(stack, block_orders(stack), strict=True)
    ]
