"""The copy of a condition that a run keeps, `given-OPTION-DIGEST.txt`, read exactly as written.

Nothing is guessed or passed over here but comments, and the digest in the name must be the table's.
"""

import os
import re

import numpy as np

from solver.formats.reading.found import Parsed, quoted
from solver.formats.reading.rectangles import Rectangle
from solver.problem.conditions import MODULI, SYMBOLS, Condition
from solver.problem.linear import Table

_HEAD = re.compile(
    rb"(?:\xef\xbb\xbf)?# format weighing-solver/given (\d{1,9})"
    rb"(?:: (\w+), order (\d{1,2})\r?\n(?:# over [FZ](\d)\r?\n)?)?"
)
_NAME = re.compile(r"given-(\w+)-([0-9a-f]{12})\.txt")
_VALUES = bytes.maketrans(SYMBOLS.encode(), bytes([0, 1, 2, 3, 255]))
_REMEDY = "restore it, or take its first line out to have it read as your own"


def _changed(found: Parsed, line: int = 0, cause: str = "") -> Exception:
    return found.refusal(line, f"this copy has been changed{cause}; {_REMEDY}")


def check_digest(condition: Condition, found: Parsed) -> None:
    """For any file with the name of this option's copy."""
    name = _NAME.fullmatch(os.path.basename(found.path))
    if name and name[1] == condition.option and name[2] != condition.digest:
        remedy = "restore it, or rename it to use it as it is"
        raise found.refusal(
            0, f"has been changed, and no longer has the digest in its name; {remedy}"
        )


def _modulus(table: Table, found: Parsed) -> int | None:
    """A copy of an earlier release does not name its ring, but the digest depends on it."""
    name = os.path.basename(found.path)
    return next((m for m in MODULI if Condition.of("code", table, m).file_name == name), None)


def read_copy(data: bytes, found: Parsed) -> tuple[Rectangle, int | None] | None:
    """Its table, and a code's modulus if that is known. None if the file is no copy."""
    if not (head := _HEAD.match(data)):
        return None
    if int(head[1]) > 1:
        raise found.refusal(0, "has a newer format; upgrade to read it")
    if not head[2]:
        raise _changed(found, 1)
    option, n = head[2].decode(), int(head[3])
    numbered = option in ("code", "group")
    row = re.compile(rb"-?\d\d?(?: -?\d\d?){%d}" % (n - 1) if numbered else rb"[-0+*?]{%d}" % n)
    lines = data.splitlines()
    places = [at for at, line in enumerate(lines) if at and line and line[:1] != b"#"]
    for at in (at for at in places if not row.fullmatch(lines[at])):
        raise _changed(found, at + 1, f": {quoted(lines[at].decode(errors='replace'))} is no row")
    rows, numbers = [lines[at] for at in places], np.array(places, np.intp) + 1
    if numbered:
        table = np.array([line.split() for line in rows], np.int8).reshape(len(rows), n)
    else:
        table = np.frombuffer(b"".join(rows).translate(_VALUES), np.int8).reshape(len(rows), n)
        if (table > 1).any():  # a template's symbols are no numbers
            return Rectangle(found, [line.decode() for line in rows], numbers), None
    m = int(head[4]) if head[4] else _modulus(table, found) if option == "code" else None
    return Rectangle(found, (), numbers, table), m
