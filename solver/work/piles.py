"""Sorting and rearranging more records than fit in memory.

A record is a line of bytes, and records compare as their bytes do. The files have no names, so a
killed process leaves none behind. Only this process reads them: workers need no shared disk.
"""

import os
import random
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

Records = NDArray[np.uint8]

CHUNK_BYTES = 4 << 20
"""About as much as is handled in one piece."""
_FAN_OUT, _SAMPLES_A_PILE = 256, 16


def nameless_file(folder: Path | None) -> BinaryIO:
    return tempfile.TemporaryFile(dir=folder, prefix=".classes.", suffix=".tmp")


def as_strings(records: Records) -> NDArray[np.bytes_]:
    return np.ascontiguousarray(records).view(f"S{records.shape[1]}")[:, 0]


def in_order(records: Records) -> Records:
    return records.take(as_strings(records).argsort(), axis=0)


def distinct(records: Records, width: int | None = None) -> Records:
    """In order, each once. With `width`, only so many leading bytes tell records apart."""
    strings = as_strings(records[:, :width])
    order = strings.argsort()
    strings = strings[order]
    keep = np.ones(len(strings), bool)
    keep[1:] = strings[1:] != strings[:-1]
    return records.take(order[keep], axis=0)


class Piles:
    """A fixed number of growing lists of records. They share a file once they outgrow a chunk."""

    def __init__(self, width: int, folder: Path | None, count: int = 1) -> None:
        self.width, self.folder = width, folder
        self.sizes = np.zeros(count, np.int64)
        self._file: BinaryIO | None = None
        self._bounds: list[NDArray[np.int64]] = []
        """For each chunk in the file, the record at which each pile's part begins, and the end."""
        self._held: list[tuple[Records, NDArray[np.uint16]]] = []
        self._held_bytes = 0

    def add(self, records: Records, piles: NDArray[Any] | None = None) -> None:
        which = np.zeros(len(records), np.uint16) if piles is None else piles.astype(np.uint16)
        if not len(records):
            return
        self.sizes += np.bincount(which, minlength=len(self.sizes))
        self._held.append((records, which))
        self._held_bytes += records.nbytes
        if self._held_bytes >= CHUNK_BYTES:
            records, which = self._joined()
            if len(self.sizes) > 1:
                records = records.take(which.argsort(kind="stable"), axis=0)
            bounds = np.append(0, np.bincount(which, minlength=len(self.sizes)).cumsum())
            self._file = self._file or nameless_file(self.folder)
            self._file.write(records.data)
            self._file.flush()
            self._bounds.append(bounds + (self._bounds[-1][-1] if self._bounds else 0))
            self._held, self._held_bytes = [], 0

    def _joined(self) -> tuple[Records, NDArray[np.uint16]]:
        records, which = zip(*self._held, strict=True)
        return np.concatenate(records), np.concatenate(which)

    def _parts(self, pile: int) -> Iterator[Records]:
        for bounds in self._bounds:
            start, stop = self.width * bounds[pile : pile + 2]
            if self._file and stop > start:
                data = os.pread(self._file.fileno(), stop - start, start)
                yield np.frombuffer(data, np.uint8).reshape(-1, self.width)
        if len(self._held) > 1:
            self._held = [self._joined()]
        for records, which in self._held:
            yield records[which == pile] if len(self.sizes) > 1 else records

    def chunks(self, pile: int = 0) -> Iterator[Records]:
        """The pile's records, in the order in which they were added."""
        parts, size = [], 0
        for part in self._parts(pile):
            parts.append(part)
            size += part.nbytes
            if size >= CHUNK_BYTES:
                yield np.concatenate(parts) if len(parts) > 1 else part
                parts, size = [], 0
        if size:
            yield np.concatenate(parts)

    def close(self) -> None:
        self._held = []
        if self._file:
            self._file.close()


def shards(
    chunks: Callable[[], Iterable[Records]],
    size: int,
    target: int,
    folder: Path | None,
    width: int | None = None,
    thin: bool = False,
) -> Iterator[Records]:
    """Cut `size` records into parts of about `target`, each wholly before the next.

    The parts themselves are not sorted. Some repeated records may be dropped. With `width`, records
    that agree in so many leading bytes count as repeats, and stay together.
    """
    if size <= 2 * target:
        if size:
            yield np.concatenate(list(chunks()))
        return
    count, chance = min(_FAN_OUT, -(-size // target)), random.Random(size)
    share = count * _SAMPLES_A_PILE / size
    drawn = [c[chance.choices(range(len(c)), k=1 + int(share * len(c)))] for c in chunks()]
    marks = as_strings(distinct(np.concatenate(drawn)[:, :width]))
    marks = marks[sorted({i * len(marks) // count for i in range(1, count)})]
    with closing(Piles(drawn[0].shape[1], folder, len(marks) + 1)) as piles:
        for chunk in (distinct(each, width) for each in chunks()) if thin else chunks():
            piles.add(chunk, marks.searchsorted(as_strings(chunk[:, :width]), "right"))
        for pile, part in enumerate(piles.sizes.tolist()):
            # Copies of one record cannot be parted, so a pile that stays large is thinned.
            rest = partial(piles.chunks, pile)
            yield from shards(rest, part, target, folder, width, thin=2 * part > size)


class Scatter:
    """An array of 32-bit numbers that is written in any order, and then read from the start."""

    def __init__(self, length: int, folder: Path | None) -> None:
        self._length = length
        self._span = 2 * max(CHUNK_BYTES // 8, length >> 16)
        self._piles = Piles(8, folder, length // self._span + 1)

    def put(self, places: NDArray[Any], values: NDArray[Any]) -> None:
        piles, offsets = np.divmod(places.astype(np.int64), self._span)
        self._piles.add(np.stack([offsets, values], axis=1).astype("u4").view(np.uint8), piles)

    def blocks(self) -> Iterator[NDArray[np.uint32]]:
        """Each but the last has an even length. What was not written is 0."""
        for pile, start in enumerate(range(0, self._length, self._span)):
            block = np.zeros(min(self._span, self._length - start), np.uint32)
            for chunk in self._piles.chunks(pile):
                offsets, values = chunk.view("u4").T
                block[offsets] = values
            yield block

    def close(self) -> None:
        self._piles.close()
