"""Seeded faults, planted in real runs. None that changes the list may pass `run` and `verify`.

`pytest -m slow -s -k campaign` prints the tally.
"""

import random
from collections import Counter, defaultdict

import filters
import numpy as np
import plain
import pytest
from faults import KINDS

import solver
from solver.covers import by_places

CASES = {(12, 4): "Z4", (12, 6): "F3", (12, 8): "Z4", (12, 9): "F3", (12, 10): "F5", (13, 9): "F3"}
ALWAYS = "codes", "supports", "partials"
OUTCOMES = "harmless", "stopped run", "failed verify", "PASSED"


def question(cover, n, k, ring, chance):
    """The options that bring a cover about."""
    seed, listed = chance.randrange(100), solver.catalogued(n, k).matrices
    W, random = plain.scrambled(chance.choice(listed), seed), np.random.default_rng(seed)
    return {
        "codes": lambda: {"cover": ring},
        "structured codes": lambda: {"cover": ring, "structure": "symmetric"},
        "seeds": lambda: {"cover": "places", "structure": "symmetric"},
        "patterns": lambda: {"cover": "patterns", "structure": "symmetric"},
        "template": lambda: {"template": W[:3]},
        "candidates": lambda: {"candidates": np.vstack([W, *listed])},
        "code": lambda: {"code": W, "m": int(ring[1])},
        "group": lambda: {"group": filters.some_elements(W, 3, random)},
        "orbits": lambda: {"automorphism": 3},
    }.get(cover, lambda: {"cover": cover})()


def outcome(kind, cover, seed, folder):
    chance = random.Random(f"{kind} {cover} {seed}")
    cases = [case for case in CASES.items() if cover != "tetrads" or case[0][1] % 2 == 0]
    (n, k), ring = chance.choice(cases)
    folder = folder / f"{kind} {cover} {seed}"
    options = question(cover, n, k, ring, chance) | {"jobs": 1}
    plain_list = options.keys() == {"cover", "jobs"}
    due = (
        solver.catalogued(n, k)
        if plain_list
        else solver.classify(n, k, backend="clique", **options)
    )
    options["backend"] = chance.choice(["clique", "sat"])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(by_places, "MOST_CANDIDATES", 500)  # so that lines are filled in
        KINDS[kind][0](patch, chance)
        try:
            result = solver.classify(n, k, out=folder, **options)
        except solver.IncompleteError:
            return "stopped run"
        if not result.complete:
            return "stopped run"
        if np.array_equal(result.matrices, due.matrices):
            return "harmless"
        return "PASSED" if solver.verify(folder, jobs=1).ok else "failed verify"


def campaign(seeds, folder, step=1):
    """With a `step`, each kind takes only some of the covers, in turn."""
    tally = defaultdict(Counter)
    for number, (kind, (_, covers)) in enumerate(KINDS.items()):
        for cover in covers:
            if cover not in ALWAYS and (number + covers.index(cover)) % step:
                continue
            outcomes = [outcome(kind, cover, seed, folder) for seed in range(seeds)]
            tally[kind].update(outcomes)
            if "PASSED" in outcomes:
                print(f"{kind}, under {cover}, passed with seed {outcomes.index('PASSED')}")
    print(f"\n{'':28}", *(f"{name:>14}" for name in OUTCOMES))
    for kind, counts in {**tally, "all": sum(tally.values(), Counter())}.items():
        print(f"{kind:28}", *(f"{counts[name]:14}" for name in OUTCOMES))
    return sum(tally.values(), Counter())


def test_one_fault_of_each_kind(tmp_path):
    total = campaign(1, tmp_path, step=4)
    assert total["failed verify"] >= 8 and not total["PASSED"]


@pytest.mark.slow
def test_the_whole_campaign(tmp_path):
    total = campaign(24, tmp_path)
    assert total["failed verify"] >= 200 and not total["PASSED"]
