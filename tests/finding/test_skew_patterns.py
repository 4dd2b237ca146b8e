"""The patterns of zeros of a skew W(n,n-5), against a plain search and against real matrices."""

from itertools import combinations

import numpy as np
import pytest

import solver
from solver.system.files import INSTANCES
from tools import skew_patterns as patterns


def plain_search(n):
    """Every labelled graph in which vertex 0 has the neighbours 1 to 4, a vertex at a time."""

    def rest(graph, v):
        if v == n:
            yield tuple(graph)
            return
        later = [w for w in range(v + 1, n) if graph[w].bit_count() < 4]
        for more in combinations(later if v else later[:4], 4 - graph[v].bit_count()):
            grown = [bits | (w in more) << v for w, bits in enumerate(graph)]
            grown[v] |= sum(1 << w for w in more)
            if not any((grown[u] & grown[v]).bit_count() % 2 for u in range(v)):
                yield from rest(grown, v + 1)

    return {patterns.certificate(graph) for graph in rest([0] * n, 0)}


@pytest.mark.parametrize("n", [5, 6, 7, 8, 9, 10, pytest.param(12, marks=pytest.mark.slow)])
def test_the_graphs_are_those_of_a_plain_search(n):
    found = [patterns.certificate(graph) for _, graph in patterns.graphs(n)]
    assert len(found) == len(set(found)) and set(found) == plain_search(n)


def test_the_components():
    found = {patterns.name(graph): graph for graph in patterns.components(30)}
    assert len(found) == len(patterns.components(30))
    assert set(found) == {"G8", "G14", "G16", *(f"D{m}" for m in range(3, 16))}
    known = {
        "G8": (8, lambda u, v: u ^ v in (1, 2, 3, 4)),
        "G14": (14, lambda u, v: (u < 7) != (v < 7) and abs(u - v) % 7 in (2, 4, 5, 6)),
        "G16": (16, lambda u, v: u ^ v in (1, 2, 4, 8)),
        **{f"D{m}": (2 * m, lambda u, v, m=m: (u - v) % m in (1, m - 1)) for m in range(3, 16)},
    }
    for name, (n, joined) in known.items():
        graph = tuple(sum(joined(u, v) << v for v in range(n)) for u in range(n))
        assert patterns.certificate(graph) == patterns.certificate(found[name])


@pytest.mark.parametrize("n", [6, 8, 12, 14, 16])
def test_no_real_pattern_is_ruled_out(n):
    left = {
        patterns.certificate(graph) for _, graph in patterns.graphs(n) if patterns.has_signs(graph)
    }
    real = solver.catalogued(n, n - 5, structure="skew").matrices
    zeros = ((W == 0) & ~np.eye(n, dtype=bool) for W in real)
    met = {patterns.certificate(tuple((Z @ (1 << np.arange(n))).tolist())) for Z in zeros}
    assert met <= left and (met or n == 12)


def test_the_shipped_templates(tmp_path, capsys):
    patterns.main(["30", "--out", str(tmp_path)])
    assert capsys.readouterr().out.endswith("8 of 35 patterns have signs modulo 2\n")
    made, shipped = (
        {path.name: path.read_text() for path in folder.glob("*.txt")}
        for folder in (tmp_path, INSTANCES / "skew-w30-25")
    )
    assert made == shipped and len(made) == 8
