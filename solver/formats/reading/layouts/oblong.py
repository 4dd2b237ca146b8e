"""The rows of a table of any shape, in the layouts that matrices have.

No product of rows can confirm a reading here. So `passing` says what may be passed over, and such a
line is named.
"""

import re
from collections.abc import Iterator, Sequence

from solver.formats.reading.found import UNEVALUATED, Parsed, Row, quoted
from solver.formats.reading.layouts import brackets, margins, touching, wrapped
from solver.formats.reading.layouts.brackets import Bracketed, list_cells
from solver.formats.reading.layouts.constructors import harmless, in_brackets
from solver.formats.reading.layouts.latex import BEGIN, environments
from solver.formats.reading.layouts.passing import (
    check_passed_over,
    could_be_row,
    second_table,
    with_comments,
)
from solver.formats.reading.text import without_comments

UNKNOWNS = "NaN", "nan", "None", "null", "NA", "<NA>"
"""How programs write an entry that is missing."""

_UNKNOWN = re.compile(r"(?<![\w.])(?:(?:np|numpy)\.)?(?:NaN|nan|None|null|<NA>|NA)(?![\w.])")
_ROW_CHARACTERS = "-+0123456789.*?"
_CELL = re.compile(r"[-+0-9.*?]+(?:[eE][-+]?[0-9]+|,[0-9]*)?")
_OPENING = re.compile(
    r"""(?:(?<![\w\]])\[|\{|(?<![\w.])\((?=\s*[\[(]))[\s\[{(]*+["']?[-+0-9.*?]"""
    r"""(?![0-9]*,\]|,?[0-9]*\]\s+\[,)"""  # not R's labels
)
_WORD = re.compile(r"[^\s,;&|]+")
_SIZES = re.compile(
    r"(?s)[mM]atrix\w*\s*\(.*?\b([0-9]{1,4})\s*(?:,\s*([0-9]{1,4})\s*)?[,)][\s!(]*$"
)
# Words that make a code of the rows, or say what the entries are.
_CODE_WORDS = re.compile(
    r"LinearCode\s*<[^|]*\||(?:codes\.)?LinearCode|GeneratorMatCode|K(?=MatrixSpace)|>"
    r"|\*\s*(?:One\(\w+\([3457]\)\)|1\b)|(?:One\(\w+\([3457]\)\)|(?<![-\w])1)\s*\*"
    r"|(?:IntegerModRing|IntegerRing|ZmodnZ)\([3457]\)|\bmod [3457]"
    r"""|"[^"]*"|\b[A-Z]\w?\b(?=\s*[,)])"""
)


def _is_row(cells: Sequence[str]) -> bool:
    """Be it a damaged one."""
    words = [cell for cell in cells if cell]
    if len(words) == 1:
        known = sum(character in _ROW_CHARACTERS for character in words[0])
        return 2 * known > len(words[0])
    known = sum(bool(_CELL.fullmatch(word)) for word in words)
    return 2 * known >= len(words) + (len(words) < 4 or bool(re.match(r"[^\W\d]{2}", words[0])))


def _unlabelled(line: str) -> tuple[str, list[str]]:
    label, cells = margins.label_and_cells(line, any_entries=True)
    cells = [cell.strip("\"' ") for cell in cells]
    if label or not cells or not (size := margins.name_length(cells)) or _CELL.fullmatch(cells[0]):
        return label, cells
    rest = cells[size:]
    long = len(rest) > 2 or (len(rest) == 1 and len(rest[0]) > 3)
    if long and all(map(_CELL.fullmatch, rest)):
        return " ".join(cells[:size]), rest
    return "", cells


def _nested(node: Bracketed, found: Parsed) -> Iterator[Row]:
    if node.text is None:
        for second in [item for item in node.items if len(item.items) > 1][1:2]:
            raise second_table(second.line, found)
        for item in node.items:
            yield from _nested(item, found)
    elif ";" in node.text or "'" in node.text or '"' in node.text:
        yield from _lines_of(node)
    else:
        yield Row(node.line, list_cells(node.text))


def _lines_of(node: Bracketed) -> Iterator[Row]:
    """As MATLAB parts rows. Quoted words of signs are rows too."""
    text = node.text or ""
    whole = [Row(node.line, list_cells(text.replace("...\n", " ")))]
    for line, cells in brackets.matlab_rows(node) if ";" in text else whole:
        if all(re.fullmatch(r"""(["'])[-+0-9.*?]{3,}\1""", cell) for cell in cells):
            yield from (Row(line, [cell[1:-1]]) for cell in cells)
        else:
            yield Row(line, [cell.strip("\"'") for cell in cells])


def _listed(node: Bracketed, before: str, found: Parsed) -> list[Row]:
    """The rows of a whole list, which a size before it may have to part."""
    if node.text is None or re.search("[;'\"]", node.text):
        return list(_nested(node, found))
    if sizes := _SIZES.search(re.sub(r"\w+\([3457]?\)", "", before)):
        return brackets.sized_rows(node, sizes, "give both sizes", found)
    lines = brackets.written_rows(node)
    if len({len(row.cells) for row in lines}) == 1 or before.strip():
        return lines
    cells = [cell for row in lines for cell in row.cells]
    return [Row(node.line, cells)]  # a printed row that was wrapped


