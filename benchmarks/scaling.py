"""Long runs: a second core, the journal's cost, `estimate`, and lists of millions."""

import shutil
from collections.abc import Iterator
from itertools import starmap
from typing import Any

from benchmarks.bench import Bench, Case
from benchmarks.measure import Measurement, Timing, once, show, solver, timed
from benchmarks.search import name
from solver.runs import results

CASE = 18, 9
_BUDGET = 60


def _fresh(bench: Bench, case: Case, *options: str, cores: int = 1) -> tuple[Measurement, Any]:
    """A whole process that runs into an empty folder, and its result but for the list."""
    shutil.rmtree(folder := bench.folder(case), ignore_errors=True)
    sample = once(solver("run", *bench.words(case), *options, f"out={folder}"), cores)
    assert sample
    return sample, results.claims(folder / "classes.json")


def parallel(bench: Bench) -> None:
    def row(case: Case, backend: str) -> list[object]:
        runs = [_fresh(bench, case, f"backend={backend}", cores=cores) for cores in (1, 2) * 3]
        one, two = (Timing([sample for sample, _ in runs[first::2]]) for first in (0, 1))
        spent = [result["statistics"] for _, result in runs]
        journal = max(s["journal_seconds"] / s["seconds"] for s in spent)
        memory = max(one.megabytes, two.megabytes)
        ratio = f"{one.median / two.median:.2f}"
        return [f"{name(case)}, {backend}", one, two, ratio, f"{journal:.1%}", f"{memory:.0f}"]

    headings = ["", "one job", "two jobs", "speed-up", "in the journal, at most", "peak MB"]
    show("Two cores, seconds", headings, starmap(row, [(CASE, "sat"), ((19, 9), "clique")]))


def long_lists(bench: Bench) -> None:
    def row(case: Case) -> list[object]:
        run, result = _fresh(bench, case, "backend=clique", "list=false", cores=2)
        count, folder = result["count"], bench.folder(case)
        disk = sum(path.stat().st_size for path in folder.iterdir()) / 1e6
        shown = timed(solver("show", folder, f"class={count}"), budget=2)
        figures = run.wall, 1e6 * run.wall / count, run.megabytes, disk
        return [name(case), count, *(f"{figure:.0f}" for figure in figures), shown]

    headings = ["", "classes", "seconds", "µs a class", "peak MB", "MB on disk", "`show`, seconds"]
    show("Long lists, with `clique` on two cores", headings, map(row, [(19, 9), (20, 9)]))


def verifying(bench: Bench) -> None:
    def row(case: Case, repeats: int) -> list[object]:
        run = Timing([_fresh(bench, case, "backend=clique")[0] for _ in range(repeats)])
        check = timed(solver("verify", bench.folder(case)), budget=10)
        ratio = f"{check.median / run.median:.2f}"
        return [name(case), run, check, ratio, f"{run.megabytes:.0f}", f"{check.megabytes:.0f}"]

    headings = ["", "`run`", "`verify`", "ratio", "MB for `run`", "MB for `verify`"]
    show("`verify` on one core, seconds", headings, starmap(row, [(CASE, 5), ((19, 9), 1)]))


def estimates(bench: Bench) -> None:
    def rows() -> Iterator[list[object]]:
        for case in (17, 9), CASE:
            probe = timed(solver("estimate", *bench.words(case), "--json"), budget=5)
            guess = probe.samples[0].json()
            predicted = f"{guess['seconds']:.3g} ({guess['low']:.3g}–{guess['high']:.3g})"
            yield [name(case), predicted, bench.run(case, budget=_BUDGET), probe]

    show("Estimates, seconds", ["", "predicted", "measured", "time to predict"], rows())
