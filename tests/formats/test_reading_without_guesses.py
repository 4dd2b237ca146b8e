"""What no product of rows confirms is read as written, or refused: rows, rings, groups, graphs."""

import json
import time

import numpy as np
import pytest

import solver
from solver.errors import InputError
from solver.formats.reading import rectangles
from solver.formats.reading.bulk import LONG
from solver.problem import reading
from solver.problem.linear import echelon
from solver.problem.stating import state

pytestmark = pytest.mark.filterwarnings("ignore::solver.errors.Note")

TETRACODE = "1 0 1 1\n0 1 1 2\n"
FROBENIUS = [[2, 3, 4, 5, 6, 7, 1], [2, 4, 6, 1, 3, 5, 7]]
SQUARE = [[0, 2, 0, 2], [2, 0, 2, 0]] * 2


@pytest.fixture
def read(tmp_path):
    def run(option, text, **options):
        (tmp_path / "given").write_text(text)
        return state({option: tmp_path / "given", **options}).conditions[0]

    return run


def test_rows_that_look_like_dates_are_rows(cli, tmp_path):
    block = ["++++", "-+-+", "--++", "+--+"]
    W = [("0" * at + row).ljust(12, "0") for at in (0, 8) for row in block]
    W += [f"0000{row}0000" for row in block]
    moved = ["".join(row[j] for j in (0, 1, 2, 3, 8, 4, 5, 9, 6, 7, 10, 11)) for row in W]
    assert "0000-00-00++" in moved
    (tmp_path / "rows.txt").write_text("\n".join(moved))
    listed = cli("run", "candidates=rows.txt", "backend=clique")
    assert listed.stdout.endswith(": 1 class\n") and "read 12 rows of 12 entries" in listed.stderr
    (tmp_path / "some.txt").write_text("\n".join(moved[3:8]))
    found = solver.find(template=tmp_path / "some.txt").matrix
    assert ["".join("0+-"[x] for x in row) for row in found[:5]] == moved[3:8]
    assert "60 of 144 entries known" in cli("run", "template=some.txt", "out=run").stderr
    assert cli("verify", "run").returncode == 0


@pytest.mark.parametrize(
    ("option", "text", "message"),
    [
        ("template", "++++\n+++_\n", "line 2: foreign symbol '_'"),
        ("template", "++++\n+-+-\n++xx\n", "line 3: foreign symbol 'x'"),
        ("code", "G = [[1,0,1,1],[0,1,1,2]]\nH = [[1,1,1,0],[0,1,2,1]]\n", "line 2: a second"),
        ("code", f"G\n{TETRACODE}H\n{TETRACODE}", "a second matrix"),
        ("code", f"{TETRACODE}\n{TETRACODE}", "2 blocks of 2 rows"),
        ("code", "1011 1011\n011 20112\n", "uneven groups"),
        ("code", f"over GF(2)\n{TETRACODE}", "names F2"),
        ("code", f"over GF(4)\n{TETRACODE}", "names F4"),
        ("code", f"over GF(5) or Integers mod 4\n{TETRACODE}", "names both"),
        ("group", "Group([ (1,2,3)(3,4) ])", "share a point"),
        ("group", "Group([ (1,2,3), (1,2)", "never closed"),
        ("group", "Group([ (1,2,3)^2 ])", "nothing is evaluated"),
        ("template", "1 2\n2 2\n", "a loop"),
        ("template", "p edge 4 4\ne 1 2\ne 2 3\n", "cut short"),
    ],
)
def test_refusals(read, option, text, message):
    with pytest.raises(InputError, match=message):
        read(option, text, k=3)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("1011 1011\n0112 0112\n", [[1, 0, 1, 1] * 2, [0, 1, 1, 2] * 2]),
        ("a,b,c,d,remark\n1,0,1,1,first\n0,1,1,2,\n", [[1, 0, 1, 1], [0, 1, 1, 2]]),
        ("G := Z(3)^0 * [[1,0,1,1],[0,1,1,2]];;", [[1, 0, 1, 1], [0, 1, 1, 2]]),
        ("[ [ Z(3)^0, 0\\\n*Z(3), Z(3), Z(3)^0 ] ]", [[1, 0, 2, 1]]),
    ],
)
def test_forms_of_codes(read, text, rows):
    assert read("code", text, k=3).table.tolist() == rows


@pytest.mark.parametrize(
    ("title", "m"),
    [("matrix over Integers mod 4:", 4), ("A code over GF(5)", 5), ("# modulo 7", 7), ("G", 3)],
)
def test_the_ring_that_a_file_names_is_used(read, cli, title, m):
    code = read("code", f"{title}\n1 1 1 1 0 0 0\n0 2 0 2 0 0 0\n", k=m)
    assert code.m == m
    ring = "Z4" if m == 4 else f"F{m}"
    assert f"a code over {ring} of length 7" in cli("run", "code=given", f"k={m}").stderr
    if m in (4, 5):
        with pytest.raises(InputError, match=f"modulo {m}, and not modulo m=3"):
            read("code", f"{title}\n1 1 1 1 0 0 0\n", k=3, m=3)


