"""A simulated cluster under the real coordinator, checked against sleeping Dask workers."""

import heapq
import itertools
import os
import pickle
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from time import process_time
from typing import Any, NamedTuple

import solver
from benchmarks import replay
from benchmarks.bench import COVERS, Bench
from benchmarks.measure import show
from solver.classes import listing
from solver.classes.found import Found
from solver.counting.tally import Counting
from solver.parts.dividing import divide
from solver.parts.folder import write_plan
from solver.parts.joining import join
from solver.planning.plan import Plan
from solver.problem.problem import Problem
from solver.runs import jobs, results
from solver.runs.journal import Journal
from solver.runs.sharing import Queue
from solver.search.method import Method
from solver.work.cluster import DaskPool
from solver.work.engine import Engine, inline_engine
from solver.work.progress import Progress

CASE = 18, 9
LOADS = (
    ("as measured", 1, 1),
    ("100 times as many", 100, 1),
    ("1000 times as long", 1, 1000),
    ("10 times as many, 1000 times as long", 10, 1000),
)
_SLEEPERS = 64


class Costs(NamedTuple):
    """Seconds. The first two add up the processor time of the coordinator and the scheduler."""

    call: float
    byte: float
    round_trip: float


class Load(NamedTuple):
    file: Path
    copies: int
    scale: float

    def seconds(self) -> float:
        """On one core."""
        trees, keys, each = replay.loaded(self.file)
        search = sum(tree.setup + self.scale * tree.seconds[-1] for tree in trees)
        return self.copies * (search + each * len(keys))


class SimulatedPool:
    """Its clock runs with this process's own work, and jumps while it waits for a worker."""

    shortest_call = DaskPool.shortest_call

    def __init__(self, workers: int, costs: Costs, each: float) -> None:
        self.size, self._costs, self._each = DaskPool.CALLS_A_THREAD * workers, costs, each
        self._free, self._order = [0.0] * workers, itertools.count()
        self._running: list[tuple[float, int, Any, Any]] = []
        self._offset = -process_time()

    def clock(self) -> float:
        return process_time() + self._offset

    @property
    def busy(self) -> int:
        return len(self._running)

    def submit(self, function: Callable[[Any], Any], argument: Any) -> None:
        now, costs = self.clock(), self._costs
        result, seconds = replay.act((function, argument, self._each))
        now += costs.call + costs.byte * len(pickle.dumps((argument, result)))
        end = max(now + costs.round_trip, self._free[0]) + seconds
        heapq.heapreplace(self._free, end)
        heapq.heappush(self._running, (end, next(self._order), argument, result))
        self._offset = now - process_time()

    def collect(self, seconds: float) -> list[tuple[Any, Any]]:
        self._offset += max(0, min(seconds, self._running[0][0] - self.clock()))
        return [heapq.heappop(self._running)[2:]] if self._running[0][0] <= self.clock() else []

    def abandon(self) -> None:
        self._running.clear()

    close = abandon


class SleepingPool(DaskPool):
    each = 0.0

    def submit(self, function: Callable[[Any], Any], argument: Any) -> None:
        super().submit(replay.sleep, (function, argument, self.each))

    def collect(self, seconds: float) -> list[tuple[Any, Any]]:
        return [(call[1], result) for call, result in super().collect(seconds)]


def run(load: Load, engine: Engine) -> tuple[float, float]:
    """The seconds until the search is over, and until the store is saved."""
    (n, k), (trees, keys, _) = CASE, replay.loaded(load.file)
    copies = itertools.product(range(len(trees)), range(load.copies))
    graphs: Any = [replay.CopiedGraph(load.file, *pair, load.scale) for pair in copies]
    with tempfile.TemporaryDirectory() as name, closing(Journal(Path(name, "journal"))) as journal:
        start, found = engine.clock(), Found(n, Path(name))
        journal.begin({})
        journal.record_cover(graph[1:] for graph in graphs)
        queue = Queue(engine, journal, graphs)
        for outcome in queue.outcomes("search", jobs.search, jobs.Job(Method(), [], {}, 0), str):
            queue.commit(outcome, found.add(outcome.classes), {})
        searched = engine.clock()
        store = listing.list_found(Problem(n, k), found, engine, Path(name))
        results.save(results.Classification(n, k, True, store, len(store)), Path(name), False)
        if len(store) != load.copies * len(keys):
            raise RuntimeError("the replay has lost a class")
        return searched - start, engine.clock() - start


def simulate(load: Load, workers: int, costs: Costs) -> tuple[float, float]:
    pool = SimulatedPool(workers, costs, replay.loaded(load.file).label_seconds)
    engine = Engine(pool, Progress(False))
    engine.clock = pool.clock
    return run(load, engine)


