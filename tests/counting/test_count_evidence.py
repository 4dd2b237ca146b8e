"""`verify` and the catalogue, for a count."""

import json
from pathlib import Path

import numpy as np
import pytest

import solver
from solver.catalogue import store
from solver.counting import weights
from solver.parts import making
from solver.verification import counts

QUICK = {"backend": "clique", "jobs": 1}


def failed(folder):
    return [check.name for check in solver.verify(folder, jobs=1).checks if check.ok is False]


@pytest.mark.parametrize(
    "options",
    [
        {"cover": "Z4"},
        {"cover": "partials", "backend": "sat"},
        {"structure": "skew", "cover": "patterns"},
        {"structure": "symmetric", "cover": "derived"},
        {"automorphism": 3},
    ],
    ids=str,
)
def test_a_true_count_passes_and_is_called_weaker(cli, options):
    solver.count(12, 8, keep="aut_order > 20", out="out", **QUICK | options)
    done = cli("verify", "out", "jobs=1")
    assert done.returncode == 0 and "weaker than the check of a list" in done.stdout
    assert "verified" not in done.stdout and cli("verify", "out", "proofs=true").returncode == 2


def first_line(data, side):
    return next(line for line in data["totals"] if line[2] and line[3] == side)


def one_more(side):
    def change(data):
        first_line(data, side)[0] += 1

    return change


@pytest.mark.parametrize(
    ("change", "checks"),
    [
        (lambda data: data.update(count=67), {"summary"}),
        (lambda data: first_line(data, 2).__setitem__(1, 1009), {"totals"}),
        (one_more(0), {"transposes", "summary", "automorphisms"}),
        (one_more(2), {"summary", "automorphisms"}),
        (lambda data: data["marks"].__setitem__(0, "1/3"), {"totals"}),
        (lambda data: data["kept"][0]["matrix"][0].reverse(), {"kept", "automorphisms"}),
        (lambda data: data.update(plan="0" * 32), {"cover"}),
    ],
)
def test_an_edited_file_fails(tmp_path, change, checks):
    solver.count(14, 8, keep="aut_order > 500", out=tmp_path, **QUICK)
    data = json.loads((tmp_path / "count.json").read_text())
    change(data)
    (tmp_path / "count.json").write_text(json.dumps(data))
    assert set(failed(tmp_path)) == checks


def test_the_sample_notices_a_backend_that_loses_whole_classes(tmp_path, monkeypatch):
    """Those without symmetry, in transposed pairs. No other check can see that."""
    enter = weights.Scales._enter

    def losing(self, classes, *columns):
        kept = classes.orders > 2
        if kept.any():
            enter(self, classes[kept], *(column[kept] for column in columns))

    with monkeypatch.context() as patch:
        patch.setattr(weights.Scales, "_enter", losing)
        assert solver.count(17, 9, out=tmp_path, **QUICK).count < 2360
    monkeypatch.setattr(counts, "LEAST_SECONDS", 0.3)
    assert failed(tmp_path) == ["sample"]


@pytest.mark.parametrize("place", [0, -1])
def test_parts_must_hold_each_cube_once(tmp_path, monkeypatch, place):
    divide = making.divide

    def overlapping(*given, **options):
        parts = divide(*given, **options)
        tails = [(part, task) for part in parts for task in part if task.first]
        part, task = tails[place]
        part[part.index(task)] = task._replace(first=task.first - 1)
        return parts

    monkeypatch.setattr(making, "divide", overlapping)
    folder = solver.plan(16, 9, parts=2, count=True, out=tmp_path, **QUICK)
    starts = {}
    for _, records, tasks in folder.work([1, 2]):
        for task in tasks:
            starts.setdefault(json.dumps(records[task.graph]), []).append((task.path, task.first))
    graphs = [(folder.plan.cover.graph(json.loads(name)), own) for name, own in starts.items()]
    assert sum(not counts._is_tiled(graph) for graph in graphs) == 1
    graph, own = next(each for each in graphs if counts._is_tiled(each) and len(each[1]) > 1)
    assert not counts._is_tiled((graph, own[1:])) and not counts._is_tiled((graph, own + own[:1]))


def test_the_catalogue_takes_a_count_and_marks_it(cli, monkeypatch):
    solver.count(15, 9, keep="aut_order > 20", out="count", **QUICK)
    assert cli("catalogue", "count", "out=new", "verify=false").returncode == 2
    assert cli("catalogue", "count", "out=new", "jobs=1").returncode == 0
    header, listed = store.read_header(15, 9, Path("new")), solver.catalogued(15, 9)
    assert (header["counted"], header["count"], header["listed"]) == (True, 37, False)
    for module in "lookup", "table":
        monkeypatch.setattr(f"solver.catalogue.{module}.FOLDER", Path("new"))
    line = cli("table", 15, 9).stdout
    assert "count without a list" in line and "count by F3 (clique) CS" in line
    shipped = solver.catalogued(15, 9, partial=True)
    assert np.array_equal(shipped.matrices, [c.matrix for c in listed if c.aut_order > 20])
    solver.classify(15, 9, out="list", **QUICK)
    assert cli("catalogue", "list", "out=new", "jobs=1").returncode == 0
    assert cli("catalogue", "count", "out=new", "verify=false").returncode == 0
    line = cli("table", 15, 9).stdout
    assert "without a list" not in line and "count by F3" in line and solver.catalogued(15, 9).count


def test_a_count_that_differs_from_an_entry_is_refused(cli):
    solver.classify(12, 6, out="list", **QUICK)
    cli("catalogue", "list", "out=new", "jobs=1")
    solver.count(12, 6, out="count", **QUICK)
    data = json.loads(Path("count/count.json").read_text())
    one_more(2)(data)
    Path("count/count.json").write_text(json.dumps(data))
    assert "DIFFERS" in cli("catalogue", "count", "out=new", "verify=false").stderr
