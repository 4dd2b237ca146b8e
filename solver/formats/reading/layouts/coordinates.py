"""Matrices given entry by entry: Matrix Market, edge lists, and one entry on each line."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.formats.reading.found import Parsed, Row, cut_into_rows, is_weighing, quoted
from solver.formats.reading.layouts import flat
from solver.formats.reading.symbols import NUMBER, entry
from solver.formats.writing import EDGES_HEADING
from solver.matrices.matrix import Matrix, not_square, plural

_GAP = r"[\s,;]++"
_EDGE = re.compile(  # also as NetworkX writes an edge, and as SciPy prints an entry
    rf"\(?([0-9]{{1,9}}){_GAP}([0-9]{{1,9}})\)?{_GAP}"
    rf"(?:\{{'\w+': *)?({NUMBER.pattern}|[-+])\}}?"
)
_TITLE = re.compile(r"[^0-9]*[^\W\d_].*")
_BANNER = re.compile(
    r"%%matrixmarket\s+matrix\s+(coordinate|array)\s+(integer|real|double|pattern)"
    r"\s+(general|symmetric|skew-symmetric)\s*"
)
_MIRRORS = {"general": 0, "symmetric": 1, "skew-symmetric": -1}


class _Entry(NamedTuple):
    line: int
    row: int
    column: int
    cell: str


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Those that are no comments, blank ones included."""
    for number, line in enumerate(io.StringIO(text), 1):
        if line.lstrip()[:1] not in ("#", "%"):
            yield number, line.partition("#")[0].strip()


def _negated(cell: str) -> str:
    return {"+": "-", "-": "+"}.get(cell) or (
        cell[1:] if cell[0] == "-" else f"-{cell.lstrip('+')}"
    )


def _rows(entries: Sequence[_Entry], n: int, mirror: int, found: Parsed) -> list[Row]:
    """With a `mirror` of ±1, an entry off the diagonal also stands, times that, across it."""
    found.check_order(entries[0].line, n)
    cells, lines, seen = [["0"] * n for _ in range(n)], [entries[0].line] * n, set()
    for line, i, j, cell in entries:
        if not (0 <= i < n and 0 <= j < n):
            raise found.refusal(line, f"the place is outside the {n} rows and columns; check it")
        if (i, j) in seen:
            raise found.refusal(line, "this entry is given twice; keep one")
        seen.add((i, j))
        cells[i][j], lines[i] = cell, line
        if mirror and i != j:
            seen.add((j, i))
            cells[j][i] = cell if mirror > 0 else _negated(cell)
    return list(map(Row, lines, cells))


def _signs(entries: Sequence[_Entry], n: int) -> Matrix:
    W = np.zeros((n, n), np.int8)
    for _, i, j, cell in entries:
        value = entry(cell)
        W[i, j] = (-1 if cell[0] == "-" else 1) if value is None else value
    return W


def _add_edges(edges: list[_Entry], found: Parsed) -> None:
    """As written if that is a weighing matrix, or if some edge is written both ways."""
    line, height, width, count = edges[0]
    if len(edges) > 2 and height == width and count == str(len(edges) - 1):
        found.skipped.append((line, f"{height} {width} {count}"))
        edges = edges[1:]
    first = min(1, *(min(edge.row, edge.column) for edge in edges))
    edges = [_Entry(line, i - first, j - first, cell) for line, i, j, cell in edges]
    last = max(edges, key=lambda edge: max(edge.row, edge.column))
    found.check_order(last.line, n := max(last.row, last.column) + 1)
    W, mirror = _signs(edges, n), 0
    if not is_weighing(W) and not np.triu(W * W.T, 1).any():
        across = W.T - np.diag(W.diagonal())
        symmetric, skew = is_weighing(W + across), is_weighing(W - W.T) and not W.diagonal().any()
        mirror = -1 if skew and not symmetric else 1
        found.note(
            "each edge was entered both ways"
            + ", with opposite signs, as that gives a weighing matrix" * (mirror < 0)
            + "; for the skew matrix that they also give, list both" * (symmetric and skew)
        )
    found.add(_rows(edges, n, mirror, found))


