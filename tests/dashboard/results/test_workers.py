"""Waiting for results, and the worker processes behind them."""

import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from uuid import uuid4

import psutil
import pytest

from components.results import workers
from components.results.tasks import LARGE_FILE, PROMPT, SLOW, Busy, Task, WorkFailed
from components.state.view_state import ViewState
from components.uploads import reporting
from tests.support.cases import workbook_that_panics
from tests.support.page import upload

pytestmark = pytest.mark.slow

#: One worker and one place, so that a task that kept either would stop all others.
NARROW = replace(PROMPT, workers=1, places=1, unwanted_seconds=0.5)
QUEUE = replace(NARROW, places=4)


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(workers, "_RUNNING_S", 1)


def task(pool, function, *arguments):
    return Task(str(uuid4()), pool, function, arguments)


def still_works(pool):
    return workers.result(task(pool, abs, -3)) == 3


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


def panic():
    raise type("PanicException", (BaseException,), {})("as Rust code does")


def unpicklable():
    return lambda: None


def started(tasks, path):
    while not (path.exists() and path.read_text()):
        workers.wait_for_any(tasks, 0)
    return psutil.Process(int(path.read_text()))


@pytest.mark.skipif(os.name == "nt", reason="Windows has priority classes")
def test_work_runs_in_another_process_at_a_low_priority():
    worker = psutil.Process(workers.result(task(NARROW, os.getpid)))
    assert worker.pid != os.getpid()
    assert worker.nice() > psutil.Process().nice() or worker.nice() == 19


def test_identical_tasks_run_once(tmp_path):
    same = task(NARROW, linger, tmp_path / "runs", 0.2)
    with ThreadPoolExecutor(3) as visitors:
        assert list(visitors.map(workers.result, [same] * 4)) == ["rested"] * 4
    assert len((tmp_path / "runs").read_text().split()) == 1


def test_work_that_nobody_waits_for_is_stopped_or_dropped(tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    worker = started([task(QUEUE, linger, path) for path in (first, second)], first)
    assert still_works(QUEUE)
    assert not worker.is_running()
    assert not second.exists()


def test_long_work_leaves_room_for_a_plot_and_its_queue_is_bounded(tmp_path, monkeypatch):
    monkeypatch.setattr(workers._Job, "_is_unwanted_for", lambda job, seconds: False)
    long = [task(pool, time.sleep, 600) for pool in [SLOW, LARGE_FILE] * 4]
    workers.wait_for_any(long, 0)
    with pytest.raises(Busy):
        workers.result(task(LARGE_FILE, abs, -3))
    assert still_works(PROMPT)
    assert list(map(workers.if_ready, long)) == [None] * 8
    monkeypatch.undo()
    while any(one.key in workers._jobs for one in long):
        time.sleep(0.1)


def test_a_simulation_goes_on_while_reports_fill_their_workers(opened, monkeypatch):
    monkeypatch.setattr(workers._Job, "_is_unwanted_for", lambda job, seconds: False)
    state = ViewState()
    subject = reporting.Subject(state.scenario, state.requirement, state.scheduler)
    asked = []
    with monkeypatch.context() as patched:
        patched.setattr(workers, "result", asked.append)
        reporting.assessment(subject)
        reporting.pdf(subject)
    long = [task(report.pool, time.sleep, 600) for report in asked * 2]
    workers.wait_for_any(long, 0)
    assert opened("v=1&slots=1000").simulated().data("marks")["progress"] == 1
    monkeypatch.undo()
    while any(one.key in workers._jobs for one in long):
        time.sleep(0.1)


def test_a_worker_that_dies_is_replaced(tmp_path):
    assert workers.result(task(NARROW, die, tmp_path / "once", 1)) == "survived"
    with pytest.raises(WorkFailed, match="stopped a worker process twice"):
        workers.result(task(NARROW, die, tmp_path / "always", 9))
    psutil.Process(workers.result(task(NARROW, os.getpid))).kill()  # while it is idle
    time.sleep(0.3)
    assert still_works(NARROW)


def test_a_task_that_overruns_is_stopped():
    hasty = replace(NARROW, seconds=0.3)
    with pytest.raises(WorkFailed, match=r"more than 0\.3 s"):
        workers.result(task(hasty, time.sleep, 600))
    assert still_works(hasty)


@pytest.mark.parametrize(
    "call", [(panic,), (sys.exit,), (divmod, 1, 0), (unpicklable,), (abs, unpicklable())]
)
def test_no_failure_of_a_task_holds_its_place(call):
    with pytest.raises(WorkFailed, match=r"Its log has the details|stopped a worker"):
        workers.result(task(NARROW, *call))
    assert still_works(NARROW)


def test_imports_go_on_after_workbooks_that_make_their_library_panic(client):
    for rows in range(20, 25):
        reply = client.post("/_swipt/upload", data=upload(workbook_that_panics(rows)))
        assert "impossible date" in reply.json["error"]
    assert client.post("/_swipt/upload", data=upload("gain\n1e-5\n2e-5")).json["found"]


def test_a_slow_tasks_failure_stands_until_someone_asks_again(tmp_path):
    slow = task(SLOW, die, tmp_path / "runs", 2)
    for ask in (workers.result, workers.result, workers.if_ready):
        with pytest.raises(WorkFailed):
            ask(slow)
    workers.forget_failures()
    assert workers.result(slow) == "survived"
