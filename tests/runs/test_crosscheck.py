"""`crosscheck` compares two searches: neither reaches the other's code."""

import json
from dataclasses import replace

import numpy as np
import pysolvers
import pytest

import solver
from solver.catalogue.cases import PAPER, PUBLISHED
from solver.cli import crosscheck
from solver.covers.by_codes import CodeGraph
from solver.native import _core, _wide
from solver.search import incremental
from solver.search.engines import sat_engine


def test_crosscheck_agrees(cli):
    done = cli("crosscheck", "n=12", "k=8", "covers=Z4,supports", "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["agree"], answer["count"], len(answer["runs"])) == (
        0,
        True,
        7,
        4,
    )


def test_crosscheck_compares_classes_and_not_counts(cli, monkeypatch):
    whole = solver.classify(12, 6)

    def lose_one(request, progress):
        kept = whole.classes[1:] if request.method.backend == "sat" else whole.classes[:-1]
        return replace(whole, classes=kept, found=7), None

    monkeypatch.setattr(crosscheck, "execute_request", lose_one)
    done = cli("crosscheck", "n=12", "k=6")
    assert done.returncode == 1
    lost = "\n".join("".join("0+-"[x] for x in row) for row in whole.classes[0].matrix)
    assert f"sat on auto lacks this matrix, which clique on auto found:\n{lost}" in done.stdout


def test_crosscheck_of_an_unfinished_run_is_incomplete(cli):
    done = cli("crosscheck", "n=18", "k=9", "timeout=0.2")
    assert (done.returncode, done.stdout) == (3, "")


def compared(cli, *words):
    done = cli("crosscheck", *words, "jobs=1", "--json")
    answer = json.loads(done.stdout)
    return done.returncode, {each["missing_from"] for each in answer["differences"]}


def test_a_fault_in_the_clique_search_fails_the_default_crosscheck(cli, monkeypatch):
    honest = _core.list_cliques

    def overlooks_small_cubes(cube, lex, found):
        return honest(cube, lex, found) if cube.size > 60 else 0

    assert compared(cli, "n=14", "k=4") == (0, set())
    monkeypatch.setattr(_core, "list_cliques", overlooks_small_cubes)
    assert compared(cli, "n=14", "k=4") == (1, {"clique on auto"})


def test_a_fault_in_the_counts_of_the_encoding_fails_the_default_crosscheck(cli, monkeypatch):
    def one_too_tight(formula, literals, bound):
        pysolvers.minicard_add_am(formula, literals, bound - (len(literals) % 3 == 0))

    assert compared(cli, "n=14", "k=4") == (0, set())
    monkeypatch.setattr(sat_engine(None), "add_at_most", one_too_tight)
    assert compared(cli, "n=14", "k=4") == (1, {"sat on auto"})


def test_a_false_clause_in_the_encoding_fails_the_default_crosscheck(cli, monkeypatch):
    monkeypatch.setattr(incremental, "group_clauses", lambda cube, lex: (cube.size, [[-1], [-2]]))
    assert compared(cli, "n=14", "k=4") == (1, {"sat on auto"})


@pytest.mark.parametrize(
    ("n", "k", "options", "count"),
    [
        (18, 13, {}, 53),  # the covers race
        (14, 8, {"cover": "tetrads"}, 66),
        (15, 9, {"symmetry": "lex"}, 37),
        (14, 10, {"backend": "cpsat"}, 19),
        (13, 9, {"structure": "symmetric"}, 12),
        (13, 9, {"automorphism": 13}, 2),
        (34, 2, {}, 1),
    ],
)
def test_a_solver_needs_no_clique_search(monkeypatch, n, k, options, count):
    for native in _core, _wide:
        monkeypatch.delattr(native, "list_cliques")
    assert solver.classify(n, k, jobs=1, **options).count == count


@pytest.mark.parametrize("backend", ["sat", "cpsat"])
def test_the_solver_refutes_the_empty_cubes(backend):
    spent = solver.classify(14, 8, cover="Z4", backend=backend, cube_size=40).statistics
    assert 0 < spent["unsatisfiable"] < spent["formulas"] <= spent["cubes"]


