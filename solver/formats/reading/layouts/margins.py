"""Tells the entries of a table from its separators, labels, numbering, remarks and rules.

Square matrices and oblong tables are both read with these functions. The two differ in how much
they may take on trust, since only a matrix has products of rows to confirm a reading.
"""

import csv
import re
from collections.abc import Sequence

from solver.formats.reading.found import Parsed, quoted
from solver.formats.reading.symbols import entry

REMARK = re.compile(r"[^\W\d_]{2}")

_LABEL = re.compile(r"\s*+(?:[A-Za-z]*+\s*+[0-9]++\s*[:)]|\[\s*[0-9]+,\])(?=\s*[-+01.(])")
_MARKDOWN_RULE = r"(?=.*\|)(?=.*---)[-+|: ]+"
RULE = re.compile(rf"[-+|: ]*+[=_*~─][-=_*~+|: ─]*|{_MARKDOWN_RULE}")
SURE_RULE = re.compile(  # no row of a template, and no row with a slip in it
    rf"\s*(?!.*\+\+)(?:[-+|: ]*[=_~─]{{3}}[-=_~+|: ─]*|{_MARKDOWN_RULE}|\[-+(?:\+-+)+\])\s*"
)


def _split_cells(text: str) -> list[str]:
    text = text.strip(" ").removesuffix(";").removesuffix("\\\\")
    if text[:1] + text.rstrip(", ")[-1:] in ("()", "[]", "''") and text[0] not in text[1:-2]:
        text = text.rstrip(", ")[1:-1]
    if "," in text and "\t" in text and re.search(r",\s*\t", text):
        text = text.replace("\t", " ")
    separator = next((mark for mark in ";\t,&" if mark in text), None)
    if separator is None:
        return text.replace("|", " ").replace('"', " ").split()
    if '"' in text and len(text) < csv.field_size_limit():
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    else:
        cells = text.split(separator)
    if separator == "\t" and all(entry(word) is not None for word in text.split()):
        # Tabs that only align, or that stand beside spaces, are white space.
        return text.split() if " " in text.strip() or "\t\t" not in text else cells
    return [cell.strip() for cell in cells]


def label_and_cells(line: str, any_entries: bool = False) -> tuple[str, list[str]]:
    """Returns a label such as "3:", "r3)" or "[3,]", which may be empty, and the cells after it.

    With `any_entries`, the row may also start with another digit, with * or with ?.
    """
    label = _LABEL.match(re.sub("[2-9*?]", "0", line) if any_entries else line)
    cells = _split_cells(line[label.end() :] if label else line)
    return label[0].strip() if label else "", cells


def name_length(cells: Sequence[str]) -> int:
    """Returns how many of the first cells could name the row: two in "row 3", and one in "a"."""
    if cells[0].lower() == "row" and len(cells) > 1 and cells[1].isdigit():
        return 2
    return int(bool(re.search(r"[^\W\d_]", cells[0])))


def counts_up(cells: Sequence[str]) -> bool:
    """Says whether there are at least three cells, and they count from 0 or from 1."""
    first = 0 if cells and cells[0] == "0" else 1
    return len(cells) > 2 and all(cell == str(i) for i, cell in enumerate(cells, first))


def account_for_labels(labels: Sequence[tuple[int, str]], remedy: str, found: Parsed) -> None:
    """Notes that the rows were labelled, and refuses them if only some were.

    `labels` holds the line and the label of each row, and a row without a label has an empty one.
    """
    if not (given := [(line, label) for line, label in labels if label]):
        return
    line, first = given[0]
    if len(given) < len(labels):
        cause = f"foreign symbol {quoted(first)} as entry 1; {remedy}, or label every row"
        raise found.refusal(line, cause)
    note_labels(first, found)


def note_labels(first: str, found: Parsed) -> None:
    found.note(f"the first column, from {quoted(first)}, was read as row labels")


def note_remarks(column: int, found: Parsed) -> None:
    found.note(f"column {column} holds words, and was read as remarks")