def read_edges(text: str, found: Parsed) -> bool:
    """Whether the text is lines of "row column sign". Blank lines and titles part matrices."""
    lists: list[list[_Entry]] = [[]]
    titles, evident = [], text.startswith(EDGES_HEADING)
    for number, line in _lines(text):
        if edge := _EDGE.fullmatch(line):
            lists[-1].append(_Entry(number, int(edge[1]), int(edge[2]), edge[3]))
            evident |= max(int(edge[1]), int(edge[2])) > 1
            if not evident and len(lists[-1]) + len(lists) > 5:  # order 2 has four entries
                return False
        elif line and (not _TITLE.fullmatch(line) or re.search(r"[\[{&]", line)):
            if not evident or sum(map(len, lists)) < 4:
                return False
            raise found.refusal(
                number, f"{quoted(line)} is no edge; give a row, a column and a sign"
            )
        else:
            titles += [(number, line)] * bool(line)
            lists += [[]] * bool(lists[-1])
    lists = [edges for edges in lists if edges]
    # A W(3,1) in residues has three columns too, but the last holds zeros.
    squares = all(len(edges) % 3 == 0 and "0" in (e.cell for e in edges) for edges in lists)
    if not evident or squares:
        return False
    found.skipped += titles
    for edges in lists:
        _add_edges(edges, found)
    return True


def read_market(text: str, found: Parsed) -> bool:
    """Whether the text is in the Matrix Market format."""
    if text[:14].lower() != "%%matrixmarket":
        return False
    if not (banner := _BANNER.fullmatch(text.partition("\n")[0].lower())):
        raise found.refusal(1, "this Matrix Market file holds no real matrix; save one")
    sparse, mirror = banner[1] == "coordinate", _MIRRORS[banner[3]]
    (start, sizes), *lines = [(at, line) for at, line in _lines(text) if line] or [(1, "")]
    if not re.fullmatch(r"\s+".join(["[1-9][0-9]{,8}"] * (2 + sparse)), sizes):
        raise found.refusal(start, f"{quoted(sizes)} stands where the sizes should; repair it")
    n, width, *count = map(int, sizes.split())
    if n != width:
        raise found.refusal(start, not_square(n, width))
    found.check_order(start, n)
    expected = count[0] if sparse else n * (n + mirror) // 2 if mirror else n * n
    if len(lines) != expected or not lines:
        cause = f"{plural(expected, 'entry', 'entries')} should follow, but {len(lines)} do"
        raise found.refusal(start, f"{cause}; is the file cut short?")
    entries = []
    places = ((i, j) for j in range(n) for i in range((j + (mirror < 0)) * abs(mirror), n))
    for number, line in lines:
        if not sparse:
            entries.append(_Entry(number, *next(places), line))
        elif edge := _EDGE.fullmatch(line + " 1" * (banner[2] == "pattern")):
            entries.append(_Entry(number, int(edge[1]) - 1, int(edge[2]) - 1, edge[3]))
        else:
            raise found.refusal(number, f"{quoted(line)} is no entry; give row, column and value")
    found.add(_rows(entries, n, mirror, found))
    return True


def read_column(text: str, found: Parsed) -> bool:
    """Whether the text is the n² entries of a matrix, one on each line, for some n > 2."""
    count = text.rstrip().count("\n") + 1
    if not any(flat.order(count - others) for others in range(min(count, 16))):
        return False
    cells: list[tuple[int, str]] = []
    titles: list[tuple[int, str]] = []
    for number, line in _lines(text):
        if entry(line) is not None or re.fullmatch(r"[-+]?(?:0?\.[0-9]+|[2-9])", line):
            if cells and cells[-1][0] != number - 1:
                return False
            cells.append((number, line))
        elif line and (cells or titles or not _TITLE.fullmatch(line)):
            return False
        elif line:
            titles.append((number, line))
    if (n := flat.order(len(cells))) < 3:
        return False
    found.skipped += titles
    found.note("n² lines of one entry were read as a matrix, row by row")
    found.add(cut_into_rows(cells, n))
    return True
