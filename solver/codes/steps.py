"""The work of a classification, one step at a time: bytes in, lines of text out.

A step is "VERSION kind m n arguments...". All its codes are in canonical form.
"""

from collections.abc import Callable, Iterator

from solver.codes.code import Code
from solver.codes.subtracting import block_code, subtracted
from solver.codes.text import read_matrix, write_code, write_matrix
from solver.errors import InputError
from solver.native import _codes

# Changes with the canonical forms or with a step's meaning, so that old results are never mixed in.
VERSION = b"codes1"


def make_step(kind: bytes, m: int, n: int, *arguments: bytes) -> bytes:
    return b" ".join([VERSION, kind, b"%d %d" % (m, n), *arguments])


def step_arguments(step: bytes) -> list[bytes]:
    return step.split()[4:]


def _start(m: int, n: int) -> Iterator[bytes]:
    """One line "order form": the code from which a walk sets out."""
    form, order = _codes.canonical(m, block_code(m, n))
    yield b"%d %s" % (order, write_matrix(form))


def _neighbours(m: int, n: int, form: bytes, start: bytes, stop: bytes) -> Iterator[bytes]:
    """The number of hyperplane orbits, then "order form" for the neighbours through some."""
    classes, orbits = _codes.neighbours(m, read_matrix(form, n), int(start), int(stop))
    yield b"%d" % orbits
    for neighbour, order in classes:
        yield b"%d %s" % (order, write_matrix(neighbour))


def _subtract(m: int, n: int, *forms: bytes) -> Iterator[bytes]:
    """Lines "order form" for the codes of length n that subtracting one coordinate gives."""
    for form in forms:
        generator, group, _ = _codes.describe(m, read_matrix(form, n + 1))
        images = (group // 2).T.tolist()
        for j in range(n + 1):
            if min(images[j]) >= j:  # true of the first coordinate of each orbit
                shorter, order = _codes.canonical(m, subtracted(m, generator, [j]))
                yield b"%d %s" % (order, write_matrix(shorter))


def _describe(m: int, n: int, *forms: bytes) -> Iterator[bytes]:
    """Each code with its group."""
    for form in forms:
        yield write_code(Code(m, n, *_codes.describe(m, read_matrix(form, n))))


def _lift(m: int, n: int, form: bytes) -> Iterator[bytes]:
    """On one line the next larger residues, then each self-dual Z4-code with this residue."""
    residue = read_matrix(form, n)
    yield b" ".join(map(write_matrix, _codes.larger_residues(residue)))
    for lift in _codes.lifts(residue):
        yield write_code(Code(m, n, *lift))


_KINDS: dict[bytes, Callable[..., Iterator[bytes]]] = {
    b"start": _start,
    b"neighbours": _neighbours,
    b"subtract": _subtract,
    b"describe": _describe,
    b"lift": _lift,
}


def work(step: bytes) -> bytes:
    version, kind, m, n, *arguments = step.split()
    if version != VERSION:
        raise InputError("a worker has another version of this package; install the same on all")
    return b"\n".join(_KINDS[kind](int(m), int(n), *arguments))
