"""`tally`, `show` and `report` on a user's matrices; witnesses; and a damaged cache."""

import json
from pathlib import Path

import numpy as np
import plain
import pytest

import solver

BY = "by=aut_order,self_transpose,rank3,smith,blocks,id"


def save(name, matrices):
    Path(name).write_bytes(solver.render(list(matrices), "signs"))


def answer(cli, *words):
    done = cli(*words, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_a_file_is_tallied_as_the_list_of_its_classes(cli):
    listed = solver.catalogued(12, 6).matrices
    save("mine.txt", (plain.scrambled(W, i) for i, W in enumerate([*listed[::-1], *listed[:3]])))
    own = answer(cli, "tally", "mine.txt", BY)
    assert own["rows"] == answer(cli, "tally", "n=12", "k=6", BY)["rows"]
    assert (own["file"], own["total"]) == ("mine.txt", 8)
    notes = cli("tally", "mine.txt").stderr
    assert "11 matrices lie in 8 classes" in notes and "W(12,6) in mine.txt: 8 classes" in notes


def test_a_few_classes_are_not_called_the_whole_list(cli):
    save("<b>.txt", mine := [plain.scrambled(W, 5) for W in solver.catalogued(12, 6).matrices[:3]])
    rows = answer(cli, "tally", "<b>.txt", "by=aut_order")["rows"]
    assert rows == [{"aut_order": 384, "count": 2}, {"aut_order": 480, "count": 1}]
    shown = answer(cli, "show", "<b>.txt", "where=aut_order = 384")
    assert shown["numbers"] == [1, 2] and np.array_equal(shown["matrices"], mine[1:])
    assert cli("report", "<b>.txt").stdout == "<b>.txt.html\n"
    assert "<title>W(12,6) in &lt;b&gt;.txt: 3 classes<" in Path("<b>.txt.html").read_text()


def test_a_structure_makes_them_the_classes_under_congruence(cli):
    listed = solver.catalogued(12, 6, structure="symmetric")
    save("mine.txt", listed.matrices)
    own = answer(cli, "tally", "mine.txt", "structure=symmetric", BY)
    assert own["rows"] == answer(cli, "tally", "12", "6", "structure=symmetric", BY)["rows"]
    assert answer(cli, "tally", "mine.txt")["total"] < own["total"] == listed.count


@pytest.mark.parametrize(
    ("cases", "words", "cause"),
    [
        ([(4, 3), (4, 4)], [], "matrix 2 is a W(4,4)"),
        ([(12, 6)], ["structure=skew"], "matrix 1 is no skew W(12,6)"),
        ([(68, 68)], [], "orders up to 64"),
    ],
)
def test_a_file_that_is_no_list_is_refused(cli, cases, words, cause):
    save("mine.txt", (plain.scrambled(solver.find(*case).matrix, 1) for case in cases))
    done = cli("tally", "mine.txt", *words)
    assert done.returncode == 2 and cause in done.stderr


def test_show_gives_the_witnesses_and_says_when_it_does_not(cli):
    rows = plain.scrambled(solver.catalogued(12, 6)[3].matrix, 3)[:2]
    result = solver.classify(template=rows, out="run", jobs=1)
    shown = answer(cli, "show", "run", "witness=true")
    assert len(shown["matrices"]) == result.count > 1 and shown["witness"]
    assert (np.array(shown["matrices"])[:, :2] == rows).all()
    assert list(map(solver.class_id, shown["matrices"])) == list(map(solver.class_id, result))
    chosen = cli("show", "run", "class=2", "witness=true")
    assert np.array_equal(solver.parse_matrices(chosen.stdout), [result[1].witness])
    assert "need not meet" not in chosen.stderr
    assert "witness=true" in cli("show", "run").stderr
    assert cli("report", "run").returncode == 0
    for name in "classes.txt", "report.html":
        assert "need not meet the conditions" in Path("run", name).read_text()
    refused = cli("show", "n=12", "k=6", "witness=true")
    assert refused.returncode == 2 and "conditions" in refused.stderr


@pytest.mark.parametrize("name", ["rank3", "id"])  # one file is compressed, and one is not
def test_a_flipped_bit_in_the_cache_changes_no_value(tmp_path, monkeypatch, name):
    from solver.classes.columns import _Kept

    monkeypatch.setenv("WEIGHING_SOLVER_CACHE", str(tmp_path))
    listed = solver.catalogued(16, 9)
    due = listed.table(name, jobs=1)
    (path,) = tmp_path.rglob("*.npz")
    sound, whole, taken = path.read_bytes(), _Kept(path, np.zeros(704, bool)), 0
    whole.load()
    assert whole.known.all()
    edges = {*range(300), *range(len(sound) - 150, len(sound)), *range(0, len(sound), 37)}
    for at in sorted(edges & {*range(len(sound))}):
        path.write_bytes(sound[:at] + bytes([sound[at] ^ 1 << at % 8]) + sound[at + 1 :])
        (kept := _Kept(path, np.zeros(704, bool))).load()
        assert not kept.known.any() or np.array_equal(kept.values, whole.values)
        taken += kept.known.any()
    assert taken < len(edges) / 2
    path.write_bytes(sound[:-400] + bytes([sound[-400] ^ 4]) + sound[-399:])
    assert listed.table(name, jobs=1).equals(due)
