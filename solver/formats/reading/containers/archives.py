"""Compressed files and archives. Nothing is written to disk."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath

from solver.formats.reading.containers.arrays import sparse_npz
from solver.formats.reading.containers.parts import Allowance, Enclosure
from solver.formats.reading.found import Parsed, quoted

_DOCUMENTS = "mimetype", "[Content_Types].xml"  # OpenDocument's mark, and Office's


def gzip_stream(data: bytes, found: Parsed, room: Allowance) -> Iterator[Enclosure]:
    yield Enclosure("", room.read(gzip.GzipFile(fileobj=io.BytesIO(data))))


def bzip2_stream(data: bytes, found: Parsed, room: Allowance) -> Iterator[Enclosure]:
    yield Enclosure("", room.read(bz2.BZ2File(io.BytesIO(data))))


def xz_stream(data: bytes, found: Parsed, room: Allowance) -> Iterator[Enclosure]:
    with lzma.open(io.BytesIO(data)) as stream:
        yield Enclosure("", room.read(stream))


def _is_litter(name: str) -> bool:
    """What macOS adds to an archive."""
    path = PurePosixPath(name)
    return "__MACOSX" in path.parts or path.name.startswith("._") or path.name == ".DS_Store"


def zip_members(data: bytes, found: Parsed, room: Allowance) -> Iterator[Enclosure]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [m for m in archive.infolist() if not m.is_dir() and not _is_litter(m.filename)]
        names = archive.namelist()
        if locked := next((m for m in members if m.flag_bits & 1), None):
            raise found.refusal(0, f"{quoted(locked.filename)} has a password; unpack it first")
        if "xl/workbook.xml" in names:
            from solver.formats.reading.containers.workbooks import sheets

            room.spend(sum(member.file_size for member in members))  # zipfile reads no further
            yield from sheets(archive, found, room)
        elif {"format.npy", "shape.npy", "data.npy"} <= set(names):
            room.spend(sum(member.file_size for member in members))
            yield from sparse_npz(data, found, room)
        elif any(mark in names for mark in _DOCUMENTS):
            raise found.refusal(0, "this office file is no .xlsx; save the matrix as .xlsx or CSV")
        else:
            yield from (Enclosure(m.filename, room.read(archive.open(m))) for m in members)


def tar_members(data: bytes, found: Parsed, room: Allowance) -> Iterator[Enclosure]:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        for member in archive:
            if member.isfile() and not _is_litter(member.name):
                room.spend(member.size if member.issparse() else 0)  # the rest is counted already
                stream = archive.extractfile(member)
                yield Enclosure(member.name, stream.read() if stream else b"")
        if data[archive.offset : archive.offset + 512] != bytes(512):
            raise EOFError  # tarfile stops in silence where a header is missing
