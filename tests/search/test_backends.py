"""Every backend and encoding against brute force."""

from collections import Counter, defaultdict
from functools import cache
from itertools import islice

import numpy as np
import plain
import pysolvers
import pytest
from covering import choose_cover, cover_graphs
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.solvers import Solver

import solver
from solver import tuning
from solver.encodings.cnf import listable_cnf, pure_cnf
from solver.encodings.constraints import constraints
from solver.matrices import nauty
from solver.matrices.packed import pack, support, unpack
from solver.native import _core
from solver.search.engines import ENGINES, SatEngine, sat_engine
from solver.search.method import SYMMETRIES, make_backend

SOLVERS = [("clique", None), ("cpsat", None), *(("sat", engine) for engine in ENGINES)]


def brute_force(cube):
    """The solutions, as sets of positions among the candidates."""
    supports = support(cube.candidates).tolist()
    return {
        frozenset(clique)
        for clique in plain.cliques(unpack(cube.candidates, cube.n), cube.missing)
        if not cube.quotas or Counter(supports[i] for i in clique) == dict(cube.quotas)
    }


def solve(cube, name, engine, lex):
    batches = []
    make_backend(name, engine).solve(cube, lex, batches.append, defaultdict(float))
    position = {row: i for i, row in enumerate(cube.candidates.tolist())}
    chosen = set(cube.chosen.tolist())
    matrices = [set(rows) for batch in batches for rows in batch.tolist()]
    assert all(chosen <= rows for rows in matrices)
    return [frozenset(position[row] for row in rows - chosen) for rows in matrices]


def closure(cube, solutions):
    reached, fresh, moves = set(), set(solutions), cube.permutations().tolist()
    while fresh:
        reached |= fresh
        fresh = {frozenset(g[i] for i in rows) for g in moves for rows in fresh} - reached
    return reached


@cache
def small_cubes(ruled=True):
    cases = (4, 2, "supports"), (6, 4, "supports"), (8, 4, "Z4"), (8, 6, "F3"), (12, 6, "F3")
    cases += (10, 8, "supports"), (13, 9, "F3"), (1, 1, "supports")
    cubes = [graph.root(ruled) for case in cases for graph in cover_graphs(choose_cover(*case))]
    small = []
    while cubes:
        cube = cubes.pop()
        if cube.size <= 36:
            small.append(cube)
        if cube.size > 20:
            cubes += [child for _, _, child in _core.Split(cube).children() if child]
    return [(cube, brute_force(cube)) for cube in small]


@st.composite
def random_cubes(draw):
    """Any subset of the rows, with no symmetry: many have no solution."""
    n, k = draw(st.sampled_from([(3, 1), (4, 2), (4, 3), (4, 4), (5, 4), (6, 2), (6, 4)]))
    rows = np.sort(pack(plain.all_rows(n, k)))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    rows = rows[random.random(len(rows)) < draw(st.sampled_from([0.1, 0.5, 0.7]))]
    return _core.Cube(n, k, rows[:0], rows, [], np.zeros((0, n), np.uint8))


@pytest.mark.parametrize(("name", "engine"), SOLVERS)
def test_backend_lists_each_solution_once(name, engine):
    assert {bool(expected) for _, expected in small_cubes()} == {True, False}
    for cube, expected in small_cubes():
        assert Counter(solve(cube, name, engine, lex=False)) == Counter(expected)


@pytest.mark.parametrize(("name", "engine"), SOLVERS)
@given(cube=random_cubes())
@settings(max_examples=25)
def test_backend_on_random_graphs(name, engine, cube):
    assert Counter(solve(cube, name, engine, lex=False)) == Counter(brute_force(cube))


@pytest.mark.parametrize(("name", "engine"), SOLVERS)
def test_lex_leader_keeps_a_solution_of_every_orbit_and_drops_some(name, engine):
    dropped = 0
    for cube, expected in small_cubes():
        kept = solve(cube, name, engine, lex=True)
        assert len(set(kept)) == len(kept)
        assert closure(cube, kept) == expected
        dropped += len(expected) - len(kept)
    assert dropped > 0


@pytest.mark.parametrize("column_counts", [0, 64, 10_000])
def test_models_of_the_pure_cnf_are_exactly_the_cliques(column_counts, monkeypatch):
    monkeypatch.setattr(tuning, "COLUMN_COUNTS", column_counts)
    for cube, expected in small_cubes():
        models = set()
        with Solver("glucose4") as sat:
            for clause in pure_cnf(constraints(cube, False)).clauses:
                sat.add_clause(clause)
            while sat.solve():
                true = frozenset(x - 1 for x in sat.get_model()[: cube.size] if x > 0)
                models.add(true)
                sat.add_clause([-i - 1 if i in true else i + 1 for i in range(cube.size)])
        assert models == expected


def test_a_dumped_formula_has_one_model_for_each_clique():
    for cube, expected in small_cubes():
        with Solver("glucose4") as sat:
            for clause in listable_cnf(constraints(cube, False)).clauses:
                sat.add_clause(clause)
            models = islice(sat.enum_models(), len(expected) + 1)
            rows = [frozenset(x - 1 for x in model[: cube.size] if x > 0) for model in models]
        assert Counter(rows) == Counter(expected)


def solved_by(backend, cube, lex):
    backend.solve(cube, lex, (batches := []).append, effort := defaultdict(float))
    return Counter(frozenset(rows) for batch in batches for rows in batch.tolist()), effort


