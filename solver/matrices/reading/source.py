"""Opens a file of any form, and gives its weighing matrices or a refusal."""

import io
import math
import os
import sys
import warnings
from tokenize import TokenError

import numpy as np

from solver.errors import InputError
from solver.matrices.matrix import Matrix, as_square, defect, plural, stacks, weights
from solver.matrices.reading.bulk import read_bulk
from solver.matrices.reading.decoding import decode
from solver.matrices.reading.documents import read_json, trace
from solver.matrices.reading.found import Found, quoted
from solver.matrices.reading.text import read_text

LARGEST_FILE = 512 << 20


def printable(name: str) -> str:
    """A file's name with its control characters and undecodable bytes spelt out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in name)


def _read_npy(data: bytes, found: Found) -> None:
    stream = io.BytesIO(data)
    try:  # the header is checked against the size before anything is allocated
        old = np.lib.format.read_magic(stream) == (1, 0)
        read = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
        with warnings.catch_warnings(action="ignore"):  # Python's remarks on a damaged header
            shape, fortran, dtype = read(stream)
        if dtype.kind not in "biuf" or len(shape) not in (2, 3):
            raise InputError(f"an array of {dtype} with shape {shape}; save a matrix of numbers")
        if min(shape) < 0 or math.prod(shape) * dtype.itemsize != len(data) - stream.tell():
            raise InputError("the size is not what the .npy header says; save one array again")
        if 0 in shape[1:] and shape[0]:
            raise InputError(f"an array of shape {shape} is no matrix; give n rows of n entries")
        array = np.frombuffer(data, dtype, offset=stream.tell())
        array = array.reshape(shape, order="F" if fortran else "C")
        for W in array if len(shape) == 3 else [array]:
            found.matrices.append(as_square(W).copy())
            found.lines.append([0] * len(W))
    except InputError as error:
        place = f"matrix {len(found.matrices) + 1}: " if found.matrices else ""
        raise found.refusal(0, f"{place}{error}") from None
    except (ValueError, TypeError, SyntaxError, TokenError):
        raise found.refusal(0, "a damaged .npy file; save it again") from None


def _as_hadamard(W: Matrix) -> Matrix | None:
    """The ±1-matrix that W may stand for."""
    return 2 * W - 1 if len(W) > 1 and W.min() == 0 and W.max() == 1 else None


def _first_invalid(found: Found) -> int | None:
    """Reads 0 as -1 where only that gives a weighing matrix; gives the first that is still none."""
    invalid = [
        positions[index]
        for positions, stack in stacks(found.matrices)
        for index in np.flatnonzero(weights(stack) == 0)
    ]
    for position in sorted(invalid):
        signed = _as_hadamard(found.matrices[position])
        if signed is None or not weights(signed[None])[0]:
            return position
        found.matrices[position] = signed
        found.note("0 was read as -1: the entries are 0 and 1, and so read it is a Hadamard matrix")
    return None


def _invalid(found: Found, position: int) -> InputError:
    W, lines = found.matrices[position], found.lines[position]
    place = f"in matrix {position + 1}, " if len(found.matrices) > 1 else ""
    problem = defect(W)
    assert problem
    cause = problem.cause
    if (signed := _as_hadamard(W)) is not None and (other := defect(signed)):
        cause += f". Nor is it a Hadamard matrix with 0 for -1: {other.cause}"
    numbers = " and ".join(map(str, sorted({lines[row] for row in problem.rows})))
    if " " in numbers:
        return InputError(f"{found.name}, lines {numbers}: {place}{cause}")
    return found.refusal(int(numbers), place + cause)


def _account_for_text(found: Found, hexadecimal: bool) -> None:
    """Text that was passed over is named; a file of nothing else is refused."""
    if not found.skipped:
        return
    found.skipped.sort()
    line, text = found.skipped[0]
    if not found.matrices and [text.strip(" \t[]") for _, text in found.skipped] == ["1"]:
        found.matrices.append(np.ones((1, 1), np.int8))
        found.lines.append([line])
    elif not found.matrices:
        hint = "" if hexadecimal else ", or hex=true for hexadecimal rows"
        cause = f"holds no matrix: {quoted(text)} is no row; give rows of -1, 0 and 1{hint}"
        raise found.refusal(line, cause)
    else:
        shown = [f"line {line} {quoted(text)}" for line, text in found.skipped[:3]]
        more = len(found.skipped) - len(shown)
        rest = f" and {plural(more, 'more line')}" if more else ""
        found.note(f"passed over as titles or headers: {', '.join(shown)}{rest}")


def parse(data: bytes, name: str, hexadecimal: bool = False) -> Found:
    """The weighing matrices in the content of a file. A list may be empty; a file may not."""
    found = Found(printable(name))
    if len(data) > LARGEST_FILE:
        raise _too_large(found)
    text, is_json = "", False
    if data.startswith(b"\x93NUMPY"):
        _read_npy(data, found)
    elif not (text := decode(data, found)).strip():
        raise found.refusal(0, "is empty; give a file with a matrix")
    elif hexadecimal or not ((is_json := read_json(text, found)) or read_bulk(text, found)):
        read_text(text, found, hexadecimal)
    _account_for_text(found, hexadecimal)
    if (position := _first_invalid(found)) is not None:
        if is_json:
            trace(text, found)
        raise _invalid(found, position)
    if not found.matrices:
        found.note("holds no matrix")
    return found


def _too_large(found: Found) -> InputError:
    return found.refusal(0, f"is past the limit of {LARGEST_FILE >> 20} MiB; split the file")


def load(path: str | os.PathLike[str], hexadecimal: bool = False) -> Found:
    """As `parse`, for a file; "-" is standard input."""
    name = os.fspath(path)
    if name == "-":
        return parse(sys.stdin.buffer.read(LARGEST_FILE + 1), "standard input", hexadecimal)
    found = Found(printable(name))
    try:
        with open(name, "rb") as stream:
            if os.fstat(stream.fileno()).st_size > LARGEST_FILE:
                raise _too_large(found)
            data = stream.read(LARGEST_FILE + 1)
    except IsADirectoryError:
        raise found.refusal(0, "is a folder; name a file in it, such as classes.txt") from None
    except OSError as error:
        raise found.refusal(0, f"{error.strerror}; check the path") from None
    return parse(data, name, hexadecimal)


def _announced(found: Found) -> list[Matrix]:
    for note in found.notes:
        warnings.warn(f"{found.name}: {note}", stacklevel=3)
    return found.matrices


def read_matrices(path: str | os.PathLike[str], *, hexadecimal: bool = False) -> list[Matrix]:
    """The weighing matrices in a file of any usual form; "-" is standard input.

    Raises InputError, with the line and the cause, unless all are valid. What was passed over or
    interpreted, such as a title or 0 for -1, is reported as a UserWarning.
    """
    return _announced(load(path, hexadecimal))


def parse_matrices(text: str | bytes, *, hexadecimal: bool = False) -> list[Matrix]:
    """As `read_matrices`, for the content of a file.

    >>> parse_matrices("W = [1 1; 1 -1];")[0].tolist()
    [[1, 1], [1, -1]]
    """
    data = text.encode(errors="replace") if isinstance(text, str) else text
    return _announced(parse(data, "text", hexadecimal))
