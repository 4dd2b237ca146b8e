"""Jupyter notebooks: the source of each cell is a part, and so is each of its outputs."""

import json
from collections.abc import Iterator

from solver.formats.reading.containers.decoding import plain
from solver.formats.reading.containers.parts import Allowance, Enclosure
from solver.formats.reading.found import Parsed


def cells(data: bytes, found: Parsed, room: Allowance) -> Iterator[Enclosure]:
    for number, cell in enumerate(json.loads(data)["cells"], 1):
        texts = [(f"cell {number}", cell["source"])] + [
            (f"output of cell {number}", out.get("text") or out.get("data", {}).get("text/plain"))
            for out in cell.get("outputs", [])
        ]
        yield from (Enclosure(label, plain("".join(lines))) for label, lines in texts if lines)
