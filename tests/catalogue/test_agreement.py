"""Lists under automorphism= as evidence for an entry, and which entries need it."""

import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import solver
from solver.catalogue import store
from solver.catalogue.agreement import agreement
from solver.catalogue.cases import CASES
from solver.errors import Fault

NEW = Path("new")


@pytest.fixture
def entry(cli):
    """The file of W(12,6) in a catalogue of its own, and the run of its part under 3."""
    NEW.mkdir()
    cli("run", "n=12", "k=6", "automorphism=3", "backend=clique", "jobs=1", "out=three")
    return Path(shutil.copy(store.FOLDER / "w12-6.txt", NEW))


def test_an_agreement_is_recorded_and_outlasts_the_next_entry(cli, entry, monkeypatch):
    before, body = store.read_header(12, 6, NEW), entry.read_text().partition("\n")[2]
    part = {"prime": 3, "classes": 5, "compared": 5, "backends": ["clique"], "checks": []}
    assert cli("catalogue", "three", "verify=false", "out=new").returncode == 0
    assert store.read_header(12, 6, NEW) == before | {"automorphisms": [part]}
    part["checks"] = ["completeness", "double counting"]
    (said,) = json.loads(cli("catalogue", "three", "out=new", "--json").stdout)["cases"]
    assert (said["count"], said["evidence"]) == (8, before["evidence"])
    assert said["automorphisms"] == [part] and entry.read_text().partition("\n")[2] == body
    assert cli("catalogue", "n=12", "k=6", "out=new").returncode == 0
    monkeypatch.setattr("solver.catalogue.table.FOLDER", NEW)
    assert "; automorphism=3 (clique) CD on 5 classes\n" in cli("table", "n=12", "k=6").stdout
    (line,) = json.loads(cli("table", "n=12", "k=6", "--json").stdout)["cases"]
    assert line["automorphisms"] == [part] and line["evidence"].keys() >= before["evidence"].keys()


def test_an_agreement_on_no_class_says_so(cli, entry, monkeypatch):
    cli("run", "n=12", "k=6", "automorphism=7", "backend=clique", "jobs=1", "out=seven")
    assert "confirms none of its 8" in cli("catalogue", "seven", "out=new").stdout
    monkeypatch.setattr("solver.catalogue.table.FOLDER", NEW)
    assert "; automorphism=7 (clique) on no class\n" in cli("table", "n=12", "k=6").stdout


def negated(data):
    data["classes"][1]["matrix"][0] = [-x for x in data["classes"][1]["matrix"][0]]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: data.update(count=4, classes=data["classes"][:4]),
        lambda data: data.update(count=6),
        lambda data: data["classes"][4].update(aut_order=6),
        lambda data: data["classes"][0].update(transpose=4),
        negated,
    ],
)
def test_a_part_that_differs_is_refused(cli, entry, spoil):
    before = entry.read_bytes()
    spoil(data := json.loads(Path("three/classes.json").read_text()))
    Path("bad.json").write_text(json.dumps(data))
    done = cli("catalogue", "bad.json", "verify=false", "out=new")
    assert done.returncode == 1 and "DIFFERS" in done.stderr and entry.read_bytes() == before


def test_a_long_list_is_compared_by_its_orders_beyond_what_it_ships(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "MAX_BYTES", 1000)
    monkeypatch.setattr(store, "PART_BYTES", 1000)
    store.write_entry(solver.classify(14, 8, backend="clique", jobs=1), tmp_path)
    shipped = store.read_held(14, 8, tmp_path)[0][1]
    part = solver.classify(14, 8, automorphism=3, backend="clique", jobs=1)
    agreed = agreement(part, tmp_path)[1]
    assert (
        0 < sum(a // 2 % 3 == 0 for a in shipped) == agreed.compared < agreed.classes == part.count
    )
    with pytest.raises(Fault, match="DIFFERS"):
        agreement(replace(part, classes=part.classes[:-1], found=part.found - 1), tmp_path)


def test_other_parts_are_no_evidence(cli, entry):
    before = entry.read_bytes()
    assert cli("catalogue", "three", "out=empty").returncode == 2 and not Path("empty").exists()
    for name, words, status in ("a", "limit=1", 3), ("b", "structure=symmetric", 2):
        cli("run", "n=12", "k=6", "automorphism=3", "jobs=1", words, f"out={name}")
        assert cli("catalogue", name, "out=new").returncode == status
    assert entry.read_bytes() == before


def headers():
    return filter(None, (store.read_header(*case) for case in CASES))


def test_the_entries_of_order_20_with_one_cover_agree_with_lists_under_automorphisms():
    alone = [h for h in headers() if h["n"] == 20 and len(h["evidence"]) == 1]
    for header in alone:
        assert {3, 5} <= {part["prime"] for part in header["automorphisms"]}
        for part in header["automorphisms"]:
            counts = (count for a, count in header["aut_orders"] if a // 2 % part["prime"] == 0)
            assert part["classes"] == sum(counts)
    assert store.read_header(20, 10)["automorphisms"][0]["classes"] == 1263753


def test_the_readme_names_the_counts_that_rest_on_one_cover():
    text = (Path(__file__).parents[2] / "README.md").read_text("utf-8")
    (sentence,) = re.findall(r"rest on one cover: (.*?)\. ", " ".join(text.split()))
    named = {
        (int(n), int(k))
        for n, weight, weights in re.findall(r"W\((\d+),(\w+)\)( for k = [\d, ]+)?", sentence)
        for k in re.findall(r"\d+", weights or weight)
    }
    assert named == {(h["n"], h["k"]) for h in headers() if len(h["evidence"]) == 1}
    assert "skew lists of order 20 and above have one cover" in text
    covers = [
        (n, len(store.read_header(n, k, store.FOLDER, kind)["evidence"]))
        for kind in store.STRUCTURED
        for n, k in store.entered(kind)
    ]
    assert {count for n, count in covers if n >= 20} == {1}
    others = [count for n, count in covers if n < 20]
    assert 2 * others.count(1) > len(others)
