"""Groups, witnesses and classes, against brute force and known orders."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver import IncompleteError, InputError, direct_sum, kronecker, paper_matrix
from solver.classes.labeller import Labeller
from solver.matrices import canonical, nauty, paper
from solver.matrices.blocks import block_orders
from solver.matrices.packed import pack

H2 = np.array([[1, 1], [1, -1]], np.int8)
C4 = np.array([[0, 1, 1, 1], [1, 0, 1, -1], [1, -1, 0, 1], [1, 1, -1, 0]], np.int8)


def sylvester(power):
    return kronecker(*[H2] * power)


def paley(q):
    """The Hadamard matrix of order q + 1, for a prime q ≡ 3 mod 4."""
    squares = {x * x % q for x in range(q)}
    H = np.ones((q + 1, q + 1), np.int8)
    H[1:, 0] = -1
    H[1:, 1:] = [[1 if (j - i) % q in squares else -1 for j in range(q)] for i in range(q)]
    return H


def switched(H):
    """Another Hadamard matrix, from a Sylvester one: a block of four rows is negated."""
    other = H.copy()
    other[:4, ::4] *= -1
    return other


def scrambled(W, seed):
    rng, n = np.random.default_rng(seed), len(W)
    signs = np.outer(rng.choice([-1, 1], n), rng.choice([-1, 1], n))
    return (W[rng.permutation(n)][:, rng.permutation(n)] * signs).astype(np.int8)


def is_monomial(P):
    return solver.check_weighing(P) == 1


def generated_order(pairs):
    """The number of distinct products of the pairs, each taken as one block diagonal matrix."""
    generators = [direct_sum(P, Q.T) for P, Q in pairs]
    elements = [np.eye(len(generators[0]), dtype=np.int8)]
    seen = {elements[0].tobytes()}
    for element in elements:
        for product in (element @ generator for generator in generators):
            if product.tobytes() not in seen:
                seen.add(product.tobytes())
                elements.append(product)
    return len(elements)


SMALL = [H2, C4, np.eye(3), sylvester(2), direct_sum(H2, H2), direct_sum(H2, H2, H2)]
VARIED = [
    *map(paper_matrix, paper.NAMES),
    paley(11),
    switched(sylvester(4)),
    switched(sylvester(5)),
    direct_sum(*map(paper_matrix, ["W12,5", "W14,5", "W12,5"])),
    kronecker(C4, paper_matrix("W12,5")),
]


@pytest.mark.parametrize("W", SMALL[:5], ids=range(5))
def test_group_order_by_brute_force(W):
    n, k, count = len(W), solver.check_weighing(W), 0
    for order in itertools.permutations(range(n)):
        for signs in itertools.product((1, -1), repeat=n):
            kQ = W.T @ (np.array(signs)[:, None] * W[list(order)])
            count += np.count_nonzero(kQ) == n and np.abs(kQ).max() == k
    assert solver.automorphism_group(W).order == count


@pytest.mark.parametrize("W", [*SMALL, *VARIED[:5]], ids=range(11))
def test_generators_fix_the_matrix_and_generate_the_group(W):
    W = scrambled(W, 1)
    group = solver.automorphism_group(W)
    assert all(np.array_equal(P @ W @ Q, W) for P, Q in group.generators)
    assert generated_order(group.generators) == group.order


def test_large_orders_are_exact():
    assert solver.automorphism_group(paley(11)).order == 190080
    assert solver.automorphism_group(paley(43)).order == 44 * 43 * 42
    assert solver.automorphism_group(np.eye(30)).order == 2**30 * math.factorial(30)


@pytest.mark.parametrize("d", [6, pytest.param(7, marks=pytest.mark.slow)])
def test_the_group_of_a_sylvester_matrix(d):
    order = 2 ** (2 * d + 1) * math.prod(2**d - 2**i for i in range(d))
    assert solver.automorphism_group(scrambled(sylvester(d), 1)).order == order


@given(st.sampled_from(SMALL + VARIED), st.integers(0, 10**6))
def test_a_scrambled_copy_is_equivalent_with_a_witness(W, seed):
    A, B = scrambled(W, seed), scrambled(W, seed + 1)
    answer = solver.equivalence(A, B)
    assert is_monomial(answer.P) and is_monomial(answer.Q)
    assert np.array_equal(answer.P @ B @ answer.Q, A)


def test_no_comes_with_a_reason():
    def reason(A, B):
        answer = solver.equivalence(A, B, transpose=True)
        assert not answer and answer.P is None
        return answer.reason

    W65 = solver.two_circulant_search(6, 5)[0]
    E14 = solver.two_circulant([1, 1, -1, 0, 0, 0, 0], [1, 0, 1, 0, 0, 0, 0])
    assert "W(4,3)" in reason(C4, sylvester(2))
    assert "6+6 and 12" in reason(direct_sum(W65, W65), paper_matrix("W12,5"))
    assert "intersection pattern" in reason(paper_matrix("W14,5"), E14)
    assert "canonical forms" in reason(sylvester(4), switched(sylvester(4)))


@pytest.mark.parametrize("W", [paley(31), sylvester(6)], ids=["native", "nauty"])
def test_dedupe_keeps_the_first_of_each_class(W):
    other = switched(sylvester(len(W).bit_length() - 1))
    given = [scrambled(M, seed) for seed, M in enumerate([W, C4, W, other, C4, other])]
    kept = solver.dedupe(given)
    assert [M.tolist() for M in kept] == [given[i].tolist() for i in (0, 1, 3)]


def test_the_two_routes_agree():
    for W in VARIED[:8]:
        stack = np.array([W, scrambled(W, 1), scrambled(W.T, 2)])
        ours, theirs = nauty.certificates(stack), canonical.class_keys(stack)
        assert [ours.index(key) for key in ours] == [theirs.index(key) for key in theirs]
        assert [nauty.group(W)[0] for W in stack] == Labeller().orders(pack(stack))


def test_a_time_limit_stops_nauty():
    with pytest.raises(IncompleteError, match="time limit"):
        solver.automorphism_group(switched(sylvester(10)), timeout=1)
    assert solver.automorphism_group(paley(1019), timeout=300).order == 1020 * 1019 * 1018
    assert solver.automorphism_group(paley(43), timeout=300).order == 44 * 43 * 42


@given(st.lists(st.sampled_from([4, 7]), min_size=1, max_size=12), st.integers(0, 10**6))
def test_blocks_of_a_scrambled_direct_sum(orders, seed):
    first = np.array([-1, 1, 1, 0, 1, 0, 0])
    parts = {4: sylvester(2), 7: np.array([np.roll(first, shift) for shift in range(7)])}
    W = scrambled(direct_sum(*(parts[order] for order in orders)), seed)
    assert block_orders(np.array([W, W.T])) == [tuple(sorted(orders))] * 2
    assert [len(block) for block in solver.blocks(W)] == sorted(orders)
    assert all(solver.equivalence(block, parts[len(block)]) for block in solver.blocks(W))


@pytest.mark.parametrize(
    ("W", "cause"),
    [
        ([[1, 1], [1]], "differ in length"),
        ([1, 1], "no matrix"),
        ([[1, 1]], "not square"),
        ([[1, 255], [1, 1]], "holds 255"),
        ([[1, math.nan], [1, 1]], "holds nan"),
        ([["1"]], "type"),
        ([[1, 1], [1, 1]], "rows 1 and 2 are not orthogonal"),
        ([[1, 0, 0], [0, 1, 1], [0, 0, 1]], "row 2 has weight 2"),
    ],
)
def test_arrays_are_validated(W, cause):
    for function in (solver.check_weighing, solver.automorphism_group, solver.blocks):
        with pytest.raises(InputError, match=cause):
            function(W)
