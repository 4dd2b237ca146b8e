"""Whole commands, each against the peer that sets its scale."""

import sys
from collections.abc import Iterator

import numpy as np

import solver as api
from benchmarks.bench import Bench
from benchmarks.measure import Timing, once, show, solver, timed
from benchmarks.search import name
from solver.catalogue.lookup import catalogued

_TO_ORDER_17 = """
import subprocess, sys
for n, k in ((n, k) for n in range(1, 18) for k in range(1, n + 1) if (n, k) != (16, 8)):
    words = f"n={n}", f"k={k}", "backend=clique", f"out={sys.argv[1]}"
    subprocess.run([sys.executable, "-m", "solver", "run", *words], check=True)
"""


def _row(label: str, ours: Timing, peer_label: str, peer: Timing) -> list[object]:
    ratio = f"{ours.median / peer.median:.2g}"
    return [label, ours, f"{ours.megabytes:.0f}", peer_label, peer, ratio]


def _graph6(W: np.ndarray) -> bytes:
    """D(W), with each point and block joined to its negative."""
    incidence, size = api.incidence_matrix(W), 4 * len(W)
    mates = np.kron(np.eye(len(W), dtype=np.int8), [[0, 1], [1, 0]])
    bits = np.block([[mates, incidence], [incidence.T, mates]])[np.tril_indices(size, -1)]
    sextets = np.pad(bits, (0, -len(bits) % 6)).reshape(-1, 6) @ [32, 16, 8, 4, 2, 1]
    return bytes(63 + x for x in (63, 0, size >> 6, size & 63, *sextets)) + b"\n"


def _dedupe(bench: Bench) -> Iterator[list[object]]:
    entry, random, before = catalogued(17, 9), np.random.default_rng(0), None
    for copies in 10, 100:
        stack = []
        for W in entry.matrices[random.permutation(copies * len(entry)) % len(entry)]:
            signs = np.outer(*random.choice([1, -1], (2, 17))).astype(np.int8)
            stack.append(W[random.permutation(17)][:, random.permutation(17)] * signs)
        path = bench.scratch / "scrambled.txt"
        path.write_bytes(api.render(stack, "signs"))
        ours = timed(solver("dedupe", path, "--json"))
        assert ours.samples[0].json()["count"] == len(entry)
        if before is None:
            graphs, kept = bench.scratch / "scrambled.g6", bench.scratch / "kept.g6"
            graphs.write_bytes(b"".join(map(_graph6, stack)))
            peer = "`shortg`", timed(["nauty-shortg", "-q", "-f" + "a" * 34, graphs, kept])
            assert len(kept.read_bytes().split()) == len(entry)
        else:
            peer = "a tenth of them", before
        yield _row(f"`dedupe`, {len(stack)} scrambled W(17,9)", ours, *peer)
        before = ours


def _rows(bench: Bench) -> Iterator[list[object]]:
    main_job = timed(solver("run", "n=14", "k=8", f"out={bench.scratch / 'main'}"))
    yield _row("`run n=14 k=8`", main_job, "GRAPE, W(14,8)", bench.grape((14, 8)))
    for m, n in (4, 14), (3, 18):
        ours = timed(solver("codes", f"m={m}", f"n={n}", "fresh=true"))
        yield _row(
            f"`codes m={m} n={n} fresh=true`", ours, "GRAPE, W(16,12)", bench.grape((16, 12))
        )
    everything = timed([sys.executable, "-c", _TO_ORDER_17, bench.scratch / "all"], cores=2)
    grape = "GRAPE, W(16,9)", bench.grape((16, 9))
    yield _row("each k ≤ n ≤ 17 but (16,8), `clique`, two cores", everything, *grape)
    hardest = bench.run((16, 8), "backend=clique", cores=2, budget=10).whole()
    yield _row("(16,8), `clique`, two cores", hardest, *grape)
    for case in (12, 6), (14, 8), (15, 9), (16, 11), (17, 9):
        run = bench.run(case).whole()
        once(solver("run", *bench.words(case), f"out={bench.folder(case)}", "restart=true"))
        yield _row(
            f"`verify`, {name(case)}", timed(solver("verify", bench.folder(case))), "its run", run
        )
    yield from _dedupe(bench)


def commands(bench: Bench) -> None:
    headings = ["", "seconds", "peak MB", "peer", "seconds", "ours ÷ peer"]
    show("Whole commands", headings, _rows(bench))
