"""Refuses a long text without reading all of it the slow way.

Only refusals come from here. Where there is doubt, the general reader takes the whole text.
"""

import re
from collections.abc import Callable

import numpy as np

from solver.errors import InputError
from solver.formats.reading.bulk import LONG, read_bulk
from solver.formats.reading.found import NoMatrix, Parsed
from solver.formats.reading.layouts import flat
from solver.matrices.matrix import LARGEST_ORDER

_PIECE = 1 << 14  # characters
_SPANNING = "[", "{", "(", "\\", "/*", "Column"  # these may reach across any number of lines


def _check_line(line: bytes, number: int, found: Parsed) -> None:
    """A line of entries that is too long for a row must be a whole matrix."""
    if line.translate(None, b"-+0123456789. \t,;/|"):
        return
    symbols = np.frombuffer(line.translate(bytes.maketrans(b"\t,;/|", b"     ")), np.uint8) > 32
    words = int(np.count_nonzero(symbols[1:] > symbols[:-1]) + symbols[0])
    characters = int(np.count_nonzero(symbols))
    touching = characters - line.count(b"-1") - line.count(b"+1")
    if not any(map(flat.order, (words, words - 1, characters, touching))):
        length = words if words > 1 else touching
        if length > LARGEST_ORDER + 1:  # one cell may be a label
            found.check_order(number, length)


def _refusal(text: str, trial: Parsed, read: Callable[[str, Parsed], None]) -> str | None:
    try:
        read(text, trial)
    except InputError as error:
        return None if isinstance(error, NoMatrix) else str(error)
    return None


def refuse_early(
    text: str,
    found: Parsed,
    read: Callable[[str, Parsed], None],
    validate: Callable[[Parsed], bool],
) -> None:
    """Passes quickly over the tidy and valid beginning, and lets `read` try what comes next.

    A fault that comes of cutting the text short changes with the place of the cut. One that is
    the same for two cuts is in the file.
    """
    if len(text) < LONG:
        return
    data = re.sub("#(?![A-Z]).*", "", text).encode(errors="replace") + b"\n"
    if any(mark.encode() in data for mark in _SPANNING):
        if lone := re.fullmatch(rb"\s*+\[([^\[\];\n]{4096,}+)\]\s*", data):
            _check_line(lone[1], data.count(b"\n", 0, lone.start(1)) + 1, found)
        return
    codes = np.frombuffer(data, np.uint8)
    starts = np.append(0, np.flatnonzero(codes == ord("\n")) + 1)
    lengths = np.diff(starts)
    for at in np.flatnonzero(lengths > 2 * LARGEST_ORDER).tolist():
        _check_line(data[starts[at] : starts[at + 1]].rstrip(b"\n"), at + 1, found)
    filled = np.flatnonzero(np.maximum.reduceat(codes, starts[:-1]) > ord(" "))
    if not len(filled):
        return

    def between(first: int, last: int) -> str:
        return data[starts[first] : starts[min(last, len(lengths))]].decode()

    row = between(filled[0], filled[0] + 1)
    n = len(re.findall(r"[-+]?1|[-+0.]" if re.search(r"\S[ ,\t]+\S", row) else r"\S", row)) or 1
    step, line, count = n * max(1, _PIECE // (n * len(row))), 0, 0
    for end in (filled[step - 1 :: step] + 1).tolist():
        piece = found.blank()
        if not read_bulk(between(line, end), piece) or not validate(piece):
            break
        line, count = end, count + len(piece.matrices)
    window = 2 * step + 64 if line else 64
    window += 2 * min(LARGEST_ORDER, int(lengths[line : line + window].max(initial=0)))
    if not line and 8 * window > len(lengths):
        return
    earlier = None
    for end in line + window, line + 2 * window + 1:
        trial = found.blank()
        trial.before = line, count
        if (cause := _refusal(between(line, end), trial, read)) is None:
            return
        plain = cause.replace("in matrix 1, ", "")  # said only if a second was read
        if plain == earlier or end >= len(lengths):
            raise InputError(cause)
        earlier = plain
