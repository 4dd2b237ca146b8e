import csv
import io
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import solver
from solver.catalogue import store
from solver.catalogue.cases import CASES, PUBLISHED
from solver.problem.existence import obstruction

SEARCHED = [case for case in CASES if not obstruction(*case)]
PRIMES = 2, 3, 5, 7, 11, 13, 17, 19
COUNTED = [(20, 11), (22, 9), (22, 16)]
CORRECTED = {(14, 4): 6, (15, 4): 3, (16, 10): 743, (17, 4): 2, (17, 16): 0}


@pytest.mark.parametrize(("n", "k"), SEARCHED)
def test_each_case_is_shipped_whole(n, k):
    (matrices, orders, transposes), beyond = store.read_held(n, k)
    count = len(matrices) + sum(classes for _, classes in beyond)
    assert count == CORRECTED.get((n, k), PUBLISHED.get((n, k), [count])[0])
    if not beyond:
        W = matrices.astype(np.float32)
        assert (k * np.eye(n) == W @ W.transpose(0, 2, 1)).all()
        assert [transposes[i] for i in transposes] == list(range(count))
        assert [orders[i] for i in transposes] == orders


@pytest.mark.parametrize(
    "n", [*range(1, 16), *(pytest.param(n, marks=pytest.mark.slow) for n in (16, 17))]
)
def test_regenerating_gives_the_shipped_lists(cli, tmp_path, n):
    assert cli("catalogue", f"n={n}", "out=new").returncode == 0
    for k in (k for order, k in SEARCHED if order == n):
        digests = {store.read_header(n, k, at)["sha256"] for at in (tmp_path / "new", store.FOLDER)}
        assert len(digests) == 1


def test_run_does_not_read_the_catalogue(tmp_path):
    script = (
        "import sys; from solver.cli.main import main; main(['run', 'n=8', 'k=4', sys.argv[1]]);"
        "print('solver.catalogue' in sys.modules)"
    )
    out = subprocess.check_output([sys.executable, "-c", script, f"out={tmp_path}"], text=True)
    assert out.endswith("W(8,4): 3 classes\nFalse\n")


def test_a_long_list_keeps_its_count_orders_and_digest(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "MAX_BYTES", 100)
    store.write_entry(solver.classify(12, 6), tmp_path)
    (matrices, _, _), beyond = store.read_held(12, 6, tmp_path)
    assert beyond and len(matrices) + sum(classes for _, classes in beyond) == 8
    for key in "sha256", "aut_orders":
        assert store.read_header(12, 6, tmp_path)[key] == store.read_header(12, 6)[key]


def test_an_incomplete_list_is_not_written(tmp_path):
    with pytest.raises(solver.IncompleteError):
        store.write_entry(solver.classify(12, 6, limit=1), tmp_path)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: text[: text.rindex("\n", 0, -1) + 1],
        lambda text: text.replace('"count": 8', '"count": 7'),
        lambda text: text[:40],
    ],
)
def test_damage_is_noticed(tmp_path, spoil):
    path = tmp_path / "w12-6.txt"
    shutil.copy(store.FOLDER / path.name, path)
    path.write_text(spoil(path.read_text()))
    with pytest.raises(solver.InputError, match="catalogue n=12 k=6"):
        store.read_held(12, 6, tmp_path)


def test_table_marks_exactly_the_corrections(cli):
    cases = json.loads(cli("table", "--json").stdout)["cases"]
    assert {(c["n"], c["k"]): c["count"] for c in cases if c["differs"]} == CORRECTED
    rows = list(csv.DictReader(io.StringIO(cli("table", "format=csv").stdout)))
    assert [int(row["classes"]) for row in rows] == [c["count"] for c in cases]


@pytest.mark.parametrize(
    ("style", "line"),
    [
        ("text", "14 4 6 {} 3 Harada and Munemasa DIFFERS"),
        ("markdown", "| 14 | 4 | 6 | {} | 3 | Harada and Munemasa | DIFFERS |"),
        ("latex", r"14 & 4 & 6 & {} & 3 & Harada and Munemasa & DIFFERS \\"),
    ],
)
def test_table_styles(cli, style, line):
    printed = cli("table", "n=14", f"format={style}").stdout
    assert line.format(store.read_header(14, 4)["cover"]) in " ".join(printed.split())


def evidence_in(folder):
    return store.read_header(12, 6, Path(folder))["evidence"]


