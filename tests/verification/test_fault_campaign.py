"""Seeded faults, planted in real runs. None that changes the list may pass `run` and `verify`.

`pytest -m slow -s -k campaign` prints the tally.
"""

import random
from collections import Counter, defaultdict

import filters
import numpy as np
import plain
import pytest
from faults import CONGRUENT, EVERY, IN_THE_CORE, KINDS, OF_SEVERAL_KINDS, PLAIN

import solver
from solver import tuning

RINGS = {(12, 4): "Z4", (12, 6): "F3", (12, 8): "Z4", (12, 9): "F3", (12, 10): "F5", (13, 9): "F3"}
EVEN = [case for case in RINGS if case[0] % 2 == 0]
CASES = defaultdict(
    lambda: list(RINGS),
    {
        "tetrads": [case for case in EVEN if case[1] % 2 == 0],
        "d6s and tetrads": [(20, 6)],
        "twins": [(14, 4), (14, 8)],
        "hadamard": [(20, 20)],
        "orderly": [(15, 9)],
        "complex": [(8, 8, 4), (8, 8, 6), (10, 10, 4), (9, 9, 6), (8, 6, 4), (8, 7, 6)],
    },
)
STRUCTURES = [
    {"structure": "symmetric"},
    {"structure": "skew"},
    {"structure": "symmetric", "diagonal": "zero"},
]
ALWAYS = "codes", "supports", "partials"
OUTCOMES = "harmless", "stopped run", "failed verify", "PASSED"


def question(cover, turn, chance):
    """The case and the options that bring a cover about. The structures take turns."""
    if cover == "complex":
        n, k, q = chance.choice(CASES[cover])
        return n, k, {"q": q}, {}
    structure = STRUCTURES[turn % len(STRUCTURES)] if cover in CONGRUENT else {}
    n, k = chance.choice(CASES[cover] if structure in ({}, STRUCTURES[0]) else EVEN)
    seed, listed, ring = chance.randrange(100), solver.catalogued(n, k).matrices, RINGS.get((n, k))
    W, random = plain.scrambled(chance.choice(listed), seed), np.random.default_rng(seed)
    options = {
        "codes": lambda: {"cover": ring},
        "structured codes": lambda: {"cover": ring},
        "seeds": lambda: {"cover": "places"},
        "d6s and tetrads": lambda: {"cover": "tetrads"},
        "orderly": lambda: {"cover": "F3"},
        "hadamard": lambda: {"cover": "partials"},
        "template": lambda: {"template": W[:3]},
        "candidates": lambda: {"candidates": np.vstack([W, *listed])},
        "code": lambda: {"code": W, "m": int(ring[1])},
        "group": lambda: {"group": filters.some_elements(W, 3, random)},
        "orbits": lambda: {"automorphism": chance.choice([2, 3, 3, 5])},
    }.get(cover, lambda: {"cover": cover})()
    return n, k, options, structure


def outcome(kind, cover, seed, folder):
    chance = random.Random(f"{kind} {cover} {seed}")
    n, k, options, structure = question(cover, seed + list(KINDS).index(kind), chance)
    folder = folder / f"{kind} {cover} {seed}"
    due = (
        solver.catalogued(n, k, **structure)
        if options.keys() == {"cover"}
        else solver.classify(n, k, backend="clique", jobs=1, **options)
    )
    options |= structure | {"jobs": 1}
    options["backend"] = chance.choice(["clique", "sat"])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tuning, "MOST_TEMPLATE_CANDIDATES", 500)  # so that lines are filled in
        KINDS[kind][0](patch, chance)
        try:
            result = solver.classify(n, k, out=folder, **options)
        except solver.IncompleteError:
            return "stopped run"
        if not result.complete:
            return "stopped run"
        if np.array_equal(result.matrices, due.matrices) and result.aut_orders == due.aut_orders:
            return "harmless"
        return "PASSED" if solver.verify(folder, jobs=1).ok else "failed verify"


