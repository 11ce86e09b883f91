"""The queue and the worker processes."""

import os
import signal
import time
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from components.work import jobs as module
from components.work.jobs import Jobs
from components.work.tasks import LARGE_FILE, PROMPT, SLOW, Busy, Task, WorkFailed


@pytest.fixture
def jobs(monkeypatch):
    monkeypatch.setattr(module, "_QUEUED_S", 0.1)
    monkeypatch.setattr(module, "_RUNNING_S", 0.5)
    return Jobs(lambda key, value: None)


def run(jobs, task):
    jobs.submit([task])
    assert jobs.wait([task.key], 60)
    return jobs.result(task.key)


def linger(path, seconds=600):
    with open(path, "a") as file:
        file.write(f"{os.getpid()} ")
    time.sleep(seconds)
    return "rested"


def die(path, times):
    linger(path, 0)
    if len(Path(path).read_text().split()) <= times:
        os.kill(os.getpid(), signal.SIGTERM)
    return "survived"


def started(jobs, key, path):
    while not (path.exists() and path.read_text()):
        assert not jobs.wait([key], 0.05)
    return psutil.Process(int(path.read_text()))


@pytest.mark.skipif(os.name == "nt", reason="Windows has priority classes")
def test_work_runs_in_another_process_at_a_low_priority(jobs):
    worker = psutil.Process(run(jobs, Task("pid", PROMPT, os.getpid, ())))
    assert worker.pid != os.getpid()
    assert worker.nice() > psutil.Process().nice() or worker.nice() == 19


def test_identical_tasks_run_once(jobs, tmp_path):
    task = Task("same", PROMPT, linger, (tmp_path / "runs", 0.2))
    jobs.submit([task, task])
    assert run(jobs, task) == run(jobs, task) == "rested"
    assert len((tmp_path / "runs").read_text().split()) == 1


def test_work_that_nobody_waits_for_is_stopped_or_dropped(jobs, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    jobs.submit([Task(path.name, LARGE_FILE, linger, (path,)) for path in (first, second)])
    worker = started(jobs, "first", first)
    assert run(jobs, Task("next", LARGE_FILE, abs, (-3,))) == 3
    assert not worker.is_running()
    assert not second.exists()


def test_long_work_leaves_room_for_a_frame_and_its_queue_is_bounded(jobs):
    long = [Task(f"{i}", kind, time.sleep, (600,)) for i, kind in enumerate([SLOW, LARGE_FILE] * 4)]
    jobs.submit(long)
    with pytest.raises(Busy):
        jobs.submit([replace(long[1], key="one more")])
    jobs.submit([Task("frame", PROMPT, abs, (-3,))])
    assert jobs.wait(["frame", "0", "1", "2"], 60)
    assert jobs.result("frame") == 3


def test_a_worker_that_dies_is_replaced(jobs, tmp_path):
    assert run(jobs, Task("once", PROMPT, die, (tmp_path / "once", 1))) == "survived"
    with pytest.raises(WorkFailed, match="stopped a worker process twice"):
        run(jobs, Task("always", PROMPT, die, (tmp_path / "always", 9)))
    assert run(jobs, Task("next", PROMPT, abs, (-3,))) == 3


def test_a_task_that_overruns_is_stopped(jobs):
    with pytest.raises(WorkFailed, match=r"more than 0\.3 s"):
        run(jobs, Task("long", replace(PROMPT, seconds=0.3), time.sleep, (600,)))
    assert run(jobs, Task("next", PROMPT, abs, (-3,))) == 3


def test_a_slow_tasks_failure_stands_until_someone_asks_again(jobs, tmp_path, monkeypatch):
    monkeypatch.setattr(module, "_FINISHED_S", 0.5)
    task = Task("slow", SLOW, die, (tmp_path / "runs", 2))
    for _ in range(2):
        with pytest.raises(WorkFailed):
            run(jobs, task)
        time.sleep(0.6)
    jobs.forget_failures()
    assert run(jobs, task) == "survived"
