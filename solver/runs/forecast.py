"""A running guess at the time left, from the time each graph has taken so far."""

import time
from collections import defaultdict
from collections.abc import Iterable

from solver.runs.jobs import Task


def _shares(tasks: Iterable[Task]) -> defaultdict[int, float]:
    shares: defaultdict[int, float] = defaultdict(float)
    for task in tasks:
        shares[task.graph] += task.share
    return shares


class Forecast:
    def __init__(self, pending: Iterable[Task]) -> None:
        self._began, self._at_first = time.monotonic(), _shares(pending)
        self.spent: defaultdict[int, float] = defaultdict(float)
        """The workers' seconds on each graph since then; the caller adds to it."""

    def guess(self, pending: Iterable[Task]) -> tuple[float | None, float | None]:
        """The fraction done and the seconds left. A graph not begun counts as an average one."""
        left = _shares(pending)
        whole = {
            graph: seconds / done
            for graph, seconds in self.spent.items()
            if (done := self._at_first[graph] - left[graph]) > 0
        }
        if not whole:
            return None, None
        average, behind = sum(whole.values()) / len(whole), sum(self.spent.values())
        ahead = sum(share * whole.get(graph, average) for graph, share in left.items())
        return behind / (behind + ahead), (time.monotonic() - self._began) * ahead / behind
