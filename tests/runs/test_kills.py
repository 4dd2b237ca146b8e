"""SIGKILL at a random moment of each stage, with the list out of core. The run then resumes."""

import os
import random
import signal
import sys

import pytest

import solver
from solver import tuning
from solver.catalogue.store import digest_and_body, read_header
from solver.classes import listing
from solver.runs import results
from solver.runs.driver import Driver
from solver.runs.journal import Journal
from solver.work import piles

STAGES = [
    (Driver, "graphs"),
    (Driver, "search"),
    (listing._Listing, "label"),
    (listing._Listing, "order"),
    (listing._Listing, "pair"),
    (results, "save"),
    (Journal, "mark_finished"),
]


def run(folder, listed):
    options = {"cover": "partials", "backend": "clique", "jobs": 2}
    return solver.classify(14, 8, out=folder, list=listed, **options)


def watched(patch, stage, moment):
    """Counts this process's calls within the stage, and dies at that one or at the stage's end."""
    honest, calls = getattr(*stage), [0]

    def event(*_):
        calls[0] += 1
        if calls[0] == moment and os.getpid() == calls[1]:
            os.kill(calls[1], signal.SIGKILL)

    def inside(*given):
        calls.append(os.getpid())
        sys.setprofile(event)
        result = honest(*given)
        sys.setprofile(None)
        if moment:
            os.kill(os.getpid(), signal.SIGKILL)
        return result

    patch.setattr(*stage, inside)
    return calls


@pytest.mark.parametrize(
    "seed",
    [*range(1, 7, 2), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(7, 28))],
)
def test_a_run_killed_in_any_stage_gives_the_same_digest(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(piles, "CHUNK_BYTES", 600)
    monkeypatch.setattr(tuning, "FOUND_BYTES", 4000)
    stage, listed, folder = STAGES[seed % len(STAGES)], seed % 3 > 0, tmp_path / "killed"
    with monkeypatch.context() as patch:
        calls = watched(patch, stage, None)
        run(tmp_path / "whole", listed)
    if (child := os.fork()) == 0:
        try:
            watched(monkeypatch, stage, random.Random(seed).randint(1, calls[0]))
            run(folder, listed)
        finally:
            os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL
    run(folder, listed)
    assert digest_and_body(solver.load(folder))[0] == read_header(14, 8)["sha256"]
    names = [{path.name for path in place.iterdir()} for place in (folder, tmp_path / "whole")]
    assert names[0] == names[1]
    assert (folder / "classes.store").read_bytes() == (
        tmp_path / "whole/classes.store"
    ).read_bytes()
