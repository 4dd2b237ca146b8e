"""The search against its peers, and what each device is worth."""

from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.bench import PLESS, Bench, Case
from benchmarks.measure import Timing, show
from benchmarks.plot import plot
from solver import tuning
from solver.native import _core
from solver.search.engines import ENGINES

CASES = [(14, 8), (16, 12), (16, 9), (17, 9)]
RATIO_CASES = CASES[1:]


def name(case: Case) -> str:
    return "W({},{})".format(*case)


def search(bench: Bench, picture: Path | None = None) -> None:
    programs: dict[str, Callable[[Case], Timing]] = {
        "GRAPE": bench.grape,
        "clique": lambda case: bench.run(case, "backend=clique"),
        "sat": lambda case: bench.run(case),
        "cpsat": lambda case: bench.run(case, "backend=cpsat"),
        "Cliquer": lambda case: bench.on_dump(case, "cliquer"),
        "CaDiCaL": lambda case: bench.on_dump(case, "cadical"),
    }
    times: dict[str, dict[str, Timing]] = {}

    def rows() -> Iterator[list[object]]:
        for program, measure in programs.items():
            own = times[program] = {name(case): measure(case) for case in CASES}
            finished = [timing for timing in own.values() if timing.samples]
            ratio = ""
            if all(own[name(case)].samples for case in RATIO_CASES):
                ratios = [bench.grape(c).median / own[name(c)].median for c in RATIO_CASES]
                ratio = f"**{geometric_mean(ratios):.3g}**"
            memory = f"{max(timing.megabytes for timing in finished):.0f}" if finished else ""
            yield [program, *own.values(), memory, ratio]

    show("Search, seconds", ["", *map(name, CASES), "peak MB", "× GRAPE"], rows())
    if picture:
        picture.write_text(plot(times))


def in_a_code(bench: Bench) -> None:
    """GRAPE is handed the rows and their group. Our time includes finding both."""
    theirs = bench.grape(PLESS)
    ours = {backend: bench.run(PLESS, f"backend={backend}") for backend in ("clique", "sat")}
    rows = [[label, t, f"{theirs.median / t.median:.3g}"] for label, t in ours.items()]
    show("In Pless's code of length 36", ["", "seconds", "× GRAPE"], [["GRAPE", theirs, 1], *rows])


def inside_the_solver(bench: Bench) -> None:
    """The share is of the whole time that the search table compares with GRAPE's."""

    def row(case: Case) -> list[object]:
        runs = [sample.json()["statistics"] for sample in bench.run(case).samples]
        share = median(spent["solver_seconds"] / spent["seconds"] for spent in runs)
        counts = runs[0]["formulas"], runs[0]["unsatisfiable"], runs[0]["solutions"]
        return [name(case), *counts, bench.run(case), f"{share:.0%}"]

    headings = ["", "formulas", "unsatisfiable", "models", "seconds", "in the solver"]
    show("Inside the SAT solver", headings, map(row, [*CASES, (18, 9)]))


def whole_graphs(bench: Bench) -> None:
    def row(case: Case) -> list[object]:
        timing = bench.run(case, "symmetry=lex")
        spent = timing.samples[0].json()["statistics"]
        share = spent["solver_seconds"] / spent["seconds"]
        ratio = timing.median / bench.run(case).median
        return [name(case), spent["formulas"], timing, f"{share:.0%}", f"{ratio:.2g}"]

    headings = ["", "formulas", "seconds", "in the solver", "÷ default"]
    show("One formula for each code", headings, map(row, [*CASES, (18, 9)]))


def devices(bench: Bench) -> None:
    off = "from solver import tuning; tuning.switch_off"
    kernels = "from solver.native import _core; _core.use_kernels"
    settings = [
        ("default", (), ""),
        *((f"`symmetry={s}`", (f"symmetry={s}",), "") for s in ("cubes", "lex", "none")),
        ("`rules=false`", ("rules=false",), ""),
        *((f"without {device}", (), f"{off}({device!r})") for device in tuning.DEVICES),
        *((f"`engine={e}`", (f"engine={e}",), "") for e in list(ENGINES)[1:]),
        *(
            (f"`backend=clique`, {k} kernels", ("backend=clique",), f"{kernels}({k!r})")
            for k in _core.kernel_names()
        ),
    ]
    cases, limit = CASES[:3], bench.limit / 2
    rows = (
        [label, *(bench.run(c, *options, setup=setup, limit=limit, budget=4) for c in cases)]
        for label, options, setup in settings
    )
    show("Devices, seconds", ["", *map(name, cases)], rows)
