"""Codes as lines of text, for stored lists and for the steps of a build.

A matrix is its rows, one character an entry, joined by commas; "-" has no rows. A code is its
group's order, its generator matrix and its group's generators, separated by spaces.
"""

import numpy as np

from solver.codes.code import Code, CodeMatrix

_ALPHABET = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ+/"
_WRITE = _ALPHABET.ljust(256, b"?")
_READ = bytes(_ALPHABET.find(character) % 256 for character in range(256))


def write_matrix(matrix: CodeMatrix) -> bytes:
    n = matrix.shape[1]
    entries = matrix.astype(np.uint8, copy=False).tobytes().translate(_WRITE)
    return b",".join([entries[i : i + n] for i in range(0, len(entries), n)]) or b"-"


def read_matrix(text: bytes, n: int) -> CodeMatrix:
    return np.frombuffer(text.translate(_READ, b",-"), dtype=np.uint8).reshape(-1, n)


def write_code(code: Code) -> bytes:
    matrices = write_matrix(code.generator), write_matrix(code.aut_generators)
    return b"%d %s %s" % (code.aut_order, *matrices)


def read_code(line: bytes, m: int, n: int) -> Code:
    """Raises ValueError if the line is not of this shape."""
    order, generator, group = line.split()
    return Code(m, n, read_matrix(generator, n), read_matrix(group, n), int(order))
