"""Layouts that show only in a whole paragraph of entries, and not line by line."""

import re
from typing import NamedTuple

from solver.errors import InputError
from solver.formats.reading.found import Parsed
from solver.formats.reading.layouts import blanks, flat, touching
from solver.formats.reading.layouts.choosing import choose, valid_matrices
from solver.formats.reading.layouts.table import SquareTable
from solver.matrices.matrix import LARGEST_ORDER, Matrix

_LAYOUTS = blanks.in_lines, touching.in_lines, flat.in_lines

# Entries and separators, perhaps after a label; but no numbers of columns, and no rule.
_LINE = re.compile(
    r"(?:[ \t|\"]*+(?:[^\W\d]\w*+ ?)?[0-9]*+[:\"]?(?=[ \t,;|]))?"
    r"[-+.0-6 \t,;&|/\"\\\[\]()]++"
)
_HEADER = re.compile(
    r"[^0-9]*(?:0[^0-9]+)?1[^0-9]+2[^0-9]+3(?:[^0-9]+4.*)?[^0-9]*|[-:| ]*\|--[-:| ]*"
)


class Paragraph(NamedTuple):
    lines: list[str]  # some may be blank
    end: int


def search(text: str) -> dict[int, list[Paragraph]]:
    """The runs of lines of entries, by where they start. A run across blank lines comes first."""
    runs: list[list[tuple[int, str]]] = [[]]
    start = 0
    for line in text.split("\n"):
        entries = _LINE.fullmatch(line) and not _HEADER.fullmatch(line)
        if entries or not line:
            runs[-1].append((start, line if re.search("[-+0-9]", line) else ""))
        elif runs[-1]:
            runs.append([])
        start += len(line) + 1
    starts: dict[int, list[Paragraph]] = {}
    for run in runs:
        filled = [index for index, (_, line) in enumerate(run) if line]
        firsts = [i for i in filled if not i or not run[i - 1][1]]
        lasts = [i for i in filled if i + 1 == len(run) or not run[i + 1][1]]
        spans = list(zip(firsts, lasts, strict=True))
        if len(spans) > 1 and len(filled) <= LARGEST_ORDER:
            spans.insert(0, (filled[0], filled[-1]))
        for first, last in spans:
            lines = [line for _, line in run[first : last + 1]]
            starts.setdefault(run[first][0], []).append(
                Paragraph(lines, run[last][0] + len(lines[-1]))
            )
    return starts


def _as_it_stands(lines: list[str], found: Parsed) -> list[Matrix]:
    trial = found.blank()
    table = SquareTable(trial)
    try:
        for line in lines:
            table.line(0, line)
        table.finish()
    except InputError:
        return []
    return valid_matrices(trial)


def read(paragraphs: list[Paragraph], number: int, table: SquareTable, found: Parsed) -> int | None:
    """Reads one of the paragraphs that start at this line, if a layout fits; gives its end."""
    for lines, end in paragraphs:
        numbered = [(at, line) for at, line in enumerate(lines, number) if line]
        readings = [reading for layout in _LAYOUTS for reading in layout(numbered)]
        if len(lines) > len(numbered):
            readings = [reading for reading in readings if reading.valid]
        if not any(reading.valid or reading.evident for reading in readings) or table.is_open():
            continue
        table.finish()
        if choose(readings, found, _as_it_stands(lines, found)):
            return end
    return None