@contextmanager
def sleepers(file: Path) -> Iterator[SleepingPool]:
    """A scheduler and its workers on the loopback address."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = str(probe.getsockname()[1])
    local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    address = f"tcp://127.0.0.1:{port}"
    worker = "worker", address, "--nthreads", str(_SLEEPERS // 4), "--no-nanny"
    with ExitStack() as stack:
        for words in ("scheduler", "--port", port), *[worker] * 4:
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *words, *local],
                env=os.environ | {"PYTHONPATH": str(Path(__file__).parent.parent)},
                stderr=subprocess.DEVNULL,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
        time.sleep(3)
        pool = stack.enter_context(closing(SleepingPool(address, lambda _: None, 60)))
        pool._client.wait_for_workers(4, timeout=120)
        pool._client.run(_load, file)  # before the workers fork
        pool.each = replay.loaded(file).label_seconds
        yield pool


def _load(file: Path) -> None:
    replay.loaded(file)


def measure_costs(pool: SleepingPool) -> Costs:
    engine = Engine(pool, Progress(False))

    def spent() -> float:
        return process_time() + float(pool._client.run_on_scheduler(process_time))

    def calls(count: int, size: int) -> tuple[float, float]:
        before, start = spent(), time.monotonic()
        for _ in engine.map("", bytes, (os.urandom(size) for _ in range(count)), lambda: ("", 0)):
            pass
        wall = time.monotonic() - start
        return (spent() - before) / count, wall

    calls(500, 1000)  # starts the workers' processes
    small, large = calls(2000, 1000)[0], calls(100, 500_000)[0]
    return Costs(small, (large - small) / 10**6, min(calls(1, 1000)[1] for _ in range(10)))


def in_parts(load: Load, parts: int, scratch: Path) -> tuple[float, float, float]:
    """Gives the seconds of `plan`, of the longest part and of `collect`, for a count.

    The plan is really made, from copies of the graphs. The parts take the measured times of their
    cubes. `collect` really joins so many files, each with as many totals as the whole case has.
    """
    plan, engine = (
        Plan(Problem(*CASE), COVERS[CASE], method=Method(symmetry="cubes")),
        inline_engine(),
    )
    trees, graphs = replay.loaded(load.file).trees, plan.cover.graphs(engine) * load.copies
    start, out = process_time(), scratch / f"plan-{load.copies}-{load.scale}"
    tasks = divide(plan, graphs, parts, engine)
    folder = write_plan(out, plan, Counting(), graphs, tasks)
    planning = process_time() - start
    seconds = [replay.part_seconds(trees, own, load.scale) for own in tasks]
    whole = solver.count(*CASE, cover=COVERS[CASE], backend="clique").tally.record()
    for number in range(1, parts + 1):
        folder.save_result(number, {"statistics": {}, "totals": whole, "kept": []})
    start = process_time()
    if not join(folder, engine, estimate=False, listed=False).complete:
        raise RuntimeError("the parts were not joined")
    return planning, max(seconds), process_time() - start


def simulated_parts(bench: Bench) -> None:
    file = bench.scratch / "replay"
    trees = (
        replay.loaded(file).trees
        if file.exists()
        else replay.measure(*CASE, COVERS[CASE], file).trees
    )

    def row(label: str, load: Load) -> list[object]:
        total = load.copies * sum(tree.setup + load.scale * tree.seconds[-1] for tree in trees)
        planning, longest, joining = in_parts(load, 1000, bench.scratch)
        gains = total / (longest + joining), total / (planning + longest + joining)
        times = (f"{seconds:.2f}" for seconds in (planning, longest, joining))
        return [label, f"{total:.0f}", *times, *(f"{gain:.0f}" for gain in gains)]

    headings = ["cubes", "seconds on one core", "`plan`", "longest part", "`collect`", "speed-up"]
    rows = (row(label, Load(file, *sizes)) for label, *sizes in LOADS[1:])
    show("A simulated count in 1000 parts", [*headings, "with `plan`"], rows)


def simulation(bench: Bench) -> None:
    file = bench.scratch / "replay"
    cubes = sum(len(tree.paths) for tree in replay.measure(*CASE, COVERS[CASE], file).trees)
    with sleepers(file) as pool:
        costs, checks = measure_costs(pool), []
        for label, load in (
            ("10 times as many", Load(file, 10, 1)),
            ("100 times as long", Load(file, 1, 100)),
        ):
            real = run(load, Engine(pool, Progress(False)))[1]
            simulated = simulate(load, _SLEEPERS, costs)[1]
            checks.append([label, f"{real:.1f}", f"{simulated:.1f}", f"{simulated / real:.2f}"])
    figures = f"{1e3 * costs.call:.2f}", f"{1e9 * costs.byte:.1f}", f"{1e3 * costs.round_trip:.0f}"
    show("Dask's costs, in ms", ["a call", "a megabyte", "a round trip"], [figures])
    show(f"{_SLEEPERS} sleeping workers, seconds", ["cubes", "Dask", "simulated", "ratio"], checks)

    def row(label: str, load: Load) -> list[object]:
        few, many, total = simulate(load, 64, costs), simulate(load, 1000, costs), load.seconds()
        return [
            label,
            *(f"{x:.0f}" for x in (total, total / few[1], total / many[1])),
            f"{many[0]:.1f}",
            f"{many[1] - many[0]:.1f}",
        ]

    headings = ["cubes", "seconds on one core", "64 workers", "1000 workers"]
    show(
        "Simulated speed-up, from the {} cubes of W({},{})".format(cubes, *CASE),
        [*headings, "their seconds of search", "and of listing"],
        (row(label, Load(file, *sizes)) for label, *sizes in LOADS),
    )
