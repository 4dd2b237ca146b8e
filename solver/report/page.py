"""Puts the page together: its frame, style, script and data in one file."""

import base64
import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from solver.classes.invariants import Invariant, invariant
from solver.classes.lists import ClassList
from solver.classes.queries import Query
from solver.errors import InputError
from solver.formats.pictures import COLOURS
from solver.formats.writing import FORMATS
from solver.matrices.matrix import Matrix, plural, weights
from solver.report import overview
from solver.runs.results import REPRESENTATIVES, Classification
from solver.work.engine import Engine

_HERE = Path(__file__).parent


def _interned(column: Iterable[object]) -> dict[str, Any]:
    """A column in which values repeat: each value once, and for each class its position."""
    values: dict[object, int] = {}
    positions = [values.setdefault(value, len(values)) for value in column]
    return {"values": list(values), "positions": positions}


def _packed(stack: Matrix) -> str:
    """Two bits for each entry plus 1, the first entry highest."""
    digits = np.zeros(-(-stack.size // 4) * 4, np.uint8)
    digits[: stack.size] = stack.ravel() + 1
    packed = digits[::4] << 6 | digits[1::4] << 4 | digits[2::4] << 2 | digits[3::4]
    return base64.b64encode(packed.tobytes()).decode()


def _columns(source: ClassList, numbers: Sequence[int], engine: Engine) -> dict[str, Any]:
    """All values are text, as JavaScript's numbers are not exact past 2^53."""
    shown = overview.shown(source)
    details = [invariant("id"), invariant("smith")]
    whole = len(numbers) == len(source.classes)
    within = [range(len(numbers))] if whole else [range(i, i + 1) for i in numbers]
    blocks = [known for _, known in Query(source, engine, within=within).blocks(shown + details)]

    def column(named: Invariant) -> dict[str, Any]:
        stored = (value for known in blocks for value in known[named.name].tolist())
        values = _interned(stored)
        values["values"] = [named.text(named.value(value)) for value in values["values"]]
        return {"id": named.name, "name": overview.title(named, source), **values}

    return {"shown": list(map(column, shown)), "details": list(map(column, details))}


def _data(source: ClassList, numbers: Sequence[int], engine: Engine) -> dict[str, Any]:
    """`numbers` are the classes on the page."""
    n, k, count = source.n, source.k, len(source.classes)
    classes = source.classes[:] if len(numbers) == count else [source.classes[i] for i in numbers]
    stack = np.array([each.matrix for each in classes], np.int8).reshape(-1, n, n)
    places: dict[int | None, int | None] = {number: at for at, number in enumerate(numbers)}
    places[None] = None
    if (
        (np.abs(stack) > 1).any()
        or (len(classes) and (weights(stack) != k).any())
        or any(each.transpose not in places for each in classes)
    ):
        raise InputError("the saved run is damaged; `verify` says where, and `run` makes it anew")
    hadamard = k == n and n % 4 == 0
    return {
        "n": n,
        "k": k,
        "colours": COLOURS,
        "entries": _packed(stack),
        "transposes": [places[each.transpose] for each in classes],
        "sample": None if len(numbers) == count else numbers,
        **_columns(source, numbers, engine),
        "formats": {
            name: {**asdict(form), "numbered": asdict(form.numbered())}
            for name, form in FORMATS.items()
            if name != "npy" and (hadamard or not form.hadamard_only)
        },
    }


def _heading(result: Classification, source: ClassList, file: str | None) -> tuple[str, str]:
    """The title, and the warning if the list is not whole."""
    classes = plural(result.found, "class", "classes")
    if file:
        return f"{result.name} in {file}: {classes}", ""
    if result.complete:
        return f"{result.name}: {classes}", ""
    if source.beyond:
        title = f"{result.name}: in part, {result.found} of {source.total} classes"
        warning = (
            f"<b>This is only a part of the list:</b> {escape(result.reason or '')}, and the "
            "tables count only them. <code>run</code> makes the whole list, with the same numbers."
        )
    else:
        title = f"{result.name}: incomplete, {classes} so far"
        warning = (
            "<b>This run is incomplete.</b> More classes may exist, and the numbers of these may "
            "change. Repeat the <code>run</code> command to finish it."
        )
    return title, f'<p class="warning" role="alert">{warning}</p>'


def page(result: Classification, source: ClassList, engine: Engine, file: str | None = None) -> str:
    """`file` is the name of the user's file, if the classes are those of its matrices."""
    numbers = overview.sample(result) if len(result) > overview.LONG else range(len(result))
    data = _data(source, numbers, engine)
    title, warning = _heading(result, source, file)
    if result.restriction.conditions and numbers:
        warning += (
            f"<p>{REPRESENTATIVES.capitalize()}. "
            "<code>show witness=true</code> gives members that do.</p>"
        )
    parts = {
        "title": escape(title),
        "warning": warning,
        "overview": overview.overview(source, len(numbers), engine),
        "nothing": "No such matrix exists." if result.complete else "No class is listed yet.",
        "style": (_HERE / "page.css").read_text("utf-8"),
        "script": (_HERE / "page.js").read_text("utf-8"),
        "data": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    }
    frame = (_HERE / "page.html").read_text("utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda place: parts[place[1]], frame)
