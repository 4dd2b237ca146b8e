"""The one guard on `out=`: no command writes over what it reads, or over a saved list."""

import os
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from solver.cli.options import Parser
from solver.errors import InputError
from solver.system.keeping import is_record


def add_out_file(
    parser: Parser, explanation: str = "write there; its suffix may name the form"
) -> None:
    """For a command that writes one file. The others take a folder, and see to what is in it."""
    parser.add_argument("--out", type=Path, metavar="FILE", help=explanation)
    parser.set_defaults(writes_file=True)


def _named(args: Namespace) -> Iterator[str | Path]:
    """Every word that could name an input, so that an option needs no entry here."""
    for option, value in vars(args).items():
        if option not in ("out", "format"):
            values = value if isinstance(value, list) else [value]
            yield from (each for each in values if isinstance(each, str | Path))


def _is_same(out: Path, name: str | Path) -> bool:
    try:
        return os.path.samestat(out.stat(), os.stat(0 if str(name) == "-" else name))
    except (OSError, ValueError):
        return False


def guard_output(args: Namespace) -> None:
    """Raises InputError before the command has done anything."""
    out: Path | None = getattr(args, "out", None)
    if out is None or out == Path("-"):
        return
    if out.is_dir() and getattr(args, "writes_file", False):
        fault = "is a folder; name a file"
    elif out.is_file() and any(_is_same(out, name) for name in _named(args)):
        fault = "is also an input; choose another name"
    elif is_record(out):
        fault = "belongs to a saved list; choose another name"
    else:
        return
    from solver.formats.reading.found import printable  # the readers are slow to import

    raise InputError(f"out={printable(str(out))} {fault}")
