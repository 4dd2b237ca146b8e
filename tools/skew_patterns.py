"""The patterns of zeros that parity leaves to a skew W(n,n-5), written as templates.

Its zeros off the diagonal form a 4-regular graph. Orthogonal rows share an even number of non-zero
places, and n is even, so any two vertices have an even number of common neighbours.
"""

import argparse
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import inf
from pathlib import Path

import pynauty

from solver.generate.family import Extensions, Family
from solver.generate.levels import finished
from solver.system.files import write_atomically
from solver.work.engine import inline_engine

DEGREE = 4

Graph = tuple[int, ...]
"""The neighbours of each vertex, as bits."""


def _members(bits: int) -> list[int]:
    return [v for v in range(bits.bit_length()) if bits >> v & 1]


def certificate(graph: Graph) -> tuple[int, bytes]:
    """The same exactly for isomorphic graphs."""
    lists = {v: _members(bits) for v, bits in enumerate(graph)}
    return len(graph), pynauty.certificate(pynauty.Graph(len(graph), adjacency_dict=lists))


def _next_edges(graph: Graph) -> list[tuple[int, int]] | None:
    """Edges of which every completion has one; len(graph) is any new vertex. None if it is done.

    If u has all its neighbours and shares an odd number with v, then v must get another of them.
    """
    short = [v for v, bits in enumerate(graph) if bits.bit_count() < DEGREE]
    forced = [
        [(v, w) for w in _members(own & ~other) if v in short and w in short and w != v]
        for own in graph
        if own.bit_count() == DEGREE
        for v, other in enumerate(graph)
        if (own & other).bit_count() % 2
    ]
    if forced:
        return min(forced, key=len)
    if not short:
        return None
    v, *others = short
    return [(v, w) for w in (*others, len(graph)) if not graph[v] >> w & 1]


class Components(Family):
    """The connected graphs of this kind on at most so many vertices. They grow an edge at a time.

    A member lists the ends of its edges in hexadecimal, in the order in which they were added.
    """

    root = b"\n"

    def __init__(self, most: int) -> None:
        self.most = most

    def graph(self, member: bytes) -> Graph:
        ends = bytes.fromhex(member.decode())
        graph = [0] * (1 + max(ends, default=0))
        for place, v in enumerate(ends):
            graph[v] |= 1 << ends[place ^ 1]
        return tuple(graph)

    def things(self, level: int) -> str:
        return f"graphs with {level} edges"

    def is_finished(self, member: bytes) -> bool:
        return _next_edges(self.graph(member)) is None

    def extensions(self, member: bytes, seconds: float = inf) -> Extensions:
        edges = [edge for edge in _next_edges(self.graph(member)) or () if edge[1] < self.most]
        return Extensions([member[:-1] + b"%02x%02x\n" % edge for edge in edges], [1] * len(edges))

    def key(self, member: bytes) -> bytes:
        return certificate(self.graph(member))[1]


def components(most: int) -> list[Graph]:
    """Gives one of each class."""
    family = Components(most)
    return list(map(family.graph, finished(family, inline_engine())))


def name(component: Graph) -> str:
    """D5 is the 5-cycle with each vertex doubled; G8 has 8 vertices, and no two are twins."""
    n = len(component)
    return f"G{n}" if len(set(component)) == n else f"D{n // 2}"


def _unions(parts: Sequence[Graph], n: int) -> Iterator[tuple[Graph, ...]]:
    if not n:
        yield ()
    for at, part in enumerate(parts):
        if len(part) <= n:
            yield from ((part, *rest) for rest in _unions(parts[at:], n - len(part)))


def graphs(n: int) -> list[tuple[str, Graph]]:
    """All the graphs of this kind on n vertices, each named by its components."""
    found = []
    for parts in _unions(components(n), n):
        graph: Graph = ()
        for part in parts:
            graph += tuple(bits << len(graph) for bits in part)
        found.append(("-".join(map(name, parts)), graph))
    return found


def has_signs(graph: Graph) -> bool:
    """Whether the signs have a solution modulo 2.

    Rows that share 2t places differ in sign in t of them. An equation is a bit for each unknown
    above the diagonal, and bit 0 for its constant.
    """
    n, basis = len(graph), dict[int, int]()

    def minus(i: int, j: int) -> int:
        return 2 << (n * min(i, j) + max(i, j)) | (i > j)

    for i, j in combinations(range(n), 2):
        shared = _members((1 << n) - 1 & ~(graph[i] | graph[j] | 1 << i | 1 << j))
        equation = len(shared) // 2 % 2
        for place in shared:
            equation ^= minus(i, place) ^ minus(j, place)
        while equation.bit_length() in basis:
            equation ^= basis[equation.bit_length()]
        if equation == 1:
            return False
        if equation:
            basis[equation.bit_length()] = equation
    return True


def template(title: str, graph: Graph) -> str:
    n = len(graph)
    rows = (
        "".join("*0"[(bits | 1 << i) >> j & 1] for j in range(n)) for i, bits in enumerate(graph)
    )
    head = f"# format weighing-solver/given 1: template, order {n}"
    return "\n".join([head, f"# the zeros {title} of a skew W({n},{n - DEGREE - 1})", *rows, ""])


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m tools.skew_patterns", description=__doc__)
    parser.add_argument("n", type=int, choices=range(6, 41, 2), metavar="N", help="even, 6 to 40")
    parser.add_argument("--out", type=Path, help="the folder for the templates")
    args = parser.parse_args(words)
    every = graphs(args.n)
    left = [(title, graph) for title, graph in every if has_signs(graph)]
    for title, graph in left:
        print(title)
        if args.out:
            write_atomically(args.out / f"{title}.txt", template(title, graph))
    print(f"{len(left)} of {len(every)} patterns have signs modulo 2")


if __name__ == "__main__":
    main()
