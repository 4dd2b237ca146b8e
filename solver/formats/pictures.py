"""A matrix as coloured cells: for terminals, as SVG, and in notebooks."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import isqrt

import numpy as np
from numpy.typing import ArrayLike

from solver.formats.writing import MatrixList, one_or_many, orders
from solver.matrices.matrix import Matrix, plural

# For -1, 0 and 1. Orange and blue stay apart in every kind of colour blindness, and in grey.
COLOURS = ("#f0913a", "#eef0f3", "#1f5fa8")
_ANSI = ("\x1b[30;48;5;215m -", "\x1b[37;48;5;255m  ", "\x1b[97;48;5;25m +")
_PLAIN = (" -", " .", " +")


def cells(W: Matrix, colour: bool) -> str:
    """The matrix for a terminal, two characters to a cell."""
    marks, end = (_ANSI, "\x1b[0m") if colour else (_PLAIN, "")
    return "\n".join("".join([marks[value] for value in row]) + end for row in (W + 1).tolist())


def _path(W: Matrix, value: int) -> str:
    """One rectangle for each run of the value in a row."""
    return "".join(
        f"M{run.start()} {y}h{len(run[0])}v1h-{len(run[0])}z"
        for y, row in enumerate(np.equal(W, value))
        for run in re.finditer(b"\x01+", row.tobytes())
    )


def svg_lines(
    matrices: MatrixList, one_order: bool = False, numbers: Iterable[int] | None = None
) -> Iterator[str]:
    """The matrices in a grid, row by row. `numbers`, those of their classes, become titles."""
    titles = (f"<title>class {number}</title>" for number in numbers or ())
    across = isqrt(max(0, len(matrices) - 1)) + 1
    pitch = max(orders(matrices, one_order), default=0) + 1
    width, height = across * pitch + 1, -(-len(matrices) // across) * pitch + 1
    scale = max(1, min(16, 1024 // width))
    title = f"{plural(len(matrices), 'matrix', 'matrices')}: 1 is blue, -1 is orange"
    yield from [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{scale * width}" height="{scale * height}"'
        f' viewBox="0 0 {width} {height}" shape-rendering="crispEdges" role="img">',
        f"<title>{title}</title>",
    ]
    for index, W in enumerate(matrices):
        y, x = (pitch * place + 1 for place in divmod(index, across))
        yield (
            f'<g transform="translate({x} {y})">{next(titles, "")}'
            f'<rect width="{len(W)}" height="{len(W)}" fill="{COLOURS[1]}"/>'
            f'<path fill="{COLOURS[2]}" d="{_path(W, 1)}"/>'
            f'<path fill="{COLOURS[0]}" d="{_path(W, -1)}"/></g>'
        )
    yield "</svg>"


def svg(matrices: MatrixList) -> str:
    return "".join(f"{line}\n" for line in svg_lines(matrices))


@dataclass(frozen=True, eq=False, repr=False)
class Picture:
    """Shows as coloured cells in a notebook, and as signs elsewhere."""

    _matrices: list[Matrix]

    @property
    def svg(self) -> str:
        return svg(self._matrices)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return "\n\n".join(cells(W, colour=False) for W in self._matrices)


def picture(matrices: ArrayLike | Iterable[ArrayLike]) -> Picture:
    """A picture of one square (0,±1)-matrix, or of a list of them.

    >>> picture([[1, 0], [0, -1]])
     + .
     . -
    """
    return Picture(one_or_many(matrices)[0])
