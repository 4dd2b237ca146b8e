"""Permutation groups as GAP, Magma, Sage and nauty take and print them."""

import re
from dataclasses import dataclass, field

from solver.formats.reading.found import UNEVALUATED, Parsed, Row, quoted
from solver.formats.reading.text import without_comments
from solver.matrices.packed import MAX_ORDER

_POINTS = r"\s*-?[0-9]{1,9}(?:[\s,]+-?[0-9]{1,9})*+[\s,]*"
_CYCLE = re.compile(r"(?<!\w)\(\s*-?[0-9]+(?:[,\s]+-?[0-9]+)++\s*\)")
_GROUP = re.compile(
    r"PermutationGroup\s*<\s*([0-9]{1,9})\s*\|"
    r"|sub\s*<\s*Sym(?:metricGroup)?\(([0-9]{1,9})\)\s*\|"
    r"|Permutation group (?:\w+ )?acting on a set of cardinality ([0-9]{1,9})"
    r"|Permutation Group with generators|\b(?:Permutation)?Group(?=\()"
)
_NAUTY = re.compile(r"(?m)^(?:level [0-9]+:|[0-9]+ orbits?; grpsize|cpu time|tctotal=).*")
_PADDING = re.compile(r"(?m)^Order = .*|^(?:gap>|sage:|>)|\b\w+\s*:?=|\bPermList(?=\()")
_TOKEN = re.compile(rf"\((?:{_POINTS}|\s*)\)|\[{_POINTS}\]|\n *|[\[\](),;>]|[^\s'\"]")


@dataclass
class _Generator:
    line: int
    cycles: list[list[int]] = field(default_factory=list)
    images: list[int] | None = None


def _generators(text: str, found: Parsed) -> list[_Generator]:
    """A comma ends a generator, but not inside Sage's list of one generator's cycles. Outside all
    brackets so does a line, unless the next is indented further, as a wrapped one is."""
    generators: list[_Generator] = []
    opened: list[str] = []
    line, indent, first_indent, ended = 0, 0, 0, True
    for token in _TOKEN.findall("\n" + text):
        if token[0] == "\n":
            indent = len(token) - 1
            ended |= not opened and indent <= first_indent
        elif token in ("(", "["):
            opened.append(token)
        elif token in (")", "]", ">"):
            if not opened:
                raise found.refusal(line, f"{token!r} closes no bracket; look for a missing one")
            opened.pop()
            ended = True
        elif token in (",", ";"):
            ended |= opened.count("[") < 2
        elif len(token) == 1:
            raise found.refusal(line, f"{quoted(token)} among the permutations {UNEVALUATED}")
        else:
            points = [int(word) for word in re.findall("-?[0-9]+", token)]
            if token[0] == "[" or ended:
                generators.append(_Generator(line, images=points if token[0] == "[" else None))
                first_indent = indent
            generators[-1].cycles += [points] * (token[0] == "(")
            ended = token[0] == "["
        line += token.count("\n")
    if opened:
        raise found.refusal(line, "a bracket is never closed; is the file cut short?")
    return generators


def _images(generator: _Generator, n: int, shift: int, found: Parsed) -> list[int]:
    """A cycle that holds a negative point stands for its negative too."""
    moves: dict[int, int] = {}
    for cycle in generator.cycles:
        points = [point + shift for point in cycle]
        if len(set(points)) < len(points) or not all(0 < abs(point) <= n for point in points):
            cause = f"a cycle repeats a point, or has one past the {n} columns; correct it, or n="
            raise found.refusal(generator.line, cause)
        for point, image in zip(points, points[1:] + points[:1], strict=True):
            signed = image if point > 0 else -image
            if moves.setdefault(abs(point), signed) != signed:
                raise found.refusal(generator.line, "two cycles share a point; multiply them out")
    return [moves.get(point, point) for point in range(1, n + 1)]


def _could_be_images(generators: list[_Generator]) -> bool:
    """Whether each is one tuple of all the points, and they would not all be the identity."""
    tuples = [each.cycles[0] for each in generators if len(each.cycles) == 1]
    points = list(range(1, len(tuples[0]) + 1)) if tuples else []
    whole = len(tuples) == len(generators) and all(sorted(map(abs, t)) == points for t in tuples)
    return whole and any(each != points for each in tuples)


def read_cycles(text: str, n: int | None, found: Parsed) -> list[Row] | None:
    """The images of the points from 1, for each generator; None if the text is something else.

    Without `n`, the degree is the one that the file gives, or else its largest point.
    """
    text = re.sub(r"\\\n(.*)", "\\1\n", without_comments(text, found))
    groups = list(_GROUP.finditer(text))
    if not groups and not _CYCLE.search(text):
        return None
    if len(groups) > 1:
        line = text.count("\n", 0, groups[1].start()) + 1
        raise found.refusal(line, "a second group; keep just one in the file")
    degree = next((int(size) for group in groups for size in group.groups() if size), None)
    plain = _GROUP.sub(lambda group: "(" * ("<" in group[0]), _NAUTY.sub("", text))
    generators = _generators(_PADDING.sub(lambda m: " " * len(m[0]), plain), found)
    if not groups and _could_be_images(generators):
        cause = "parentheses may hold a cycle or the images; write Group(…) round cycles, or […]"
        raise found.refusal(generators[0].line, f"{cause} for images")
    points = [abs(point) for each in generators for cycle in each.cycles for point in cycle]
    if shift := int(0 in points or bool(_NAUTY.search(text))):
        found.note("the points of the cycles were counted from 0, as nauty does")
    lengths = [len(each.images) for each in generators if each.images]
    if not (size := degree or max(lengths, default=0) or n):
        size = max(points, default=-shift) + shift
        found.note(f"the order was taken from the largest point, as {size}; n= gives another")
    if not 0 < size <= MAX_ORDER:
        raise found.refusal(0, f"the group acts on {size} points; give n=, from 1 to {MAX_ORDER}")
    return [
        Row(each.line, list(map(str, each.images or _images(each, size, shift, found))))
        for each in generators or [_Generator(0)]
    ]
