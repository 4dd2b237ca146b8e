"""A `Build` that classifies a row at a time, keeping one canonical copy of each partial object."""

from abc import ABC, abstractmethod

from solver.errors import IncompleteError
from solver.matrices.packed import Rows, from_bytes, to_keys


class LevelBuild(ABC):
    """A step is the number of rows, then a batch with that many. Its result is their extensions."""

    things: str

    def __init__(self, n: int, k: int, depth: int, first: bytes) -> None:
        self.n, self.k, self.depth = n, k, depth
        self.levels: list[bytes] = []
        """The finished levels before the present one."""
        self._rows, self._level = int(bool(first)), [first]
        self._next: set[bytes] = set()
        self._handed = self._absorbed = 0

    @abstractmethod
    def _batch(self) -> int:
        """How many make a step on the present level."""

    @abstractmethod
    def _room(self) -> int:
        """How many a level may have."""

    def _head(self) -> bytes:
        return bytes([self._rows])

    @property
    def complete(self) -> bool:
        return self._rows == self.depth or not self._level

    def next_step(self) -> bytes | None:
        if self.complete or self._handed >= len(self._level):
            return None
        start, self._handed = self._handed, self._handed + self._batch()
        return self._head() + b"".join(self._level[start : self._handed])

    def absorb(self, step: bytes, result: bytes) -> None:
        self._next.update(to_keys(from_bytes(result, self.n, self._rows + 1)))
        if len(self._next) > self._room():
            raise IncompleteError(
                f"{len(self._next)} {self.things} of {self._rows + 1} rows fill the memory; "
                "use another cover or a larger machine"
            )
        self._absorbed += self._batch()
        if self._absorbed >= len(self._level):
            self.levels.append(b"".join(self._level))
            self._level, self._next = sorted(self._next), set()
            self._rows += 1
            self._handed = self._absorbed = 0

    def status(self) -> str:
        done = f"{self._absorbed} of {len(self._level)} {self.things}"
        return f"{self._rows} of {self.depth} rows, {done}"

    def _last_level(self) -> Rows:
        if not self.complete:
            raise IncompleteError(f"the cover is not finished: {self.status()}")
        return from_bytes(b"".join(self._level), self.n, self.depth)
