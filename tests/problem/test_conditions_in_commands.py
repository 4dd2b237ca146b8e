"""A list under conditions, through every command; and the refusal of bad tables."""

import json
import shlex
from pathlib import Path

import filters
import numpy as np
import plain
import pytest
from solving import collected

import solver
from solver.problem.conditions import OPTIONS

MIXES = [
    *([option] for option in OPTIONS),
    ["code", "group", "automorphism"],
    ["candidates", "unbiased", "template"],
    ["template", "automorphism"],
    ["template", "structure"],
    ["code", "structure"],
    ["group", "structure", "automorphism"],
]


def write(name, table):
    Path(name).write_text("".join(" ".join(map(str, row)) + "\n" for row in table.tolist()))


@pytest.fixture(params=MIXES, ids="+".join)
def asked(cli, request):
    """The words of the question, its options, and the classes."""
    mix, random = request.param, np.random.default_rng(3)
    plain_options = {"structure": "symmetric", "automorphism": 3}
    shape = {name: value for name, value in plain_options.items() if name in mix}
    # In places, the whole graph of a mere group would have millions of clauses at order 8.
    whole = "cubes=false" in request.node.callspec.params.values()
    n = 6 if whole and {"group", "structure"} <= set(mix) else 8
    W = solver.classify(n, 4, jobs=1, **shape)[-1].matrix
    options = filters.near(W, [name for name in mix if name in OPTIONS], random) | shape
    words = [f"n={n}", "k=4"]
    for name, value in options.items():
        if name in OPTIONS:
            write(f"my {name}.txt", value)
        words.append(f"{name}=my {name}.txt" if name in OPTIONS else f"{name}={value}")
    result = solver.classify(n, 4, jobs=1, **options)
    assert result.count
    return words, options, result


def check_classes(done, options, expected):
    assert done.returncode == 0, done.stderr
    classes = json.loads(done.stdout)["classes"]
    assert np.array_equal([c["matrix"] for c in classes], expected.matrices)
    assert all(filters.meets(np.array(c["witness"]), 4, **options) for c in classes)


def test_the_searching_commands_take_the_conditions(cli, asked):
    words, options, expected = asked
    compared = cli("crosscheck", *words, "backends=sat,clique,cpsat", "jobs=1", "--json")
    assert json.loads(compared.stdout)["count"] == expected.count
    guessed = cli("estimate", *words, "sample=0.02")
    assert guessed.returncode == 0 and expected.name in guessed.stdout
    found = json.loads(cli("find", *words, "jobs=1", "--json").stdout)
    assert filters.meets(np.array(found["matrix"]), 4, **options)


@pytest.mark.parametrize(
    "cubes", ["cube_size=12", pytest.param("cubes=false", marks=pytest.mark.slow)]
)
def test_a_dump_is_collected_without_the_files(cli, asked, cubes):
    words, options, expected = asked
    assert cli("dump", *words, cubes, "out=d").returncode == 0
    for path in Path().glob("my *.txt"):
        path.unlink()
    Path("d", Path("d/pending.txt").read_text().split()[0]).unlink()
    assert cli("collect", "d").returncode == 3
    check_classes(collected(cli, "d"), options, expected)
    assert cli("verify", "d", "jobs=1").returncode == 0


def test_the_header_of_a_dump_makes_it_again(cli, monkeypatch, asked):
    done = cli("dump", *asked[0], "format=opb", "cube_size=30", "out=d", "--json")
    files = json.loads(done.stdout)["files"]
    monkeypatch.chdir("d")
    command = Path(files[0]).read_text().split("python -m solver ")[1].splitlines()[0]
    assert json.loads(cli(*shlex.split(command), "--json").stdout)["files"] == files


def test_a_folder_holds_the_data_and_says_what_it_lists(cli, asked):
    words, options, expected = asked
    stopped = cli("run", *words, "limit=1", "jobs=1", "out=d")
    assert stopped.returncode == 3 and cli("run", "8", "4", "out=d").returncode == 2
    for path in Path().glob("my *.txt"):
        path.unlink()
    again = cli("run", *words, "limit=1", "jobs=1", "out=d")
    assert again.returncode == 3 and "there is no 'my " in again.stderr
    command = shlex.split(stopped.stderr.split("to resume: python -m solver ")[1])
    check_classes(cli(*command, "--json"), options, expected)
    name = expected.name
    assert all(each.digest in name for each in expected.restriction.conditions)
    assert Path("d/classes.txt").read_text().startswith(f"# {name}")
    assert name in cli("verify", "d", "jobs=1").stdout.splitlines()[-1]
    assert cli("report", "d").returncode == 0 and name in Path("d/report.html").read_text()
    for done in cli("show", "d"), cli("tally", "d", "by=aut_order"):
        assert done.returncode == 0 and name in done.stdout + done.stderr
    assert cli("catalogue", "d", "out=new").returncode == 2
    data = json.loads(Path("d/classes.json").read_text())
    for option in *OPTIONS, "m":
        data.pop(option, None), data["settings"].pop(option, None)
    Path("d/classes.json").write_text(json.dumps(data))
    assert cli("verify", "d", "jobs=1").returncode == 1


