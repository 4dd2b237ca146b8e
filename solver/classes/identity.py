"""The representative of a matrix's class, and the id that names the class in every list."""

from hashlib import sha256

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.classes.labeller import Labeller
from solver.errors import InputError
from solver.matrices.canonical import is_congruence
from solver.matrices.matrix import Matrix, as_weighing, chunks
from solver.matrices.packed import MAX_ORDER, pack, unpack

ID_LENGTH = 20
"""Hexadecimal digits: among 2^32 classes, two share an id with a chance of 2^-17."""


def labelled(stack: Matrix, congruent: bool) -> tuple[Matrix, list[int]]:
    """Returns the representatives that `run` lists, and the orders of their groups."""
    if (n := stack.shape[1]) > MAX_ORDER:
        raise InputError(
            f"representatives and ids go to order {MAX_ORDER}; "
            "`equivalence` and `dedupe` take larger matrices"
        )
    parts = [Labeller(congruent).representatives(pack(part)) for part in chunks(stack)]
    forms = unpack(np.concatenate([rows for rows, _ in parts]), n)
    return forms, [order for _, orders in parts for order in orders]


def ids(representatives: Matrix, congruent: bool) -> NDArray[np.bytes_]:
    """docs/tables.md fixes the recipe: people cite these."""
    opening = b"congruence:" if congruent else b"equivalence:"
    size = representatives.shape[1] ** 2
    text = representatives.tobytes().translate(bytes.maketrans(b"\xff\x00\x01", b"-0+"))
    digests = [
        sha256(opening + text[at : at + size]).hexdigest() for at in range(0, len(text), size)
    ]
    return np.array(digests, f"S{ID_LENGTH}")


def canonical(W: ArrayLike, *, under: str = "equivalence") -> Matrix:
    """The representative that `run` lists for the class of W.

    With `under="congruence"`, that of its class under W ↦ PWPᵀ, as in a symmetric or skew list.

    >>> np.array_equal(canonical([[1, 1], [1, -1]]), canonical([[-1, 1], [1, 1]]))
    True
    """
    forms, _ = labelled(as_weighing(W)[None], is_congruence(under))
    return np.asarray(forms[0])


def class_id(W: ArrayLike, *, under: str = "equivalence") -> str:
    """The id of the class of W: a digest of `canonical(W)`, the same in every list and release.

    >>> class_id([[1, 0], [0, 1]]) == class_id([[0, 1], [1, 0]])
    True
    """
    return str(ids(canonical(W, under=under)[None], is_congruence(under))[0].decode())
