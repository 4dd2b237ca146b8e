"""Runs that commit d7429c5 left unfinished. Its `sat` had smaller cubes, and looked ahead."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from watching import query

import solver
from solver.runs import jobs
from solver.search.clique import CliqueBackend
from solver.search.cpsat import CpSatBackend
from solver.search.sat import SatBackend

STOPPED = [
    ("sat-16-9", 16, 9, {}),
    ("cpsat-16-12", 16, 12, {"backend": "cpsat"}),
    ("clique-16-9", 16, 9, {"backend": "clique"}),
    ("lex-14-8", 14, 8, {"symmetry": "lex"}),
]


@pytest.fixture(autouse=True)
def folders(cli):
    shutil.unpack_archive(Path(__file__).with_name("release-d7429c5.tar.xz"), filter="data")


@pytest.mark.parametrize("size", [None, 70, 300])
@pytest.mark.parametrize(("folder", "n", "k", "options"), STOPPED)
def test_a_journal_goes_on_where_it_stopped(monkeypatch, folder, n, k, options, size):
    for backend in (SatBackend, CpSatBackend, CliqueBackend) if size else ():
        monkeypatch.setattr(backend, "leaf", (backend.leaf[0], size))
    waiting = query(folder, "SELECT * FROM cubes WHERE NOT done")
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "search", None)
        assert solver.classify(n, k, out=folder, limit=50, **options).found == 50
    assert waiting and query(folder, "SELECT * FROM cubes WHERE NOT done") == waiting
    result = solver.classify(n, k, out=folder, **options)
    assert result.complete and np.array_equal(result.matrices, solver.catalogued(n, k).matrices)


def test_the_ordinary_run_under_a_structured_one_resumes(cli):
    done = cli("run", "n=16", "k=9", "structure=skew", "out=derived-16-9")
    assert done.returncode == 0 and "resuming" in done.stderr
    due = solver.catalogued(16, 9, structure="skew")
    assert np.array_equal(solver.load("derived-16-9").matrices, due.matrices)
