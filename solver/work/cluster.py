"""The same calls as the local pool, on a Dask cluster."""

import asyncio
import itertools
import logging
import os
import pickle
import queue
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from solver.errors import IncompleteError, InputError, SolverError
from solver.system.threads import out_of_turn
from solver.work.pool import LocalPool

_CONNECT_SECONDS = 10

_local = threading.local()


def _relay(call: bytes) -> bytes:
    """Makes a call in a process of its own, which this thread of a Dask worker keeps.

    A solver holds Python's lock. In the Dask worker itself, it would silence the heartbeat.
    """
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    pool: LocalPool = vars(_local).setdefault("pool", LocalPool(1))
    try:
        pool.submit(*pickle.loads(call))
        while not (ended := pool.collect(0.5)):
            if task is None or task.state == "cancelled":
                raise IncompleteError("the call was abandoned")
    finally:
        pool.abandon()
    return pickle.dumps(ended[0][1], pickle.HIGHEST_PROTOCOL)


class DaskPool:
    """The scheduler repeats a dead worker's calls, up to its `allowed-failures` (3)."""

    shortest_call = 0.3
    CALLS_A_THREAD = 2  # one in hand and one waiting hides the network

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
        self._keys = map(f"weighing{os.urandom(6).hex()}-{{}}".format, itertools.count())
        self._calls: dict[str, Any] = {}
        self._unsent: dict[str, bytes] = {}
        self._futures: dict[str, Any] = {}
        self._ended: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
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
        return max(1, self.CALLS_A_THREAD * self._threads)

    @property
    def busy(self) -> int:
        return len(self._calls)

    def submit(self, function: Callable[[Any], Any], argument: Any) -> None:
        key = next(self._keys)
        self._calls[key] = argument
        self._unsent[key] = pickle.dumps((function, argument), pickle.HIGHEST_PROTOCOL)
        if len(self._unsent) >= 64:
            self._send()

    def _send(self) -> None:
        """Calls go in batches, which costs a fraction of sending each."""
        calls, self._unsent = self._unsent, {}
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")  # each part goes once
                futures = self._client.map(
                    _relay, list(calls.values()), key=list(calls), pure=False
                )
        except Exception as error:
            raise self._lost() from error
        self._futures.update(zip(calls, futures, strict=True))
        for future in futures:
            self._client.loop.add_callback(self._fetch, future)

    async def _fetch(self, future: Any) -> None:
        """Waits with no time limit, since Dask starts a transfer again that has timed out."""
        try:
            answer = await self._client.gather(future, asynchronous=True)
        except (Exception, asyncio.CancelledError) as error:
            answer = error
        self._ended.put((future.key, answer))

    def _failure(self, error: BaseException, future: Any) -> BaseException:
        if isinstance(error, SolverError | MemoryError):
            return error
        if future.cancelled() or self._client.status != "running":
            return self._lost()
        return IncompleteError(
            f"a worker failed ({type(error).__name__}: {error}); "
            "check its memory, and that it has this version of the solver"
        )

    def collect(self, seconds: float) -> list[tuple[Any, Any]]:
        if self._unsent:
            self._send()
        self._count_threads()
        ended: list[tuple[Any, Any]] = []
        with suppress(queue.Empty):
            while len(ended) < 64:
                with out_of_turn():
                    key, answer = self._ended.get(timeout=0 if ended else seconds)
                if key not in self._calls:  # abandoned
                    continue
                if isinstance(answer, bytes):
                    del self._futures[key]
                    ended.append((self._calls.pop(key), pickle.loads(answer)))
                elif ended:  # the results come first, so that the error loses none
                    self._ended.put((key, answer))
                    break
                else:
                    raise self._failure(answer, self._futures[key]) from answer
        return ended

    def abandon(self) -> None:
        futures, self._calls, self._unsent, self._futures = self._futures, {}, {}, {}
        for future in futures.values():
            future.release()

    def close(self) -> None:
        self.abandon()
        with suppress(Exception):  # the scheduler drops a client's tasks however it leaves
            self._client.close(timeout=0.5)
