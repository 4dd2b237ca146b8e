"""Matrices in brackets, as NumPy, Sage, GAP, Magma, Mathematica and MATLAB take and print them.

Nothing is evaluated, so what surrounds the brackets must be known to leave the matrix as it is.
"""

import re
from dataclasses import dataclass, field

from solver.formats.reading.found import (
    DEEPEST_NESTING,
    UNEVALUATED,
    Parsed,
    Row,
    cut_into_rows,
    quoted,
)
from solver.formats.reading.layouts import flat
from solver.formats.reading.layouts.constructors import harmless
from solver.formats.reading.layouts.table import SquareTable
from solver.formats.reading.symbols import SIGNS, entry, is_other_data

# Where a list of entries, or a list of such lists, opens: "[1," or "{{-1}", but not "Out[1]".
_CELL = r"""["']?[-+0-9.][-+0-9.eE]*+["']?"""
OPENING = re.compile(
    rf"[\[{{](?:\s*+[\[{{(]){{1,64}}+\s*+{_CELL}"
    rf"|(?<![\w.])\((?:\s*+[\[(]){{1,64}}+\s*+{_CELL}"
    rf"|[\[{{]\s*+{_CELL}[\s,;|]++[^\]}}\s,;]"
    r"|(?<![\w\]])\[\s*+[-+]?1\s*+\](?=[);, ]*+$)",
    re.MULTILINE,
)
MAY_OPEN = re.compile(r"[\[{]|\(\s*\(")
_SIZES = re.compile(r"[mM]atrix *\(.*?\b([0-9]{1,9})\s*,(?:\s*([0-9]{1,9})\s*,)?\s*$")
_TOKEN = re.compile(r"[\[{(][^\[\]{}()]*+[\]})]|[\[\]{}()]|[^\[\]{}()]++")
_QUOTED_SIGNS = re.compile(rf"""(["']){SIGNS.pattern}\1""")
_CLOSING = {"[": "]", "{": "}", "(": ")"}
# Lines that hold no matrix and say nothing: the frame of a list, an import, a fence.
FRAME = re.compile(
    r"\s*+(?:[\w{}]++\s*:?=\s*+)?[\[\]{}()*,; ]*|\s*import (?:numpy as np|torch)\s*|\s*```\w*\s*",
    re.ASCII,
)


@dataclass
class Bracketed:
    line: int
    text: str | None = None  # of a list that holds no list
    items: list["Bracketed"] = field(default_factory=list)
    commas: list[int] = field(default_factory=list)  # how many items precede each comma


def parse_list(text: str, start: int, line: int, found: Parsed) -> tuple[Bracketed, int]:
    """The list that opens at `start`, and the place after its end."""
    unclosed: list[tuple[str, Bracketed]] = []
    for match in _TOKEN.finditer(text, start):
        token, done = match.group(), None
        if token in _CLOSING:
            if len(unclosed) == DEEPEST_NESTING:
                raise found.refusal(line, f"nesting is past the limit of {DEEPEST_NESTING} levels")
            unclosed.append((token, Bracketed(line)))
        elif token[-1] in ")]}":
            opener, done = (token[0], Bracketed(line, token[1:-1])) if token[1:] else unclosed.pop()
            if _CLOSING[opener] != token[-1]:
                cause = f"{opener!r} is closed by {token[-1]!r}; look for a missing bracket"
                raise found.refusal(done.line, cause)
        elif stray := token.strip(" \t\n,;\\"):
            if match.end() == len(text):
                break
            raise found.refusal(
                line + token[: token.index(stray)].count("\n"),
                f"{quoted(stray)} stands between rows; look for a missing bracket, "
                "and give plain entries, as nothing is evaluated",
            )
        elif "," in token:
            unclosed[-1][1].commas.append(len(unclosed[-1][1].items))
        line += token.count("\n")
        if done and not unclosed:
            return done, match.end()
        if done:
            unclosed[-1][1].items.append(done)
    raise found.refusal(unclosed[-1][1].line, "a bracket is never closed; is the file cut short?")


def list_cells(text: str) -> list[str]:
    """An empty place between commas stays, as an empty cell."""
    text = text.replace("\\\n", "").replace("|", " ").strip().removesuffix(",")
    if "," not in text:
        return text.split()
    cells = list(map(str.strip, text.split(",")))
    if {"-1", "0", "1"}.issuperset(cells):  # the usual case, without the splitting below
        return cells
    return [cell for part in cells for cell in part.split() or [""]]


def _record_nested(node: Bracketed, found: Parsed) -> None:
    if not all(item.text is not None for item in node.items):
        for item in node.items:
            if item.text is not None:
                raise found.refusal(item.line, "a row stands among matrices; check the brackets")
            _record_nested(item, found)
        return
    rows = [Row(item.line, list_cells(item.text or "")) for item in node.items]
    n = len(rows[0].cells)
    # Magma prints a list of matrices with commas between the matrices, and none between rows.
    several = 0 < n < len(rows) and node.commas == list(range(n, len(rows), n))
    step = n if several and (n > 1 or not node.commas) else len(rows)
    for start in range(0, len(rows), step):
        found.add(rows[start : start + step])


def written_rows(node: Bracketed) -> list[Row]:
    """Returns the lines of a list that hold entries."""
    lines = enumerate((node.text or "").split("\n"), node.line)
    return [Row(line, cells) for line, part in lines if (cells := list_cells(part))]


