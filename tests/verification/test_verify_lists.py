"""`verify` on a folder's several lists, from the store alone, and when it is stopped."""

import json
import os
import shutil
from pathlib import Path

import pytest

import solver
from solver.runs import recount, results
from solver.runs.journal import Journal
from solver.verification import classes
from solver.work import piles


@pytest.fixture
def folder(cli):
    cli("run", "n=14", "k=8", "cover=Z4", "backend=clique", "format=gap", "out=r")
    return Path("r")


def failed(folder):
    return {check.name: check.detail for check in solver.verify(folder).checks if check.ok is False}


def without_last_class(data):
    return data[: data.rindex(b"\n# class")]


def turned_sign(data):
    at = data.rindex(b"-")
    return data[:at] + data[at + 1 :]


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize(
    ("name", "spoil", "said"),
    [
        ("classes.txt", without_last_class, "classes.txt ends at class 66"),
        ("classes.txt", lambda data: data + data[-15:], "classes.txt goes on after class 66"),
        ("classes.txt", lambda data: data.replace(b"66 classes", b"65 classes"), "first line"),
        ("classes.txt", turned_sign, "classes.txt differs at class 66"),
        ("matrices.g", turned_sign, "matrices.g is not the list"),
    ],
)
def test_a_list_that_differs(folder, monkeypatch, long, name, spoil, said):
    monkeypatch.setattr(results, "_LONG_LIST", 0 if long else 10**9)
    (folder / name).write_bytes(spoil((folder / name).read_bytes()))
    assert list(faults := failed(folder)) == ["lists"] and said in faults["lists"]


def test_a_long_list_in_the_json_file_is_read_too(folder, monkeypatch):
    monkeypatch.setattr(results, "_LONG_LIST", 0)
    path = folder / "classes.json"
    path.write_bytes(turned_sign(path.read_bytes()))
    assert failed(folder) == {"lists": "the list in classes.json is not that of the store"}


def test_the_store_of_another_case(cli, folder):
    cli("run", "n=12", "k=6", "out=other")
    shutil.copy("other/classes.store", folder)
    assert list(failed(folder)) == ["lists"]


@pytest.mark.parametrize("claim", [{"mass": "1/2"}, {"self_transpose": 1}, {"aut_orders": []}])
def test_a_false_summary(folder, claim):
    path = folder / "classes.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | claim))
    assert list(failed(folder)) == ["summary"]


@pytest.mark.parametrize("long", [False, True])
def test_line_ends_and_comments_do_no_harm(folder, monkeypatch, long):
    monkeypatch.setattr(results, "_LONG_LIST", 0 if long else 10**9)
    for name, note in ("classes.txt", b"# mine\n"), ("classes.json", b""), ("matrices.g", b""):
        (folder / name).write_bytes(((folder / name).read_bytes() + note).replace(b"\n", b"\r\n"))
    assert not failed(folder)


def test_an_export_in_another_layout_is_read(folder):
    matrices = solver.load(folder).matrices.tolist()
    (folder / "matrices.json").write_text(json.dumps({"mine": matrices}))
    assert not failed(folder)
    (folder / "matrices.json").write_text(json.dumps({"mine": matrices[:-1]}))
    assert list(failed(folder)) == ["lists"]


def test_the_store_alone_with_forms_sorted_in_many_shards(cli, monkeypatch):
    cli("run", "n=16", "k=9", "cover=F3", "backend=clique", "list=false", "out=r")
    monkeypatch.setattr(piles, "CHUNK_BYTES", 500)
    monkeypatch.setattr(classes, "_SHARD", 5)
    assert solver.verify("r").ok


@pytest.mark.parametrize("stop_at", [1, 5, 12])
def test_a_stopped_verify_goes_on(cli, monkeypatch, stop_at):
    cli("run", "n=15", "k=9", "cover=F3", "backend=clique", "out=r")
    monkeypatch.setattr("solver.runs.sharing.slice_seconds", lambda *_: 0)
    commit, commits = Journal.commit, []

    def stopping(self, done, *rest):
        added = commit(self, done, *rest)
        commits.extend(number for number, _ in done)
        if len(commits) == stop_at:
            raise KeyboardInterrupt
        return added

    monkeypatch.setattr(Journal, "commit", stopping)
    assert cli("verify", "r", "jobs=1").returncode == 130
    monkeypatch.setattr(classes, "forms_and_orders", None)  # the classes are not examined again
    assert cli("verify", "r", "jobs=1").returncode == 0
    assert len(set(commits)) == len(commits) > stop_at
    monkeypatch.setattr(recount, "leaves", None)  # and nothing is kept once it has finished
    assert cli("verify", "r", "jobs=1").returncode == 3


def test_a_cache_that_cannot_be_written_is_done_without(folder, monkeypatch):
    monkeypatch.setenv("WEIGHING_SOLVER_CACHE", os.devnull)
    assert not failed(folder)