def test_saved_runs_add_their_evidence(cli):
    cli("run", "n=12", "k=6", "cover=F3", "list=false", "out=a")
    cli("run", "n=12", "k=6", "cover=supports", "backend=clique", "out=b")
    assert cli("catalogue", "a", "verify=false", "out=new").returncode == 2
    assert cli("catalogue", "a", "out=new").returncode == 0
    assert cli("catalogue", "b", "verify=false", "out=new").returncode == 0
    assert evidence_in("new") == {
        "F3": {"backends": ["sat"], "checks": ["completeness", "double counting"]},
        "supports": {"backends": ["clique"], "checks": []},
    }
    assert store.read_header(12, 6, Path("new"))["sha256"] == store.read_header(12, 6)["sha256"]


def test_a_wrong_list_is_not_entered(cli):
    cli("run", "n=12", "k=6", "out=a")
    data = json.loads(Path("a/classes.json").read_text())
    Path("bad.json").write_text(json.dumps(data | {"count": 7, "classes": data["classes"][:7]}))
    done = cli("catalogue", "bad.json", "out=new")
    assert done.returncode == 1 and "FAILED" in done.stderr and not Path("new").exists()
    cli("catalogue", "a", "out=new")
    before = evidence_in("new")
    done = cli("catalogue", "bad.json", "verify=false", "out=new")
    assert done.returncode == 1 and "DIFFERS" in done.stderr and evidence_in("new") == before
    cli("run", "n=12", "k=6", "limit=1", "out=part")
    assert cli("catalogue", "part", "out=new").returncode == 3


@pytest.mark.parametrize(("n", "k"), [case for case in SEARCHED if case not in COUNTED])
def test_each_entry_has_two_covers_or_one_checked_complete(n, k):
    evidence = store.read_header(n, k)["evidence"]
    checks = [set(known["checks"]) for known in evidence.values()]
    assert any("double counting" in made for made in checks)
    assert len(evidence) > 1 or "completeness" in checks[0]


@pytest.mark.parametrize(("n", "k"), COUNTED)
def test_each_count_has_the_evidence_of_a_count(n, k):
    header = store.read_header(n, k)
    (known,) = header["evidence"].values()
    assert header["counted"] and known["checks"] == ["completeness", "sample"]
    due = {p: sum(c for a, c in header["aut_orders"] if a // 2 % p == 0) for p in PRIMES}
    if (n, k) == (22, 16):
        del due[2]  # the catalogue's page says that it is not compared
    agreed = {part["prime"]: part["classes"] for part in header["automorphisms"]}
    assert agreed == {prime: classes for prime, classes in due.items() if classes}


@pytest.mark.parametrize(("n", "k"), COUNTED)
def test_a_count_ships_the_classes_that_a_prescribed_automorphism_gives(n, k):
    shipped = solver.catalogued(n, k, partial=True)
    due = [c.matrix for c in shipped if c.aut_order % 5 == 0]
    found = solver.classify(n, k, automorphism=5, backend="clique", jobs=1)
    orders = store.read_header(n, k)["aut_orders"]
    assert dict(found.aut_orders) == {a: count for a, count in orders if a % 5 == 0}
    assert due and np.array_equal(found.matrices[: len(due)], due)


def test_table_shows_the_evidence(cli):
    assert re.search(
        r"F3 \(clique\S*\) CDP?; partials \(clique", cli("table", "n=12", "k=6").stdout
    )


@pytest.mark.parametrize("prime", [3, 5])
@pytest.mark.parametrize("k", [10, 12])
def test_a_prescribed_automorphism_gives_its_group_orders_of_a_long_list(k, prime):
    listed = store.read_header(20, k)["aut_orders"]
    found = solver.classify(20, k, automorphism=prime, backend="clique", jobs=1)
    assert dict(found.aut_orders) == {a: count for a, count in listed if a // 2 % prime == 0}


@pytest.mark.slow
@pytest.mark.parametrize("prime", [3, 5])
@pytest.mark.parametrize("case", [(20, 13), (22, 18)])
def test_a_prescribed_automorphism_gives_its_part_of_a_list_with_one_cover(case, prime):
    due = [c.matrix for c in solver.catalogued(*case) if c.aut_order // 2 % prime == 0]
    found = solver.classify(*case, automorphism=prime, backend="clique")
    assert bool(due) == (
        (case, prime) != ((22, 18), 5)
    )  # no W(22,18) has an automorphism of order 5
    assert found.count == len(due) and all(map(np.array_equal, found.matrices, due))
