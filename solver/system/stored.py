"""Opening the versioned JSON files that the commands save."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from solver.errors import InputError

_MALFORMED = ValueError, KeyError, TypeError, AttributeError, ArithmeticError, RecursionError


@contextmanager
def stored_json(
    path: Path,
    name: str,
    version: int,
    *,
    if_missing: str,
    if_damaged: Callable[[object], str],
    object_hook: Callable[[Any], Any] | None = None,
    content: bytes | None = None,
) -> Iterator[Any]:
    """The content of a file in the format `name`, of at most this version.

    An error that malformed content causes, here or in the block, becomes an InputError. It ends
    with the remedy `if_missing`, or with what `if_damaged` makes of the cause. `content`
    is read in place of the file.
    """
    try:
        data = json.loads(content or path.read_bytes(), object_hook=object_hook)
        if data["format"] != name:
            raise ValueError(f"its format is {data['format']!r}")
        if data["version"] > version:
            raise InputError(f"{path} has version {data['version']}; upgrade to read it")
        yield data
    except InputError:
        raise
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path} does not exist; {if_missing}") from None
    except _MALFORMED as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path} {if_damaged(cause)}") from None
