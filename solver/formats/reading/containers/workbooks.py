"""Excel's .xlsx: each sheet is a part. A formula stands for the value that was saved with it."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from solver.formats.reading.containers.decoding import plain
from solver.formats.reading.containers.parts import Allowance, Enclosure, sheet
from solver.formats.reading.found import Parsed, quoted

_EMPTY = re.compile(rb'<c r="[A-Z0-9]+"[^<>]*(?:/>|></c>)')


def _without_empty_cells(archive: zipfile.ZipFile) -> bytes:
    """openpyxl fills each row up to its last cell, be it an empty one far to the right."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            # A cell that does not name its place follows the one before it.
            if name.startswith("xl/worksheets/") and not re.search(rb"<c(?! r=)[ />]", content):
                content = _EMPTY.sub(b"", content)
            copy.writestr(name, content)
    return stream.getvalue()


def _cells(data: bytes, room: Allowance, values: bool) -> dict[str, list[tuple[Any, ...]]]:
    sheets: dict[str, list[tuple[Any, ...]]] = {}
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
        for each in book.worksheets:
            each.reset_dimensions()  # some programs state them wrongly
            sheets[each.title] = []
            for row in each.iter_rows():
                room.spend(8 * len(row) + 8)  # empty cells take no room in the file
                sheets[each.title].append(row)
    return sheets


def sheets(archive: zipfile.ZipFile, found: Parsed, room: Allowance) -> Iterator[Enclosure]:
    data = _without_empty_cells(archive)
    written = _cells(data, room, values=False)
    formulas = [
        (title, cell)
        for title, rows in written.items()
        for row in rows
        for cell in row
        if cell.data_type == "f"
    ]
    saved = _cells(data, room, values=True) if formulas else written
    for title, cell in formulas:
        value = saved[title][cell.row - 1][cell.column - 1]
        if value.value is None and value.data_type != "str":  # else it would pass for a zero
            raise found.refusal(
                0,
                f"cell {cell.coordinate} of sheet {quoted(title)} is a formula without a value, "
                "and nothing is evaluated; open the workbook and save it again",
            )
    for title, rows in saved.items():
        cells = [["" if cell.value is None else str(cell.value) for cell in row] for row in rows]
        if any(map(any, cells)):
            yield Enclosure(f"sheet {title}", plain(sheet(cells)))
