"""The ring that a file of generators names. The entries of one ring would pass for another's."""

import re

from solver.formats.reading.bulk import LONG
from solver.formats.reading.found import Parsed

_SIZE = r"([0-9]{1,9}(?:\^[0-9])?)"
_FIELD = re.compile(
    rf"\b(?:GF|FiniteField|GaloisField|Z) ?\({_SIZE}\)|Finite [Ff]ield (?:in \w+ )?of size {_SIZE}"
    rf"|(?:\bover (?:the field )?\$?G?F_?|\bF_|\\mathb[bf]\s*\{{?F\}}?_)\{{?{_SIZE}\b"
)
_RING = re.compile(
    rf"\b(?:Zmod|ZmodnZ|Integers|IntegerRing|IntegerModRing|ResidueClassRing) ?\({_SIZE}\)"
    rf"|ZmodnZObj\(\s*[0-9],\s*{_SIZE}|\b[Mm]od(?:ulo|ulus)?\"?[ =:]+{_SIZE}\b|\bZ/{_SIZE}Z?\b"
    rf"|(?:\bover (?:the ring )?\$?Z_?|\bZ_|\\mathb[bf]\s*\{{?Z\}}?_)\{{?{_SIZE}\b"
    rf'|"m":\s*{_SIZE}(?=[^{{}}]*"generator")|\b([3457])-ary\b|\bZ_?(4)[- ](?:linear|code)'
)
_TERNARY = re.compile(r"\b[Tt]ernary\b")
_COMMENT = re.compile(r"(?:#|%|//).*")


def _named(text: str) -> dict[str, int]:
    """Each ring's name, such as F3 or Z4, with the first line that has it."""
    names: dict[str, int] = {}
    for letter, pattern in ("F", _FIELD), ("Z", _RING), ("F", _TERNARY):
        for match in pattern.finditer(text):
            size = next(filter(None, match.groups()), "3")
            name = ("F" if size in ("2", "3", "5", "7") else letter) + size
            names.setdefault(name, text.count("\n", 0, match.start()) + 1)
    return names


def modulus(text: str, m: int | None, found: Parsed) -> int | None:
    """The one that the text names, or else `m`. Refuses a text that contradicts `m`.

    A comment counts only if nothing else names a ring, and `m` overrules it.
    """
    text = text[:LONG]
    names = _named(_COMMENT.sub("", text))
    if not names and (names := _named(text)) and m:
        if others := sorted(name for name in names if name[1:] != str(m)):
            found.note(f"a comment names {others[0]}, but the entries were read modulo m={m}")
        return m
    if len(names) > 1:
        cause = f"it names both {' and '.join(sorted(names)[:2])}; keep the code's own ring alone"
        raise found.refusal(max(names.values()), cause)
    for name, line in names.items():
        if name not in ("F3", "Z4", "F5", "F7"):
            raise found.refusal(line, f"it names {name}; give a code over F3, Z4, F5 or F7")
        if m not in (None, own := int(name[1:])):
            cause = f"the entries are modulo {own}, and not modulo m={m}; leave m= out"
            raise found.refusal(line, cause)
        return own
    return m
