"""The conditions with data, alone and together, against plain filters."""

from collections import Counter
from itertools import combinations

import filters
import numpy as np
import plain
import pytest

import solver
from solver.matrices import nauty
from solver.problem.conditions import OPTIONS

BACKENDS = "clique", "sat", "cpsat"
MIXES = [mix for size in (1, 2, 5) for mix in combinations(OPTIONS, size)]


def check_found(n, k, options, exists):
    answer = solver.find(n, k, jobs=1, **options)
    assert answer.exists is exists
    assert not exists or filters.meets(answer.matrix, k, **options)


def run(n, k, seed, folder, **options):
    backend, symmetry = BACKENDS[seed % 3], ("both", "cubes")[seed % 2]
    result = solver.classify(
        n, k, backend=backend, symmetry=symmetry, jobs=1, out=folder, **options
    )
    assert result.complete
    assert all(filters.meets(c.witness, k, **options) for c in result)
    outcome = solver.verify(folder, jobs=1)
    assert outcome.ok, outcome.checks
    return result


def seeds(quick, whole):
    later = (pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, whole))
    return [*range(quick), *later]


@pytest.mark.parametrize("seed", seeds(1, 9))
@pytest.mark.parametrize("mix", MIXES, ids="+".join)
def test_conditions_give_what_a_plain_filter_gives(tmp_path, mix, seed):
    seed += 9 * MIXES.index(mix) + MIXES.index(mix) % 3
    random = np.random.default_rng(seed)
    W = plain.scrambled(solver.catalogued(8, 4)[int(random.integers(3))].matrix, seed)
    options = filters.near(W, mix, random) | ({"automorphism": 3} if seed % 4 == 3 else {})
    expected = filters.ordinary(8, 4, **options)
    result = run(8, 4, seed, tmp_path, **options)
    assert [c.matrix.tobytes() for c in result] == expected
    assert all(solver.equivalence(c.matrix, c.witness) for c in result)
    check_found(8, 4, options, bool(expected))


@pytest.mark.parametrize("seed", seeds(1, 9))
@pytest.mark.parametrize("mix", MIXES, ids="+".join)
def test_conditions_go_with_a_structure(tmp_path, mix, seed):
    seed += 9 * MIXES.index(mix) + MIXES.index(mix) % 3
    random = np.random.default_rng(seed)
    shape = [{"structure": "symmetric"}, {"structure": "skew"}][seed % 5 == 0]
    shape |= {"diagonal": "zero"} if seed % 5 == 1 else {}
    orbits = filters.structured(6, 4, **shape)
    members = sorted(orbits[random.integers(len(orbits))])
    W = np.frombuffer(members[random.integers(len(members))], np.int8).reshape(6, 6)
    options = filters.near(W, mix, random) | shape
    expected = filters.structured(6, 4, **options)
    result = run(6, 4, seed, tmp_path, **options)
    places = [
        [c.matrix.tobytes() in o and c.witness.tobytes() in o for c in result] for o in expected
    ]
    assert len(result) == len(expected) and all(map(any, places))
    check_found(6, 4, options, bool(expected))


@pytest.mark.parametrize("seed", seeds(6, 60))
def test_all_backends_agree_with_brute_force_on_random_candidates(seed):
    random = np.random.default_rng(seed)
    n, k = [(6, 2), (6, 4), (7, 4), (8, 4), (8, 5), (8, 4)][seed % 6]
    rows, listed = plain.all_rows(n, k), solver.catalogued(n, k).matrices
    planted = [plain.scrambled(W, seed) for W in listed if random.random() < 0.6]
    rows = np.vstack([rows[random.permutation(len(rows))[:60]], *planted])
    distinct = np.array(sorted(plain.row_set(rows)), np.int8)
    matrices = [distinct[list(clique)] for clique in plain.cliques(distinct, n)]
    expected = set(nauty.certificates(np.array(matrices))) if matrices else set()
    for backend in BACKENDS:
        result = solver.classify(candidates=rows, backend=backend, jobs=1)
        certificates = nauty.certificates(result.matrices) if result.count else []
        assert result.complete and Counter(certificates) == Counter(expected)


@pytest.mark.parametrize("case", [(12, 6), (12, 7), (13, 9)])
@pytest.mark.parametrize("given", [3, pytest.param(4, marks=pytest.mark.slow)])
def test_given_rows_or_columns_give_the_classes_that_hold_them(case, given):
    n, k = case
    listed = solver.catalogued(n, k).matrices
    whole, known = plain.scrambled(listed[-1], 1), np.isin(np.arange(n), range(1, given + 1))
    rows, template = whole[known], filters.template_of(whole, known[:, None])
    for turn in np.asarray, np.transpose:
        result = solver.classify(n, k, template=turn(template), backend="clique", jobs=1)
        expected = [W.tobytes() for W in listed if filters.holds_rows(turn(W), rows)]
        assert [c.matrix.tobytes() for c in result] == expected
        assert all(filters.meets(c.witness, k, template=turn(template)) for c in result)


def test_a_graph_is_a_symmetric_pattern_to_sign(tmp_path):
    (graph := tmp_path / "octahedron.g6").write_text("E}lw\n")
    result = solver.classify(template=graph, jobs=1)
    pattern = filters.template_of(result[0].witness, False, True)
    assert (result.n, result.k, result.restriction.structure) == (6, 4, "symmetric")
    assert result.count == len(filters.structured(6, 4, "symmetric", template=pattern))
    assert np.argwhere(np.triu(pattern == "0", 1)).tolist() == [[0, 5], [1, 4], [2, 3]]


@pytest.mark.filterwarnings("ignore:.*holds no row")
def test_no_candidates_is_an_answer(tmp_path):
    for options in {"candidates": np.zeros((0, 8), int)}, {"code": np.eye(1, 8), "m": 4}:
        assert solver.classify(8, 4, jobs=1, out=tmp_path, **options).count == 0
        assert solver.verify(tmp_path, jobs=1).ok
        assert solver.find(8, 4, jobs=1, **options).exists is False


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["rows", "columns", "pattern", "entries"])
@pytest.mark.parametrize(
    "case", [(16, 9), (16, 12), (18, 13), (20, 19), (22, 18), (24, 21), (24, 22), (24, 24)]
)
def test_find_completes_a_part_of_a_catalogued_matrix(case, kind):
    template = filters.part_of(plain.scrambled(solver.catalogued(*case)[-1].matrix, 1), kind)
    answer = solver.find(*case, template=template, jobs=1, timeout=120)
    assert answer.exists and filters.meets(answer.matrix, case[1], template=template)
