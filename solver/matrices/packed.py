"""Rows packed into one word each: bit 2j means +1 in column j, and bit 2j + 1 means -1."""

import numpy as np
from numpy.typing import NDArray

MAX_ORDER = 32

Rows = NDArray[np.uint64]

_ENTRIES_OF_BYTE = np.array([0, 1, -1, 0], np.int8)[
    np.arange(256)[:, None] >> np.arange(0, 8, 2) & 3
].view(np.uint32)[:, 0]


def pack(entries: NDArray[np.int8]) -> Rows:
    """Pack the last axis."""
    bits = np.zeros((*entries.shape[:-1], MAX_ORDER, 2), np.bool_)
    bits[..., : entries.shape[-1], 0] = entries > 0
    bits[..., : entries.shape[-1], 1] = entries < 0
    words = np.packbits(bits, bitorder="little").view("<u8")
    return words.astype(np.uint64, copy=False).reshape(entries.shape[:-1])


def unpack(rows: Rows, n: int) -> NDArray[np.int8]:
    """Add a last axis of n entries."""
    octets = np.ascontiguousarray(rows, "<u8").view(np.uint8).reshape(*rows.shape, 8)
    entries = _ENTRIES_OF_BYTE.take(octets[..., : (n + 3) // 4]).view(np.int8)
    return np.ascontiguousarray(entries[..., :n])


def support(rows: Rows) -> Rows:
    """The rows of absolute values."""
    return (rows | rows >> np.uint64(1)) & np.uint64(0x5555555555555555)


def to_keys(table: Rows) -> list[bytes]:
    """Each line of a table as bytes, for use in sets and in stored data."""
    data, size = table.astype("<u8", copy=False).tobytes(), 8 * table.shape[1]
    return [data[at : at + size] for at in range(0, len(data), size)]


def from_bytes(data: bytes, width: int) -> Rows:
    """The table whose keys, joined, are `data`."""
    return np.frombuffer(data, "<u8").astype(np.uint64, copy=False).reshape(-1, width)
