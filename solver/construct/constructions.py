"""New weighing matrices from old ones, and from pairs of circulants."""

from functools import reduce
from math import isqrt, prod

import numpy as np
from numpy.typing import ArrayLike

from solver.construct.arrays import autocorrelations, cyclic, kron, two_blocks
from solver.errors import InputError
from solver.matrices.blocks import block_diagonal
from solver.matrices.deadline import Deadline
from solver.matrices.equivalence import class_keys
from solver.matrices.matrix import Matrix, as_weighing, check_order, weight
from solver.problem.existence import is_sum_of_squares

LARGEST_SEARCH = 32


def direct_sum(first: ArrayLike, *others: ArrayLike) -> Matrix:
    """The block diagonal matrix of weighing matrices of one weight.

    >>> direct_sum([[1]], [[-1]]).tolist()
    [[1, 0], [0, -1]]
    """
    parts = [as_weighing(W) for W in (first, *others)]
    if len(found := sorted({weight(W) for W in parts})) > 1:
        listed = ", ".join(map(str, found))
        raise InputError(f"the weights differ ({listed}); a direct sum needs one weight")
    check_order(sum(map(len, parts)))
    return block_diagonal(*parts)


def kronecker(first: ArrayLike, *others: ArrayLike) -> Matrix:
    """The Kronecker product. Orders multiply, and so do weights.

    >>> kronecker([[1, 1], [1, -1]], [[-1]]).tolist()
    [[-1, -1], [-1, 1]]
    """
    parts = [as_weighing(W) for W in (first, *others)]
    check_order(prod(map(len, parts)))
    return np.array(reduce(kron, parts))


def _first_form(a: Matrix, b: Matrix) -> Matrix:
    return two_blocks(cyclic(a, 1), cyclic(b, 1), -1)


def two_circulant(a: ArrayLike, b: ArrayLike, form: str = "W1") -> Matrix:
    """W1 = (A B; -Bᵀ Aᵀ) or W2 = (A BR; -BR A), for the circulants with first rows a and b.

    R reverses the columns. The two forms of one pair are always equivalent.

    >>> two_circulant([1, 1], [1, -1]).tolist()
    [[1, 1, 1, -1], [1, 1, -1, 1], [-1, 1, 1, 1], [1, -1, 1, 1]]
    """
    if form not in ("W1", "W2"):
        raise InputError(f"unknown form {form!r}; choose W1 or W2")
    given = np.asarray(a), np.asarray(b)
    if any(row.ndim != 1 or not np.isin(row, (-1, 0, 1)).all() for row in given):
        raise InputError("a first row is no list of -1, 0 and 1; give one like [1, 0, -1]")
    if len(given[0]) != len(given[1]):
        lengths = f"{len(given[0])} and {len(given[1])}"
        raise InputError(f"the first rows have {lengths} entries; give two of one length")
    check_order(2 * len(given[0]))
    rows = np.array(given, np.int8)
    if not rows.any():
        raise InputError("the first rows have no nonzero entry; the weight must be at least 1")
    sums = autocorrelations(rows).sum(axis=0)
    if sums[1:].any():
        shift = int(np.flatnonzero(sums)[1])
        raise InputError(
            f"AAᵀ + BBᵀ is not kI: the autocorrelations at shift {shift} add up to {sums[shift]}, "
            "not 0; check the first rows"
        )
    if form == "W1":
        return _first_form(rows[0], rows[1])
    A, BR = cyclic(rows[0], 1), cyclic(rows[1], 1)[:, ::-1]
    return np.block([[A, BR], [-BR, A]])


def _necklaces(length: int, deadline: Deadline) -> Matrix:
    """One (0,±1)-sequence for each orbit under rotation and negation.

    A sequence is the digits, less 1, of a number in base 3; the least number of an orbit stays.
    """
    total, kept = 3**length, []
    for start in range(0, total // 2 + 1, 1 << 20):
        deadline.left()
        codes = turned = np.arange(start, min(start + (1 << 20), total // 2 + 1), dtype=np.int32)
        for _ in range(length - 1):
            turned = turned % 3 * (total // 3) + turned // 3
            least = (codes <= turned) & (codes <= total - 1 - turned)
            codes, turned = codes[least], turned[least]
        kept.append((codes[:, None] // 3 ** np.arange(length) % 3 - 1).astype(np.int8))
    return np.concatenate(kept)


def two_circulant_search(n: int, k: int, *, timeout: float | None = None) -> list[Matrix]:
    """One matrix W1 for each class of W(n,k) that has a two-circulant member.

    The search is exhaustive. Rotating or negating a first row, exchanging the two, and taking W2
    for W1 all keep the class, so only those choices are left out.

    >>> len(two_circulant_search(6, 5)), len(two_circulant_search(6, 3))
    (1, 0)
    """
    if n % 2 or not 2 <= n <= LARGEST_SEARCH:
        raise InputError(f"n is {n}; give the order of W, even and from 2 to {LARGEST_SEARCH}")
    if k < 1:
        raise InputError(f"k is {k}; give a weight of at least 1")
    deadline = Deadline(timeout)
    if k > n:
        return []
    rows = _necklaces(n // 2, deadline)
    # k is the sum of the squares of the two row sums.
    possible = [s for s in range(isqrt(k) + 1) if is_sum_of_squares(k - s * s, 1)]
    rows = rows[np.isin(np.abs(rows.sum(axis=1)), possible) & (np.abs(rows).sum(axis=1) <= k)]
    own = autocorrelations(rows).astype(np.int8)
    wanted = -own
    wanted[:, 0] += k
    seen: dict[bytes, list[int]] = {}
    pairs = []
    for index in range(len(rows)):
        seen.setdefault(own[index].tobytes(), []).append(index)
        pairs += [(partner, index) for partner in seen.get(wanted[index].tobytes(), ())]
    classes: dict[bytes, Matrix] = {}
    for start in range(0, len(pairs), 1 << 14):
        first, second = np.array(pairs[start : start + (1 << 14)]).T
        stack = _first_form(-rows[first], -rows[second])
        for key, W in zip(class_keys(stack, deadline), stack, strict=True):
            if key not in classes:
                classes[key] = W.copy()
    return list(classes.values())
