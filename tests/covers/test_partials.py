"""The cover by partial matrices, and the rule that its seeds carry."""

import itertools
from fractions import Fraction

import numpy as np
import plain
import pytest
from covering import cover_graphs

import solver
from solver import tuning
from solver.covers import partials
from solver.covers.by_partials import PartialCover
from solver.errors import Fault
from solver.matrices.packed import pack, to_keys, unpack
from solver.native import _core
from solver.problem.existence import obstruction
from solver.problem.problem import Problem
from solver.work.engine import inline_engine


def seeds_of(n, k, depth):
    cover = PartialCover(Problem(n, k))
    if depth:
        cover.families = [partials.PartialMatrices(partials.SeedKind(n, k), depth)]
    return cover


def cases(orders):
    return [(n, k) for n in orders for k in range(1, n + 1) if not obstruction(n, k)]


def kept_classes(graphs, ruled):
    found = set()

    def add(batch):
        found.update(to_keys(_core.canonical_forms(cube.sifted(batch))))

    for graph in graphs:
        walk = _core.Walk(graph.root(ruled), 2, 20)
        while not walk.finished:
            if cube := walk.next():
                _core.list_cliques(cube, False, add)
    return found


def keys(matrices):
    return set(to_keys(_core.canonical_forms(pack(matrices))))


def same_list(result, n, k):
    listed = solver.catalogued(n, k)
    assert result.complete
    assert result.matrices.tobytes() == listed.matrices.tobytes()
    assert [c.aut_order for c in result.classes] == [c.aut_order for c in listed.classes]


@pytest.mark.parametrize(
    ("n", "k"),
    [
        *cases(range(1, 15)),
        *[(16, 16), (16, 15), (16, 13), (20, 20), (20, 19)],
        *(pytest.param(*case, marks=pytest.mark.slow) for case in cases([15, 16])),
    ],
)
def test_partials_give_the_catalogued_list(n, k):
    same_list(solver.classify(n, k, cover="partials", backend="clique", jobs=1), n, k)


@pytest.mark.parametrize("backend", ["sat", "cpsat"])
@pytest.mark.parametrize("case", [(12, 6), (12, 12), (13, 9), (14, 10)])
def test_the_solvers_give_it_too(backend, case):
    same_list(solver.classify(*case, cover="partials", backend=backend, jobs=1), *case)


@pytest.mark.slow
def test_sat_gives_the_sixty_hadamard_matrices_of_order_24():
    assert solver.classify(24, 24, cover="partials").count == 60


@pytest.mark.slow
def test_the_hadamard_matrices_of_order_28():
    result = solver.classify(28, 28, backend="clique")
    assert result.count == 487  # OEIS A007299
    assert sum(Fraction(1, c.aut_order) for c in result.classes) == Fraction(278617, 2106)


@pytest.mark.parametrize("case", [(8, 4), (10, 5), (12, 6), (12, 9), (12, 10), (12, 11), (13, 9)])
def test_at_every_depth_the_rule_loses_only_transposes(case):
    listed = solver.catalogued(*case).matrices
    for depth in range(1, min(6, _core.most_rows(partials.SeedKind(*case))) + 1):
        graphs = cover_graphs(seeds_of(*case, depth))
        assert kept_classes(graphs, ruled=False) == keys(listed)
        kept = kept_classes(graphs, ruled=True)
        assert all(kept & keys(np.stack([W, W.T])) for W in listed)


@pytest.mark.parametrize("case", [(14, 8), (16, 16), (20, 20), (16, 14)])
def test_the_rule_narrows_the_candidates_and_keeps_the_group(case):
    roots = [(g.root(), g.root(ruled=False)) for g in cover_graphs(PartialCover(Problem(*case)))]
    assert sum(ruled.size for ruled, _ in roots) < sum(whole.size for _, whole in roots)
    for ruled, whole in roots:
        assert np.isin(ruled.candidates, whole.candidates).all()
        assert ruled.permutations().shape[1] == ruled.size  # raises for a row out of place


