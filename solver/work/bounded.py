"""A time limit that holds inside native code: the work goes on in a worker that can be killed."""

import time
from collections.abc import Iterator
from typing import TypeVar

from solver.errors import IncompleteError
from solver.work.worker import Worker, answering

Value = TypeVar("Value")


def within(seconds: float, items: Iterator[Value]) -> Iterator[Value]:
    """The items that come in this time. They must pickle, and making them has no effect here."""
    end = time.monotonic() + seconds
    worker = Worker(lambda _: next(([item] for item in items), []))
    try:
        while True:
            worker.call(None, None)
            if not answering([worker], end - time.monotonic()):
                return
            found, error = worker.answer()
            if error:
                raise error
            if not found:
                return
            yield found[0]
    except EOFError:
        raise IncompleteError(
            "the computation failed, as its process died; check the free memory"
        ) from None
    finally:
        worker.kill()
