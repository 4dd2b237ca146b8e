"""`find`: afresh beside the classifying search, and its Hadamard orders beside SageMath's."""

import statistics
import sys
from collections.abc import Iterator

from benchmarks.bench import Bench
from benchmarks.measure import Measurement, once, show, solver, timed
from solver.construct import shipped
from solver.construct.cases import PLAIN, SKEW, Case
from solver.construct.planning import Planner
from solver.problem.existence import obstruction

_CASES = [
    (18, 9, "skew"),
    *((n, k, "symmetric") for n, k in [(19, 9), (21, 9), (22, 16), (28, 25), (30, 17), (35, 25)]),
    *((n, k, None) for n, k in [(23, 16), (27, 16), (29, 16), (92, 92)]),
]
_SEEDS = 5
# How many orders SageMath lacks, as its module hadamard_matrix lists them (passagemath 10.8).
_FAMILIES = [("Hadamard", 1200, PLAIN, 4), ("skew Hadamard", 1000, SKEW, 25)]
_LARGE = 3584, 10944, 11008, 13696, 32768
_FIRST_CLASS = """
import sys, solver
try:
    print(len(solver.classify(*map(int, sys.argv[1:]), backend="clique", limit=1).classes))
except solver.SolverError:
    print(0)
"""


def _seconds(*words: object) -> float:
    sample = once(solver("find", *words, "fresh=true", "timeout=1h"))
    assert sample
    return sample.seconds


def _summary(times: list[float]) -> str:
    return f"{statistics.median(times):.2g} ({min(times):.2g}–{max(times):.2g})"


def _rows(bench: Bench) -> Iterator[list[object]]:
    for n, k, structure in _CASES:
        words = [n, k, *([f"structure={structure}"] if structure else [])]
        times = [_seconds(*words, f"seed={seed}") for seed in range(_SEEDS)]
        peer = timed([sys.executable, "-c", _FIRST_CLASS, n, k], limit=bench.limit, budget=1)
        refused = peer.samples and not peer.samples[0].json()
        yield [f"{structure or ''} W({n},{k})", _summary(times), "refused" if refused else peer]
    cases = [(n, k) for n in range(1, 33) for k in range(1, n + 1) if not obstruction(n, k)]
    times = [_seconds(n, k) for n, k in cases]
    quick = sum(seconds < 1 for seconds in times)
    yield [f"all {len(cases)} to order 32; {quick} take under 1 s", _summary(times), ""]


def _written(bench: Bench, case: Case) -> Measurement:
    path = bench.scratch / "found.npy"
    structure = ["structure=skew"] * (case.kind == SKEW)
    sample = once(solver("find", case.n, case.k, *structure, f"out={path}"))
    assert sample
    path.unlink()
    return sample


def _coverage(bench: Bench) -> Iterator[list[object]]:
    planner = Planner(shipped.recipe)
    for name, last, kind, sage in _FAMILIES:
        cases = [Case(n, n - (kind == SKEW), kind) for n in range(4, last + 1, 4)]
        samples = [_written(bench, case) for case in cases if planner.plan(case)]
        yield [
            f"{name}, the {len(cases)} multiples of 4 to {last}",
            len(samples),
            len(cases) - sage,
            _summary([sample.seconds for sample in samples]),
            f"{max(sample.megabytes for sample in samples):.0f}",
        ]
    for n in _LARGE:
        sample = _written(bench, Case(n, n))
        yield [f"Hadamard, order {n}", 1, "", f"{sample.seconds:.2g}", f"{sample.megabytes:.0f}"]


def coverage(bench: Bench) -> None:
    headings = ["orders", "built", "by SageMath", "seconds", "peak MB"]
    show("Hadamard matrices by `find`, written as .npy", headings, _coverage(bench))


def finding(bench: Bench) -> None:
    headings = ["case", "`find`", "any W(n,k) by `classify`, `limit=1`"]
    show("Finding one matrix, seconds", headings, _rows(bench))
