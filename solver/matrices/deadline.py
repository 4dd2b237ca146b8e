"""Time limits that hold inside nauty.

nauty cannot be interrupted, neither by a clock nor by Ctrl-C, so work that may be long runs in a
process of its own, which can be killed.
"""

import math
import time
from collections.abc import Callable
from itertools import starmap
from typing import TypeVar

from solver.errors import IncompleteError, InputError
from solver.work.bounded import within

T = TypeVar("T")

_INSTANT = 24  # up to this order one call takes milliseconds
_BRIEF = 64  # up to this order, without a limit, a process would cost more than it saves


class Deadline:
    """A limit in seconds from now, or None for no limit."""

    def __init__(self, timeout: float | None = None) -> None:
        if timeout is not None and not timeout > 0:
            raise InputError(f"timeout is {timeout}; give a positive number of seconds")
        self._timeout = math.inf if timeout is None else timeout
        self._end = time.monotonic() + self._timeout

    def _expired(self) -> IncompleteError:
        return IncompleteError(f"the time limit of {self._timeout:g} s ran out; raise timeout=")

    def passed(self) -> bool:
        return time.monotonic() >= self._end

    def left(self) -> float | None:
        """The seconds that remain, or None without a limit. Raises IncompleteError if none do."""
        remaining = self._end - time.monotonic()
        if remaining <= 0:
            raise self._expired()
        return remaining if remaining < 1e6 else None  # waits of weeks overflow the system's clock

    def budget(self) -> float | None:
        """The same for a search, which reports by itself that its time is up."""
        return None if self._timeout == math.inf else max(1e-3, self._end - time.monotonic())

    def _in_worker(self, function: Callable[..., T], *arguments: object) -> T:
        for result in within(self.left() or math.inf, starmap(function, [arguments])):
            return result
        raise self._expired()

    def bounded(self, function: Callable[..., T], *arguments: object) -> T:
        """function(*arguments), for work that only a limit needs to interrupt."""
        return self._in_worker(function, *arguments) if self.left() else function(*arguments)

    def run(self, order: int, function: Callable[..., T], *arguments: object) -> T:
        """function(*arguments), for work on matrices of the given order."""
        if order <= (_BRIEF if self.left() is None else _INSTANT):
            return function(*arguments)
        return self._in_worker(function, *arguments)
