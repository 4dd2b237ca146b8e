from functools import cache

import numpy as np
import plain
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.catalogue.lookup import catalogued
from solver.classes.identity import labelled
from solver.classes.labeller import Labeller
from solver.matrices import nauty
from solver.matrices.canonical import class_keys, nauty_functions
from solver.matrices.packed import MAX_ORDER, pack, row_type
from solver.native import _core, _wide

CASES = [(7, 1), (12, 2), (12, 4), (12, 12), (14, 8), (16, 4), (16, 9), (16, 12), (16, 16), (17, 9)]


def aut_orders(stack):
    return Labeller().orders(pack(stack))


@cache
def listed(n, k):
    return catalogued(n, k).matrices


@pytest.mark.parametrize("case", CASES)
@given(index=st.integers(0, 10_000), seed=st.integers(0, 2**32), forget=st.booleans())
def test_forms_survive_signed_permutations(case, index, seed, forget):
    W = listed(*case)[index % len(listed(*case))]
    key = class_keys(W[None])
    if forget:
        _core.forget_forms()
    other = plain.scrambled(W, seed)[None]
    assert class_keys(other) == key
    assert (labelled(other, congruent=False)[0] == W).all()
    assert aut_orders(other) == aut_orders(W[None])


@pytest.mark.parametrize("case", [(8, 7), (12, 11), (20, 18), (24, 22), (28, 28), (30, 29)])
def test_every_kernel_gives_the_same_keys_where_only_quadruples_tell_lines_apart(case):
    """The workers of a cluster may have different processors."""
    stack, keys = listed(*case)[-20:], []
    try:
        for seed, name in enumerate(_core.kernel_names()):
            _core.use_kernels(name)
            _core.forget_forms()
            keys.append(class_keys(np.array([plain.scrambled(W, seed) for W in stack])))
    finally:
        _core.use_kernels(_core.kernel_names()[-1])
    assert all(each == keys[0] for each in keys) and len(set(keys[0])) == len(stack)


@pytest.mark.parametrize("case", [(16, 8), (17, 9), (18, 8), (18, 9), (20, 14), (22, 18)])
@pytest.mark.parametrize("native", [_core, _wide])
def test_the_shortcuts_give_the_representatives_that_nauty_gave(case, native):
    """These lists were catalogued by nauty's own search, wherever two lines share a colour."""
    stack = listed(*case)[-3000:]
    rows = pack(np.array([plain.scrambled(W, seed) for seed, W in enumerate(stack)]))
    if native is _wide:
        rows = np.stack([rows, 0 * rows], axis=-1).view(row_type(MAX_ORDER))[..., 0]
    forms, _ = native.representatives(nauty_functions(), rows)
    assert (forms.view(np.uint64).reshape(*rows.shape, -1)[..., 0] == pack(stack)).all()


@pytest.mark.parametrize("case", CASES)
def test_the_core_and_nauty_agree_on_classes_and_group_orders(case):
    stack = np.array([plain.scrambled(W, seed) for W in listed(*case)[:300] for seed in (1, 2)])
    keys, certificates = class_keys(stack), nauty.certificates(stack)
    pairs = set(zip(keys, certificates, strict=True))
    assert len(set(keys)) == len(set(certificates)) == len(pairs) == len(stack) // 2
    assert aut_orders(stack[::2]) == [nauty.group(W)[0] for W in stack[::2]]


@pytest.mark.parametrize("case", [(2, 2), (3, 1), (4, 2), (4, 3), (4, 4)])
def test_group_order_by_brute_force(case):
    (W,) = listed(*case)
    assert aut_orders(W[None]) == [plain.images(W).count(plain.row_set(W))]


def test_known_group_orders():
    assert aut_orders(listed(12, 12)) == [190080]
    assert aut_orders(listed(16, 16)) == [10321920, 294912, 86016, 86016, 49152]


@given(st.integers(1, 9), st.integers(0, 2**32), st.floats(0, 1))
def test_pattern_forms_survive_permutations(n, seed, density):
    random = np.random.default_rng(seed)
    pattern = (random.random((n, n)) < density).astype(np.int8)[:, random.integers(0, n, n)]
    form, generators = _core.label_pattern(pack(pattern), 0)
    assert (_core.label_pattern(pack(abs(plain.scrambled(pattern, seed))), 0)[0] == form).all()
    for g in generators:
        assert sorted(plain.apply(g, pattern).tolist()) == sorted(pattern.tolist())
