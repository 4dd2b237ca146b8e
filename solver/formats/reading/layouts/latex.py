"""Matrices in LaTeX: array, tabular and the matrix environments."""

import re
from collections.abc import Iterator

from solver.formats.reading.found import UNEVALUATED, Parsed, Row, quoted
from solver.formats.reading.layouts import blanks
from solver.formats.reading.layouts.choosing import choose
from solver.formats.reading.symbols import entry

BEGIN = re.compile(r"\\begin\{(array|tabular|[pbBvV]?(?:small)?matrix\*?)\}")
_COLUMNS = re.compile(r"\s*(?:\[\w*\]\s*)?\{(?:[^{}]|\{[^{}]*\})*\}")
_ROW_END = re.compile(r"(\\\\\*?(?:\[[^\]\n]*\])?|\\cr\b)")
_LAYOUT = re.compile(
    r"\\(?:hline|hdashline|(?:top|mid|bottom)rule|quad|text|mathrm|mathbf|mathtt|mbox|bf|tt)\b"
    r"|\\(?:[hv]?phantom|cline|noalign)\s*(?:\{[^{}]*\}|-)|\\[,;:! ]|[$~]"
)
_BAR = re.compile(r"\\(?:bar|overline)\s*(?:1|\{1\})")
_BRACKETS = r"(?:\\(?:left|right|[bB]igg?[lr]?)\b|\\[,;:!]|[\s()\[\]])*+"
_SIGN_BEFORE = re.compile(
    rf"(?:[=$&]|\\\[)\s*(-|\\otimes|\\oplus){_BRACKETS}$|(\\o(?:times|plus)){_BRACKETS}$"
)
_POWER_AFTER = re.compile(rf"{_BRACKETS}(\^|'|\\otimes|\\oplus)")


def _cell(text: str) -> str:
    if "\\" in text or "$" in text or "{" in text or "~" in text:
        text = _BAR.sub("-1", _LAYOUT.sub("", text)).replace("\\cdot ", ".")
        text = text.replace("{", "").replace("}", "").strip()
        text = "." if text == "\\cdot" else text
    return re.sub(r"^([-+])\s+", r"\1", text.strip())


def _rows(body: str, line: int) -> list[Row]:
    rows = []
    for part in _ROW_END.split(body)[::2]:
        cells = [_cell(cell) for cell in part.split("&")]
        if cells != [""]:
            lead = part[: len(part) - len(re.sub(r"^(?:\s|\\hline)*", "", part))]
            rows.append(Row(line + lead.count("\n"), cells))
        line += part.count("\n")
    return rows


def _check_prose(text: str, line: int, found: Parsed) -> None:
    """The text between environments is passed over, so it must not hold a matrix."""
    for number, part in enumerate(text.split("\n"), line):
        cells = re.sub(r"[][{}(),;&\\]", " ", part.rpartition("=")[2]).split()
        if re.fullmatch(r"\s*[-+01]*\+[-+01]+\s*", part) or (
            len(cells) > 1 and all(entry(cell) is not None for cell in cells)
        ):
            cause = "a row outside the LaTeX environments; keep each form in a file of its own"
            raise found.refusal(number, cause)


def environments(text: str, found: Parsed) -> Iterator[list[Row]]:
    position, line = 0, 1
    while begin := BEGIN.search(text, position):
        prose = text[position : begin.start()]
        _check_prose(prose, line, found)
        line += prose.count("\n")
        closing = f"\\end{{{begin[1]}}}"
        start, end = begin.end(), text.find(closing, begin.end())
        if end < 0:
            raise found.refusal(line, f"{closing} is missing; is the file cut short?")
        position = end + len(closing)
        if change := _SIGN_BEFORE.search(prose[-80:]) or _POWER_AFTER.match(text, position):
            raise found.refusal(line, f"{quoted(change[change.lastindex or 0])} {UNEVALUATED}")
        options = _COLUMNS if begin[1] in ("array", "tabular") else re.compile(r"\[[lcr]\]")
        if columns := options.match(text, start, end):
            start = columns.end()
        rows = _rows(text[start:end], line + text.count("\n", begin.end(), start))
        if not rows:
            raise found.refusal(line, f"the {begin[1]} is empty; remove it")
        yield rows
        line += text.count("\n", begin.start(), position)
    _check_prose(text[position:], line, found)


def read_latex(text: str, found: Parsed) -> None:
    for rows in environments(text, found):
        if not choose(blanks.in_cells(rows), found):
            found.add(rows)
