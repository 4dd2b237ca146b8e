"""A running guess at the time left, from the time each graph has taken so far."""

import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable

from solver.runs.jobs import Task

_STEADY = 1.1  # the most that the guessed whole may have grown in the last third of the run
_SAMPLE = 20  # of graphs without a size, at least so many must stand for the others, or half


class Forecast:
    """`size` is a guess at a graph's work, in any unit. Without it all count the same."""

    def __init__(
        self,
        pending: Iterable[Task],
        size: Callable[[int], float] | None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._clock, self._began, self._size = clock, clock(), size or (lambda _: 1.0)
        self._left: defaultdict[int, float] = defaultdict(float)
        for task in pending:
            self._left[task.graph] += task.share
        self._untouched = sum(share * self._size(graph) for graph, share in self._left.items())
        self._wanted = 0 if size else min(_SAMPLE, (len(self._left) + 1) // 2)
        """How many more graphs must be begun before any guess."""
        self._open: dict[int, tuple[float, float]] = {}
        """For the graphs under way, the share done and the seconds that it took."""
        self._size_done = self._behind = 0.0
        self._wholes: deque[tuple[float, float]] = deque()
        """Some recent times, each with the guess at the whole time that was made then."""

    def record(self, done: list[tuple[Task, float]], rest: list[Task]) -> None:
        """Tasks are done, in so many seconds each, but for `rest`."""
        changes = [(task.graph, task.share, seconds) for task, seconds in done]
        for graph, share, seconds in changes + [(task.graph, -task.share, 0.0) for task in rest]:
            if graph not in self._open:
                self._untouched -= self._left[graph] * self._size(graph)
                self._wanted -= 1
            before = self._open.get(graph, (0.0, 0.0))
            self._open[graph] = before[0] + share, before[1] + seconds
            self._left[graph] -= share
            self._size_done += share * self._size(graph)
            self._behind += seconds
        for graph in {task.graph for task, _ in done}:
            if self._left[graph] < 1e-9 * self._open[graph][0]:
                del self._open[graph], self._left[graph]
        elapsed = self._clock() - self._began
        if (not self._wholes or elapsed > 1.05 * self._wholes[-1][0]) and (
            part := self._fraction()
        ):
            self._wholes.append((elapsed, elapsed / part))
            while len(self._wholes) > 1 and self._wholes[1][0] < elapsed * 2 / 3:
                self._wholes.popleft()

    def _fraction(self) -> float | None:
        """A graph not begun costs as much for its size as the others have."""
        if self._wanted > 0 or not (self._behind and self._size_done > 0):
            return None
        rate = self._behind / self._size_done
        ahead = self._untouched * rate
        for graph, (share, seconds) in self._open.items():
            ahead += self._left[graph] * (
                seconds / share if share > 0 else rate * self._size(graph)
            )
        return self._behind / (self._behind + max(0, ahead))

    def guess(self) -> tuple[float | None, float | None]:
        """The fraction done and the seconds left; neither while the guesses still grow."""
        part, elapsed = self._fraction(), self._clock() - self._began
        if not part or len(self._wholes) < 2:
            return None, None
        if elapsed / part > _STEADY * min(whole for _, whole in self._wholes):
            return None, None
        return part, elapsed / part - elapsed
