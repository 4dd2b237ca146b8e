"""`plan`, `run plan= part=` and `collect`."""

import json
import os
import random
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from watching import query, wait_for

import solver
from solver.catalogue.store import digest_and_body, read_header
from solver.parts import searching
from solver.parts.dividing import deal
from solver.parts.joining import extrapolate, spans

ROOT = Path(__file__).parents[2]


def run_parts(folder, numbers):
    for number in numbers:
        done = solver.classify(plan=folder, part=number, jobs=1)
        assert done.complete and done.count is None


@pytest.mark.parametrize(
    "options",
    [
        {"n": 16, "k": 9},
        {"n": 16, "k": 10, "cover": "tetrads", "backend": "clique"},
        {"n": 14, "k": 8, "cover": "supports", "rules": False},
        {"n": 12, "k": 6, "symmetry": "lex"},
        {"n": 12, "k": 6, "backend": "cpsat"},
        {"n": 14, "k": 8, "structure": "symmetric", "cover": "patterns"},
        {"n": 14, "k": 8, "structure": "symmetric", "cover": "derived"},
        {"n": 14, "k": 8, "automorphism": 3},
        {"k": 6, "template": np.array([[1] * 6 + [0] * 6])},
        {"n": 15, "k": 8},
    ],
    ids=lambda options: "-".join(f"{value}"[:9] for value in options.values()),
)
def test_the_parts_give_the_list_of_one_run(tmp_path, options):
    assert solver.plan(parts=5, out=tmp_path, **options).parts == 5
    run_parts(tmp_path, [4, 1, 5, 3, 2, 4])
    joined, whole = solver.collect(tmp_path, jobs=1), solver.classify(**options)
    assert (joined.missing, joined.count) == ([], whole.count)
    saved = solver.load(tmp_path)
    assert np.array_equal(saved.matrices, whole.matrices)
    assert [c.transpose for c in saved] == [c.transpose for c in whole]
    assert solver.verify(tmp_path, jobs=1).ok


@pytest.mark.parametrize("parts", [1, 7, 90])
def test_the_parts_give_the_count(tmp_path, parts):
    options = {"by": "rank3", "keep": "aut_order > 30", "backend": "clique"}
    solver.plan(15, 9, parts=parts, count=True, out=tmp_path, **options)
    run_parts(tmp_path, range(1, parts + 1))
    joined, whole = (
        solver.collect(tmp_path).result.fields(),
        solver.count(15, 9, **options).fields(),
    )
    assert joined["count"] == 37 and joined | {"statistics": 0} == whole | {"statistics": 0}
    assert sorted(os.listdir(tmp_path / "parts")) == sorted(f"{i + 1}.json" for i in range(parts))
    assert solver.verify(tmp_path, jobs=1).ok


@pytest.fixture(params=["count=true", "count=false"])
def planned(cli, request):
    assert cli("plan", 16, 9, "backend=clique", "parts=6", request.param, "out=p").returncode == 0
    return request.param


def test_a_part_needs_only_a_copy_and_writes_only_its_own_files(cli, planned):
    before = {path: path.read_bytes() for path in Path("p").iterdir()}
    for number in range(1, 7):
        shutil.copytree("p", copy := Path(f"copy {number}"), ignore=lambda *_: ["parts"])
        done = cli("run", f"plan={copy}", f"part={number}", "--json")
        assert done.returncode == 0 and json.loads(done.stdout)["complete"]
        assert all((copy / path.name).read_bytes() == data for path, data in before.items())
        assert {path.stem for path in (copy / "parts").iterdir()} == {str(number)}
        shutil.copytree(copy / "parts", "p/parts", dirs_exist_ok=True)
    said = json.loads(cli("collect", "p", "--json").stdout)
    assert (said["complete"], said["count"], said["missing"]) == (True, 704, [])


