"""From the keys of the classes found to the list that is reported."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.errors import IncompleteError
from solver.matrices.blocks import block_orders
from solver.matrices.canonical import aut_orders, class_keys, representatives
from solver.matrices.packed import from_bytes, unpack
from solver.runs.results import MatrixClass


@dataclass(frozen=True)
class Batch:
    n: int
    k: int
    keys: list[bytes]
    canonical: bool = True
    """False keeps the members that the keys spell out, which saves the time in nauty."""


@dataclass(frozen=True)
class Described:
    keys: list[bytes]
    matrices: NDArray[np.int8]
    aut_orders: list[int]
    transposes: list[bytes]
    blocks: list[tuple[int, ...]]


def _defect(what: str) -> IncompleteError:
    return IncompleteError(f"{what}; this is a defect in the solver, please report it")


def describe(batch: Batch) -> Described:
    """Every matrix that is reported passes through here, and is checked for WWᵀ = kI."""
    n = batch.n
    stack = unpack(from_bytes(b"".join(batch.keys), n), n)
    if batch.canonical:
        stack = representatives(stack)
    exact = stack.astype(np.float32)  # small integers; matmul is far faster on floats
    if not (exact @ exact.transpose(0, 2, 1) == batch.k * np.eye(n, dtype=np.float32)).all():
        raise _defect("a matrix was found that is not a weighing matrix")
    transposes = class_keys(stack.transpose(0, 2, 1))
    return Described(batch.keys, stack, aut_orders(stack), transposes, block_orders(stack))


def assemble(parts: Iterable[Described], complete: bool) -> list[MatrixClass]:
    """The classes by falling group order, then by their entries."""
    entries = [
        (-order, matrix.tobytes(), key, transpose, blocks, matrix)
        for part in parts
        for order, matrix, key, transpose, blocks in zip(
            part.aut_orders, part.matrices, part.keys, part.transposes, part.blocks, strict=True
        )
    ]
    if len({entry[1] for entry in entries}) < len(entries):
        raise _defect("nauty finds two of the classes equivalent")
    entries.sort()
    place = {entry[2]: i for i, entry in enumerate(entries)}
    if complete and any(entry[3] not in place for entry in entries):
        raise _defect("the list is not closed under transposition")
    return [
        MatrixClass(matrix, -order, place.get(transpose), blocks)
        for order, _, _, transpose, blocks, matrix in entries
    ]


def list_classes(n: int, k: int, keys: Iterable[bytes], complete: bool) -> list[MatrixClass]:
    """Both steps, in this process."""
    distinct = sorted(set(keys))
    batches = (Batch(n, k, distinct[at : at + 1000]) for at in range(0, len(distinct), 1000))
    return assemble(map(describe, batches), complete)