def _check_harmless(text: str, line: int, found: Parsed) -> None:
    if not harmless(_CODE_WORDS.sub("", text).rstrip(". ")):
        raise found.refusal(line, f"{quoted(text)} {UNEVALUATED}")


def _lists(text: str, start: int, line: int, found: Parsed) -> tuple[list[list[Row]], int] | None:
    """The rows of each list that opens in a line, and the end of their last line."""
    rows, position, end = list[list[Row]](), start, text.index("\n", start)
    while (opening := _OPENING.search(text, position, end + 256)) and opening.start() < end:
        gap = text[position : opening.start()]
        node, position = brackets.parse_list(text, opening.start(), line, found)
        listed = _listed(node, gap, found)
        if not rows and position <= end and sum(len(row.cells) for row in listed) < 4:
            worded = re.search(r"[^\W\d]{2}", gap + text[position:end])
            if worded and node.text is not None and not re.search("[;'\"]", node.text):
                return None  # such as "a [12, 6, 6] code"
        _check_harmless(brackets.surroundings(_CODE_WORDS.sub("", gap)), line, found)
        rows.append(listed)
        line += text.count("\n", opening.start(), position)
        end = end if position <= end else text.index("\n", position)
    if not rows:
        return None
    _check_harmless(text[position:end], line, found)
    return rows, end


def _in_one_line(line: str) -> list[list[str]]:
    """The rows that semicolons part, if each has several entries."""
    parts = (
        [list_cells(part) for part in line.strip().rstrip(";").split(";")] if ";" in line else []
    )
    return parts if all(len(part) > 2 and _is_row(part) for part in parts) else []


def _plain_rows(text: str, rules: list[tuple[int, str]], found: Parsed) -> list[tuple[str, Row]]:
    """Each with its label, if that is no number. Lines that only part rows go into `rules`."""
    rows: list[tuple[str, Row]] = []
    start, number, call, whole = 0, 1, "", False
    while start < len(text):
        end = text.index("\n", start)
        line, before = text[start:end], len(rows)
        if brackets.FRAME.fullmatch(line) and not re.match(r"\s*[0-9]|.*\*", line):
            pass
        elif margins.SURE_RULE.fullmatch(line):
            rules.append((number, line))
        elif brackets.MAY_OPEN.search(line) and (lists := _lists(text, start, number, found)):
            _check_harmless(brackets.surroundings(_CODE_WORDS.sub("", call)), number, found)
            for listed in lists[0]:
                if rows and listed and (whole or len(listed) > 1):
                    raise second_table(listed[0].line, found)
                rows += [("", row) for row in listed]
                whole, before = len(listed) > 1, len(rows)
            number, end = number + text.count("\n", start, lists[1]), lists[1]
        elif len(several := _in_one_line(line)) > 1:
            rows += [("", Row(number, cells)) for cells in several]
        elif _is_row((labelled := _unlabelled(line))[1]) or _is_row(_WORD.findall(line)):
            rows.append((labelled[0], Row(number, labelled[1])))
        else:
            found.skipped.append((number, line))
        if whole and len(rows) > before:
            raise second_table(number, found)
        if re.fullmatch(r"\s*\w+\s*:?=\s*[\[({]*\s*", line) and rows:  # a name, with rows to come
            raise second_table(number, found)
        call = brackets.left_open(line)
        start, number = end + 1, number + 1
    return rows


def _without_sizes(rows: list[Row], found: Parsed) -> list[Row]:
    """A first line that gives the number of rows, of columns, or both."""
    if len(rows) < 2:
        return rows
    cells, last = [cell for cell in rows[0].cells if cell], rows[-1].cells
    width = len(last) if len(last) > 1 else len(last[0])
    sizes = {str(len(rows) - 1), str(width)}
    if len(cells) > 2 or width < 3 or not sizes.issuperset(cells):
        return rows
    if len(last) == 1 and could_be_row(" ".join(cells), width):
        return rows
    found.note(f"line {rows[0].line} {quoted(' '.join(cells))} was read as the size")
    return rows[1:]


def _without_remarks(rows: list[Row], found: Parsed) -> list[Row]:
    """A last column of words, in which some cells may be empty."""
    lasts = [row.cells[-1] for row in rows]
    if len({len(row.cells) for row in rows}) > 1 or len(rows[0].cells) < 3 or not any(lasts):
        return rows
    if not all(margins.REMARK.match(cell) and len(set(cell)) > 1 for cell in lasts if cell):
        return rows
    margins.note_remarks(len(rows[0].cells), found)
    return [Row(line, cells[:-1]) for line, cells in rows]