@pytest.mark.parametrize(("n", "k"), [(6, 4), (7, 4), (8, 5), (8, 8)])
def test_a_seed_lists_every_row_that_is_orthogonal_to_it(n, k):
    rows = plain.all_rows(n, k)
    for graph in cover_graphs(seeds_of(n, k, 2)):
        root = graph.root(ruled=False)
        fitting = ~(rows.astype(int) @ unpack(root.chosen, n).T).any(axis=1)
        assert root.candidates.tolist() == sorted(pack(rows[fitting]).tolist())


@pytest.mark.parametrize(("n", "sign"), [(10, 1), (12, -1), (14, 1), (16, -1)])
def test_the_candidates_of_a_conference_matrix_are_symmetric_or_skew_already(n, sign):
    for graph in cover_graphs(seeds_of(n, n - 1, 2)):
        root = graph.root()
        (a, b), rows = unpack(root.chosen, n), unpack(root.candidates, n)
        i, j, zeros = abs(a).argmin(), abs(b).argmin(), abs(rows).argmin(axis=1)
        assert (a[j] * b[zeros] * rows[:, i] == sign * a[zeros] * b[i] * rows[:, j]).all()
        assert rows[:, i].all() and len(rows)


@pytest.mark.parametrize("case", [(8, 4), (10, 5), (10, 8), (12, 7), (12, 12)])
def test_every_bundled_set_of_rows_of_a_matrix_is_a_seed(case):
    n, k = case
    depth = min(4, _core.most_rows(family := partials.SeedKind(n, k)))
    seeds = {tuple(graph.record()) for graph in cover_graphs(seeds_of(n, k, depth))}
    zeros = n - k >= 3 and 2 * k > n
    for W in solver.catalogued(n, k).matrices:
        bundle = W[(W[:, 0] == 0) == zeros]
        table = pack(np.array(list(itertools.combinations(bundle, depth))))
        assert set(map(tuple, _core.partial_forms(family, table).tolist())) <= seeds


@pytest.mark.parametrize("case", [(1, 1), (5, 3), (9, 4), (14, 8), (16, 11), (20, 20), (24, 24)])
def test_the_levels_pass_the_double_count(case):
    cover = PartialCover(Problem(*case))
    certified = cover.certify(inline_engine(), None)
    assert list(certified.graphs) == cover_graphs(cover)


@pytest.mark.parametrize("rows", [2, 3, 4])
def test_a_lost_partial_matrix_fails_the_double_count(monkeypatch, rows):
    extend, lost = partials.PartialMatrices.extend, []

    def losing(self, members):
        forms = extend(self, members)
        lost.extend(form for form in forms[:1] if len(form) == 8 * rows)
        return [form for form in forms if form not in lost[:1]]

    monkeypatch.setattr(partials.PartialMatrices, "extend", losing)
    with pytest.raises(Fault, match=f"partial matrices of {rows} rows"):
        PartialCover(Problem(16, 11)).certify(inline_engine(), None)


def test_a_run_by_partials_passes_verify_and_trusts_no_seed(tmp_path):
    solver.classify(16, 11, cover="partials", backend="clique", jobs=1, out=tmp_path / "run")
    outcome = solver.verify(tmp_path / "run", jobs=1)
    assert outcome.ok
    assert not any("missing" in line for line in outcome.trusted)


def test_samples_of_seeds_stand_for_all_of_them(monkeypatch):
    monkeypatch.setattr(tuning, "WHOLE_LEVEL", 3)
    cover, random = PartialCover(Problem(14, 8)), np.random.default_rng(1)
    sums = [sum(weight for _, weight in cover.sample(20, random, 60).items) for _ in range(60)]
    assert np.mean(sums) == pytest.approx(len(cover_graphs(cover)), rel=0.15)