def test_collect_names_the_parts_that_are_missing_damaged_or_foreign(cli, planned):
    cli("plan", 16, 9, "backend=clique", "parts=5", planned, "out=other")
    run_parts("other", [3])
    run_parts("p", [1, 2, 4, 6])
    shutil.copytree("other/parts", "p/parts", dirs_exist_ok=True)
    shutil.copy("p/parts/6.json", "p/parts/4.json")
    text = Path("p/parts/2.json").read_text()
    Path("p/parts/2.json").write_text(text.replace('"cubes": ', '"cubes": 1'))
    done = cli("collect", "p", "--json")
    said = json.loads(done.stdout)
    assert (done.returncode, said["complete"], said["count"]) == (3, False, None)
    assert said["missing"] == [2, 3, 4, 5] and "not done: 2-5" in done.stderr
    assert all(why in done.stderr for why in ("damaged", "another plan", "result of part 6"))
    assert "INCOMPLETE" in cli("collect", "p").stdout and not [*Path("p").glob("c*.json")]
    assert cli("verify", "p").returncode == 3
    run_parts("p", said["missing"])
    assert cli("collect", "p").stdout.endswith("W(16,9): 704 classes\n")
    assert len([*Path("p/parts").glob("earlier/*/*.json")]) == 2


@pytest.mark.parametrize("planned", ["count=false"], indirect=True)
def test_a_shortened_file_of_classes_is_noticed(cli, planned):
    run_parts("p", range(1, 7))
    path = Path("p/parts/3.classes")
    path.write_bytes(path.read_bytes()[: -16 * 8])
    assert solver.collect("p").missing == [3]
    assert cli("collect", "p", "estimate=true").returncode == 2


def test_a_damaged_plan_is_refused(cli, planned):
    text = Path("p/parts.jsonl").read_text()
    Path("p/parts.jsonl").write_text(text.replace("\n", "\r\n"))
    assert cli("run", "plan=p", "part=1").returncode == 0
    Path("p/parts.jsonl").write_text(text.replace("],0,", "],1,"))
    assert "missing or damaged" in cli("run", "plan=p", "part=2").stderr
    Path("p/plan.json").write_text(Path("p/plan.json").read_text().replace('"k": 9', '"k": 6'))
    assert all(cli(*w).returncode == 2 for w in (("collect", "p"), ("run", "plan=p", "part=3")))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run plan=p", "go together"),
        ("run part=1", "go together"),
        ("run plan=p part=7", "from 1 to 6"),
        ("run plan=p part=0", "from 1"),
        ("run plan=p part=1 backend=cpsat", "leave backend= out"),
        ("run 16 9 plan=p part=1", "leave k= out"),
        ("run plan=nowhere part=1", "that `plan` wrote"),
        ("plan 12 6 parts=0", "from 1"),
        ("plan 12 6 parts=10000000", "limit"),
        ("plan 12 6 parts=2 by=rank3", "count=true"),
        ("plan 12 6", "missing"),
    ],
)
@pytest.mark.parametrize("planned", ["count=true"], indirect=True)
def test_refusals(cli, planned, words, message):
    done = cli(*words.split())
    assert done.returncode == 2 and message in done.stderr


def test_planning_again_loses_no_work(cli, planned):
    run_parts("p", [1])
    words = "plan", 16, 9, "backend=clique", planned, "out=p"
    assert cli(*words, "parts=6").returncode == 0 and solver.collect("p").missing == [2, 3, 4, 5, 6]
    assert "parts=6" in cli(*words, "parts=7").stderr
    assert cli(*words, "parts=7", "restart=true").returncode == 0
    assert solver.collect("p/earlier/files").missing == [2, 3, 4, 5, 6]


def test_a_plan_of_another_splitting_is_not_searched(cli, planned, monkeypatch):
    monkeypatch.setattr(searching, "SPLITTING", searching.SPLITTING + 1)
    done = cli("run", "plan=p", "part=1")
    assert done.returncode == 2 and "splits cubes otherwise" in done.stderr


@pytest.mark.parametrize("count", [True, False])
def test_a_killed_part_resumes(start, tmp_path, count):
    solver.plan(17, 9, parts=1, count=count, out=tmp_path / "p")
    process = start("run", "plan=p", "part=1", "jobs=1")
    wait_for(lambda: query(tmp_path / "p/parts/1", "SELECT 1 FROM classes"))
    process.kill()
    process.wait()
    assert solver.collect(tmp_path / "p").missing == [1]
    assert "resuming" in start("run", "plan=p", "part=1").communicate()[1]
    assert solver.collect(tmp_path / "p").count == 2360


