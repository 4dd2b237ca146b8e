"""What the parsers share: the meaning of an entry, and the record of what a file holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.errors import InputError
from solver.matrices.matrix import LARGEST_ORDER, Matrix, not_square, plural

DEEPEST_NESTING = 32
UNEVALUATED = "may change the matrix, and nothing is evaluated; give the result itself"

NUMBER = re.compile(r"[+-]?(?:(?:0|[1-9][0-9]*)(?:[.,][0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?")
SIGNS = re.compile(r"[-+01.]+")

_SYMBOLS = {"+": 1, "-": -1, ".": 0}
_VALUES = {Decimal(value): value for value in (-1, 0, 1)}


@lru_cache(maxsize=1024)
def entry(cell: str) -> int | None:
    """The value of a cell that is exactly -1, 0 or 1, however it is spelt."""
    if cell in _SYMBOLS:
        return _SYMBOLS[cell]
    if NUMBER.fullmatch(cell):
        return _VALUES.get(Decimal(cell.replace(",", ".")))
    return None


def quoted(text: str) -> str:
    """Users' text as it may appear in a message: short, and without control characters."""
    text = text.strip()
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


class Row(NamedTuple):
    line: int  # from 1; 0 where the form has no lines
    cells: Sequence[str]


@dataclass
class Found:
    """The square (0,±1)-matrices of one file, not yet validated, and the lines of their rows."""

    name: str
    matrices: list[Matrix] = field(default_factory=list)
    lines: list[Sequence[int]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    skipped: list[tuple[int, str]] = field(default_factory=list)  # lines of text

    def refusal(self, line: int, cause: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {cause}" if line else f"{self.name}: {cause}")

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def check_order(self, line: int, n: int) -> None:
        if n > LARGEST_ORDER:
            raise self.refusal(
                line, f"a row of {n} entries is past the limit of order {LARGEST_ORDER}"
            )

    def values(self, row: Row) -> list[int | None]:
        """The entries of a row, none of them None."""
        values = list(map(entry, row.cells))
        if None not in values:
            return values
        column = values.index(None)
        cell = row.cells[column]
        if not cell:
            cause = f"entry {column + 1} is empty; write 0 for a zero"
        elif cell in ("...", "\\cdots", "\\dots", "\\ldots"):
            cause = f"{quoted(cell)} stands for entries that are left out; give the matrix in full"
        else:
            cause = f"foreign symbol {quoted(cell)} as entry {column + 1}; use only -1, 0 and 1"
        raise self.refusal(row.line, cause)

    def check_widths(self, rows: Sequence[Row]) -> None:
        widths = [len(row.cells) for row in rows]
        if len(set(widths)) > 1:
            usual = max(set(widths), key=lambda width: (widths.count(width), width == len(rows)))
            index = next(i for i, width in enumerate(widths) if width != usual)
            has = plural(widths[index], "entry", "entries")
            raise self.refusal(
                rows[index].line,
                f"ragged row: row {index + 1} has {has} and others have {usual}; "
                "look for a missing or an extra entry",
            )

    def add(self, rows: Sequence[Row]) -> None:
        """Records the matrix with these rows, or refuses them."""
        self.check_order(rows[0].line, len(rows[0].cells))
        values = [self.values(row) for row in rows]
        self.check_widths(rows)
        if len(rows) != len(values[0]):
            raise self.refusal(rows[0].line, not_square(len(rows), len(values[0])))
        self.matrices.append(np.array(values, np.int8))
        self.lines.append([row.line for row in rows])