def test_lex_has_one_formula_for_each_code():
    result = solver.classify(16, 12, cover="F3", symmetry="lex")
    assert np.array_equal(result.matrices, solver.catalogued(16, 12).matrices)
    assert result.statistics["formulas"] == result.statistics["graphs"] == 7


@pytest.mark.slow
@pytest.mark.parametrize(("n", "k"), [c for c, (_, by) in PUBLISHED.items() if by == PAPER])
def test_lex_finishes_the_cases_of_the_paper(n, k):
    result = solver.classify(n, k, symmetry="lex")
    assert result.complete and np.array_equal(result.matrices, solver.catalogued(n, k).matrices)


@pytest.mark.parametrize(
    ("words", "shared", "apart"),
    [
        ([], ["cover F3", "pruning rules", "canonical forms"], ["backend", "constraints"]),
        (["rules=false"], ["cover F3", "column counts"], ["pruning rules"]),
        (["backends=sat,cpsat"], ["constraints"], ["backend"]),
        (["backends=clique", "covers=F3,partials"], ["backend clique"], ["cover"]),
        (["structure=skew", "covers=derived"], ["derivation"], ["backend"]),
    ],
)
def test_crosscheck_says_what_its_sides_share(cli, words, shared, apart):
    (line,) = (
        line
        for line in cli("crosscheck", "n=12", "k=6", *words).stdout.splitlines()
        if line.startswith("shared")
    )
    assert all(part in line for part in shared) and not any(part in line for part in apart)
    answer = json.loads(cli("crosscheck", "n=12", "k=6", *words, "--json").stdout)
    assert line.endswith(": " + ", ".join(answer["shared"]))


@pytest.mark.parametrize("backend", ["sat", "clique"])
@pytest.mark.parametrize(
    ("n", "k", "options"),
    [
        (15, 9, {"cover": "F3"}),
        (14, 8, {"cover": "Z4"}),
        (14, 9, {"cover": "supports"}),
        (14, 10, {"cover": "partials"}),
        (14, 8, {"cover": "tetrads"}),
        (12, 7, {"structure": "symmetric", "cover": "places"}),
        (13, 9, {"structure": "symmetric", "cover": "patterns"}),
        (12, 6, {"structure": "symmetric", "cover": "F3"}),
        (14, 8, {"automorphism": 2}),
    ],
)
def test_without_the_rules_the_same_list_takes_more_work(n, k, options, backend):
    ruled, plain = (
        solver.classify(n, k, backend=backend, rules=rules, cube_size=30, jobs=1, **options)
        for rules in (True, False)
    )
    assert plain.complete and np.array_equal(plain.matrices, ruled.matrices)
    assert plain.statistics["split_nodes"] > ruled.statistics["split_nodes"]
    assert plain.settings == ruled.settings | {"rules": False}


def test_a_wrong_rule_shows_against_a_run_without_rules(cli, monkeypatch):
    honest = CodeGraph.root

    def loses_a_code(graph, ruled=True):
        cube = honest(graph, ruled)
        rows = cube.candidates[: 0 if ruled and graph.code.aut_order % 7 == 0 else None]
        return _core.Cube(cube.n, cube.k, cube.chosen, rows, [], cube.generators())

    monkeypatch.setattr(CodeGraph, "root", loses_a_code)
    counts = [
        json.loads(cli("crosscheck", "14", "4", "covers=Z4", rules, "--json").stdout)["count"]
        for rules in ("rules=true", "rules=false")
    ]
    assert counts[0] < counts[1] == 6


def test_a_run_without_rules_resumes_only_as_such(cli):
    stopped = cli("run", "n=15", "k=9", "rules=false", "limit=18", "jobs=1")
    assert stopped.returncode == 3 and "rules=false" in stopped.stderr.splitlines()[-1]
    refused = cli("run", "n=15", "k=9")
    assert refused.returncode == 2 and "(rules=false)" in refused.stderr
    assert cli("run", "n=15", "k=9", "rules=false").stdout.endswith("37 classes\n")
    assert cli("verify", "results/w15-9").returncode == 0
