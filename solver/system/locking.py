"""One command at a time in a folder."""

import errno
import fcntl
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from solver.errors import IncompleteError, InputError
from solver.system.files import is_full_disk


def _take(lock: TextIO, folder: Path) -> bool:
    """False if the file system has neither kind of lock, as some on clusters do not."""
    for take in fcntl.flock, fcntl.lockf:
        try:
            take(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES):
                raise InputError(
                    f"another run is using {folder}; wait for it, or choose another folder "
                    "with out="
                ) from None
    return False


def has_locks(folder: Path) -> bool:
    """Whether the folder's file system has the locks that SQLite takes."""
    try:
        with tempfile.TemporaryFile(dir=folder) as probe:
            fcntl.lockf(probe, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)
    return True


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The lock dies with the process, so a killed run leaves nothing to clean up."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = (folder / ".lock").open("a")
    except OSError as error:
        raise (IncompleteError if is_full_disk(error) else InputError)(
            f"cannot write to {folder}: {error.strerror}; choose another out="
        ) from None
    with lock:
        if not _take(lock, folder):
            print(
                f"note: the file system of {folder} has no locks; "
                "see to it that no other run uses this folder",
                file=sys.stderr,
            )
        for pattern in ".classes.*.tmp", "..classes.*.tmp", ".partial.*.tmp":
            for draft in folder.glob(pattern):
                draft.unlink()
        try:
            yield
        finally:
            # Closing is not enough while a worker that another thread has just forked shares it.
            with suppress(OSError):
                fcntl.flock(lock, fcntl.LOCK_UN)
