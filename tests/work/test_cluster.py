"""A real Dask scheduler and two workers, all on loopback."""

import asyncio
import ctypes
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from watching import has_classes, query, wait_for

import solver
from solver.catalogue.lookup import catalogued
from solver.runs import results
from solver.work.engine import open_engine
from solver.work.progress import Progress

pytest.importorskip("distributed", reason="needs the dask extra")


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture
def cluster(tmp_path_factory):
    """Gives the address, and the processes: the scheduler, then the workers."""
    address = free_address()
    local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    worker = "worker", address, "--nthreads", "1", "--no-nanny", *local
    places = (
        str(Path(solver.__file__).parent.parent),
        str(Path(__file__).parents[1]),
        str(Path(__file__).parent),
    )
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "dask", *words],
            cwd=tmp_path_factory.mktemp("node"),
            env={**os.environ, "PYTHONPATH": os.pathsep.join(places)},
            stderr=subprocess.DEVNULL,
        )
        for words in (("scheduler", "--port", address.rpartition(":")[2], *local), worker, worker)
    ]
    try:
        from distributed import Client

        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes
    finally:
        for process in processes:
            with suppress(OSError):
                process.kill()
            process.wait()


def test_a_cluster_gives_the_same_list_also_when_a_worker_is_killed(cluster, start, tmp_path):
    address, (_, worker, _) = cluster
    expected = catalogued(17, 9).matrices
    assert np.array_equal(solver.classify(17, 9, scheduler=address).matrices, expected)
    assert solver.classify(14, 8, cover="supports", scheduler=address).count == 66
    counted = solver.count(16, 9, keep="aut_order > 50", scheduler=address, backend="clique")
    assert counted.aut_orders == catalogued(16, 9).aut_orders and counted.kept

    process = start("run", "n=17", "k=9", f"scheduler={address}", "out=out")
    found = "SELECT total(length(matrices)) / (8 * 17) FROM classes"
    wait_for(lambda: query(tmp_path / "out", found) >= [(len(expected) / 2,)])
    worker.send_signal(signal.SIGKILL)
    assert process.poll() is None
    out, _ = process.communicate(timeout=200)
    assert out.endswith("W(17,9): 2360 classes\n")
    assert np.array_equal(results.load(tmp_path / "out").matrices, expected)


def check_conditions_and_structures(cluster, tmp_path):
    W = catalogued(12, 6).matrices[3]
    for options in (
        {"code": W, "structure": "symmetric"},
        {"template": W[:3]},
        {"group": [[2, 3, 1, 5, 6, 4, 8, 9, 7, 11, 12, 10]], "automorphism": 3},
        {"structure": "skew", "cover": "places"},
    ):
        there = solver.classify(12, 6, scheduler=cluster[0], out=tmp_path, **options)
        here = solver.classify(12, 6, jobs=1, **options)
        assert there.count and np.array_equal(there.matrices, here.matrices)
        assert solver.verify(tmp_path, scheduler=cluster[0]).ok


def test_losing_the_scheduler_stops_the_run_and_keeps_its_work(cluster, start, tmp_path):
    address, (scheduler, *_) = cluster
    process = start("run", "n=18", "k=9", f"scheduler={address}", "out=out")
    wait_for(lambda: has_classes(tmp_path / "out"))
    scheduler.kill()
    _, err = process.communicate(timeout=200)
    assert process.returncode == 3
    assert "lost the scheduler" in err
    assert "Traceback" not in err
    assert results.load(tmp_path / "out").classes


def test_an_unreachable_scheduler_is_named(cli):
    done = cli("run", "n=12", "k=6", f"scheduler={free_address()}", "timeout=1")
    assert (done.returncode, done.stdout) == (2, "")
    assert "cannot reach a scheduler" in done.stderr


def hold_the_lock(seconds):
    """As a solver does: C code that lets no other thread of its process run."""
    return ctypes.PyDLL(None).sleep(seconds)


@pytest.mark.slow
def test_a_call_that_holds_pythons_lock_does_not_silence_its_worker(cluster):
    from distributed import Client

    with Client(cluster[0]) as client, open_engine(Progress(False), None, cluster[0]) as engine:
        engine.pool.submit(hold_the_lock, 4)
        silences = []
        while not engine.pool.collect(0.2):
            workers = client.scheduler_info()["workers"].values()
            silences += [time.time() - worker["last_seen"] for worker in workers]
            client.sync(client._update_scheduler_info)
    assert len(silences) > 4 and max(silences) < 3


@pytest.mark.slow
def test_a_result_that_is_slow_to_fetch_arrives(cluster, monkeypatch):
    from distributed import Client

    fetch, fetches = Client._gather_remote, []

    async def slowly(*given, **options):
        fetches.append(1)
        await asyncio.sleep(1.5)
        return await fetch(*given, **options)

    monkeypatch.setattr(Client, "_gather_remote", slowly)
    with open_engine(Progress(False), None, cluster[0], timeout=30) as engine:
        assert list(engine.map("", abs, [-7], lambda: ("", None))) == [(-7, 7)]
    assert len(fetches) == 1


def test_verify_on_a_cluster(cluster, cli, tmp_path):
    check_conditions_and_structures(cluster, tmp_path / "given")
    cli("run", "n=12", "k=6", "cover=supports", "list=false", "out=r")
    proving = shutil.which("cadical") and find_spec("dratify")
    words = ["proofs=true", "keep=kept"] if proving else []
    assert cli("verify", "r", f"scheduler={cluster[0]}", *words).stdout.endswith("verified\n")
    assert bool(list(Path("kept").glob("*.drat"))) == bool(proving)


def test_a_tally_on_the_cluster(cli, cluster, tmp_path, monkeypatch):
    monkeypatch.setenv("WEIGHING_SOLVER_CACHE", str(tmp_path / "cache"))
    done = cli("tally", "12", "6", "by=min_weight3,summands", f"scheduler={cluster[0]}")
    assert done.stdout.split()[3:] == ["3", "1", "3", "6", "1", "5"]