def _without_margins(rows: list[Row], found: Parsed) -> list[Row]:
    filled = [[j for j, cell in enumerate(row.cells) if cell] or [0] for row in rows]
    first, last = min(row[0] for row in filled), max(row[-1] for row in filled)
    if first or any(len(row.cells) > last + 2 for row in rows):
        found.note("columns of empty cells at the sides were passed over")
    return [Row(line, cells[first : last + 1]) for line, cells in rows]


def _without_numbering(rows: list[Row], largest: int, found: Parsed) -> list[Row]:
    """Numbers above the columns and before the rows, where they cannot be entries."""
    head = [cell for cell in rows[0].cells if cell]
    headed = len(rows) > 1 and margins.counts_up(head) and int(head[-1]) > largest
    if headed:
        found.skipped.append((rows[0].line, " ".join(head)))
        rows = rows[1:]
    firsts = [row.cells[0] for row in rows]
    counting = not headed and margins.counts_up(firsts)
    wider = headed and all(len(row.cells) == len(head) + 1 for row in rows)
    if wider or (counting and int(firsts[-1]) > largest):
        margins.note_labels(firsts[0], found)
        return [Row(line, cells[1:]) for line, cells in rows]
    if counting:
        found.note("the first column counts the rows, but was read as entries; else remove it")
    return rows


def _in_groups(rows: list[Row], largest: int, found: Parsed) -> bool:
    """Whether numbers like 1011 1011 are digits that touch. Refuses them if that is unclear."""
    words = {cell for row in rows for cell in row.cells}
    digits = "".join(words)
    if largest > 9 or not digits.isdecimal() or int(max(digits)) > largest:
        return False
    shapes = [tuple(map(len, row.cells)) for row in rows]
    if len(set(shapes)) == 1 and min(shapes[0][:-1], default=0) > 1:
        found.note("each digit was read as an entry")
        return True
    if max(map(len, words)) > 2 and any(len(shape) > 1 for shape in shapes):
        line = next((r.line for r, own in zip(rows, shapes, strict=True) if own != shapes[0]), 0)
        cause = "the digits stand in uneven groups, which may be numbers or entries"
        raise found.refusal(line or rows[0].line, f"{cause}; put a blank between all entries")
    return False


def _parted(rows: list[Row], largest: int, found: Parsed) -> list[Row]:
    """Entries that stand together, as in +-0+, 1021, 1011 1011 and -1-1 1."""
    words = {cell for row in rows for cell in row.cells}
    signs = any(re.fullmatch(r"[-+0.*?]{2,}", word) and word.strip("0.") for word in words)
    signs = signs and not any(re.search("[1-9]", word) for word in words)
    touch = any(re.fullmatch(r"[-+]?[01](?:[-+]1)+", word) for word in words)
    single = all(len(row.cells) == 1 for row in rows)
    if not (signs or touch or single or _in_groups(rows, largest, found)):
        return rows
    for line, cells in rows if largest < 10 else ():
        if re.search("[3-9].*-|-.*[3-9]|2.*-[^1]", word := "".join(cells)):  # as in a date
            raise found.refusal(line, f"{quoted(word)} is no row; correct it, or put # before it")
    if signs and words <= {"0", "+", "-", "*", "?", ".", "-0", "+0"} and len(rows[0].cells) > 1:
        return rows
    whole = any("-1" in word for word in words) and not any(re.search("-(?!1)", w) for w in words)
    if whole:
        found.note(touching.WORDS)
    entry = re.compile(r"[-+]?1|." if whole else ".")
    return [Row(at, [e for c in cells for e in entry.findall(c) or [""]]) for at, cells in rows]


def read_rows(text: str, largest: int, found: Parsed) -> list[Row]:
    """A cell is not yet known to be an entry. No entry is meant to be above `largest`."""
    written = text
    text = re.sub(r"\((\*[-+01*?,. ]*)\)", r"[\1]", text.replace("±1", "*").replace("±", "*"))
    text = _UNKNOWN.sub("?", without_comments(text, found)) + "\n"
    if BEGIN.search(text):
        text = re.sub(r"\\ast\b|\\star\b|\\pm(?: ?1)?", "*", text)
        table, *others = environments(text, found)
        for other in others:
            raise second_table(other[0].line, found)
        inside = {row.line for row in table}
        lines = enumerate(text.split("\n"), 1)
        outside = [each for each in lines if not min(inside) <= each[0] <= max(inside)]
        check_passed_over((x for x in outside if "\\" not in x[1]), len(table[0].cells), found)
        return table
    text = in_brackets(wrapped.joined(text, found), found, square=False)
    rules: list[tuple[int, str]] = []
    labelled = _plain_rows(text, rules, found)
    rows = _without_sizes([row for _, row in labelled], found)
    labelled = labelled[len(labelled) - len(rows) :]
    margins.account_for_labels([(row.line, label) for label, row in labelled], "remove it", found)
    if not (rows := [row for row in rows if row.cells]):
        found.skipped += rules
        return rows
    rows = _without_margins(_without_remarks(rows, found), found)
    rows = _parted(_without_numbering(rows, largest, found), largest, found)
    check_passed_over(with_comments([*rules, *found.skipped], written), len(rows[0].cells), found)
    return rows
