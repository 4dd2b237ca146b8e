"""What a container gives, and how much it may unpack."""

from typing import IO, Any, NamedTuple, TypeAlias

from numpy.typing import NDArray

from solver.errors import InputError
from solver.formats.reading.found import Parsed

Content: TypeAlias = bytes | str | NDArray[Any]
"""Bytes are opened again."""


class Enclosure(NamedTuple):
    label: str  # a member, sheet or variable; empty if the container holds nothing else
    content: Content


def too_large(found: Parsed, limit: int, when: str = "") -> InputError:
    return found.refusal(0, f"is past the limit of {limit >> 20} MiB{when}; split the file")


class Allowance:
    """The bytes that one file may unpack to, in all its containers together."""

    def __init__(self, found: Parsed, limit: int) -> None:
        self._found, self._limit, self.left = found, limit, limit

    def spend(self, size: int) -> None:
        self.left -= size
        if self.left < 0:
            raise too_large(self._found, self._limit, " once unpacked")

    def read(self, stream: IO[bytes] | Any) -> bytes:
        pieces = []
        while piece := stream.read(1 << 20):
            self.spend(len(piece))
            pieces.append(piece)
        return b"".join(pieces)


def sheet(rows: list[list[str]]) -> str:
    """Cells as lines of text, so that titles, labels and blanks mean what they do in CSV."""
    return "\n".join(";".join(" ".join(cell.split()) for cell in row) for row in rows)
