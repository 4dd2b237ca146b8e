"""From bytes to text with one kind of line end, space, quote and minus sign."""

import codecs
import re
from collections.abc import Iterator

from solver.formats.reading.containers.parts import Allowance, Enclosure
from solver.formats.reading.found import NoMatrix, Parsed, printable

_MARKS = (  # UTF-32 first: its little-endian mark begins like that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FILES = (
    (b"\xd0\xcf\x11\xe0", "an old Office file; save it as .xlsx or CSV"),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard; unpack it with unzstd"),
    (b"7z\xbc\xaf", "a 7-Zip archive; unpack it"),
    (b"\x89HDF", "an HDF5 file; save the matrix as .npy or CSV"),
    (b"%PDF", "a PDF file; copy the matrix into a text file"),
    (b"{\\rtf", "rich text; save it as plain text"),
)
_PANDAS = (
    'python -c "import sys, pandas; '
    "pandas.read_%s(sys.argv[1]).to_csv('matrix.csv', index=False)\""
)
_R = "Rscript -e 'write.csv(%s, \"matrix.csv\", row.names=FALSE)'"
# How the bytes begin, the format, and a command that converts the file named after it.
_CONVERTIBLE = (
    (rb"PAR1\x15", "a Parquet file", _PANDAS % "parquet"),
    (rb"ARROW1\0", "a Feather file", _PANDAS % "feather"),
    (rb"RD[XAB][23]\n", "an R workspace", _R % "get(load(commandArgs(TRUE))[1])"),
    (rb"X\n\0\0\0[\2\3]", "an RDS file", _R % "readRDS(commandArgs(TRUE))"),
    (
        rb'(?s).{3}\0{5}\{\s*"',
        "a safetensors file",
        'python -c "import sys, numpy, safetensors.numpy as s; '
        "numpy.savez('matrix.npz', **s.load_file(sys.argv[1]))\"",
    ),
)
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_PLAIN = {
    **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-"),
    **dict.fromkeys("\u00a0\u2002\u2003\u2004\u2005\u2007\u2008\u2009\u200a\u202f\u3000", " "),
    **dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\f\x1a", ""),
    **dict.fromkeys("\x85\u2028\u2029\v", "\n"),
    **dict.fromkeys("\u201c\u201d", '"'),
    **dict.fromkeys("\u00b7\u22c5", "."),
    **dict(zip("\uff0b\uff10\uff11\uff0c", "+01,", strict=True)),
    **dict(zip("⎛⎜⎝⎡⎢⎣⎞⎟⎠⎤⎥⎦│", "((((((" + "))))))" + "|", strict=True)),
}


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, the zero bytes of ASCII characters show the width and the byte order.
    head = data[:4096]
    zeros = [2 * head[offset::4].count(0) > len(head[offset::4]) for offset in range(4)]
    return {
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]), "utf-8")


def decode(data: bytes, found: Parsed) -> str:
    for start, cause in _OTHER_FILES:
        if data.startswith(start):
            raise found.refusal(0, f"this is {cause}", NoMatrix)
    for start, kind, command in _CONVERTIBLE:
        if re.match(start, data):
            file = found.argument if found.name == printable(found.path) else "FILE"
            raise found.refusal(0, f"this is {kind}; to convert it: {command} {file}", NoMatrix)
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise found.refusal(0, f"damaged {encoding.upper()} text; save it again") from None
        # Bytes that are not UTF-8 are taken as Windows-1252. Code pages agree on the entries,
        # so a wrong guess can only garble a title.
        text = data.decode(errors="surrogateescape").translate(_WINDOWS)
    if "\0" in text:
        cause = "this is not a text file; save the matrix as text, CSV or .npy"
        raise found.refusal(0, cause, NoMatrix)
    return plain(text)


def plain(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    for fancy, simple in _PLAIN.items():
        text = text.replace(fancy, simple)
    return text


def text(data: bytes, found: Parsed, room: Allowance) -> Iterator[Enclosure]:
    content = decode(data, found)
    if "<" in content and re.search(r"(?i)<(?:m?table|pre)[\s>]", content):
        from solver.formats.reading.containers.pages import tables

        yield from (Enclosure(label, plain(table)) for label, table in tables(content, found))
    else:
        yield Enclosure("", content)
