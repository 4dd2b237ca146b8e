"""The search against its peers, and what each device is worth."""

from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import geometric_mean

from benchmarks.bench import PLESS, Bench, Case
from benchmarks.measure import Timing, show
from benchmarks.plot import plot
from solver.native import _core
from solver.search.sat import ENGINES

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
    def row(case: Case) -> list[object]:
        spent = bench.run(case).samples[0].json()["statistics"]
        nodes = spent["solver_nodes"] + spent["split_nodes"]
        time_share = spent["solver_seconds"] / spent["seconds"]
        shares = f"{spent['solver_nodes'] / nodes:.0%}", f"{time_share:.0%}"
        counts = "cubes", "split_nodes", "rows_looked_at", "solver_nodes"
        return [name(case), *(spent[key] for key in counts), *shares]

    headings = ["", "cubes", "splitter nodes", "rows looked at", "solver decisions"]
    headings += ["share of nodes", "of time"]
    show("Inside the SAT solver", headings, map(row, [*CASES, (18, 9)]))


def devices(bench: Bench) -> None:
    counts = "from solver.search.sat import SatBackend; SatBackend.column_counts = "
    blind = "from solver.search import backend, sat; backend._MOST_LOOKED_AT = 0; "
    blind += "sat.SatBackend.ahead = 0"
    kernels = "from solver.native import _core; _core.use_kernels"
    settings = [
        ("default", (), ""),
        *((f"`symmetry={s}`", (f"symmetry={s}",), "") for s in ("cubes", "lex", "none")),
        ("no column counts", (), f"{counts}0"),
        ("no look-ahead", (), blind),
        ("all column counts", (), f"{counts}10000"),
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
