"""Checks of the list itself. Forms and groups come from pynauty alone, not from the native core.

Each check gives a line on what it found, or raises Fault. Classes are numbered from 1.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from solver.matrices.blocks import block_orders
from solver.matrices.matrix import Matrix, defect, weights
from solver.runs.results import Classification
from solver.verification.forms import Facts, facts_of
from solver.verification.outcome import Fault
from solver.verification.workers import Workers


def _facts(job: tuple[int, Matrix]) -> list[Facts]:
    return facts_of(job[1])


class ClassChecks:
    """`matrices` must pass before any later check is made."""

    def __init__(self, result: Classification, workers: Workers) -> None:
        self._result, self._classes, self._workers = result, result.classes, workers

    def stacks(self, size: int = 4096) -> Iterator[tuple[int, Matrix]]:
        for start in range(0, len(self._classes), size):
            yield start, np.array([c.matrix for c in self._classes[start : start + size]])

    def count(self) -> str:
        if self._result.found != len(self._classes):
            raise Fault(f"the count is {self._result.found}, but {len(self._classes)} are listed")
        return f"the count is the length of the list, {len(self._classes)}"

    def matrices(self) -> str:
        k = self._result.k
        for start, stack in self.stacks():
            for i in np.flatnonzero(((stack < -1) | (stack > 1)).any(axis=(1, 2))):
                raise Fault(f"class {start + i + 1} has an entry other than -1, 0 and 1")
            for i in np.flatnonzero(weights(stack) != k):
                found = defect(stack[i])
                cause = found.cause.split(";")[0] if found else f"its weight is not {k}"
                raise Fault(f"class {start + i + 1}: {cause}")
        return f"each has entries -1, 0, 1 and W W^T = {k} I"

    def blocks(self) -> str:
        for start, stack in self.stacks():
            for i, orders in enumerate(block_orders(stack), start):
                if self._classes[i].blocks != orders:
                    raise Fault(f"class {i + 1} has blocks {list(orders)}, not those listed")
        return "the orders of the direct summands are as listed"

    @cached_property
    def _facts(self) -> list[Facts]:
        total = len(self._classes)
        size = min(1000, max(8, total // 16))
        jobs = self.stacks(size)
        parts: dict[int, list[Facts]] = {}

        def status() -> tuple[str, float]:
            done = min(total, size * len(parts))
            return f"{done} of {total} classes", done / total

        for job, part in self._workers.results("groups", _facts, lambda: next(jobs, None), status):
            parts[job[0]] = part
        return [facts for start in sorted(parts) for facts in parts[start]]

    def forms(self) -> set[bytes]:
        return {facts.form for facts in self._facts}

    def inequivalence(self) -> str:
        seen: dict[bytes, int] = {}
        for number, facts in enumerate(self._facts, 1):
            if seen.setdefault(facts.form, number) != number:
                raise Fault(f"classes {seen[facts.form]} and {number} are equivalent")
        return "no two have the same canonical form"

    def groups(self) -> str:
        for number, (c, facts) in enumerate(zip(self._classes, self._facts, strict=True), 1):
            if c.aut_order != facts.aut_order:
                raise Fault(f"class {number} has |Aut| {facts.aut_order}, not {c.aut_order}")
        return "each group has the order listed"

    def transposes(self) -> str:
        for i, (c, facts) in enumerate(zip(self._classes, self._facts, strict=True)):
            j = c.transpose
            if j is None or not 0 <= j < len(self._classes):
                raise Fault(f"class {i + 1} names no class of the list as its transpose")
            if facts.transposed_form != self._facts[j].form:
                raise Fault(f"the transpose of class {i + 1} is not in class {j + 1}")
        return "the list is closed under transposition, as indexed"
