"""The public functions, called from several threads at once, and with many files open."""

import os
import resource
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import plain
import pytest
from watching import has_classes, wait_for

import solver
from solver.system.threads import in_turn


def together(calls):
    """Threads change places as often as Python lets them."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            return [job.result(120) for job in [pool.submit(call) for call in calls]]
    finally:
        sys.setswitchinterval(usual)


def test_each_thread_gets_its_own_group_and_verdict():
    """With a time limit, work on order 28 goes to a forked process."""
    listed = solver.catalogued(28, 28)
    some = [listed[i] for i in range(0, 200, 10)]
    groups = [partial(solver.automorphism_group, each.matrix, timeout=60) for each in some]
    assert [group.order for group in together(groups)] == [each.aut_order for each in some]
    pairs = [(some[i], some[i - i % 2]) for i in range(len(some))]
    calls = [
        partial(solver.equivalence, a.matrix, plain.scrambled(b.matrix, 1), timeout=60)
        for a, b in pairs
    ]
    assert list(map(bool, together(calls))) == [a is b for a, b in pairs]


def test_all_kinds_of_calls_answer_as_they_do_alone(tmp_path):
    W, H = solver.catalogued(16, 9)[100].matrix, solver.find(72, 72).matrix
    stored = solver.classify(14, 8, out=tmp_path / "run", list=False)
    np.save(tmp_path / "w.npy", W)
    calls = [
        lambda: solver.classify(12, 6).matrices.tolist(),
        lambda: solver.classify(13, 9, backend="clique", structure="symmetric").count,
        lambda: solver.automorphism_group(H).order,
        lambda: solver.class_id(W),
        lambda: solver.dedupe([W, W.T, -W]),
        lambda: stored.table("rank2", "id").to_dict(),
        lambda: solver.read_matrices(tmp_path / "w.npy")[0].tolist(),
        lambda: solver.find(23, 16).matrix.tolist(),
        lambda: len(solver.classify_codes(3, 12)),
        lambda: solver.weight_counts(W, 3, 6),
    ]
    filters = list(warnings.filters)
    at_once = together([call for call in calls for _ in range(3)])
    assert warnings.filters == filters
    assert at_once == [answer for call in calls for answer in [call()] * 3]


def test_the_first_calls_of_a_program_may_be_made_at_once():
    """Modules are still being imported then, while other threads fork."""
    script = """
import solver
from concurrent.futures import ThreadPoolExecutor
calls = [
    lambda: solver.classify(12, 6).count,
    lambda: solver.classify(12, 6, backend="cpsat").count,
    lambda: solver.classify(12, 7, structure="symmetric").count,
    lambda: solver.automorphism_group(solver.catalogued(28, 28)[486].matrix, timeout=60).order,
    lambda: len(solver.catalogued(12, 6).table("rank3")),
]
print(*ThreadPoolExecutor(5).map(lambda call: call(), calls))
"""
    place = Path(__file__).parents[2]
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=place, timeout=120)
    assert printed.split() == [b"8", b"8", b"5", b"2", b"8"]


def test_a_long_search_does_not_hold_other_threads_up(tmp_path):
    with ThreadPoolExecutor(1) as pool:
        search = pool.submit(solver.classify, 19, 9, jobs=1, out=tmp_path, timeout=3)
        wait_for(lambda: search.done() or has_classes(tmp_path))
        assert solver.catalogued(12, 6).count == 8 and not search.done()
        assert not search.result().complete


def test_a_child_of_the_users_own_does_not_wait_for_a_thread_that_it_lacks():
    inside, done = threading.Event(), threading.Event()

    def stay():
        with in_turn():
            inside.set()
            done.wait(60)

    W, check = np.eye(2, dtype=int), solver.check_weighing
    check(W)
    threading.Thread(target=stay).start()
    inside.wait(60)
    with warnings.catch_warnings(action="ignore"):
        if not (child := os.fork()):
            try:
                check(W)
                os._exit(0)
            finally:
                os._exit(1)
    time.sleep(0.05)
    done.set()
    assert wait_for(lambda: (ended := os.waitpid(child, os.WNOHANG))[0] and ended) == (child, 0)


def test_a_thousand_open_files_do_no_harm():
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= hard < 2048:
        pytest.skip("this system allows too few open files")
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2048), hard))
    held = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
    try:
        each = solver.catalogued(28, 28)[3]
        assert solver.automorphism_group(each.matrix, timeout=60).order == each.aut_order
        assert solver.classify(12, 6).count == 8
    finally:
        for descriptor in held:
            os.close(descriptor)
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))
