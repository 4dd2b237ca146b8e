"""The same calls as the local pool, on a Dask cluster."""

import logging
import queue
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from solver.errors import IncompleteError, InputError, SolverError

_CONNECT_SECONDS = 10


class DaskPool:
    """The scheduler repeats a dead worker's calls, up to its `allowed-failures` (3)."""

    shortest_call = 0.3

    def __init__(self, address: str, note: Callable[[str], None], patience: float) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("scheduler= needs Dask; install it: pip install '.[dask]'") from None
        # Dask logs a traceback for each fault that is reported here in a line.
        for name in "distributed", "distributed.client", "tornado.application":
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self._address, self._note = address, note
        try:
            wait = min(_CONNECT_SECONDS, patience)
            self._client = distributed.Client(address, timeout=wait, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f"cannot reach a scheduler at {address!r} ({error}); "
                "start one with `dask scheduler`, or correct the address"
            ) from None
        self._calls: dict[Any, Any] = {}
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads, self._asked = -1, -1.0
        self._answered = time.monotonic()

    def _lost(self) -> IncompleteError:
        return IncompleteError(f"lost the scheduler at {self._address!r}; start it again")

    def _count_threads(self) -> None:
        """Workers come and go, so ask every second, and never wait long for the answer."""
        if time.monotonic() - self._asked < 1:
            return
        if self._client.status != "running" or self._asked - self._answered > 120:
            raise self._lost()
        self._asked = time.monotonic()
        with suppress(OSError, AttributeError):  # slow, or gone: the next call tells which
            threads = sum(
                self._client.sync(self._client.scheduler.ncores, callback_timeout=1).values()
            )
            if threads == 0 and self._threads != 0:
                self._note("the scheduler has no workers; waiting for `dask worker ADDRESS`")
            self._threads, self._answered = threads, time.monotonic()

    @property
    def size(self) -> int:
        self._count_threads()
        return max(1, 2 * self._threads)  # one call in hand and one waiting hides the network

    @property
    def busy(self) -> int:
        return len(self._calls)

    def submit(self, function: Callable[[Any], Any], argument: Any) -> None:
        try:
            future = self._client.submit(function, argument, pure=False)
        except Exception as error:
            raise self._lost() from error
        self._calls[future] = argument
        future.add_done_callback(self._ended.put)

    def collect(self, seconds: float) -> list[tuple[Any, Any]]:
        self._count_threads()
        try:
            future = self._ended.get(timeout=seconds)
        except queue.Empty:
            return []
        try:
            result = future.result(timeout=1)
        except TimeoutError:  # its worker died before the result was fetched; it is being redone
            self._ended.put(future)
            return []
        except SolverError:
            raise
        except Exception as error:
            if future.cancelled() or self._client.status != "running":
                raise self._lost() from error
            raise IncompleteError(
                f"a worker failed ({type(error).__name__}: {error}); "
                "check its memory, and that it has this version of the solver"
            ) from error
        return [(self._calls.pop(future), result)]

    def close(self) -> None:
        self._calls.clear()
        with suppress(Exception):  # the scheduler drops a client's tasks however it leaves
            self._client.close(timeout=0.5)
