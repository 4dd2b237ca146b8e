"""The programs under test. Each is measured once in a run, however many tables use it."""

import sys
from pathlib import Path

from benchmarks.measure import REPEAT_SECONDS, Timing, once, solver, timed
from benchmarks.peers import grape_script

Case = tuple[int, int]

COVERS = {(14, 8): "Z4", (16, 12): "F3", (16, 9): "F3", (17, 9): "F3", (18, 9): "F3"}


class Bench:
    def __init__(self, scratch: Path, limit: float) -> None:
        self.scratch, self.limit = scratch, limit
        self._known: dict[object, Timing] = {}
        self._counts: dict[Case, int] = {}

    def folder(self, case: Case) -> Path:
        return self.scratch / "w{}-{}".format(*case)

    def words(self, case: Case) -> list[str]:
        return [f"n={case[0]}", f"k={case[1]}", f"cover={COVERS.get(case, 'auto')}"]

    def run(
        self,
        case: Case,
        *options: str,
        cores: int = 1,
        setup: str = "",
        limit: float | None = None,
        budget: float = REPEAT_SECONDS,
    ) -> Timing:
        """`run`, from loading the codes to the finished list, canonical forms included."""
        key = case, options, cores, setup
        if key not in self._known:
            words = *self.words(case), *options, f"out={self.folder(case)}", "restart=true"
            command = solver("run", *words, "--json", setup=setup)
            timing = timed(
                command, cores, limit, lambda s: s.json()["statistics"]["seconds"], budget
            )
            for sample in timing.samples:
                count = sample.json()["count"]
                if count != self._counts.setdefault(case, count):
                    raise RuntimeError(f"W{case}: {options} gives another count, {count}")
            self._known[key] = timing
        return self._known[key]

    def grape(self, case: Case) -> Timing:
        """Never cut short: every ratio rests on it."""
        if (case, "grape") not in self._known:
            script = self.scratch / "search.g"
            script.write_text(grape_script(*case, COVERS[case]))
            command = "gap", "-q", "-b", "-o", "8g", "--quitonbreak", script
            timing = timed(command, own_time=lambda s: int(s.output.split()[-2]) / 1000, budget=60)
            self._known[case, "grape"] = timing
        return self._known[case, "grape"]

    def on_dump(self, case: Case, peer: str) -> Timing:
        folder = self.scratch / "{}-{}-{}".format(peer, *case)
        form = "dimacs" if peer == "cadical" else "edge"
        once(solver("dump", *self.words(case), f"format={form}", f"out={folder}"))
        command = sys.executable, "-m", "benchmarks.peers", peer, folder, case[0]
        return timed(command, limit=self.limit)