@cache
def harder_cubes():
    """Too large for brute force, and so compared with the clique search."""
    cubes = []
    for case in (14, 8, "Z4"), (16, 12, "F3"), (14, 9, "supports"):
        for graph in cover_graphs(choose_cover(*case))[:12]:
            walk = _core.Walk(graph.root(), 8, 250)
            cubes += filter(None, (walk.next() for _ in range(3)))
    return [(cube, solved_by(make_backend("clique"), cube, False)[0]) for cube in cubes]


@pytest.mark.parametrize("engine", ["minicard", "gluecard3", "gluecard4"])
def test_a_budget_that_runs_out_loses_no_solution_and_repeats_none(engine, monkeypatch):
    backend, verdicts = make_backend("sat", engine), Counter()
    monkeypatch.setattr(tuning, "COUNT_STAGES", ((0, 1), (8, 1), (40, 2), (10**4, 0)))
    honest = SatEngine.solve_in_budget

    def counted(*given):
        verdicts[verdict := honest(*given)] += 1
        return verdict

    monkeypatch.setattr(SatEngine, "solve_in_budget", counted)
    for cube, expected in harder_cubes():
        assert solved_by(backend, cube, False)[0] == expected
    assert min(verdicts[None], verdicts[True], verdicts[False]) > 5


def test_minicard_is_loaded_alike_with_and_without_python(monkeypatch):
    backend, engine = make_backend("sat"), sat_engine(None)
    assert isinstance(engine.add_at_most, int)
    direct = [solved_by(backend, cube, True) for cube, _ in harder_cubes()]
    monkeypatch.setattr(engine, "add_at_most", pysolvers.minicard_add_am)
    for (cube, _), (solutions, effort) in zip(harder_cubes(), direct, strict=True):
        again, spent = solved_by(backend, cube, True)
        assert (again, spent["solver_nodes"]) == (solutions, effort["solver_nodes"])


@pytest.mark.parametrize("engine", ENGINES)
def test_one_formula_led_by_assumptions_lists_the_solutions_of_each_cube(engine, monkeypatch):
    backend, parts, formulas = make_backend("sat", engine, whole=True), 0, 0
    monkeypatch.setattr(tuning, "ASSUMED_LEAF", (2, 24))
    monkeypatch.setattr(tuning, "COUNT_STAGES", ((4, 1), (10**4, 0)))
    for case in (12, 6, "F3"), (13, 9, "F3"), (10, 8, "supports"):
        for graph in cover_graphs(choose_cover(*case)):
            walk, expected = _core.Walk(root := graph.root(), 2, 24), Counter()
            while not walk.finished:
                if cube := walk.next():
                    expected += solved_by(make_backend("clique"), cube, False)[0]
                    parts += 1
            solutions, effort = solved_by(backend, root, True)
            assert solutions == expected and effort["formulas"] == (root.size > 0)
            formulas += effort["formulas"]
    assert parts > 2 * formulas


@pytest.mark.parametrize("most", [1, 40, 10**6])
def test_orbit_cuts_keep_a_solution_of_every_orbit_and_repeat_none(most):
    """They follow the splits, so under precedence an orbit may be left to another cube."""
    before = after = 0
    for cube, expected in small_cubes(ruled=False):
        variables, cuts = _core.orbit_cuts(cube, most)
        kept = set()
        with Solver("glucose4", cuts) as sat:
            for rows in expected:
                values = [i + 1 if i in rows else -i - 1 for i in range(cube.size)]
                if sat.solve(values):
                    kept.add(rows)
                    implied = sat.get_model()[cube.size : variables]
                    assert not any(sat.solve([*values, -x]) for x in implied)
        assert closure(cube, kept) == expected
        before, after = before + len(expected), after + len(kept)
    assert 0 < after < before


@given(random_cubes())
def test_conflict_sets_cover_the_non_edges_and_nothing_else(cube):
    rows = unpack(cube.candidates, cube.n).astype(int)
    covered = np.eye(cube.size, dtype=bool)
    for members in constraints(cube, False).conflicts:
        covered[np.ix_(np.array(members) - 1, np.array(members) - 1)] = True
    assert (covered == (rows @ rows.T != 0)).all()


@cache
def classes_by_brute_force(n, k):
    """Certificates from nauty alone. Any matrix is equivalent to one through the first row."""
    rows = plain.all_rows(n, k)
    others = rows[rows.astype(int) @ rows[0] == 0]
    found = [[rows[0], *others[list(clique)]] for clique in plain.cliques(others, n - 1)]
    return set(nauty.certificates(np.array(found, np.int8))) if found else set()


@pytest.mark.parametrize("symmetry", SYMMETRIES)
@pytest.mark.parametrize("backend", ["sat", "cpsat", "clique"])
@pytest.mark.parametrize(
    "case",
    [
        (4, 3, "F3"),
        (6, 2, "supports"),
        (6, 4, "Z4"),
        (6, 5, "F5"),
        (7, 4, "supports"),
        (8, 4, "Z4"),
    ],
)
def test_every_symmetry_setting_keeps_every_class(case, backend, symmetry):
    n, k, cover = case
    result = solver.classify(n, k, cover=cover, backend=backend, symmetry=symmetry, jobs=1)
    assert sorted(nauty.certificates(result.matrices)) == sorted(classes_by_brute_force(n, k))
