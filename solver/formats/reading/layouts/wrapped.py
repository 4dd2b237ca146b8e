"""Rows that MATLAB, Octave, R or pandas printed in blocks of columns."""

import re

from solver.formats.reading.found import Parsed, quoted
from solver.formats.reading.symbols import NUMBER

_COLUMNS = re.compile(r"\s*Columns? ([0-9]{1,9})(?:(?: through | and | ?- ?)([0-9]{1,9}))?:?\s*")
_NAMES = re.compile(r" +.*[A-Za-z2-9]")  # could head labelled rows


def _filled(lines: list[str], at: int) -> int:
    """The first line from `at` that is not blank, or the end."""
    while at < len(lines) and not lines[at].strip():
        at += 1
    return at


def _numbered(lines: list[str], at: int, found: Parsed) -> list[tuple[int, list[list[str]]]]:
    """The blocks under "Columns 1 through 8" and so on, each with its first line."""
    blocks: list[tuple[int, list[list[str]]]] = []
    first, width = at, 0
    while at < len(lines) and (head := _COLUMNS.fullmatch(lines[at])) and int(head[1]) == width + 1:
        start = end = _filled(lines, at + 1)
        while end < len(lines) and (cells := lines[end].split()) and NUMBER.fullmatch(cells[0]):
            end += 1
        rows = [line.split() for line in lines[start:end]]
        for number, row in enumerate(rows, start + 1):
            if len(row) != int(head[2] or head[1]) - width:
                cause = f"ragged row: it has {len(row)} entries under {quoted(lines[at])}"
                raise found.refusal(number, f"{cause}; look for a missing or an extra entry")
        blocks.append((start, rows))
        width, at = int(head[2] or head[1]), _filled(lines, end)
    if len(blocks) < 2 or len({len(rows) for _, rows in blocks}) > 1 or not blocks[0][1]:
        raise found.refusal(
            first + 1,
            f"{quoted(lines[first])} shows that the rows are cut into pieces, but some are "
            "missing; copy them all, in order",
        )
    return blocks


def _labelled(lines: list[str], at: int) -> list[tuple[int, list[list[str]]]]:
    """The blocks with names above the columns, and the same labels before their rows."""
    blocks: list[tuple[int, list[list[str]]]] = []
    labels: list[str] = []
    seen: set[str] = set()
    while at < len(lines) and (not blocks or len(seen) < len(labels)):
        names, rows = lines[at].rstrip("\\ ").split(), []
        for end in range(at + 1, len(lines)):
            cells = lines[end].rstrip("\\ ").split()
            if len(cells) != len(names) + 1 or not all(map(NUMBER.fullmatch, cells[1:])):
                break
            rows.append(cells)
        own = [row[0] for row in rows]
        if len(set(own)) < max(len(own), 3) or own != (labels or own) or seen & set(names):
            break
        blocks.append((at + 1, [row[1:] for row in rows]))
        labels, at = own, _filled(lines, at + 1 + len(rows))
        seen.update(names)
    return blocks if len(blocks) > 1 else []


def joined(text: str, found: Parsed) -> str:
    """The same lines, with whole rows in the place of each first block, and the rest blank."""
    if "Column" not in text and not re.search(f"(?m)^{_NAMES.pattern}", text):
        return text
    lines = text.split("\n")
    for at, line in enumerate(lines):
        head = _COLUMNS.fullmatch(line)
        if head and head[2]:
            blocks = _numbered(lines, at, found)
        elif not _NAMES.match(line) or not (blocks := _labelled(lines, at)):
            continue
        end = blocks[-1][0] + len(blocks[-1][1])
        lines[at:end] = [""] * (end - at)
        for place, pieces in enumerate(zip(*(rows for _, rows in blocks), strict=True)):
            lines[blocks[0][0] + place] = " ".join(cell for piece in pieces for cell in piece)
        found.note("blocks of columns were joined into whole rows")
    return "\n".join(lines)
