"""MATLAB's and Octave's .mat, versions 4 to 7: each variable is a part."""

import io
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.errors import IncompleteError
from solver.formats.reading.containers.arrays import dense
from solver.formats.reading.containers.parts import Allowance, Enclosure
from solver.formats.reading.found import Parsed
from solver.matrices.deadline import Deadline
from solver.matrices.matrix import LARGEST_ORDER

_HEADER, _COMPRESSED = 128, 15
_OPAQUE = "MatlabFunction", "MatlabOpaque"


def _measure(data: bytes, room: Allowance) -> None:
    """Spends what the compressed variables unpack to, before SciPy unpacks them."""
    tag, at = struct.Struct("<II" if data[126:128] == b"IM" else ">II"), _HEADER
    while at < len(data):
        kind, size = tag.unpack_from(data, at)
        at += tag.size + size
        rest, unpacker = data[at - size : at] * (kind == _COMPRESSED), zlib.decompressobj()
        while rest and not unpacker.eof:
            room.spend(len(unpacker.decompress(rest, 1 << 20)))
            rest = unpacker.unconsumed_tail


def _arrays(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Looks into cells and structures. What can be no matrix comes flat."""
    if hasattr(value, "toarray"):  # sparse, and made dense only once it is known to fit
        yield name, value if abs(value.shape[0] - value.shape[1]) < 2 else np.zeros(0)
    elif not isinstance(value, np.ndarray) or type(value).__name__ in _OPAQUE or not value.size:
        yield name, np.zeros(0)
    elif value.dtype.names:
        for index, item in enumerate(value.ravel("F"), 1):
            for field in value.dtype.names:
                yield from _arrays(f"{name}{f'({index})' * (value.size > 1)}.{field}", item[field])
    elif value.dtype.hasobject:
        for index, item in enumerate(value.ravel("F"), 1):
            yield from _arrays(f"{name}{{{index}}}", item)
    elif value.ndim == 3:
        yield name, np.moveaxis(np.asarray(value), 2, 0)
    else:
        yield name, np.asarray(value).ravel() if 1 in value.shape else np.asarray(value)


def _load(data: bytes) -> list[tuple[str, Any]]:
    from scipy.io import loadmat

    with warnings.catch_warnings(action="error"):  # a variable that is unreadable, or given twice
        for notice in DeprecationWarning, PendingDeprecationWarning, FutureWarning:
            warnings.simplefilter("ignore", notice)  # about SciPy, not about the file
        content = loadmat(io.BytesIO(data))
    return [part for name in content if name[:2] != "__" for part in _arrays(name, content[name])]


def variables(data: bytes, found: Parsed, room: Allowance) -> Iterator[Enclosure]:
    if data.startswith(b"MATLAB 7.3") or data[512:516] == b"\x89HDF":
        raise found.refusal(0, "a MAT-file of version 7.3 is HDF5; save it again with -v7")
    if data.startswith(b"MATLAB"):
        _measure(data, room)
    try:  # in a process of its own, since a damaged file can crash SciPy's reader
        arrays = Deadline().run(LARGEST_ORDER, _load, data)
    except IncompleteError as error:
        raise ImportError("SciPy is missing") if "scipy'" in str(error) else ValueError from None
    for name, array in arrays:
        yield Enclosure(
            f"variable {name}", dense(array, found, room) if hasattr(array, "toarray") else array
        )