def campaign(seeds, folder, step=1, among=EVERY):
    """With a `step`, each kind takes only some of the covers, in turn."""
    tally, by_cover = defaultdict(Counter), defaultdict(Counter)
    for number, (kind, (_, covers)) in enumerate(KINDS.items()):
        for cover in filter(among.__contains__, covers):
            if cover not in ALWAYS and (number + covers.index(cover)) % min(step, len(covers)):
                continue
            # A run of W(20,6) takes as long as eight others.
            costly = cover == "d6s and tetrads" and covers != OF_SEVERAL_KINDS
            tries = -(-seeds // 6) if costly else seeds
            outcomes = [outcome(kind, cover, seed, folder) for seed in range(tries)]
            tally[kind].update(outcomes)
            if "PASSED" in outcomes:
                print(f"{kind}, under {cover}, passed with seed {outcomes.index('PASSED')}")
            by_cover[cover].update(outcomes)
    print(f"\n{'':28}", *(f"{name:>14}" for name in OUTCOMES))
    for kind, counts in {**tally, "all": sum(tally.values(), Counter())}.items():
        print(f"{kind:28}", *(f"{counts[name]:14}" for name in OUTCOMES))
    return sum(tally.values(), Counter()), by_cover


def test_one_fault_of_each_kind(tmp_path):
    total, _ = campaign(1, tmp_path, step=4)
    assert total["failed verify"] >= 8 and not total["PASSED"]


@pytest.mark.slow
def test_the_whole_campaign(tmp_path):
    total, by_cover = campaign(24, tmp_path, among=IN_THE_CORE)
    assert total["failed verify"] >= 200 and not total["PASSED"]
    assert all(by_cover[cover]["failed verify"] for cover in IN_THE_CORE)


@pytest.mark.slow
def test_the_campaign_on_plain_cubes(tmp_path):
    total, by_cover = campaign(12, tmp_path, among=PLAIN)
    assert not total["PASSED"] and all(by_cover[cover]["failed verify"] >= 15 for cover in PLAIN)


COUNTED = {
    "codes": [(14, 8, "Z4"), (15, 9, "F3"), (16, 9, "F3")],
    "supports": [(12, 8, "supports"), (14, 10, "supports")],
    "partials": [(12, 8, "partials"), (14, 8, "partials")],
}
IN_A_COUNT = [
    kind for kind, (_, covers) in KINDS.items() if "class " not in kind and "codes" in covers
]


def outcome_of_a_count(kind, cover, seed, folder):
    chance = random.Random(f"{kind} {cover} {seed}")
    (n, k, name), folder = chance.choice(COUNTED[cover]), folder / f"{kind} {cover} {seed}"
    with pytest.MonkeyPatch.context() as patch:
        KINDS[kind][0](patch, chance)
        backend = chance.choice(["clique", "sat"])
        try:
            result = solver.count(n, k, cover=name, backend=backend, jobs=1, out=folder)
        except solver.IncompleteError:
            return "stopped run"
        if not result.complete:
            return "stopped run"
        if result.aut_orders == solver.catalogued(n, k).aut_orders:
            return "harmless"
        return "PASSED" if solver.verify(folder, jobs=1).ok else "failed verify"


@pytest.mark.parametrize("seeds", [1, pytest.param(8, marks=pytest.mark.slow)])
def test_the_campaign_against_counts(tmp_path, seeds):
    """These checks are weaker than those of a list, so a few faults may pass."""
    total = Counter()
    for kind in [*IN_A_COUNT, "partial dropped"]:
        covers = [cover for cover in COUNTED if cover in KINDS[kind][1]][:seeds]
        own = Counter(
            outcome_of_a_count(kind, c, i, tmp_path) for c in covers for i in range(seeds)
        )
        print(f"{kind:28}", *(f"{name} {own[name]:<4}" for name in OUTCOMES))
        total += own
    print(total)
    assert total["stopped run"] >= 3 * seeds and total["PASSED"] <= total.total() // 50