@pytest.mark.parametrize(("n", "m"), [(12, 3), (4, 4), (6, 5)])
def test_our_own_code_brings_its_ring(n, m):
    for code in solver.classify_codes(m, n):
        stated = state({"code": code, "k": m}).conditions[0]
        assert stated.m == m
        assert np.array_equal(stated.table, echelon(np.array(code.generator), m))


@pytest.mark.parametrize(
    "text",
    [
        "Group([ (1,2,3,4,5,6,7), (1,2,4)(3,6,5) ])",
        "Group([ (1,2,3,4,5,6,7), (1,2,4)\n  (3,6,5) ])",
        "G := PermutationGroup< 7 | (1,2,3,4,5,6,7), [2,4,6,1,3,5,7] >;",
        "Permutation group G acting on a set of cardinality 7\nOrder = 21 = 3 * 7\n"
        "    (1, 2, 3, 4, 5, 6, 7)\n    (1, 2, 4)(3, 6, 5)\n",
        "Permutation Group with generators [(1,2,3,4,5,6,7), (1,2,4)(3,6,5)]",
        "PermutationGroup([[(1,2,3,4,5,6,7)], [(1,2,4),(3,6,5)]])",
        "(0 1 2 3 4 5 6)\n(0 1 3)(2 5 4)\nlevel 1:  1 orbit; 0 fixed; index 7\n",
    ],
)
def test_groups_in_cycles(read, text):
    due = state({"group": FROBENIUS, "k": 4}).conditions[0]
    assert read("group", text, k=4).digest == due.digest


def test_a_negative_point_changes_a_sign(read):
    assert read("group", "Group((1,-1)(2,3))", n=4, k=3).table.tolist() == [[-1, 3, 2, 4]]


@pytest.mark.parametrize(
    "text",
    [
        "Cl\n",
        ":Cda\n",
        "0 1\n1 2\n2 3\n3 0\n",
        "[(1, 2), (2, 3), (3, 4), (1, 4)]",
        "p edge 4 4\ne 1 2\ne 2 3\ne 3 4\ne 1 4\n",
        "\nGraph 1, order 4.\n4 4\n0 1  0 3  1 2  2 3\n",
    ],
)
def test_graphs(read, text):
    assert read("template", text).table.tolist() == SQUARE


def test_each_graph_of_a_file_is_answered(cli, tmp_path):
    """K6, K3,3 and the square. An odd weight at order 2 mod 4 must be a sum of two squares."""
    (tmp_path / "graphs.g6").write_text("E~~w\nEFz_\nCl\n")
    listed = json.loads(cli("run", "template=graphs.g6", "out=all", "--json").stdout)
    assert listed["complete"] and [each["count"] for each in listed["graphs"]] == [1, 0, 1]
    assert solver.load(tmp_path / "all" / "graph-3").n == 4
    found = json.loads(cli("find", "template=graphs.g6", "--json").stdout)
    assert [each["exists"] for each in found["graphs"]] == [True, False, True]
    assert "several graphs" in cli("estimate", "template=graphs.g6").stderr


def test_a_changed_copy_is_refused(cli, tmp_path):
    (tmp_path / "mine.txt").write_text("++++00\n+-00**\n")
    assert cli("run", "template=mine.txt", "out=run").returncode == 0
    (tmp_path / "mine.txt").unlink()
    (copy,) = (tmp_path / "run").glob("given-*")
    kept = copy.read_text()
    for changed in kept.replace("+-00**", "+-00?*"), kept.replace("+-00**", "a title"):
        copy.write_text(changed)
        for words in ("run", "template=mine.txt", "out=run"), ("verify", "run"):
            done = cli(*words)
            assert done.returncode and "changed" in done.stderr + done.stdout


def test_a_bracket_in_a_comment_leaves_a_long_list_to_the_quick_reader(read, monkeypatch):
    sizes, slowly = [], rectangles.read_rows
    monkeypatch.setattr(
        rectangles, "read_rows", lambda text, *rest: sizes.append(len(text)) or slowly(text, *rest)
    )
    rows = "1 1 1 0\n0 1 -1 1\n" * (LONG // 8)
    assert len(read("candidates", "# from a [4, 2] code\n" + rows).table) == 2
    assert max(sizes) < len(rows) / 10


def test_the_time_limit_covers_the_reading(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(reading.TableReader, "condition", lambda *_: time.sleep(600))
    (tmp_path / "mine.txt").write_text("++++\n")
    for command in "run", "find":
        assert cli(command, "candidates=mine.txt", "timeout=0.2").returncode == 3


def test_a_notebook_may_start_with_an_attachment(tmp_path):
    picture = {"attachments": {"a.png": {"image/png": "A" * 5000}}, "cell_type": "markdown"}
    cells = [picture | {"source": []}, {"cell_type": "code", "source": ["W = [[1, 1], [1, -1]]"]}]
    (tmp_path / "mine.ipynb").write_text(json.dumps({"cells": cells, "nbformat": 4}))
    assert [W.tolist() for W in solver.read_matrices(tmp_path / "mine.ipynb")] == [
        [[1, 1], [1, -1]]
    ]
