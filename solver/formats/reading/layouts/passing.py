"""What may be passed over round a table that no product of rows confirms.

A line that could be a row is read or refused, whatever else it looks like. And what could be two
tables is never read as one.
"""

import re
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from solver.formats.reading.found import Parsed, quoted
from solver.formats.reading.layouts.margins import counts_up

_SYMBOL = re.compile(r"[-+0-9.*?]")
_SEPARATORS = re.compile(r"[\s,;&|()\[\]{}\"']+")
_WORD = re.compile(r"(?<![-+*?])(?<![^\W\d_])([^\W\d_])(?!\1\1)[^\W\d_]{2,}+(?![-+*?])")
_NAME = re.compile(r"[^\W\d_][\w.]*")
_DASHES = re.compile(r":?-{2,}:?")
_BLANK = re.compile(r"\s*(?:$|#|%|//)")


def _is_header(line: str, cells: Sequence[str]) -> bool:
    """Of the columns: distinct names, numbers that count them, R's labels, or Markdown's dashes."""
    named = all(map(_NAME.fullmatch, cells)) and len(set(cells)) == len(cells)
    ruled = "|" in line and len(cells) > 1 and all(map(_DASHES.fullmatch, cells))
    return (len(cells) > 1 and named) or counts_up(cells) or ruled


def could_be_row(line: str, width: int) -> bool:
    """Whether a line without a word has as many cells, or as many characters, as a row has."""
    cells = _SEPARATORS.sub(" ", line).split()
    if _WORD.search(line) or _is_header(line, cells):
        return False
    return width in (len(cells), len("".join(cells)))


def with_comments(lines: Sequence[tuple[int, str]], text: str) -> list[tuple[int, str]]:
    """Adds them as the text has them, since what starts a comment may be a slip in a row."""
    written = text.split("\n", max((number for number, _ in lines), default=0))
    return [*lines, *((at, written[at - 1]) for at, _ in lines if 0 < at <= len(written))]


def check_passed_over(lines: Iterable[tuple[int, str]], width: int, found: Parsed) -> None:
    """Refuses the first that could be a row of this width."""
    for number, line in sorted(lines):
        if could_be_row(line, width):
            cells = _SEPARATORS.sub(" ", line).split()
            entries = cells if len(cells) == width else "".join(cells)
            foreign = [(j, cell) for j, cell in enumerate(entries, 1) if not _SYMBOL.match(cell)]
            cause = f"{quoted(line)} could be a row"
            for j, cell in foreign[:1]:
                cause = f"foreign symbol {quoted(cell)} as entry {j}"
            raise found.refusal(number, f"{cause}; correct the row, or put # before a title")


def second_table(line: int, found: Parsed) -> Exception:
    return found.refusal(line, "a second matrix starts here; keep one in the file, or join them")


def check_one_table(text: str, rows: Sequence[int] | NDArray[np.intp], found: Parsed) -> None:
    """`rows` are their lines. Refuses text among them, and blocks of equal height: those may be
    two matrices, or the left and the right half of one."""
    starts = np.asarray(rows)
    for number, line in sorted(found.skipped) if len(starts) else ():
        if starts[0] < number and _SYMBOL.match(line.strip()) and not _WORD.search(line):
            raise found.refusal(number, f"{quoted(line)} is no row; correct it, or remove it")
        if starts[0] < number < starts[-1]:
            raise second_table(number, found)
    if not len(gaps := np.flatnonzero(np.diff(starts) > 1) + 1):
        return
    lines = text.split("\n")
    firsts = [at for at in gaps.tolist() if _BLANK.match(lines[starts[at] - 2])]
    heights = set(np.diff([0, *firsts, len(starts)]).tolist())
    if firsts and len(heights) == 1 and heights != {1}:
        cause = f"{len(firsts) + 1} blocks of {heights.pop()} rows may be several matrices"
        remedy = "keep one, or take the lines between them out"
        raise found.refusal(int(starts[firsts[0]]), f"{cause}, or the pieces of one; {remedy}")
    if len(heights) > 1:
        found.note(f"{len(firsts) + 1} blocks of rows were read as one table")
