"""Symmetric and skew lists that are searched for, against those that are derived."""

import json
import shutil
from importlib.util import find_spec
from pathlib import Path

import pytest
from covering import MODULI

import solver
from solver.problem.stating import state

SHAPES = {
    "symmetric": {"structure": "symmetric"},
    "hollow": {"structure": "symmetric", "diagonal": "zero"},
    "skew": {"structure": "skew"},
}
FAST = {"backend": "clique", "jobs": 1}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def facts(result):
    assert result.complete
    return [(c.matrix.tobytes(), c.aut_order, c.transpose) for c in result]


def cases(n):
    for k in range(1, n + 1):
        for shape in list(SHAPES.values())[: 1 if n % 2 else 3]:
            if not state({"n": n, "k": k} | shape).obstruction():
                yield k, shape


@pytest.mark.parametrize("n", [*range(1, 8), 10, *map(slow, [8, 9, *range(11, 20)])])
def test_the_direct_lists_equal_the_derived_ones(n):
    for k, shape in cases(n):
        derived = facts(solver.classify(n, k, cover="derived", **shape, **FAST))
        codes = [name for name, m in MODULI.items() if k % m == 0 and n <= (12, 19)[m == 3]]
        others = codes + ["places"] * (n <= 16 or not codes)
        # Rows in places would take hours for these, in any cover but that by patterns.
        for cover in ["patterns", *others * (n < 18 or k not in (9, 10))]:
            direct = solver.classify(n, k, cover=cover, **shape, **FAST)
            assert direct.settings["route"] == "direct"
            assert facts(direct) == derived, (k, shape, cover)


@pytest.mark.parametrize("backend", ["sat", "cpsat", "clique"])
@pytest.mark.parametrize(
    ("shape", "cover"),
    [("symmetric", "F3"), ("skew", "places"), ("symmetric", "patterns"), ("skew", "patterns")],
)
def test_every_backend_gets_the_structure(tmp_path, backend, shape, cover):
    options = SHAPES[shape] | {"jobs": 1}
    result = solver.classify(12, 6, cover=cover, backend=backend, out=tmp_path, **options)
    assert facts(result) == facts(solver.classify(12, 6, cover="derived", **options))
    assert not (tmp_path / "ordinary").exists() and solver.verify(tmp_path, jobs=1).ok


@pytest.mark.parametrize("under", ["equivalence", "congruence"])
@pytest.mark.parametrize("cover", ["F3", "places", "patterns"])
def test_a_direct_list_takes_an_automorphism(tmp_path, cover, under):
    options = {"structure": "symmetric", "automorphism": 3, "under": under} | FAST
    result = solver.classify(12, 6, cover=cover, out=tmp_path, **options)
    assert facts(result) == facts(solver.classify(12, 6, cover="derived", **options)) != []
    assert solver.verify(tmp_path, jobs=1).ok


@pytest.mark.parametrize(("n", "count"), [(16, 2), slow(20, 2), slow(24, 16), slow(28, 65)])
def test_the_skew_hadamard_matrices(n, count):
    """They are I + W. The count at order 28 is that of arXiv 2402.11074."""
    assert solver.classify(n, n - 1, structure="skew", **FAST).count == count


@pytest.mark.parametrize(("n", "count"), [slow(24, 11), slow(28, 91)])
def test_the_hadamard_classes_with_a_symmetric_member(n, count):
    """Valtonen, arXiv 2608.06920."""
    result = solver.classify(n, n, structure="symmetric", **FAST)
    assert result.complete and len({solver.class_id(c.matrix) for c in result}) == count


def test_a_direct_run_resumes_and_is_compared_with_the_derived_one(cli):
    words = "n=12", "k=6", "structure=symmetric", "jobs=1"
    assert cli("run", *words, "cover=places", "limit=2", "out=d").returncode == 3
    assert "resuming" in (done := cli("run", *words, "out=d")).stderr
    assert done.stdout.endswith("12 classes\n")
    compared = cli(
        "crosscheck", *words, "covers=places,patterns,F3,derived", "backends=clique", "--json"
    )
    assert json.loads(compared.stdout)["count"] == 12


def test_the_graphs_of_a_structured_dump_are_the_ordinary_ones(cli):
    assert cli("dump", "8", "4", "structure=skew", "format=edge", "out=d").returncode == 0
    assert cli("dump", "8", "4", "format=edge", "out=e").returncode == 0
    graphs = [
        [path.read_text().partition("\np edge")[2] for path in sorted(Path(name).glob("*.clq"))]
        for name in "de"
    ]
    assert graphs[0] == graphs[1] and all(graphs[0]) and graphs[0]


@pytest.mark.skipif(not (shutil.which("cadical") and find_spec("dratify")), reason="needs a prover")
@pytest.mark.parametrize("cover", ["auto", "derived"])
def test_a_structured_list_has_proofs(tmp_path, cover):
    solver.classify(8, 4, structure="skew", cover=cover, out=tmp_path, **FAST)
    outcome = solver.verify(tmp_path, proofs=True, jobs=1)
    assert outcome.ok and "ordinary proofs" in [check.name for check in outcome.checks]
