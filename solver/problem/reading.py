"""The tables of the conditions, from paths or arrays. Bad input gets its line and its cause."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from solver.errors import InputError
from solver.formats.reading.found import Parsed, printable
from solver.formats.reading.layouts import rings
from solver.formats.reading.layouts.cycles import read_cycles
from solver.formats.reading.layouts.graphs import UnsignedGraph, read_graphs
from solver.formats.reading.layouts.passing import check_passed_over, could_be_row, with_comments
from solver.formats.reading.rectangles import Rectangle, from_array, from_text, of_rows, only_part
from solver.formats.reading.source import parse
from solver.matrices.matrix import plural, weights
from solver.matrices.packed import MAX_ORDER
from solver.problem.conditions import EITHER_SIGN, UNKNOWN, Condition, distinct_rows
from solver.problem.copies import check_digest, read_copy
from solver.problem.linear import Table, echelon

_OPEN_ROW = re.compile(r"(?m)^[-+01,;. \t]*+[*?][-+01?*,;. \t]*$")
# The notes of those readings of a matrix that could as well be a table as it stands.
_GUESSES = "as that gives", "n² entries", "screening design"
_NO_PERMUTATION = "give the image of each column from 1, with or without a -, as in 2 -1 3"


def _permutations(text: str, found: Parsed) -> str:
    """The same lines, with only the columns of the generators if `inspect` printed them."""
    with suppress(ValueError, KeyError, TypeError, RecursionError):
        (record,) = json.loads(text)["matrices"]
        return json.dumps([moves["columns"] for moves in record["generators"]])
    lines = text.split("\n")
    heads = [at for at, line in enumerate(lines, 1) if re.match(r"\s*generators\s+rows\b", line)]
    if len(heads) > 1:
        raise found.refusal(heads[1], "the generators of a second matrix; keep those of one")
    whole = any(re.search(r"\|Aut\(W\)\||: a weighing matrix W\(", line) for line in lines)
    if whole and not heads:
        raise found.refusal(0, "`inspect` has printed no generators here; give those of --json")
    pair = re.compile(
        r"^\s*(?:generators\s+)?(?:rows\b[^;]*;\s*)" + "?" * (not whole) + "columns:?"
    )
    return "\n".join(pair.sub("", line) if pair.match(line) or not whole else "" for line in lines)


def _entries(table: Rectangle, symbols: dict[str, int] | None = None) -> Table:
    """Of -1, 0 and 1, and the values of `symbols`, which may not be written as numbers."""
    hidden = {symbol: value << 32 for symbol, value in (symbols or {}).items()}
    advice = "use only -1, 0 and 1, or - 0 +" + ", with * for a sign and ? for anything" * bool(
        hidden
    )
    numbers = table.numbers(advice, hidden)
    if numbers.min(initial=0) >= -1 and numbers.max(initial=0) <= 1:
        return numbers.astype(np.int8, copy=False)
    numbers = numbers.astype(np.int64)
    for i, j in np.argwhere((np.abs(numbers) > 1) & (numbers >> 32 <= 0))[:1].tolist():
        raise table.refusal(i, f"foreign symbol '{numbers[i, j]}' as entry {j + 1}; {advice}")
    return np.where(numbers > 1, numbers >> 32, numbers).astype(np.int8)


class File(NamedTuple):
    path: str
    data: bytes

    def found(self) -> Parsed:
        return Parsed(printable(self.path), path=self.path)


class Signing(NamedTuple):
    """One graph of a file, as a template."""

    graph: UnsignedGraph
    found: Parsed


def _text(data: bytes, found: Parsed) -> str:
    """Empty unless the file is one text, in whatever container."""
    with suppress(InputError):
        if isinstance(part := only_part(data, found.blank()), str):
            return part
    return ""


def signings(file: File) -> list[Signing]:
    """None at all unless the file holds graphs."""
    found = file.found()
    return [Signing(graph, found) for graph in read_graphs(_text(file.data, found), found)]


@dataclass
class TableReader:
    """The tables settle n, k and a code's modulus as they are read, unless these are given."""

    n: int | None
    k: int | None
    m: int | None
    notes: list[str] = field(default_factory=list)
    """What was guessed or passed over."""
    summaries: list[str] = field(default_factory=list)
    """What each table turned out to be."""

    def condition(self, option: str, given: Any) -> Condition:
        """`given` is a File, a Signing, a code of ours, or anything that is like an array."""
        if isinstance(given, File):
            rectangle, table = self._from_file(option, given.data, given.found())
        else:
            rectangle = self._from_value(option, given)
            table = self._table(option, rectangle)
        found, height = (
            rectangle.found,
            len(rectangle.rows if rectangle.array is None else rectangle.array),
        )
        condition = Condition.of(option, table, self.m if option == "code" else None)
        check_digest(condition, found)
        self.notes += [f"{found.name}: {note}" for note in found.notes]
        shape = f"{plural(height, 'row')} of {self.n} entries"
        self.summaries.append(f"{found.name}: read {shape}: {condition.summary()}")
        return condition

    def _table(self, option: str, table: Rectangle) -> Table:
        if table.tables > 1 and option in ("code", "template"):
            raise table.refusal(None, f"holds {table.tables} matrices; give just one")
        made: Table = getattr(self, option)(table)
        return made

    def _ring(self, m: int | None, found: Parsed) -> None:
        if m and self.m not in (None, m):
            cause = f"the entries are modulo {m}, and not modulo m={self.m}; leave m= out"
            raise found.refusal(0, cause)
        self.m = self.m or m

    def _from_value(self, option: str, given: Any) -> Rectangle:
        if isinstance(given, Signing):
            (line, graph), found = given
            if len(degrees := set(graph.sum(axis=1).tolist())) > 1:
                cause = f"the graph has {len(degrees)} degrees; give a regular one"
                raise found.refusal(line, cause)
            return Rectangle(found, np.where(graph, "*", "0").tolist(), [line] * len(graph))
        found = Parsed(f"{option}=")
        if option == "code" and hasattr(given, "generator") and hasattr(given, "m"):
            self._ring(given.m, found)
            given = given.generator
        return self._array(option, given, found)

    def _array(self, option: str, given: Any, found: Parsed) -> Rectangle:
        table = from_array(given, found)
        if option == "group" and table.array is not None and np.ndim(given) == 3:
            raise found.refusal(0, f"pairs or matrices are no permutations; {_NO_PERMUTATION}")
        return table

    def _as_it_stands(self, option: str, data: bytes, found: Parsed) -> Rectangle:
        if not isinstance(text := only_part(data, found), str):
            return self._array(option, text, found)
        if option == "group":
            text = _permutations(text, found)
            if (rows := read_cycles(text, self.n, found)) is not None:
                return of_rows(rows, found)
        largest = {"code": (self.m or 3) - 1, "group": MAX_ORDER}.get(option, 1)
        return from_text(text, largest, found)

    def _from_file(self, option: str, data: bytes, found: Parsed) -> tuple[Rectangle, Table]:
        """Whole weighing matrices may be in any of their forms. But a table that makes sense as it
        stands is not taken for one by a guess."""
        if copy := read_copy(data, found):
            self._ring(copy[1] if option == "code" else None, found)
            return copy[0], self._table(option, copy[0])
        if option == "code":
            self.m = rings.modulus(_text(data, found), self.m, found) or 3
        whole = found.blank()
        try:
            whole = parse(data, found.path) if option != "group" else whole
        except InputError:
            if option == "unbiased":
                raise
        orders = {len(W) for W in whole.matrices}
        if len(orders) > 1:
            raise found.refusal(0, f"holds matrices of {len(orders)} orders; keep those of one")
        guess = next((note for note in whole.notes if any(g in note for g in _GUESSES)), "")
        doubtful = whole.skipped or b"*" in data or b"?" in data
        text = _text(data, found) if orders and doubtful else ""
        passed = with_comments(whole.skipped, text)
        passed += [(text.count("\n", 0, at.start()) + 1, at[0]) for at in _OPEN_ROW.finditer(text)]
        if not orders or (option != "unbiased" and (guess or passed)):
            before = self.n, self.k, [*found.notes]
            try:
                table = self._table(option, rectangle := self._as_it_stands(option, data, found))
                if guess and not (
                    option == "code" and guess.startswith(f"{(self.m or 3) - 1} was")
                ):
                    found.note(f"it was read as it stands, but could be a matrix if {guess}")
                return rectangle, table
            except InputError:
                # Almost anything can be read as a matrix of order 2.
                if (n := max(orders, default=0)) < 3 or any(could_be_row(x, n) for _, x in passed):
                    raise
                self.n, self.k, found.notes = before
        check_passed_over(passed, max(orders), found)
        found.notes += [n for n in whole.notes if option == "unbiased" or "were cut into" not in n]
        lines = [line for own in whole.lines for line in own]
        rectangle = Rectangle(found, (), lines, np.concatenate(whole.matrices), len(whole.matrices))
        return rectangle, self._table(option, rectangle)

    def _order(self, table: Rectangle, rows: np.ndarray) -> np.ndarray:
        width = rows.shape[1] or self.n
        if not width:
            raise table.refusal(None, "holds no row, so it does not say the order; give n=")
        if self.n not in (None, width):
            cause = f"a row has {width} entries, but the order is {self.n}"
            raise table.refusal(0 if len(rows) else None, f"{cause}; correct it, or n=")
        if width > MAX_ORDER:
            cause = f"rows of {width} entries are past the limit of {MAX_ORDER}"
            raise table.refusal(None, f"{cause}; give each row on a line of its own")
        if not len(rows):
            table.found.note("holds no row")
        self.n = width
        return rows.reshape(-1, width)

    def _weight(self, table: Rectangle, counts: np.ndarray, rows: np.ndarray) -> None:
        """These rows have these weights. Without k=, most of them are right."""
        if len(counts):
            self.k = self.k or int(np.bincount(counts).argmax()) or 1
        for at in np.flatnonzero(counts != self.k)[:1]:
            cause = f"a row of weight {counts[at]}, but the weight is {self.k}"
            raise table.refusal(int(rows[at]), f"{cause}; correct it, or k=")

    def candidates(self, table: Rectangle) -> Table:
        rows = self._order(table, _entries(table))
        self._weight(table, np.count_nonzero(rows, axis=1), np.arange(len(rows)))
        return distinct_rows(rows)

    def unbiased(self, table: Rectangle) -> Table:
        rows = self._order(table, _entries(table))
        n = rows.shape[1]
        if not len(rows) or len(rows) % n or not weights(rows.reshape(-1, n, n)).all():
            raise table.refusal(
                None, "unbiased= takes whole weighing matrices; `inspect` says more"
            )
        self._weight(table, np.count_nonzero(rows, axis=1), np.arange(len(rows)))
        if isqrt(k := np.count_nonzero(rows[0])) ** 2 != k:
            raise InputError(f"unbiased= needs a k that is a square, as WVᵀ has entries ±√{k}")
        return rows

    def code(self, table: Rectangle) -> Table:
        m = self.m = self.m or 3
        rows = self._order(table, table.numbers("use only whole numbers")).astype(np.int64)
        if (largest := np.abs(rows).max(initial=0)) >= m:
            table.found.note(f"entries up to {largest} were read modulo {m}; m= gives the modulus")
        signs = (rows + 1) % m - 1
        if not self.k and len(rows) == rows.shape[1] and signs.max() <= 1:
            self.k = int(weights(signs[None].astype(np.int8))[0]) or None
        return echelon(rows, m)

    def group(self, table: Rectangle) -> Table:
        rows = self._order(table, table.numbers(_NO_PERMUTATION))
        for i in np.flatnonzero((np.sort(abs(rows)) != np.arange(rows.shape[1]) + 1).any(axis=1)):
            raise table.refusal(
                int(i), f"no signed permutation of 1 to {self.n}; {_NO_PERMUTATION}"
            )
        return rows.astype(np.int8)

    def template(self, table: Rectangle) -> Table:
        rows = self._order(table, _entries(table, {"*": EITHER_SIGN, "?": UNKNOWN}))
        n = rows.shape[1]
        if len(rows) > n:
            raise table.refusal(n, f"more than {n} rows of {n} entries; give at most {n}")
        rows = np.pad(rows, ((0, n - len(rows)), (0, 0)), constant_values=UNKNOWN)
        known = np.flatnonzero((rows != UNKNOWN).all(axis=1))
        self._weight(table, np.count_nonzero(rows[known], axis=1), known)
        columns = np.count_nonzero(rows[:, (rows != UNKNOWN).all(axis=0)], axis=0)
        self.k = self.k or int(columns.max(initial=0)) or None
        whole = np.flatnonzero((rows <= 1).all(axis=1))
        products = np.tril(rows[whole].astype(int) @ rows[whole].T, -1)
        for i, j in np.argwhere(products)[:1]:
            pair = f"rows {whole[j] + 1} and {whole[i] + 1} are not orthogonal"
            remedy = "correct one" if (rows < 0).any() else "for a pattern to sign, write * for 1"
            cause = f"{pair}: their product is {products[i, j]}; {remedy}"
            raise table.refusal(int(whole[i]), cause)
        return rows
