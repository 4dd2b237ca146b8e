"""Folders that release 0.1.0 wrote: stopped runs, a finished one, and dumps under way."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from pysat.formula import CNF
from pysat.solvers import Minisat22
from watching import query

import solver
from solver import tuning
from solver.planning import plan
from solver.runs import jobs

STOPPED = [
    ("stopped", 15, 9, {}, 20),
    ("stopped", 14, 8, {"backend": "clique"}, 57),
    ("supports", 16, 11, {}, 38),  # stopped inside a graph, which is now split otherwise
]


@pytest.fixture(autouse=True)
def folders(cli):
    shutil.unpack_archive(Path(__file__).with_name("release-0.1.0.tar.xz"), filter="data")


@pytest.mark.parametrize("later", [False, True])
@pytest.mark.parametrize(("name", "n", "k", "options", "found"), STOPPED)
def test_a_journal_resumes_with_its_classes(monkeypatch, name, n, k, options, found, later):
    if later:
        monkeypatch.setattr(plan, "SPLITTING", jobs.SPLITTING + 1)
        for backend in tuning.LEAVES:
            monkeypatch.setitem(tuning.LEAVES, backend, (64, 900))
    folder = f"{name}-{n}-{k}"
    unfinished = set(query(folder, "SELECT graph FROM cubes WHERE NOT done"))
    ((last,),) = query(folder, "SELECT max(id) FROM cubes")
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "search", None)
        assert solver.classify(n, k, out=folder, limit=found, **options).found == found
    result = solver.classify(n, k, out=folder, **options)
    assert result.complete and np.array_equal(result.matrices, solver.catalogued(n, k).matrices)
    assert set(query(folder, f"SELECT graph FROM cubes WHERE id > {last}")) <= unfinished


def test_a_result_opens_whole(cli):
    assert np.array_equal(solver.load("finished-12-6").matrices, solver.catalogued(12, 6).matrices)
    for command in "verify", "show", "report":
        assert cli(command, "finished-12-6").returncode == 0
    before = Path("finished-12-6/classes.txt").read_bytes()
    assert cli("run", "n=12", "k=6", "out=finished-12-6").returncode == 0
    assert Path("finished-12-6/classes.txt").read_bytes() == before


def test_a_cover_goes_on_being_built():
    result = solver.classify(16, 7, backend="clique", out="building-16-7")
    assert result.settings["cover"] == "supports"
    assert np.array_equal(result.matrices, solver.catalogued(16, 7).matrices)


@pytest.mark.parametrize(("name", "count"), [("dump-8-4", 3), ("dump-10-5", 1)])
def test_a_dump_can_be_collected(cli, name, count):
    folder = Path(name)
    for _ in range(50):
        for file in (folder / "pending.txt").read_text().split():
            engine = Minisat22(CNF(from_file=str(folder / file)).clauses)
            model = engine.solve() and " ".join(map(str, engine.get_model()))
            answer = f"s SATISFIABLE\nv {model} 0\n" if model else "s UNSATISFIABLE\n"
            (folder / file).with_suffix(".out").write_text(answer)
        if (done := cli("collect", folder, "--json")).returncode == 0:
            break
    assert json.loads(done.stdout)["count"] == count