def test_the_estimate_is_no_count_and_its_range_holds_the_count(cli):
    cli("plan", 18, 9, "backend=clique", "parts=40", "count=true", "out=p")
    assert "estimate" not in json.loads(cli("collect", "p", "estimate=true", "--json").stdout)
    run_parts("p", range(1, 13))
    done = cli("collect", "p", "estimate=true", "--json")
    said = json.loads(done.stdout)
    assert (done.returncode, said["count"], said["missing"]) == (3, None, [*range(13, 41)])
    assert 11891 / 2 < said["low"] < 11891 < said["high"] < 11891 * 2
    assert "extrapolation" in cli("collect", "p", "estimate=true").stdout


def test_the_range_holds_the_sum_about_as_often_as_it_claims():
    chance = random.Random(0)
    values = [chance.gammavariate(8, 1) for _ in range(100)]
    guesses = [extrapolate(chance.sample(values, 10), 100) for _ in range(500)]
    assert 480 < sum(low <= sum(values) <= high for _, low, high in guesses) < 500
    assert extrapolate([3.0], 100) == (300, 3, None)


@given(st.lists(st.floats(0.01, 1), max_size=60), st.integers(1, 9))
def test_dealing_uses_each_once_and_is_even(weights, hands):
    dealt = deal(weights, hands)
    loads = [sum(weights[i] for i in hand) for hand in dealt]
    assert sorted(i for hand in dealt for i in hand) == [*range(len(weights))]
    assert max(loads) - min(loads) <= max(weights, default=0) + 1e-9


@given(st.sets(st.integers(1, 30), min_size=1))
def test_spans(numbers):
    pairs = (list(map(int, word.split("-"))) for word in spans(sorted(numbers)).split(","))
    assert [i for pair in pairs for i in range(pair[0], pair[-1] + 1)] == sorted(numbers)


def test_few_graphs_still_give_even_parts(tmp_path):
    solver.plan(17, 9, parts=12, out=tmp_path, count=True, backend="clique", cube_size=150)
    results = [solver.classify(plan=tmp_path, part=i + 1, jobs=1) for i in range(12)]
    cubes = [each.statistics["cubes"] for each in results]
    assert max(cubes) < 1.6 * np.mean(cubes)


def test_the_array_script_of_the_manual(tmp_path):
    """SLURM itself only sets the number of the task, and runs the script for each."""
    page = (ROOT / "docs/counting.md").read_text("utf-8").partition("## On a cluster")[2]
    first, script, last = re.findall(r"(?s)```sh\n(.*?)```", page)[:3]
    place = {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "PYTHONPATH": str(ROOT)}

    def shell(text, **variables):
        text = re.sub(r"(?m)^sbatch .*", "", text)
        options = {"cwd": tmp_path, "env": os.environ | place | variables, "text": True}
        return subprocess.check_output(["bash", "-e", "-c", text], **options)

    shell(first)
    for number in range(1, 1 + int(re.search(r"--array=1-(\d+)", script)[1])):
        shell(script, SLURM_ARRAY_TASK_ID=str(number), SLURM_CPUS_PER_TASK="1")
    assert shell(last).count("W(17,9): 2360 classes") == 2


@pytest.mark.slow
def test_fifty_parts_in_random_order_with_random_kills(start, tmp_path):
    solver.plan(20, 14, parts=50, out=tmp_path / "p", backend="clique")
    chance, kills = random.Random(0), 0
    for number in chance.sample(range(1, 51), 50):
        while chance.random() < 0.4:
            process = start("run", "plan=p", f"part={number}")
            time.sleep(chance.uniform(0.2, 1.2))
            process.kill()
            kills += process.wait() != 0
        assert start("run", "plan=p", f"part={number}").wait() == 0
    joined = solver.collect(tmp_path / "p", list=False)
    assert kills > 10 and digest_and_body(joined.result)[0] == read_header(20, 14)["sha256"]
