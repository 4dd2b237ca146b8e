"""Cases that take too long to run here: estimates, and a fixed sample of the parts of W(20,11)."""

from typing import Any

from benchmarks.bench import Bench
from benchmarks.measure import once, show, solver
from solver.work.progress import duration

CASES = {
    **{f"W({n},{k})": (n, k) for n, k in [(20, 10), (24, 9), (22, 10)]},
    **{f"BH({n},{q})": (n, n, f"q={q}") for n, q in [(21, 3), (16, 4), (14, 6)]},
}
PARTS, SAMPLE = 128, (1, 2, 3)


def _answer(*words: object) -> Any:
    measured = once(solver(*words, "--json"), accepted=(0, 3))
    assert measured
    return measured.json()


def _times(middle: float, low: float, high: float) -> str:
    return f"{duration(middle)} ({duration(low)} to {duration(high)})"


def estimates(bench: Bench) -> None:
    def row(name: str) -> list[object]:
        guess = _answer("estimate", *CASES[name], "backend=clique", "sample=20")
        if not guess["probes"]:
            return [name, guess["cover"], "unknown", 0]
        times = _times(guess["seconds"], guess["low"], guess["high"])
        return [name, guess["cover"], times, guess["probes"]]

    show("Estimates, for one core", ["case", "cover", "time", "probes"], map(row, CASES))


def weight_11(bench: Bench) -> None:
    """The peer is the quickest other cover, which is too slow for more than an estimate."""
    case, folder = (20, 11, "backend=clique"), bench.scratch / "w20-11"
    peer = _answer("estimate", *case, "cover=partials", "sample=40")
    _answer("plan", *case, "cover=parity", "count=true", f"parts={PARTS}", f"out={folder}")
    for part in SAMPLE:
        _answer("run", f"plan={folder}", f"part={part}")
    ours = _answer("collect", folder, "estimate=true")["seconds"]
    rows: list[list[object]] = [
        ["`partials`", "`estimate`", _times(peer["seconds"], peer["low"], peer["high"]), 1],
        [
            "`parity`",
            f"{len(SAMPLE)} of {PARTS} parts",
            duration(ours["estimate"]),
            f"{peer['seconds'] / ours['estimate']:.2g}",
        ],
    ]
    show("W(20,11), for one core", ["cover", "from", "time", "gain"], rows)
