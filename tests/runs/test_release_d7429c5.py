"""Files that commit d7429c5 wrote. Its `sat` had smaller cubes, and looked ahead."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from solving import collected
from watching import query

import solver
from solver import tuning
from solver.runs import jobs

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
    for backend, (order, _) in tuning.LEAVES.items() if size else ():
        monkeypatch.setitem(tuning.LEAVES, backend, (order, size))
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


@pytest.mark.parametrize(
    ("folder", "n", "k", "structure"),
    [
        ("tetrads", 16, 10, None),
        ("patterns", 16, 9, "symmetric"),
        ("tetrads-cover", 14, 8, None),
        ("supports-cover", 14, 8, None),
        ("patterns-cover", 16, 9, "skew"),
        ("places-cover", 14, 8, "symmetric"),
    ],
)
def test_a_journal_of_any_cover_resumes(monkeypatch, folder, n, k, structure):
    """Those named `-cover` were stopped while their graphs were being built."""
    options = {"structure": structure, "backend": "clique", "out": folder}
    assert bool(query(folder, "SELECT 1 FROM steps")) == folder.endswith("-cover")
    if not folder.endswith("-cover"):
        with monkeypatch.context() as patch:
            patch.setattr(jobs, "search", None)
            assert solver.classify(n, k, limit=40, **options).found == 40
    result, due = solver.classify(n, k, **options), solver.catalogued(n, k, structure=structure)
    assert result.settings["cover"] == folder.removesuffix("-cover")
    assert result.complete and np.array_equal(result.matrices, due.matrices)


@pytest.mark.parametrize(
    ("folder", "count", "options"),
    [
        ("witnesses", 8, {"k": 6, "template": "witnesses/given-template-5ca1b9fbc1c8.txt"}),
        ("direct", 12, {"n": 12, "k": 6, "structure": "symmetric"}),
        ("past-32", 118, {"n": 34, "k": 4, "backend": "clique"}),
    ],
)
def test_a_result_opens_whole_and_is_what_a_run_gives_now(folder, count, options):
    saved, fresh = solver.load(folder), solver.classify(**options)
    assert saved.count == count and np.array_equal(saved.matrices, fresh.matrices)
    facts = ([(c.aut_order, c.transpose) for c in result] for result in (saved, fresh))
    assert next(facts) == next(facts)
    assert all((c.witness is not None) == ("template" in options) for c in saved)
    assert solver.verify(folder, jobs=1).ok


def test_a_dump_with_conditions_is_collected(cli):
    done = collected(cli, "dump")
    due = solver.classify(candidates="dump/given-candidates-efd586fe9097.txt")
    assert done.returncode == 0 and solver.collect("dump").count == due.count > 0
    assert np.array_equal(solver.load("dump").matrices, due.matrices)
