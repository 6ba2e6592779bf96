"""Jobs in other processes. Under pytest they are spawned, as on Windows and macOS; the served tests fork them."""

import math
import os
import time
from functools import partial

import psutil
import pytest
from explorer.components import background
from explorer.components.background import Step, Stepwise
from explorer.serving.workers import JobError, Workers


def counting(last):
    for step in range(1, last + 1):
        yield step / last, (step, os.getpid())


def wait_for(path):
    while not path.exists():
        time.sleep(0.01)
    return "released"


@pytest.fixture(scope="module")
def workers():
    pool = Workers()
    yield pool
    pool.close()


def test_a_job_runs_elsewhere_and_its_failure_comes_back_with_the_cause(workers):
    assert workers.submit(os.getpid).result(60) != os.getpid()
    with pytest.raises(JobError, match="ValueError"):
        workers.submit(partial(math.sqrt, -1)).result(60)
    assert workers.submit(partial(math.sqrt, 9)).result(60) == 3


def test_short_jobs_pass_a_long_one(workers, tmp_path):
    long = workers.submit(partial(wait_for, tmp_path / "go"))
    assert [workers.submit(partial(abs, -k)).result(60) for k in range(5)] == [0, 1, 2, 3, 4]
    assert not long.done()
    (tmp_path / "go").touch()
    assert long.result(60) == "released"


def test_the_steps_of_one_piece_of_work_stay_in_one_process(workers):
    work = Stepwise(counting, lambda job, done: done(workers.submit(job).result(60)))
    steps, processes = zip(*(work.follow(8) for _ in range(8)), strict=True)
    assert (steps, len(set(processes)), work.progress) == (tuple(range(1, 9)), 1, 1)


def test_work_that_was_forgotten_goes_on_where_it_was(monkeypatch):
    step = Step(counting, 5, owner=-1, serial=0)
    assert step()[0] == 0.2
    monkeypatch.setattr(background, "ABANDONED_AFTER", -1)
    background.forget_abandoned()
    assert not background._runs
    step.taken = 3
    assert step()[0] == 0.8


def test_a_worker_that_dies_or_hangs_is_replaced_and_none_outlives_the_pool(tmp_path, monkeypatch):
    pool = Workers(count=1)
    with pytest.raises(JobError, match="its process ended"):
        pool.submit(partial(os._exit, 1)).result(60)
    second = pool.submit(os.getpid).result(60)
    monkeypatch.setattr("explorer.serving.workers.LONGEST_JOB", 0.1)
    with pytest.raises(JobError, match=r"more than 0\.1 s"):
        pool.submit(partial(wait_for, tmp_path / "never")).result(60)
    monkeypatch.undo()
    third = pool.submit(os.getpid).result(60)
    pool.close()
    assert not psutil.pid_exists(second)
    assert not psutil.pid_exists(third)
