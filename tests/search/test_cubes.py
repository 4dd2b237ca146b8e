"""Groups, splitting and the walk."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import plain
import pytest
from covering import choose_cover, cover_graphs
from hypothesis import given
from hypothesis import strategies as st

from solver.matrices.packed import pack, unpack
from solver.native import _core


def roots(n, k, cover):
    return [graph.root() for graph in cover_graphs(choose_cover(n, k, cover))]


def solutions(cube, lex=False):
    batches = []
    _core.list_cliques(cube, lex, batches.append)
    return sorted(tuple(sorted(rows)) for batch in batches for rows in batch.tolist())


def leaves(walk):
    while not walk.finished:
        if cube := walk.next():
            yield cube


@st.composite
def signed_permutations(draw):
    n = draw(st.integers(1, 5))
    signs = st.lists(st.integers(0, 1), min_size=n, max_size=n)
    pairs = draw(st.lists(st.tuples(st.permutations(range(n)), signs), max_size=3))
    return np.array([2 * np.array(p) + s for p, s in pairs], np.uint8).reshape(-1, n)


@given(signed_permutations())
def test_group_order_is_the_size_of_the_closure(generators):
    start = np.arange(1, generators.shape[1] + 1)
    seen, fresh = set(), {tuple(start), tuple(-start)}
    while fresh:
        seen |= fresh
        fresh = {tuple(plain.apply(g, np.array(x))) for g in generators for x in fresh} - seen
    assert _core.group_order(generators) == len(seen)


def test_group_order_is_exact_beyond_128_bits():
    cycle, swap = 2 * np.roll(np.arange(32), 1), 2 * np.arange(32)
    swap[:2] = 3, 0
    assert _core.group_order(np.array([cycle, swap], np.uint8)) == 2**32 * math.factorial(32)


@pytest.mark.parametrize("case", [(12, 6, "F3"), (10, 8, "Z4"), (12, 7, "supports")])
def test_a_child_has_the_stabiliser_of_its_row(case):
    cubes, checked = roots(*case), 0
    while cubes and checked < 150:
        cube = cubes.pop()
        for _, size, child in _core.Split(cube).children():
            if child:
                assert child.group_order * size == cube.group_order
                assert _core.group_order(child.generators()) == child.group_order
                chosen, rows = unpack(child.chosen, cube.n), unpack(child.candidates, cube.n)
                for g in child.generators():
                    assert (abs((plain.apply(g, chosen) * chosen).sum(axis=1)) == cube.k).all()
                    assert plain.row_set(plain.apply(g, rows)) == plain.row_set(rows)
                cubes.append(child)
                checked += 1
    assert checked > 5


@pytest.mark.parametrize(
    "case", [(4, 2, "supports"), (6, 4, "Z4"), (6, 4, "supports"), (6, 5, "F5"), (7, 4, "supports")]
)
@pytest.mark.parametrize("leaf", [(2, 1), (16, 12), (math.inf, math.inf)])
def test_weighted_leaves_count_every_labelled_matrix(case, leaf):
    n, k, _ = case
    cover, total = choose_cover(*case), 0
    for graph in cover_graphs(cover):
        walk = _core.Walk(graph.root(), *leaf)
        for cube in leaves(walk):
            _core.list_cliques(cube, False, (batches := []).append)
            for rows in itertools.chain(*batches):
                (holders,) = cover.multiplicities(unpack(rows[None], n))
                for meetings, _ in cube.meetings(rows[None]):
                    weight = Fraction(math.prod(cube.orbit_sizes()), math.prod(meetings) * holders)
                    total += graph.copies() * weight
    # Every row lies in the same number of matrices, so count those through the first.
    rows = plain.all_rows(n, k)
    through_one = len(plain.cliques(rows[rows.astype(int) @ rows[0] == 0], n - 1))
    assert total == Fraction(through_one * len(rows), n) > 0


@given(st.randoms(use_true_random=False))
def test_a_walk_stopped_anywhere_hands_on_exactly_the_rest(random):
    root = min(roots(15, 9, "F3"), key=lambda cube: cube.group_order)
    whole = _core.Walk(root, 2, 30)
    expected = Counter((tuple(whole.path()), c.candidates.tobytes()) for c in leaves(whole))
    walk, parts, seen = _core.Walk(root, 2, 30), [([], 0)], Counter()
    while parts:
        walk.seek(*parts.pop(random.randrange(len(parts))))
        for _ in range(random.randint(1, 4)):
            if cube := walk.next():
                seen[tuple(walk.path()), cube.candidates.tobytes()] += 1
        parts += [part[:2] for part in walk.rest(random.choice([0, 0, 1, 3, 99]))]
        if random.random() < 0.3:
            walk = _core.Walk(root, 2, 30)
    assert seen == expected
    assert len(expected) > 5


def test_a_dense_cube_is_split_before_a_sparse_one_of_its_size():
    def is_leaf(n, k, rows):
        packed = np.unique(pack(np.array(rows, np.int8)))
        cube = _core.Cube(n, k, packed[:0], packed, [], np.empty((0, n), np.uint8))
        walk = _core.Walk(cube, 8, len(packed))
        return walk.next() is not None and walk.path() == []

    def all_rows(n, k):
        rows = itertools.product((1, 0, -1), repeat=n)
        return [r for r in rows if n - r.count(0) == k and next(filter(None, r)) == 1]

    assert is_leaf(8, 8, all_rows(8, 8))  # 27 % of the pairs are orthogonal
    assert not is_leaf(10, 2, all_rows(10, 2))  # 63 % are


def test_a_path_that_names_no_cube_is_refused():
    walk = _core.Walk(roots(12, 6, "F3")[0], 2, 12)
    with pytest.raises(ValueError, match="no cube"):
        walk.seek([99], 0)


def test_a_false_generator_is_refused():
    root = min(roots(12, 6, "F3"), key=lambda cube: cube.group_order)
    swap = 2 * np.arange(12, dtype=np.uint8)
    swap[0] = 1
    with pytest.raises(ValueError, match="does not preserve"):
        _core.Split(_core.Cube(12, 6, root.chosen, root.candidates, [], swap[None])).children()


@pytest.mark.parametrize(
    "case",
    [
        (8, 4, "Z4"),
        (13, 9, "F3"),
        (16, 12, "F3"),
        (16, 13, "supports"),
        (32, 3, "supports"),
        (16, 10, "partials"),
    ],
)
def test_every_instruction_set_gives_the_same_cubes_and_solutions(case):
    def search():
        return [
            (
                cube.candidates.tobytes(),
                _core.statement(cube, 64),
                _core.list_cliques(cube, False, lambda batch: None),
                solutions(cube),
            )
            for root in roots(*case)
            for cube in leaves(_core.Walk(root, 8, 400))
        ]

    outcomes = []
    for name in _core.kernel_names():  # the last is the default
        _core.use_kernels(name)
        outcomes.append(search())
    assert any(outcome[3] for outcome in outcomes[0])
    assert all(outcome == outcomes[0] for outcome in outcomes)


@given(st.integers(1, 32), st.integers(0, 2**32))
def test_packing_round_trips(n, seed):
    entries = np.random.default_rng(seed).integers(-1, 2, (3, 5, n)).astype(np.int8)
    assert (unpack(pack(entries), n) == entries).all()
    assert int(pack(entries)[0, 0]) == sum(
        x % 3 << 2 * j for j, x in enumerate(entries[0, 0].tolist())
    )
