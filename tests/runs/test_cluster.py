"""A real Dask scheduler and two workers, all on loopback."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from watching import has_classes, query, wait_for

import solver
from solver.catalogue.store import read_entry
from solver.runs import results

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
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "dask", *words],
            cwd=tmp_path_factory.mktemp("node"),
            env={**os.environ, "PYTHONPATH": str(Path(solver.__file__).parent.parent)},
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
    expected = read_entry(17, 9).matrices
    assert np.array_equal(solver.classify(17, 9, scheduler=address).matrices, expected)
    assert solver.classify(14, 8, cover="supports", scheduler=address).count == 66

    process = start("run", "n=17", "k=9", f"scheduler={address}", "out=out")
    found = "SELECT total(length(matrices)) / (8 * 17) FROM classes"
    wait_for(lambda: query(tmp_path / "out", found) >= [(len(expected) / 2,)])
    worker.send_signal(signal.SIGKILL)
    assert process.poll() is None
    out, _ = process.communicate(timeout=200)
    assert out.endswith("W(17,9): 2360 classes\n")
    assert np.array_equal(results.load(tmp_path / "out").matrices, expected)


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
