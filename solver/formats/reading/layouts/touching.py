"""Rows in which a minus sign takes the place of a space, as in -1-1 1."""

import re
from collections.abc import Iterator, Sequence

from solver.formats.reading.found import Row
from solver.formats.reading.layouts.choosing import Reading

WORDS = "-1 was read as one entry where it touches another"

_ENTRY = re.compile(r"[-+]?1|0")
_ROW = re.compile(r"\s*+[\[(|]?(?:\s*+(?:[-+]?1|0))++\s*+[\])|]?\s*")


def in_lines(lines: Sequence[tuple[int, str]]) -> Iterator[Reading]:
    if not all(_ROW.fullmatch(text) for _, text in lines):
        return
    if not any(re.search("[01][-+]1", text) for _, text in lines):
        return
    rows = [Row(number, _ENTRY.findall(text)) for number, text in lines]
    n = max(len(row.cells) for row in rows)
    if len(rows) % n == 0:
        squares = [rows[start : start + n] for start in range(0, len(rows), n)]
        yield Reading(squares, WORDS, evident=True)
