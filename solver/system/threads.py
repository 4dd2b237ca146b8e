"""Threads take turns inside the package, so that its public functions are safe in any of them.

Workers are forked, and a fork copies every other thread's locks and half-made imports, which
would hang the worker. nauty, the caches and Python's warning filters are shared too. So one thread
runs our code at a time. It gives up its turn only while it waits for workers, and holds nothing
then, so long searches still overlap.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class _Turn:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holder: int | None = None

    @property
    def ours(self) -> bool:
        return self._holder == threading.get_ident()

    def take(self) -> None:
        self._lock.acquire()
        self._holder = threading.get_ident()

    def give(self) -> None:
        """Does nothing if Ctrl-C has kept this thread from taking it."""
        if self.ours:
            self._holder = None
            self._lock.release()

    def after_fork(self) -> None:
        """The other threads do not exist in a child, and would never give it back."""
        if not self.ours:
            self._lock, self._holder = threading.Lock(), None


_turn = _Turn()
os.register_at_fork(after_in_child=_turn.after_fork)


@contextmanager
def in_turn() -> Iterator[None]:
    """Waits until no other thread is inside. It may be nested, and may decorate a function."""
    if _turn.ours:
        yield
        return
    try:
        _turn.take()
        yield
    finally:
        _turn.give()


@contextmanager
def out_of_turn() -> Iterator[None]:
    """Lets other threads in during a wait. The caller must hold no lock that they could need."""
    if not _turn.ours:
        yield
        return
    try:
        _turn.give()
        yield
    finally:
        _turn.take()
