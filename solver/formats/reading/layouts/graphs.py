"""Graphs to be signed: in nauty's graph6 and sparse6, or as lists of edges."""

import re
from typing import NamedTuple

import numpy as np

from solver.formats.reading.found import Parsed, quoted
from solver.matrices.matrix import Matrix
from solver.matrices.packed import MAX_ORDER

Edge = tuple[int, int]

_ENCODED = re.compile(r"(?:>>(?:graph|sparse|digraph)6<<)?([:&;]?)([?-~]+)")
_HEADING = re.compile(r"(?m)^Graph \d+, order \d+\.$")  # as `showg -e` prints it
_NUMBER = "[0-9]{1,9}"
_PAIR = rf"[(\[{{]\s*{_NUMBER}\s*,\s*{_NUMBER}\s*(?:,\s*(?:None|\{{\}})\s*)?[)\]}}]"
_LISTED = re.compile(
    rf"\s*(?:\w+\s*:?=\s*)?(?:Graph\(|EdgeView\()?[\[{{](?:\s*{_PAIR}\s*,?)++[\s\]}});]*"
)
_LINE = re.compile(rf"\s*(?:e\s+)?({_NUMBER})(?:\s*,\s*|\s+)({_NUMBER})(?:\s+\{{\}})?\s*")
_DIMACS = re.compile(rf"\s*p\s+\w+\s+({_NUMBER})\s+({_NUMBER})\s*")


class UnsignedGraph(NamedTuple):
    line: int
    adjacency: Matrix


def _graph(line: int, n: int, edges: list[Edge], found: Parsed) -> UnsignedGraph:
    if not 0 < n <= MAX_ORDER:
        raise found.refusal(line, f"a graph has {n} vertices; give one with 1 to {MAX_ORDER}")
    adjacency = np.zeros((n, n), np.int8)
    for u, v in edges:
        if u == v or not 0 <= min(u, v) <= max(u, v) < n:
            fault = "a loop" if u == v else f"an edge outside its {n} vertices"
            raise found.refusal(line, f"the graph has {fault}; give a simple graph")
        adjacency[u, v] = adjacency[v, u] = 1
    return UnsignedGraph(line, adjacency)


def _sparse_edges(n: int, bits: str) -> list[Edge]:
    """Each record is a bit that moves on to the next vertex, and a vertex to join or to jump to."""
    size, v, edges = max(1, (n - 1).bit_length()), 0, []
    for at in range(0, len(bits) - size, size + 1):
        v, other = v + int(bits[at]), int(bits[at + 1 : at + 1 + size], 2)
        if other > v:
            v = other
        elif v < n:
            edges.append((other, v))
    return edges


def _decoded(word: str, line: int, found: Parsed) -> UnsignedGraph | None:
    if not (match := _ENCODED.fullmatch(word)):
        return None
    if match[1] in ("&", ";"):
        kind = "digraph6" if match[1] == "&" else "incremental sparse6"
        raise found.refusal(line, f"this is {kind}; give graph6, as `copyg -g` writes it")
    code = [ord(character) - 63 for character in match[2]]
    long = code[0] == 63 and len(code) > 3
    n, body = (code[1] << 12 | code[2] << 6 | code[3], code[4:]) if long else (code[0], code[1:])
    bits = "".join(f"{value:06b}" for value in body)
    if match[1]:
        return _graph(line, n, _sparse_edges(n, bits), found)
    if n < 2 or len(body) != (n * (n - 1) // 2 + 5) // 6:
        return None
    pairs = ((u, v) for v in range(n) for u in range(v))
    return _graph(line, n, [e for e, bit in zip(pairs, bits, strict=False) if bit == "1"], found)


def _encoded(text: str, found: Parsed) -> list[UnsignedGraph]:
    graphs: list[UnsignedGraph] = []
    for line, words in enumerate(text.split("\n"), 1):
        for word in words.split():
            if graph := _decoded(word, line, found):
                graphs.append(graph)
            elif not graphs:
                return []
            else:
                raise found.refusal(line, f"{quoted(word)} is not graph6 or sparse6; correct it")
    return graphs


def _from_pairs(line: int, pairs: list[Edge], found: Parsed, sized: bool = False) -> UnsignedGraph:
    """The first pair may give the numbers of vertices and edges, and does if `sized`."""
    (n, count), rest = pairs[0], pairs[1:]
    if count == len(rest) and (sized or n == len({v for edge in rest for v in edge})):
        pairs = rest
        if not sized:
            found.note(f"'{n} {count}' was read as the numbers of vertices and edges")
    elif sized:
        cause = f"{count} edges should follow, but {len(rest)} do; is the file cut short?"
        raise found.refusal(line, cause)
    vertices = [v for edge in pairs for v in edge]
    first = min([1, *vertices])
    edges = [(u - first, v - first) for u, v in pairs]
    return _graph(line, n if sized else max(vertices) + 1 - first, edges, found)


def _pairs(text: str) -> list[Edge]:
    numbers = [int(word) for word in re.findall(_NUMBER, text)]
    return list(zip(numbers[::2], numbers[1::2], strict=False))


def _edge_lists(text: str, found: Parsed) -> list[UnsignedGraph]:
    """Pairs of 0 and 1 alone are the rows of a template of order 2."""
    if (parts := _HEADING.split(text))[1:] and not parts[0].strip():
        lines = (text.count("\n", 0, at.start()) + 1 for at in _HEADING.finditer(text))
        return [
            _from_pairs(line, _pairs(part) or [(0, 1)], found, sized=True)
            for line, part in zip(lines, parts[1:], strict=True)
        ]
    if _LISTED.fullmatch(text):
        pairs, sized = _pairs(text.rpartition("=")[2]), False
    else:
        sized = bool(re.search(f"(?m)^{_DIMACS.pattern}$", text))
        rows = [row for row in text.split("\n") if row.strip() and not (sized and row[0] == "c")]
        matches = [_LINE.fullmatch(row) or _DIMACS.fullmatch(row) for row in rows]
        if not all(matches) or re.search(r"\b0[0-9]", "\n".join(rows)):
            return []
        pairs = [(int(match[1]), int(match[2])) for match in matches if match]
    if not 1 < max(map(max, pairs), default=0) <= MAX_ORDER**2 // 2:
        return []
    found.note("pairs of numbers were read as the edges of a graph")
    return [_from_pairs(0, pairs, found, sized)]


def read_graphs(text: str, found: Parsed) -> list[UnsignedGraph]:
    """None at all if the text is something else."""
    text = re.sub(r"(?m)^[#%].*", "", text)
    return _encoded(text, found) or _edge_lists(text, found)
