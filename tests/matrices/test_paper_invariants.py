"""What Harada and Munemasa say of their matrices, from our own lists."""

from functools import cache
from itertools import combinations, product

import numpy as np
import pynauty
import pytest

import solver
from solver import paper_matrix
from solver.matrices import canonical


@cache
def classes(n, k):
    result = solver.classify(n, k, backend="clique")
    assert result.complete
    return [each.matrix for each in result.classes]


def test_g_distributions_of_12_6():
    table = [
        [396, 720, 180, 240, 180, 0, 0],
        [516, 432, 420, 144, 204, 0, 0],
        [432, 528, 504, 48, 192, 0, 12],
        [492, 432, 468, 144, 180, 0, 0],
        [708, 0, 756, 0, 252, 0, 0],
        [384, 576, 576, 0, 144, 0, 36],
        [432, 576, 456, 0, 240, 0, 12],
        [516, 360, 540, 120, 180, 0, 0],
    ]
    assert sorted(solver.g_distribution(W, ordered=True) for W in classes(12, 6)) == sorted(table)
    assert solver.g_distribution(paper_matrix("W12,6"), ordered=True) == table[-1]


def test_words_of_weight_6_for_12_8():
    counts = sorted(solver.weight_counts(W, 4, 6)[6] for W in classes(12, 8))
    assert counts == sorted([2852, 1764, 1092, 932, 1124, 1700, 1220])


def test_words_of_weight_8_for_12_10():
    counts = sorted(solver.weight_counts(W, 5, 8)[8] for W in classes(12, 10))
    assert counts == sorted([3696, 3000, 4080, 4560, 3792])


@pytest.mark.slow
def test_the_printed_w12_10_has_3000_words_of_weight_8():
    """The paper's table gives it 3792, which belongs to another class. So count plainly too."""
    W, count = paper_matrix("W12,10").astype(np.float32), 0
    for used in range(1, 9):
        factors = np.array(list(product([1], *[range(1, 5)] * (used - 1))), np.float32)
        for rows in combinations(range(12), used):
            sums = (factors @ W[list(rows)]).astype(np.int8) % 5
            count += 4 * np.count_nonzero(np.count_nonzero(sums, axis=1) == 8 - used)
    assert solver.weight_counts(W, 5, 8)[8] == count == 3000


def ours(name):
    """The one member of our list that is equivalent to a printed matrix."""
    printed = paper_matrix(name)
    (W,) = (W for W in classes(*map(int, name[1:].split(","))) if solver.equivalence(W, printed))
    return W


def test_pattern_of_w14_8():
    W = ours("W14,8")
    for matrix in (W, W.T):
        assert solver.intersection_patterns(matrix)[:, 1:5].tolist() == [[0, 11, 2, 0]] * 14


def test_intersection_number_8_in_17_9():
    numbers = [solver.intersection_number(W) for W in classes(17, 9)]
    assert (numbers.count(8), len(numbers)) == (517, 2360)


def test_w14_5_is_two_circulant_and_w12_5_is_not():
    printed = solver.two_circulant([1, 0, 0, 0, 0, 0, 0], [-1, 1, 1, 0, 1, 0, 0])
    assert solver.equivalence(printed, ours("W14,5"))
    assert any(solver.equivalence(W, ours("W14,5")) for W in solver.two_circulant_search(14, 5))
    found = solver.two_circulant_search(12, 5)
    assert found
    assert not any(solver.equivalence(W, ours("W12,5")) for W in found)


@pytest.mark.parametrize("name", ["W12,6", "W12,10", "W14,8"])
def test_equivalent_to_their_transposes(name):
    W = ours(name)
    assert solver.equivalence(W, W.T)


@pytest.mark.parametrize(
    ("n", "k", "p"),
    [(12, 3, 3), (12, 5, 5), (12, 6, 3), (12, 7, 7), (12, 10, 5), (12, 11, 11), (14, 10, 5)],
)
def test_the_code_is_self_dual_when_p_divides_k_once(n, k, p):
    assert {solver.row_code(W, p).self_dual for W in classes(n, k)} == {True}


def test_the_code_need_not_be_self_dual_when_p_divides_k_twice():
    assert not any(solver.row_code(W, 3).self_dual for W in classes(13, 9))


def bare_certificate(W):
    """Of D(W) as points and blocks, with nothing to say which are negatives of each other."""
    D = solver.incidence_matrix(W)
    size = len(D)
    edges = {block: (size + np.flatnonzero(row)).tolist() for block, row in enumerate(D)}
    sides = [set(range(size)), set(range(size, 2 * size))]
    return pynauty.certificate(pynauty.Graph(2 * size, adjacency_dict=edges, vertex_coloring=sides))


@pytest.mark.parametrize(
    ("n", "k"), [(12, k) for k in range(1, 13)] + [(14, k) for k in (1, 2, 4, 5, 8, 9, 10, 13)]
)
def test_the_bare_design_separates_the_same_classes(n, k):
    both = [*classes(n, k), *(W.T for W in classes(n, k))]
    bare, joined = list(map(bare_certificate, both)), canonical.class_keys(np.array(both))
    assert [bare.index(key) for key in bare] == [joined.index(key) for key in joined]
    assert len(set(bare)) == len(classes(n, k))


def test_transposition_pairs_up_the_classes_of_12_6():
    """The paper's list has two pairs of transposes among its eight."""
    listed = classes(12, 6)
    assert len(solver.dedupe(listed)) == 8
    assert len(solver.dedupe(listed, transpose=True)) == 6
    for W in listed:
        answer = solver.equivalence(W.T, W, transpose=True)
        assert answer.transposed == (not solver.equivalence(W.T, W))
        assert np.array_equal(answer.P @ (W.T if answer.transposed else W) @ answer.Q, W.T)
