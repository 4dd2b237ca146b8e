"""No `out=` replaces a file that the command reads, or one that a saved run needs."""

import os
from pathlib import Path

import pytest

import solver

WRITERS = [
    "find n=4 k=3",
    "show n=4 k=3",
    "tally n=4 k=3",
    "report n=4 k=3",
    "convert W12,6 format=gap",
    "dedupe W12,6",
    "build paper W12,6",
]


@pytest.mark.parametrize("alias", ["mine.html", "./link.html", "twin.html"])
@pytest.mark.parametrize(
    "words",
    [
        *(f"find {option}=mine.html" for option in ("template", "candidates", "unbiased")),
        "find k=4 m=4 code=mine.html",
        "find k=4 group=mine.html",
        "run template=mine.html",
        "dump template=mine.html",
        "build sum W12,6 mine.html",
        *(f"{command} mine.html" for command in ("show", "tally", "report", "dedupe")),
    ],
)
def test_an_input_is_never_overwritten(cli, words, alias):
    Path("mine.html").write_text(text := "++++\n++--\n+-+-\n+--+\n")
    Path("link.html").symlink_to("mine.html")
    os.link("mine.html", "twin.html")
    done = cli(*words.split(), f"out={alias}")
    assert done.returncode == 2 and "is also an input" in done.stderr
    assert Path("mine.html").read_text() == text


@pytest.mark.parametrize("words", WRITERS)
def test_no_file_of_a_run_is_overwritten(cli, words):
    solver.classify(4, 4, template=["++++"], out="run", jobs=1)
    before = {path: path.read_bytes() for path in Path("run").glob("[!.]*")}
    assert any(path.name.startswith("given-") for path in before)
    for path in before:
        done = cli(*words.split(), f"out={path}")
        assert done.returncode == 2 and "belongs to a saved list" in done.stderr
    assert before == {path: path.read_bytes() for path in before}
    assert "is a folder" in cli(*words.split(), "out=run").stderr
    assert cli(*words.split(), "out=run/mine.html").returncode == 0
