"""The stages of a classification: which steps to hand out, and what their results add up to."""

import heapq
from abc import ABC, abstractmethod
from collections import deque

from solver.codes.code import Code, dimension
from solver.codes.counting import mass, monomials
from solver.codes.steps import make_step, step_arguments
from solver.codes.text import read_code

BATCH = 100  # codes in a step that treats each by itself


class CodeStage(ABC):
    """Collects classes of one length until they meet the mass formula."""

    def __init__(self, m: int, n: int) -> None:
        self.m, self.n = m, n
        self.orders: dict[bytes, int] = {}  # canonical form -> |Aut|
        self.mass = mass(m, n)
        self.missing = self.mass
        self._waiting: deque[bytes] = deque()

    def next_step(self) -> bytes | None:
        return self._waiting.popleft() if self._waiting else None

    @abstractmethod
    def absorb(self, step: bytes, lines: list[bytes]) -> None: ...

    def _record(self, line: bytes) -> bytes | None:
        """Takes a line that starts "order form". Gives the form if its class is new."""
        order, form = line.split()[:2]
        if form in self.orders:
            return None
        self.orders[form] = int(order)
        self.missing -= monomials(self.m, self.n) // int(order)
        if self.missing < 0:
            raise RuntimeError(f"the codes of length {self.n} exceed the mass formula")
        return form

    def _queue_batches(self, kind: bytes, earlier: "CodeStage") -> None:
        forms = sorted(earlier.orders)
        for i in range(0, len(forms), BATCH):
            self._waiting.append(make_step(kind, self.m, self.n, *forms[i : i + BATCH]))


class Neighbouring(CodeStage):
    """Walks the graph in which two F_p-codes are adjacent if they share a hyperplane.

    The graph is connected, so the walk cannot run dry. Chance meets a class in proportion to
    1/|Aut|. So steps alternate between codes with small groups, whose neighbours are a fair sample,
    and codes with large groups, whose neighbours hold the rare classes.
    """

    def __init__(self, m: int, n: int) -> None:
        super().__init__(m, n)
        # Enough orbits in a step to pay for listing them all.
        self._width = max(64, m ** dimension(m, n) // 2000)
        # Each (form, first orbit) that is due stands in both heaps.
        self._due: set[tuple[bytes, int]] = set()
        self._heaps: deque[list[tuple[float, bytes, int]]] = deque([[], []])
        self._symmetric, self._plain = self._heaps
        self._waiting.append(make_step(b"start", m, n))

    def _schedule(self, form: bytes, start: int) -> None:
        turn, order = 1 + start // self._width, self.orders[form]
        self._due.add((form, start))
        heapq.heappush(self._symmetric, (turn / order, form, start))
        heapq.heappush(self._plain, (turn * order, form, start))

    def next_step(self) -> bytes | None:
        if not self._due:
            return super().next_step()
        self._heaps.rotate()
        while (due := heapq.heappop(self._heaps[0])[1:]) not in self._due:
            pass
        self._due.remove(due)
        form, start = due
        bounds = b"%d %d" % (start, start + self._width)
        return make_step(b"neighbours", self.m, self.n, form, bounds)

    def absorb(self, step: bytes, lines: list[bytes]) -> None:
        if self.orders:  # any step but the first, which brings the code to start from
            form, _, stop = step_arguments(step)
            if int(stop) < int(lines[0]):
                self._schedule(form, int(stop))
            lines = lines[1:]
        for line in lines:
            if new := self._record(line):
                self._schedule(new, 0)


class Subtracting(CodeStage):
    """Subtracts a coordinate from the F_p-codes that are one longer and one dimension larger."""

    def __init__(self, longer: CodeStage) -> None:
        super().__init__(longer.m, longer.n - 1)
        self._queue_batches(b"subtract", longer)

    def absorb(self, step: bytes, lines: list[bytes]) -> None:
        for line in lines:
            self._record(line)


class Final(CodeStage):
    """A stage whose lines are whole codes."""

    def __init__(self, m: int, n: int) -> None:
        super().__init__(m, n)
        self._lines: dict[bytes, bytes] = {}

    def absorb(self, step: bytes, lines: list[bytes]) -> None:
        for line in lines:
            if form := self._record(line):
                self._lines[form] = line

    def codes(self) -> list[Code]:
        forms = sorted(self.orders, key=lambda form: (-self.orders[form], form))
        return [read_code(self._lines[form], self.m, self.n) for form in forms]


class Describing(Final):
    """Finds each group again from the canonical form, so that no trace of the walk is left."""

    def __init__(self, found: CodeStage) -> None:
        super().__init__(found.m, found.n)
        self._queue_batches(b"describe", found)


class Lifting(Final):
    """Grows the doubly even binary codes from the zero code, and lifts each to Z4."""

    def __init__(self, n: int) -> None:
        super().__init__(4, n)
        self._residues: set[bytes] = set()
        self._waiting.append(make_step(b"lift", 4, n, b"-"))

    def absorb(self, step: bytes, lines: list[bytes]) -> None:
        for residue in lines[0].split():
            if residue not in self._residues:
                self._residues.add(residue)
                self._waiting.append(make_step(b"lift", 4, self.n, residue))
        super().absorb(step, lines[1:])
