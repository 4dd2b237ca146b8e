"""The quick way through a long, tidy list: matrices of one order, as integers or as signs.

It accepts only what the general parser reads alike, and leaves everything else to it.
"""

import re

import numpy as np
from numpy.typing import NDArray

from solver.formats.reading.found import Parsed, is_weighing
from solver.formats.reading.layouts.flat import order
from solver.matrices.matrix import LARGEST_ORDER

LONG = 1 << 15
"""From so many characters, the general reader is slow enough to be worth avoiding."""

_VALUES = bytes.maketrans(b"-+10.", b"\xff\x01\x01\x00\x00")


def _one_character_each(data: bytes) -> tuple[bytes, int] | None:
    """The lines with one character an entry, and how many commas or tabs were between them."""
    if not data.translate(None, b"-+01.\n"):
        return data, 0
    separator = b"," if b"," in data else b"\t"
    if data.translate(None, b"-+01\n " + separator):
        return None
    data = data.replace(b"-1", b"-")
    codes = np.frombuffer(data, np.uint8)
    symbol = (codes > ord(" ")) & (codes != ord(","))
    if (symbol[1:] & symbol[:-1]).any():
        return None
    if b"0" not in data:  # rows that are indented unevenly may have blanks for zeros
        indents = set(map(len, set(re.findall(rb"\n( *)[-+1]", data))))
        if indents and max(indents) - min(indents) > 1:
            return None
    data = data.translate(None, b" ")
    if separator not in data:
        return data, 0
    if any(pair in data for pair in (separator * 2, b"\n" + separator, separator + b"\n")):
        return None
    return data.translate(None, separator), data.count(separator)


def tidy_rows(text: str) -> tuple[NDArray[np.int8], NDArray[np.intp], bytes] | None:
    """Reads equally long lines of -1, 0 and 1, or returns None if the text holds anything else.

    The result is the rows, their lines from 0, and the text with one character an entry.
    """
    if not text.isascii() or not (reduced := _one_character_each(f"\n{text}\n".encode())):
        return None
    data, separators = reduced
    lengths = np.diff(np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))) - 1
    lines, n = np.flatnonzero(lengths), int(lengths.max())
    if not n or lengths.sum() != n * len(lines) or separators not in (0, (n - 1) * len(lines)):
        return None
    values = np.frombuffer(bytearray(data.translate(_VALUES, b"\n")), np.int8)
    return values.reshape(-1, n), lines, data


def _opens_with_matrix(values: NDArray[np.int8], n: int) -> bool:
    first = values[: n * n].reshape(n, n)
    return n > 0 and (is_weighing(first) or is_weighing(2 * first - 1))


def read_bulk(text: str, found: Parsed) -> bool:
    """Whether the text is such a list. If so, its matrices are recorded."""
    if "#" in text:
        text = re.sub("#(?![A-Z]).*", "", text)  # not #N/A
    if not (tidy := tidy_rows(text)):
        return False
    rows, lines, data = tidy
    count, n = rows.shape
    if not 4 <= n <= LARGEST_ORDER or count % n:
        return False
    values, lines = rows.ravel(), (lines + 1).reshape(-1, n)
    if (lines[:, -1] - lines[:, 0] != n - 1).any():
        return False
    if not _opens_with_matrix(values, n):
        touching = b"-1" in data and not re.search(r"[ ,\t]", text.strip()[: 2 * n])
        if len(text) < LONG or touching or _opens_with_matrix(values, order(n)):
            return False  # another layout may make sense of it
    found.matrices += list(values.reshape(-1, n, n))
    found.lines += [range(first, first + n) for first in lines[:, 0].tolist()]
    if (lines[1:, 0] == lines[:-1, -1] + 1).any():
        found.note(unseparated(n))
    return True


def unseparated(n: int) -> str:
    return f"rows with no blank line between them were cut into matrices of order {n}"