def matlab_rows(node: Bracketed) -> list[Row]:
    """Returns the rows that semicolons and the ends of lines part. "..." continues a row."""
    rows, line = [], node.line
    for part in re.split(r"(;|(?<!\.\.\.)\n)", node.text or ""):
        if part.strip(" \t\n;"):
            rows.append(Row(line, list_cells(part.replace("...\n", " "))))
        line += part.count("\n")
    return rows


def sized_rows(node: Bracketed, sizes: re.Match[str], remedy: str, found: Parsed) -> list[Row]:
    """Cuts a list into rows. The groups of `sizes` are the height and, if it differs, the width."""
    cells = [(row.line, cell) for row in written_rows(node) for cell in row.cells]
    height, width = int(sizes[1]), int(sizes[2] or sizes[1])
    if not cells or len(cells) != height * width:
        cause = f"{len(cells)} entries do not fill {height} rows of {width}; {remedy}"
        raise found.refusal(node.line, cause)
    return cut_into_rows(cells, width)


def _flat_rows(node: Bracketed, before: str, found: Parsed) -> list[Row] | None:
    """The rows of a matrix in one pair of brackets; None if the brackets hold one row."""
    if sizes := _SIZES.search(before):
        return sized_rows(node, sizes, "check the list", found)
    cells = [(row.line, cell) for row in written_rows(node) for cell in row.cells]
    if cells and all(_QUOTED_SIGNS.fullmatch(cell) for _, cell in cells):
        return [Row(line, cell[1:-1]) for line, cell in cells]
    text, rows = node.text or "", matlab_rows(node)
    whole = flat.in_cells([Row(node.line, [cell for _, cell in cells])])
    if ";" not in text and len(rows) != len(rows[0].cells) and any(r.valid for r in whole):
        return None
    wrapped = ";" not in text and len(rows) + 1 < len(rows[0].cells) and not before.strip()
    return None if wrapped or (len(rows) == 1 and len(cells) > 1) else rows


def surroundings(text: str) -> str:
    """What is left of the text around a list once its name, title or prompt is taken off."""
    name = re.match(r".*(?:(?<![-+*/^])=|[:>](?!\s*$)|:(?=\s*$))", text, re.DOTALL)
    if (
        name
        and not re.search("dtype|device", text)
        and name.group().count("(") <= name.group().count(")")
    ):
        return text[name.end() :]
    return text


def left_open(line: str) -> str:
    """Returns the line if it leaves a function or an operator open, and otherwise nothing."""
    return line if re.search(r"(?:\w[(\[]|=.*[-+*,(\[])$", line.rstrip()[-200:]) else ""


def _is_prose(before: str, rest: str) -> bool:
    """Whether brackets belong to a title, like "entries in {0, 1, -1}" or "source: [1]"."""
    if not before.strip() and re.fullmatch(r"\[-?1\]\s*", rest):
        return True  # a heading or a matrix: that depends on the other lines
    short = re.match(r".[^\[\]{}(;,]*+(?:,[^\[\]{}(;,]*+){,2}[\]}]", rest)
    if not short or len(short.group()) > 14:
        return False
    return bool(re.search(r"[^\W\d]\s+[^\W\d]|:\s*$", before)) or not harmless(surroundings(before))


def _leaves(node: Bracketed) -> list[str]:
    if node.text is not None:
        cells = list_cells(node.text.replace(";", " "))
        return [part for c in cells for part in (c[1:-1] if _QUOTED_SIGNS.fullmatch(c) else [c])]
    return [cell for item in node.items for cell in _leaves(item)]


def _is_code(node: Bracketed, before: str) -> bool:
    """Whether the list is some other data of a program, and not even a bad matrix or its row."""
    if node.text is None:
        opening = node
        while opening.items:
            opening = opening.items[0]
        if all(entry(cell) is not None for cell in _leaves(opening)):  # the usual case, quickly
            return False
    cells = _leaves(node)
    one_row = node.text is not None and not re.search("[;\n]", node.text)
    short = one_row and len(cells) > 1 and not flat.order(len(cells))
    return is_other_data(cells) or (short and not harmless(before))


def read_lists(text: str, start: int, line: int, table: SquareTable, found: Parsed) -> int | None:
    """Reads the lists that open in the line at `start`; gives the end of their last line.

    None means that the line is not such a one: its brackets belong to a title or a header.
    """
    position, end, first, code = start, -1, True, False
    while True:
        if end < position:
            end = text.find("\n", position)
        opening = OPENING.search(text, position, end + 4096)
        if not opening or opening.start() > end:
            break
        gap = text[position : opening.start()]
        before = surroundings(gap)
        if first and _is_prose(gap, text[opening.start() : end]):
            return None
        node, position = parse_list(text, opening.start(), line, found)
        if _is_code(node, before):
            table.text(line, text[start:end] if first else text[opening.start() : end])
            line += text.count("\n", opening.start(), position)
            first, code = False, True
            continue
        if not harmless(before):
            raise found.refusal(line, f"{quoted(before)} {UNEVALUATED}")
        rows = None if node.text is None else _flat_rows(node, gap, found)
        if node.text is not None and rows is None:
            cells = list_cells(node.text)
            foreign = 2 * sum(entry(cell) is None for cell in cells) > len(cells)
            doubtful = not flat.order(len(cells)) and (foreign or re.search(r"[^\W\d]", gap))
            table.row(line, cells, text[start:end] if doubtful else "")
        elif rows is None:
            table.finish()
            _record_nested(node, found)
        else:
            table.finish()
            found.add(rows)
        line += text.count("\n", opening.start(), position)
        first = code = False
    if first:
        return None
    if not code and not harmless(text[position:end].rstrip(". ")):
        raise found.refusal(line, f"{quoted(text[position:end])} {UNEVALUATED}")
    return end
