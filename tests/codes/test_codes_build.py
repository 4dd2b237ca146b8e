"""Builds under any order of results, and the checks that `verify` relies on."""

import pickle
import random
from dataclasses import replace

import numpy as np
import pytest

from solver.codes import (
    MODULI,
    CodeBuild,
    check_code,
    check_feasible,
    check_list,
    classify_codes,
    containing_counts,
    generation_seconds,
    mass,
    mass_of,
    stored_codes,
)
from solver.codes.store import SHIPPED
from solver.codes.text import write_code
from solver.errors import IncompleteError, InputError

ALL_SHIPPED = [(m, n) for m, lengths in SHIPPED.items() for n in lengths]
LONG = [(3, 24), (4, 16), (5, 16)]


def slow_if_long(cases):
    return [pytest.param(*case, marks=[pytest.mark.slow] * (case in LONG)) for case in cases]


@pytest.mark.parametrize(("m", "n"), [(3, 1), (3, 14), (3, 17), (4, 13), (5, 13), (7, 11)])
@pytest.mark.parametrize("seed", [1, 2])
def test_the_order_of_results_does_not_matter(m, n, seed):
    rng, build, out, handed = random.Random(seed), CodeBuild(m, n), [], set()
    work = pickle.loads(pickle.dumps(build.work))
    while not build.complete:
        with pytest.raises(IncompleteError):
            build.codes()
        while len(out) < 6 and (step := build.next_step()) is not None:
            assert step not in handed
            handed.add(step)
            out.append(step)
        step = out.pop(rng.randrange(len(out)))
        result = work(step)
        build.absorb(step, result)
        build.absorb(step, result)  # a repeated result changes nothing
    for step in out:  # nor does a late one
        build.absorb(step, work(step))
    assert build.next_step() is None
    assert "100.00%" in build.status()
    assert list(map(write_code, build.codes())) == list(map(write_code, stored_codes(m, n)))


def test_a_lost_code_leaves_the_build_incomplete():
    build = CodeBuild(4, 8)
    first = build.next_step()
    build.absorb(first, build.work(first).split(b"\n")[0])
    while (step := build.next_step()) is not None:
        build.absorb(step, build.work(step))
    assert not build.complete
    with pytest.raises(IncompleteError, match=r"99\.\d\d%"):
        build.codes()


def test_a_step_of_another_version_is_refused():
    build = CodeBuild(3, 4)
    with pytest.raises(InputError, match="another version"):
        build.work(b"x" + build.next_step())


@pytest.mark.parametrize(("m", "n"), slow_if_long(ALL_SHIPPED))
def test_shipped_lists_are_sound(m, n):
    assert check_list(m, n, stored_codes(m, n)) is None


@pytest.mark.parametrize(("m", "n"), slow_if_long(c for c in ALL_SHIPPED if c[0] > 3 or c in LONG))
def test_shipped_lists_are_what_the_generator_makes(m, n):
    fresh = classify_codes(m, n, fresh=True)
    assert list(map(write_code, fresh)) == list(map(write_code, stored_codes(m, n)))


@pytest.mark.slow
@pytest.mark.parametrize(("m", "n"), [(4, 17), (4, 18), (5, 15), (7, 13)])
def test_lists_that_are_not_shipped(m, n):
    codes = classify_codes(m, n)
    assert mass_of(codes) == mass(m, n)
    assert [check_code(code) for code in codes[::20]] == [None] * len(codes[::20])


@pytest.mark.parametrize(("m", "n"), [(3, 12), (4, 9), (5, 10), (7, 8)])
def test_planted_faults_are_found(m, n):
    codes = stored_codes(m, n)
    code = codes[-1]
    group, generator = code.aut_generators, code.generator
    false = np.vstack([group, np.roll(np.arange(0, 2 * n, 2, dtype=np.uint8), 1)])
    changed = generator.copy()
    changed[0, np.flatnonzero(generator[0])[0]] = 0
    negation = np.arange(1, 2 * n, 2, dtype=np.uint8)[None]
    for fault, cause in [
        (replace(code, aut_generators=false), "does not preserve"),
        (replace(code, aut_generators=group * 0), "not a signed permutation"),
        (replace(code, aut_generators=group[:-1]), "give order"),
        (replace(code, aut_order=2 * code.aut_order), "give order"),
        (replace(code, generator=changed), "not self-orthogonal"),
        (replace(code, generator=generator[1:]), "not maximal"),
        (replace(code, generator=generator[:, 1:]), "columns"),
    ]:
        assert cause in check_code(fault)
        assert cause in check_list(m, n, [*codes[:-1], fault])
    subgroup = replace(code, aut_generators=negation, aut_order=2)
    assert "its group has order" in check_list(m, n, [*codes[:-1], subgroup])
    assert "mass formula" in check_list(m, n, codes[1:])
    assert "are equivalent" in check_list(m, n, [*codes, code])
    assert "has m=" in check_list(m, n + 1, codes)


def test_codes_pickle():
    codes = stored_codes(4, 8)
    copies = pickle.loads(pickle.dumps(codes))
    assert list(map(write_code, copies)) == list(map(write_code, codes))


def test_containing_counts_refuses_rows_that_are_not_orthogonal():
    with pytest.raises(InputError, match="not orthogonal modulo 3"):
        containing_counts(3, np.eye(4, dtype=np.int8)[None])


def test_the_cost_model_covers_every_length():
    for m in MODULI:
        assert all(0 < generation_seconds(m, n) < float("inf") for n in range(1, 33))
        with pytest.raises(InputError, match="at least"):
            check_feasible(m, 32)
    for m, top in [(3, 24), (4, 19), (5, 18), (7, 13)]:
        for n in range(1, top + 1):
            assert not CodeBuild(m, n).complete