def test_a_changed_file_is_noticed(cli):
    rows = plain.all_rows(8, 4)
    write("rows.txt", rows)
    words = "run", "candidates=rows.txt", "jobs=1", "out=d"
    assert cli(*words, "limit=1").returncode == 3
    write("rows.txt", rows[1:])
    assert "other settings" in cli(*words).stderr
    write("rows.txt", -rows[::-1])
    assert cli(*words).stdout.endswith("3 classes\n")
    (copy,) = Path("d").glob("given-*")
    copy.write_text("".join(copy.read_text().splitlines(True)[:-1]))
    done = cli("verify", "d", "jobs=1")
    assert done.returncode == 1 and "has been changed" in done.stdout


def test_an_empty_list_under_a_condition_does_not_answer_find(cli):
    write("rows.txt", plain.all_rows(8, 4)[:9])
    assert cli("run", "candidates=rows.txt", "jobs=1").stdout.endswith(": 0 classes\n")
    (folder,) = Path("results").iterdir()
    assert folder.name.startswith("w8-4-candidates-")
    assert json.loads(cli("find", "8", "4", "fresh=true", "jobs=1", "--json").stdout)["exists"]


HADAMARD = "++++\n+-+-\n++--\n+--+\n"


@pytest.mark.parametrize("command", ["run", "find", "estimate", "crosscheck", "dump out=d"])
@pytest.mark.parametrize(
    ("words", "text", "cause"),
    [
        ("candidates=f", "++00\n+-0\n", "line 2: ragged row"),
        ("candidates=f n=6", "++00\n", "the order is 6"),
        ("candidates=f", "++00\n+++0\n", "line 2: a row of weight 3"),
        ("candidates=f k=3", "++00\n", "the weight is 3"),
        ("code=f k=4", "1 1 1 0\n", "m=3 divides"),
        ("code=f k=4 m=2", "1 1 1 1\n", "give 3, 4, 5 or 7"),
        ("code=f", "1 1 1 0\n", "missing k"),
        ("n=4 k=4 m=4", "", "add code="),
        ("unbiased=f", "++\n+-\n", "a square"),
        ("unbiased=f", "++++\n++++\n", "not square"),
        ("group=f k=2", "2 1 3 4\n1 1 3 4\n", "line 2: no signed permutation"),
        ("template=f n=6", HADAMARD, "the order is 6"),
        ("template=f", HADAMARD + "++++\n", "line 5: more than 4 rows"),
        ("template=f k=4", "++++\n+-x?\n", "line 2: foreign symbol"),
        ("template=f", "++++\n????\n+++-\n", "line 3: rows 1 and 3 are not orthogonal"),
        ("template=absent k=4", "", "absent"),
        ("template=f cover=F3", HADAMARD, "cover"),
    ],
)
def test_a_bad_table_gets_its_cause_and_leaves_nothing(cli, command, words, text, cause):
    Path("f").write_text(text)
    done = cli(*command.split(), *words.split())
    assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr
    assert [path.name for path in Path().iterdir()] == ["f"]


@pytest.mark.parametrize("command", ["run", "find", "dump out=d"])
@pytest.mark.parametrize(
    ("option", "table"), [("code", np.eye(32, dtype=int)), ("group", np.arange(1, 33)[None])]
)
def test_too_many_candidates_are_refused_with_their_number(cli, command, option, table):
    write("f", table)
    done = cli(*command.split(), f"{option}=f", "k=18")
    assert done.returncode == 2 and "e+13 rows" in done.stderr


@pytest.mark.slow
def test_a_template_that_leaves_too_much_open_is_told_its_estimate(cli):
    Path("f").write_text("+" * 16 + "0" * 16)
    done = cli("run", "template=f")
    assert done.returncode == 2 and "core-hours" in done.stderr
