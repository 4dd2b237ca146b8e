"""A list under automorphism=, compared with its part of an entry.

That part is the classes for which the prime divides |Aut|/2. Both lists have the same
representatives in the same order, so those that the entry ships come first in the other list too.
"""

from pathlib import Path
from typing import Any

import numpy as np

from solver.catalogue import store
from solver.catalogue.evidence import Agreement
from solver.errors import Fault, InputError
from solver.runs.results import Classification, stretch


def agreement(result: Classification, folder: Path) -> tuple[dict[str, Any], Agreement]:
    """The entry's header, and how far the complete `result` agrees. Raises Fault if it differs."""
    n, k, prime = result.n, result.k, result.restriction.automorphism
    header, held = store.read_header(n, k, folder), store.read_held(n, k, folder)
    assert prime is not None
    if header is None or held is None:
        raise InputError(
            f"a list of {result.name} is only evidence for the entry of W({n},{k}), and {folder} "
            "has none; enter the whole list first"
        )

    def differs(how: str) -> Fault:
        return Fault(
            f"the list of {result.name} DIFFERS from the entry: {how}; `verify` both, and delete "
            "the entry if that is wrong"
        )

    due = {order: count for order, count in header["aut_orders"] if order // 2 % prime == 0}
    found = dict(result.aut_orders)
    for order in sorted(due | found):
        if (ours := found.get(order, 0)) != (theirs := due.get(order, 0)):
            raise differs(f"it has {ours} classes with |Aut| = {order}, and the entry {theirs}")
    if result.found != sum(due.values()):
        raise differs(f"its count is {result.found}, and the entry's {sum(due.values())}")
    matrices, orders, transposes = held[0]
    shipped = [i for i, order in enumerate(orders) if order in due]
    numbers = {i: number for number, i in enumerate(shipped)}
    if shipped:
        stack, own_orders, own_transposes, _ = stretch(result.classes, 0, len(shipped))
        for i, *own in zip(shipped, stack, own_orders, own_transposes, strict=True):
            if not all(map(np.array_equal, own, (matrices[i], orders[i], numbers[transposes[i]]))):
                raise differs(f"its class {numbers[i] + 1} is not the entry's class {i + 1}")
    return header, Agreement(prime, result.found, len(shipped))
