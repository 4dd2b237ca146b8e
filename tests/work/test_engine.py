"""What the engine must withstand: long cubes, and the limits and file systems of clusters."""

import errno
import fcntl
import time
from contextlib import closing

import numpy as np
import pytest

import solver
from solver import tuning
from solver.native import _core
from solver.system.machine import cgroup_limits
from solver.work.pool import LocalPool
from solver.work.worker import Overrun, alarm


@pytest.mark.parametrize("cover", ["F3", "supports", "partials"])
def test_a_long_cube_is_taken_back_and_split(tmp_path, monkeypatch, cover):
    search, stuck = _core.list_cliques, tmp_path / "stuck"
    stuck.mkdir()

    def sticking(cube, *rest):
        name = stuck / str(hash(cube.candidates.tobytes()))
        if cube.size > cube.missing and (name.exists() or len(list(stuck.iterdir())) < 2):
            name.touch()
            time.sleep(1000)
        return search(cube, *rest)

    monkeypatch.setattr(_core, "list_cliques", sticking)
    monkeypatch.setattr(tuning, "PATIENCE", 0.05)
    result = solver.classify(12, 6, cover=cover, backend="clique", out=tmp_path, jobs=1, timeout=60)
    assert np.array_equal(result.matrices, solver.catalogued(12, 6).matrices)
    assert len(list(stuck.iterdir())) == 2
    assert solver.verify(tmp_path, jobs=1, timeout=60).ok


def napping(naps):
    for allowed, seconds in naps:
        alarm(allowed, note=allowed)
        time.sleep(seconds)
    return "awake"


@pytest.mark.parametrize(
    ("naps", "outcome"),
    [
        ([(100, 0), (0.05, 1000)], Overrun(0.05)),
        ([(0.3, 0), (100, 0.5)], "awake"),
        ([(0.3, 0), (0, 0.5)], "awake"),
    ],
)
def test_only_the_last_alarm_ends_a_call(naps, outcome):
    with closing(LocalPool(1)) as pool:
        pool.submit(napping, naps)
        ended = next(filter(None, (pool.collect(0.02) for _ in range(1000))))
    assert ended == [(naps, outcome)]


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/slurm/job_7/step_0\n", {"slurm/job_7": "4096", "slurm/job_7/step_0": "max"}),
        ("0::/\n", {"": "4096"}),
        ("0::/outside/the/container\n", {"": "4096"}),
        (
            "5:cpu,cpuacct:/a\n4:memory:/slurm/job_7/task_0\n",
            {"memory/slurm/job_7": "4096", "memory": str(2**63), "memory/slurm/job_8": "1"},
        ),
    ],
)
def test_a_jobs_memory_limit_is_found(tmp_path, groups, files):
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text(groups)
    for name, limit in files.items():
        (folder := tmp_path / "sys/fs/cgroup" / name).mkdir(parents=True, exist_ok=True)
        file = "memory.limit_in_bytes" if name.startswith("memory") else "memory.max"
        (folder / file).write_text(f"{limit}\n")
    assert min(cgroup_limits(tmp_path)) == 4096


@pytest.mark.parametrize("lacking", [["flock"], ["flock", "lockf"]])
def test_a_file_system_without_locks(cli, monkeypatch, lacking):
    def refuse(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    for name in lacking:
        monkeypatch.setattr(fcntl, name, refuse)
    assert cli("run", "n=12", "k=6", "limit=2", "out=r").returncode == 3
    done = cli("run", "n=12", "k=6", "out=r")
    assert done.stdout.endswith("8 classes\n")
    assert ("has no locks" in done.stderr) == ("lockf" in lacking)
    assert cli("verify", "r").returncode == 0


def test_graphs_that_are_too_many_to_hold_are_read_from_the_journal(monkeypatch):
    monkeypatch.setattr("solver.runs.driver._GRAPHS_HELD", 3)
    result = solver.classify(14, 8, cover="partials", backend="clique")
    assert result.statistics["graphs"] > 3
    assert np.array_equal(result.matrices, solver.catalogued(14, 8).matrices)
