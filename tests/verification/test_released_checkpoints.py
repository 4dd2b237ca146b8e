"""What a stopped `verify` of commit b49f037 left in the cache, beside the results that it read."""

import json
import shutil
from pathlib import Path

import pytest
from real_solvers import needs, needs_checker

import solver
from solver.runs import recount
from solver.verification import classes, proofs
from solver.verification.notebook import notebook_folder
from solver.work import engine


@pytest.fixture
def stopped(cli, monkeypatch):
    monkeypatch.setattr(engine, "LocalPool", lambda _: engine.InlinePool())  # to see its calls
    shutil.unpack_archive(Path(__file__).with_name("checkpoints-b49f037.tar.xz"), filter="data")

    def restore(name):
        folder = Path(f"checked-{name}")
        shutil.copytree(folder / "checkpoints", notebook_folder(folder / "classes.json"))
        return folder

    return restore


def calls(monkeypatch, module, name):
    seen, real = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *given: seen.append(given) or real(*given))
    return seen


def graphs_of(searches):
    return {task.graph for job, _ in searches for _, task in job.tasks}


@pytest.mark.parametrize(
    ("name", "finished", "examined_again"),
    [
        ("F3", 5, False),
        ("Z4", 25, False),
        ("supports", 17, False),
        ("partials", 8, True),
        ("deeper", 0, True),  # its seeds have changed
    ],
)
def test_a_recount_goes_on_from_its_finished_graphs(
    stopped, monkeypatch, name, finished, examined_again
):
    folder = stopped(name)
    examined = calls(monkeypatch, classes, "forms_and_orders")
    searches = calls(monkeypatch, recount, "leaves")
    resumed = solver.verify(folder, jobs=1)
    assert resumed.ok and bool(examined) == examined_again
    assert min(graphs_of(searches)) == finished
    assert solver.verify(folder, jobs=1).checks == resumed.checks
    assert min(graphs_of(searches)) == 0


def test_the_other_classes_get_forms_like_those_that_were_kept(stopped, monkeypatch):
    examined = calls(monkeypatch, classes, "forms_and_orders")
    assert solver.verify(stopped("classes"), jobs=1).ok
    assert [(len(stack), version) for stack, version in examined] == [(8, 1), (5, 1)]


@needs("cadical")
@needs_checker
def test_proofs_go_on(stopped, monkeypatch):
    folder = stopped("proofs")
    proved = calls(monkeypatch, proofs, "_prove_leaf")
    assert solver.verify(folder, proofs=True, keep=folder / "kept", jobs=1).ok
    manifest = json.loads((folder / "kept" / "manifest.json").read_text())
    leaves = sum("cnf" in cube for cube in manifest["cubes"])
    assert manifest["complete"] and leaves == len(list(folder.glob("kept/*.drat"))) > len(proved)
