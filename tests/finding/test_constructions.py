"""The constructions, and the coverage that they give."""

import hashlib
import json
from pathlib import Path

import numpy as np
import pytest

import solver
from solver.construct import arrays, recipes, shipped
from solver.construct.cases import Case
from solver.construct.ingredients import Ingredient
from solver.construct.planning import Planner
from tools.stocking import stocked

slow = pytest.mark.slow


def check(W, n, k, sign=0):
    """Shares no code with the product."""
    real = np.asarray(W, np.float32)
    assert np.abs(real).max() == 1 and np.array_equal(real @ real.T, k * np.eye(n))
    assert not sign or (np.array_equal(real.T, sign * real) and not real.diagonal().any())


def hadamard(n):
    return Planner(shipped.recipe).plan(Case(n, n))


@pytest.mark.parametrize(
    ("recipe", "n", "sign"),
    [
        *(({"mathon": [q]}, q * q * (q + 2) + 1, 1) for q in (3, 7)),
        *(({"szekeres": [q]}, 2 * q + 2, -1) for q in (5, 13, 25, 125, 169)),
        *(({"spence": [q]}, 4 * (q * q + q + 1), -1) for q in (2, 3, 4, 5, 13)),
        *(({"squared_core": [{"conference": [q]}]}, q * q + 1, 1) for q in (3, 5, 7, 9)),
        ({"squared_core": [{"szekeres": [5]}]}, 122, 1),
    ],
)
def test_conference_matrices(recipe, n, sign):
    check(recipes.build(recipe), n, n - 1, sign)


@pytest.mark.parametrize("q", [5, 9, 13, 25, 81])
def test_hadamard_matrices_from_a_field(q):
    check(recipes.build({"miyamoto": [hadamard(q - 1)]}), 4 * q, 4 * q)
    check(recipes.build({"williamson": [{"turyn_williamson": [q]}]}), 2 * q + 2, 2 * q + 2)


def test_the_products_that_save_a_power_of_two():
    check(recipes.build({"agaian": [hadamard(12), hadamard(20)]}), 120, 120)
    factors = [hadamard(n) for n in (4, 12, 20, 12)]
    check(recipes.build({"craigen_seberry_zhang": factors}), 720, 720)


def lacking(orders, zeros, kind):
    planner = Planner(shipped.recipe)
    return [n for n in orders if not planner.plan(Case(n, n - zeros, kind))]


def test_the_hadamard_orders_that_are_lacking():
    assert lacking(range(4, 1245, 4), 0, "plain") == [1244]
    assert lacking(range(4, 1001, 4), 1, "skew") == [
        *(356, 404, 428, 596, 612, 668, 708, 712, 716, 756, 764),
        *(772, 804, 808, 856, 892, 900, 916, 932, 940, 996),
    ]


@pytest.mark.parametrize(
    "orders",
    [
        (156, 172, 188, 236, 260, 324, 404, 428, 684),
        (476, 668, 716, 820, 836, 892, 980, 1132),
        pytest.param(range(4, 1201, 4), marks=slow),
    ],
)
def test_what_is_planned_is_a_hadamard_matrix(orders):
    planner = Planner(shipped.recipe)
    for n in orders:
        check(recipes.build(planner.plan(Case(n, n))), n, n)
        if recipe := planner.plan(Case(n, n - 1, "skew")):
            check(recipes.build(recipe), n, n - 1, -1)


def test_the_weights_that_are_lacking():
    planner = Planner(shipped.recipe)
    cases = [Case(n, k) for n in range(4, 109, 4) for k in range(1, n + 1)]
    assert [case for case in cases if not planner.plan(case)] == []


def test_published_rows_are_marked_and_fresh_ignores_them(monkeypatch):
    published, ours = stocked(shipped.PUBLISHED), stocked(shipped.PATH)
    assert published and all(list(recipe) == ["published"] for recipe in published.values())
    assert "published" not in json.dumps(list(ours.values())) and not published.keys() & ours.keys()
    how = solver.find(428, 428).how
    assert "Kharaghani and Tayfeh-Rezaie" in how.splitlines()[0] and "not ours" in how
    monkeypatch.setattr(shipped, "recipe", None)
    assert solver.find(428, 428, fresh=True, jobs=1, timeout=0.3).exists is None


@pytest.mark.parametrize(
    ("part", "rows"),
    [
        (Ingredient(2, "Golay"), ["++", "++"]),
        (Ingredient(2, "Golay"), ["++", "+-", "+"]),
        (Ingredient(3, "base"), ["++", "+-", "+", "0"]),
        (Ingredient(3, "Williamson"), ["+++", "++-", "+--", "+--"]),  # one is not symmetric
        (Ingredient(4, "Golay"), ["+++-", "+++-"]),  # they cancel only periodically
    ],
)
def test_false_sequences_are_refused(part, rows):
    assert not part.holds(recipes.evaluate({"sequences": rows}))


def test_recipes_of_the_last_release_give_the_same_matrices(tmp_path, monkeypatch):
    """The digests are those of the matrices that release b49f037 builds."""
    old = json.loads((Path(__file__).parent / "found-version-1.json").read_text())
    monkeypatch.setattr(shipped, "PATH", tmp_path / "found.json")
    shipped.PATH.write_text(json.dumps(old))
    made = [recipes.build(recipe).tobytes() for recipe in stocked(shipped.PATH).values()]
    assert [hashlib.sha256(W).hexdigest()[:12] for W in made] == old["digests"]


@pytest.mark.parametrize("n", [12, 13, 14])
def test_zeros_can_be_moved_to_the_diagonal(n):
    random = np.random.default_rng(n)
    for k in (k for k in range(1, n) if not Case(n, k).obstruction()):
        for W in solver.catalogued(n, k).matrices:
            W = W[random.permutation(n)][:, random.permutation(n)]
            columns = arrays.zero_places(W)
            assert sorted(columns) == list(range(n)) and not W[:, columns].diagonal().any()


def test_past_order_2048_random_vectors_check_the_whole():
    answer = solver.find(2064, 2064, structure="symmetric")
    assert "4 random vectors" in answer.how and "random" not in solver.find(2048, 1).how
    W, case = answer.matrix.astype(np.int8), Case(2064, 2064, "symmetric")
    check(W, 2064, 2064)
    assert case.holds(W) and not case._replace(k=2063).holds(W)
    assert not case.holds(np.roll(W, 1, axis=0)) and Case(2064, 2064).holds(np.roll(W, 1, axis=0))
    W[2063, 2063] *= -1
    assert not case.holds(W)


def test_past_order_2048_each_factor_is_checked_exactly():
    with pytest.raises(AssertionError, match="factor of kronecker"):
        recipes.build({"kronecker": [{"circulant": ["++0"]}, {"identity": [700]}]})


@pytest.mark.parametrize("suffix", ["npy", "txt", "csv", "hex"])
def test_a_large_matrix_is_written_whole(cli, suffix):
    assert cli("find", 2112, 2112, f"out=h.{suffix}").returncode == 0
    H = solver.find(2112, 2112).matrix
    if suffix == "npy":
        assert np.array_equal(np.load("h.npy"), H)
        return
    spell = {
        "txt": lambda row: "".join(np.where(row > 0, "+", "-")),
        "csv": lambda row: ",".join(map(str, row)),
        "hex": lambda row: np.packbits(row > 0).tobytes().hex().upper(),
    }[suffix]
    *lines, end = Path(f"h.{suffix}").read_text().split("\n")
    assert (len(lines), end) == (2112, "")
    assert all(lines[i] == spell(H[i]) for i in [*range(0, 2112, 31), 2111])
