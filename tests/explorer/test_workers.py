"""The helper processes, and the budget that sends work to them."""

import gc
import math
import os
import subprocess
import sys
import time
from functools import partial
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
import threadpoolctl
from pebble import ProcessExpired

from explorer.page import load, workers
from explorer.page.budget import Budget, Overrun
from tests.serving import PATIENCE


def wait_for(path, mark=None):
    if mark:
        mark.with_suffix(".new").write_text(str(os.getpid()))
        mark.with_suffix(".new").rename(mark)
    while not path.exists():
        time.sleep(0.01)
    return "released"


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def result(job):
    return workers.submit(job).result(PATIENCE)


def blas_threads():
    return {each["num_threads"] for each in threadpoolctl.threadpool_info()}


def test_a_job_runs_elsewhere_on_one_thread_and_its_failure_comes_back():
    assert result(os.getpid) != os.getpid()
    assert result(blas_threads) == {1}
    with pytest.raises(ValueError, match="math domain"):
        result(partial(math.sqrt, -1))
    assert result(partial(math.sqrt, 9)) == 3


def test_short_jobs_pass_a_long_one_which_can_be_stopped(tmp_path):
    long = workers.submit(partial(wait_for, tmp_path / "never", tmp_path / "pid"))
    assert [result(partial(abs, -k)) for k in range(5)] == [0, 1, 2, 3, 4]
    until((tmp_path / "pid").exists)
    assert long.cancel()
    until(lambda: not psutil.pid_exists(int((tmp_path / "pid").read_text())))


def test_a_helper_that_dies_or_hangs_is_replaced_and_none_outlives_the_pool(tmp_path, monkeypatch):
    with pytest.raises(ProcessExpired):
        result(partial(os._exit, 1))
    with monkeypatch.context() as patch:
        patch.setattr(workers, "LONGEST_JOB", 0.1)
        with pytest.raises(TimeoutError):
            result(partial(wait_for, tmp_path / "never"))
    idle = psutil.Process(result(os.getpid))
    idle.kill()
    until(lambda: not workers._pool.active)
    last = result(os.getpid)
    workers.close()
    assert not psutil.pid_exists(last)


@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_a_script_without_a_guard_is_not_run_again_in_the_helpers(tmp_path, platform):
    """Windows spawns its helpers."""
    (tmp_path / "app.py").write_text(
        "import os, types\nfrom explorer.page import workers\nprint('once', flush=True)\n"
        f"workers.sys = types.SimpleNamespace(platform={platform!r})\nworkers.WORKERS = 1\n"
        "print(workers.submit(os.getpid).result(100) != os.getpid())\n"
    )
    done = subprocess.run([sys.executable, tmp_path / "app.py"], capture_output=True, text=True, timeout=PATIENCE)
    assert (done.stdout, done.stderr, done.returncode) == ("once\nTrue\n", "", 0)


def spin():
    with np.errstate(all="ignore"):
        while True:
            try:
                np.sqrt(np.arange(100.0))
            except Exception:
                continue


def test_work_that_would_never_end_is_given_up_and_leaves_nothing_behind():
    before = np.geterr()
    for _ in range(5):
        with pytest.raises(Overrun):
            Budget().run(spin)
        assert Budget().run(lambda: 7) == 7
    assert np.geterr() == before


def test_waiting_costs_no_budget():
    assert Budget().run(lambda: time.sleep(0.2) or "done") == "done"


def test_an_import_is_never_given_up_half_way(tmp_path, monkeypatch):
    (tmp_path / "slow_to_import.py").write_text("total = sum(k for k in range(5_000_000))\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(Overrun):
        Budget().run(lambda: (__import__("slow_to_import"), spin()))
    assert sys.modules.pop("slow_to_import").total == 5_000_000 * 4_999_999 // 2


def test_the_collector_rests_during_a_budget_and_goes_on_after_an_overrun():
    assert Budget().run(gc.isenabled) is False
    with pytest.raises(Overrun):
        Budget().run(spin)
    assert gc.isenabled()


def test_the_load_is_that_of_the_last_period(monkeypatch):
    clocks = {"monotonic": 0.0, "process_time": 0.0}
    monkeypatch.setattr(load, "time", SimpleNamespace(**{name: partial(clocks.get, name) for name in clocks}))
    gauge, readings = load.Load(), []
    for clocks["monotonic"], clocks["process_time"] in ((0.1, 0.1), (1, 0.9), (1.1, 0.9), (2, 1.0)):
        readings.append(gauge.is_high())
    assert readings == [False, True, True, False]
