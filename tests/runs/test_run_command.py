import json
import shlex
from pathlib import Path

import numpy as np
import pytest

import solver
from solver.classes import listing
from solver.classes.labeller import Classes
from solver.cli.main import COMMANDS
from solver.matrices.canonical import class_keys
from solver.runs import results
from solver.search.clique import CliqueBackend


def test_the_main_job(start, tmp_path):
    process = start("run", "n=14", "k=8")
    out, err = process.communicate()
    assert process.returncode == 0
    assert out.splitlines()[-1] == "W(14,8): 66 classes"
    assert len(out.splitlines()) == 68
    assert "cover Z4" in err
    assert "\x1b" not in err
    folder = tmp_path / "results" / "w14-8"
    assert results.load(folder).count == 66
    assert (folder / "classes.txt").read_text().count("# class ") == 66


def test_json_is_what_is_saved_and_what_python_gets(cli):
    done = cli("run", "--n", 12, "--k=6", "--json", "out=here")
    printed, result = json.loads(done.stdout), solver.classify(12, 6)
    assert printed == json.loads(Path("here/classes.json").read_text())
    assert [printed[key] for key in ("n", "k", "complete", "count")] == [12, 6, True, 8]
    assert printed["classes"] == [
        {
            "matrix": c.matrix.tolist(),
            "aut_order": c.aut_order,
            "transpose": c.transpose,
            "blocks": list(c.blocks),
        }
        for c in result.classes
    ]


def test_run_saves_in_another_form(cli):
    assert cli("run", "n=12", "k=6", "format=gap", "out=.").returncode == 0
    (saved,) = Path().glob("matrices.*")
    assert json.loads(cli("dedupe", saved, "--json").stdout)["count"] == 8


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "no command"),
        ("rum n=4 k=2", "did you mean 'run'"),
        ("run n=14", "--k"),
        ("run n=14 k=8 bakend=sat", "did you mean 'backend'"),
        ("run n=14 k=eight", "not an integer"),
        ("run n=14.0 k=8", "not an integer"),
        ("run n=14 k=", "not an integer"),
        ("run n=14 k=8 k=9", "twice"),
        ("run n=14 k=8 extra", "extra"),
        ("run n=14 k=0", "at least 1"),
        ("run n=-2 k=1", "at least 1"),
        ("run n=65 k=4", "at most 64"),
        ("run n=14 k=8 cover=F3", "divisible by 3"),
        ("run n=14 k=7 cover=F3", "divisible by 3"),
        ("run n=14 k=8 cover=F11", "unknown cover"),
        ("run n=14 k=8 backend=magic", "unknown backend"),
        ("run n=14 k=8 engine=kissat", "unknown engine"),
        ("run n=14 k=8 backend=clique engine=minicard", "engine="),
        ("run n=14 k=8 backend=external", "command="),
        ("run n=14 k=8 symmetry=some", "unknown symmetry"),
        ("run n=14 k=8 jobs=0", "jobs=0"),
        ("run n=14 k=8 limit=0", "limit=0"),
        ("run n=14 k=8 timeout=nan", "seconds"),
        ("crosscheck n=14 k=8 backends=sat", "nothing to compare"),
        ("crosscheck n=14 k=8 covers=Z4,F5", "divisible by 5"),
    ],
)
def test_bad_input_is_named_and_leaves_nothing(cli, words, cause):
    done = cli(*words.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("arguments", [(14.0, 8), ("14", 8), (14, True), (14, 0), (65, 1)])
def test_python_refuses_bad_arguments(arguments):
    with pytest.raises(solver.InputError):
        solver.classify(*arguments)


def test_python_takes_numpy_integers_and_saves_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert str(solver.classify(np.int64(8), np.int8(4))) == "W(8,4): 3 classes"
    assert list(tmp_path.iterdir()) == []


def test_a_folder_that_cannot_be_made_is_named(cli):
    Path("file").write_text("mine")
    done = cli("run", "n=4", "k=2", "out=file")
    assert done.returncode == 2
    assert "cannot write to file" in done.stderr
    assert Path("file").read_text() == "mine"


@pytest.mark.parametrize("command", COMMANDS)
def test_help_shows_an_example(cli, command):
    done = cli(command, "--help")
    assert done.returncode == 0
    assert f"python -m solver {command}" in done.stdout.partition("example:")[2]


@pytest.mark.parametrize("backend", ["sat", "cpsat", "clique"])
def test_limit_stops_early_and_says_so(cli, backend):
    done = cli("run", "n=17", "k=9", "limit=3", f"backend={backend}", "--json")
    answer = json.loads(done.stdout)
    assert done.returncode == 3
    assert (answer["complete"], answer["count"], len(answer["classes"])) == (False, None, 3)


def test_a_limit_that_is_not_reached_leaves_the_run_complete():
    assert solver.classify(12, 6, limit=9).count == 8


@pytest.mark.parametrize("limit", [30, 36, 37])
def test_a_limit_that_the_last_job_reaches_still_holds(limit, tmp_path):
    result = solver.classify(15, 9, limit=limit, out=tmp_path)
    assert (result.complete, len(result.classes)) == (False, limit)
    assert solver.classify(15, 9, out=tmp_path).count == 37


def test_the_printed_command_resumes(cli):
    stopped = cli("run", "n=15", "k=9", "limit=2", "backend=clique", "out=it's $HOME; here")
    assert "INCOMPLETE" in stopped.stdout.splitlines()[-1]
    command = stopped.stderr.partition("to resume: python -m solver ")[2]
    resumed = cli(*shlex.split(command))
    assert "resuming from it's $HOME; here" in resumed.stderr
    assert resumed.stdout.endswith("W(15,9): 37 classes\n")


def test_a_finished_result_is_replaced_only_by_a_complete_one(cli):
    cli("run", "n=15", "k=9", "out=.")
    before = Path("classes.json").read_bytes(), Path("classes.txt").read_bytes()
    assert cli("run", "n=15", "k=9", "out=.", "limit=1").returncode == 3
    assert (Path("classes.json").read_bytes(), Path("classes.txt").read_bytes()) == before
    assert not results.load("partial.json").complete
    assert cli("run", "n=15", "k=9", "out=.").returncode == 0
    assert Path("classes.txt").read_bytes() == before[1]
    assert not Path("partial.json").exists()


def test_a_false_solution_is_never_reported(monkeypatch):
    def lie(self, cube, lex, found, effort):
        found(np.concatenate([cube.chosen, cube.candidates[: cube.missing]])[None])

    monkeypatch.setattr(CliqueBackend, "solve", lie)
    with pytest.raises(solver.IncompleteError, match="not a weighing matrix"):
        solver.classify(12, 6, backend="clique")


def test_a_list_without_a_transpose_is_never_complete():
    result = solver.classify(12, 6)
    lone = next(c for i, c in enumerate(result.classes) if c.transpose != i)
    with pytest.raises(solver.IncompleteError, match="transposition"):
        listing.list_classes(
            result.problem, Classes(set(class_keys(lone.matrix[None]))), complete=True
        )


def test_estimate_predicts_the_number_of_cubes(cli):
    guess = json.loads(
        cli("estimate", "n=17", "k=9", "backend=clique", "sample=1", "--json").stdout
    )
    cubes = solver.classify(17, 9, backend="clique").statistics["cubes"]
    assert cubes / 3 < guess["cubes"] < cubes * 3
    assert 0 < guess["low"] < guess["seconds"] < guess["high"]
