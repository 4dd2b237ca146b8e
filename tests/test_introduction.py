"""The manual's first page tells the truth, and help defines its terms."""

import re
from itertools import product
from pathlib import Path

import numpy as np
from covering import choose_cover, cover_graphs

import solver
from solver.native._core import Split

PAGE = (Path(__file__).parents[1] / "docs" / "introduction.md").read_text("utf-8")


def weights(generator):
    words = np.array(list(product(range(3), repeat=6))) @ generator % 3
    return np.bincount(np.count_nonzero(words, axis=1)).tolist()


def test_the_figures():
    matrices = solver.catalogued(12, 6).matrices
    (shown,) = solver.parse_matrices(re.search("```\n(.*?)```", PAGE, re.DOTALL)[1])
    assert np.array_equal(shown, matrices[3])
    spans = [weights(solver.row_code(W, 3).generator) for W in matrices]
    graphs = cover_graphs(choose_cover(12, 6, "F3"))
    for graph in graphs:
        own = weights(graph.code.generator)
        inside = ", ".join(str(i + 1) for i, span in enumerate(spans) if span == own)
        assert f"| {graph.code.aut_order} | {graph.root().size} | {inside} |" in PAGE
    ((_, _, child),) = Split(graphs[1].root()).children()
    assert f"leaves {child.size} candidates" in PAGE and f"order {child.group_order} " in PAGE


def test_help_defines_a_term_before_the_options_use_it(cli):
    before, options = cli("help", "run").stdout.split("\noptions:\n")
    for term in "cover", "cube", "candidate", "backend":
        assert term in options and f"\n  {term} " in before
        assert f"\n  {term} " in cli("help", "terms").stdout
    assert "terms:" not in cli("help", "equiv").stdout
