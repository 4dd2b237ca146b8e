"""A pool of workers, and the one that is made of processes on this machine."""

import signal
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from solver.errors import IncompleteError
from solver.work.worker import Worker, answering

ATTEMPTS = 3
_ALONE_SECONDS = 0.03  # a run shorter than this has one worker
_TOO_LITTLE_MEMORY = "if memory ran out, use fewer jobs"
_OTHER_PROCESSOR = (
    "it met an illegal instruction. pynauty suits only processors like the one that built it; "
    'build it for any: CC="gcc -march=x86-64" pip install --force-reinstall --no-cache-dir '
    "--no-deps --no-binary pynauty pynauty==2.8.8.1"
)


class Pool(Protocol):
    shortest_call: float
    """The seconds that a call should take to be worth sending."""

    @property
    def size(self) -> int:
        """How many calls should be under way at once."""

    @property
    def busy(self) -> int:
        """How many are."""

    def submit(self, function: Callable[[Any], Any], argument: Any) -> None: ...

    def collect(self, seconds: float) -> list[tuple[Any, Any]]:
        """Wait at most this long for (argument, result) pairs. Raises if a call failed.

        A call whose worker dies is made again, a bounded number of times.
        """

    def abandon(self) -> None:
        """End the calls that are under way. The pool can be used again."""

    def close(self) -> None: ...


@dataclass
class _Call:
    function: Callable[[Any], Any]
    argument: Any
    attempts: int = 0


class InlinePool:
    """Makes each call in this process, so nothing can interrupt it."""

    shortest_call, size = 0.04, 1

    def __init__(self) -> None:
        self._calls: list[_Call] = []

    @property
    def busy(self) -> int:
        return len(self._calls)

    def submit(self, function: Callable[[Any], Any], argument: Any) -> None:
        self._calls.append(_Call(function, argument))

    def collect(self, seconds: float) -> list[tuple[Any, Any]]:
        call = self._calls.pop(0)
        return [(call.argument, call.function(call.argument))]

    def abandon(self) -> None:
        self._calls.clear()

    close = abandon


class LocalPool:
    shortest_call = 0.04

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._began = time.monotonic()
        self._workers: dict[Worker, _Call | None] = {}

    @property
    def size(self) -> int:
        return self._jobs if time.monotonic() - self._began > _ALONE_SECONDS else 1

    @property
    def busy(self) -> int:
        return sum(call is not None for call in self._workers.values())

    def submit(self, function: Callable[[Any], Any], argument: Any) -> None:
        self._start(_Call(function, argument))

    def _start(self, call: _Call) -> None:
        worker = next((w for w, work in self._workers.items() if work is None), None) or Worker()
        self._workers[worker] = call
        call.attempts += 1
        worker.call(call.function, call.argument)

    def collect(self, seconds: float) -> list[tuple[Any, Any]]:
        working = {worker: call for worker, call in self._workers.items() if call}
        for worker in working:
            worker.enforce_alarm()
        if self.size < self._jobs:
            seconds = min(seconds, _ALONE_SECONDS)
        for worker in answering(working, seconds):
            call = working[worker]
            try:
                result, error = worker.answer()
            except EOFError:
                cause = worker.kill()
                del self._workers[worker]
                if overrun := worker.overrun():
                    return [(call.argument, overrun)]
                remedy = _OTHER_PROCESSOR if cause == signal.SIGILL else _TOO_LITTLE_MEMORY
                if call.attempts == ATTEMPTS:
                    raise IncompleteError(
                        f"a worker died {ATTEMPTS} times on the same work; {remedy}"
                    ) from None
                self._start(call)
                continue
            self._workers[worker] = None
            if error:
                raise error
            return [(call.argument, result)]  # one at a time, so that an error loses none
        return []

    def abandon(self) -> None:
        for worker in [worker for worker, call in self._workers.items() if call]:
            del self._workers[worker]
            worker.kill()

    def close(self) -> None:
        while self._workers:
            self._workers.popitem()[0].kill()
