"""From bytes to parts. A container is known by its content, never by its name.

A new one is a line in `_CONTAINERS` and a function like `arrays.npy`.
"""

import re
from collections.abc import Iterator
from importlib import import_module

from solver.errors import InputError
from solver.formats.reading.containers.parts import Allowance, Enclosure
from solver.formats.reading.found import Parsed

# Version 4 has no mark: it opens with a type, two sizes, a flag and a name, in either byte order.
_MAT_4 = (
    rb"[\0-\x34]\0\0\0.{8}[\0\1]\0\0\0[\1-\x40]\0\0\0[A-Za-z]"
    rb"|\0\0[\3\4].{9}\0\0\0[\0\1]\0\0\0[\1-\x40][A-Za-z]"
)
_NOTEBOOK = rb'\s*\{(?=\s*"(?:cells|nbformat|metadata)"\s*:).*?"(?:cell_type|nbformat)"\s*:'

# How the bytes begin; the module, imported only then, and its function; what a damaged one is.
_CONTAINERS = (
    (rb"\x93NUMPY", "arrays", "npy", ".npy file; save it again"),
    (rb"MATLAB .{,8}MAT-file.*\0", "matlab", "variables", "MAT-file; save it again with -v7"),
    (_MAT_4, "matlab", "variables", "MAT-file; save it again with -v7"),
    (_NOTEBOOK, "notebooks", "cells", "notebook; save it again"),
    (rb"\x1f\x8b", "archives", "gzip_stream", "gzip file; is it cut short?"),
    (rb"BZh[1-9](?:1AY&SY|\x17rE8P)", "archives", "bzip2_stream", "bzip2 file; is it cut short?"),
    (rb"\xfd7zXZ\0", "archives", "xz_stream", "xz file; is it cut short?"),
    (
        rb"PK(?:\x03\x04|\x05\x06)",
        "archives",
        "zip_members",
        "workbook or zip file; save it as CSV",
    ),
    (rb"(?=.{,100}\0).{257}ustar", "archives", "tar_members", "tar file; is it cut short?"),
    (rb"", "decoding", "text", "text; save it again"),
)


def opened(data: bytes, found: Parsed, room: Allowance) -> Iterator[Enclosure]:
    head = data[:512]
    module, function, kind = next(
        rest
        for mark, *rest in _CONTAINERS
        # An attachment or metadata of any length may come before a notebook's mark.
        if re.match(mark, data if mark is _NOTEBOOK else head, re.DOTALL)
    )
    try:
        yield from getattr(import_module(f"{__name__}.{module}"), function)(data, found, room)
    except (InputError, MemoryError):
        raise
    except ImportError as error:
        raise found.refusal(0, f"{error}; install the package with `pip install .`") from None
    except Exception:  # the libraries raise errors of every kind for damaged files
        raise found.refusal(0, f"a damaged {kind}") from None
