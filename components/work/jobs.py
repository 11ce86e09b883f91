"""The queue in front of the worker processes."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent import futures
from dataclasses import dataclass, field
from typing import Any

from loky import BrokenProcessPool

from swipt_core import InputError

from .processes import Worker
from .tasks import WORKERS, Busy, Task, WorkFailed

# How long a job outlives the last sign that someone waits for it: in the queue; at work, where
# stopping it costs a new process; and once it is finished.
_QUEUED_S, _RUNNING_S, _FINISHED_S = 1.5, 3.0, 10.0
_CHECK_S = 0.1

_log = logging.getLogger("swipt")


@dataclass
class _Job:
    task: Task
    outcome: futures.Future[Any] = field(default_factory=futures.Future)
    running: bool = False
    waiters: int = 0
    wanted_at: float = field(default_factory=time.monotonic)

    def unwanted_for(self, seconds: float) -> bool:
        wanted = self.waiters or self.task.unattended
        return not wanted and time.monotonic() > self.wanted_at + seconds


class Jobs:
    """Runs each task once, however many ask for it, and for only as long as someone waits."""

    def __init__(self, keep: Callable[[str, Any], None]) -> None:
        self._keep = keep
        self._lock = threading.Lock()
        self._unfinished: dict[str, _Job] = {}
        #: Each with the time at which it is forgotten.
        self._finished: dict[str, tuple[float, futures.Future[Any]]] = {}

    def submit(self, tasks: Iterable[Task]) -> None:
        with self._lock:
            now = time.monotonic()
            self._finished = {key: end for key, end in self._finished.items() if now < end[0]}
            try:
                for task in tasks:
                    self._add(task)
            finally:
                self._start_next()

    def wait(self, keys: Iterable[str], seconds: float) -> bool:
        """Whether one of these jobs has ended within that time, or is not known here."""
        wanted = set(keys)
        with self._lock:
            jobs = [self._unfinished[key] for key in wanted & self._unfinished.keys()]
            for job in jobs:
                job.waiters += 1
        all_there = len(jobs) == len(wanted)
        outcomes = [job.outcome for job in jobs]
        done = futures.wait(outcomes, seconds * all_there, futures.FIRST_COMPLETED).done
        with self._lock:
            for job in jobs:
                job.waiters, job.wanted_at = job.waiters - 1, time.monotonic()
        return bool(done) or not all_there

    def result(self, key: str) -> Any:
        """What a job returned a short while ago, or None. A failure is raised."""
        with self._lock:
            until, outcome = self._finished.get(key, (0, None))
        return outcome.result() if outcome and time.monotonic() < until else None

    def forget_failures(self) -> None:
        with self._lock:
            self._finished = {k: end for k, end in self._finished.items() if not end[1].exception()}

    def _add(self, task: Task) -> None:
        if task.key in self._unfinished or task.key in self._finished:
            return
        if sum(job.task.kind is task.kind for job in self._unfinished.values()) >= task.kind.places:
            raise Busy
        self._unfinished[task.key] = _Job(task)

    def _start_next(self) -> None:
        """The kind with the fewest workers goes first, and within it the oldest job."""
        for key, job in list(self._unfinished.items()):
            if not job.running and job.unwanted_for(_QUEUED_S):
                del self._unfinished[key]
        while True:
            jobs = self._unfinished.values()
            used = Counter(job.task.kind for job in jobs if job.running)
            due = [j for j in jobs if not j.running and used[j.task.kind] < j.task.kind.workers]
            if not due or used.total() == WORKERS:
                return
            job = min(due, key=lambda job: used[job.task.kind])
            job.running = True
            threading.Thread(target=self._run, args=[job], daemon=True).start()

    def _run(self, job: _Job) -> None:
        value = failure = None
        try:
            value = _with_second_chance(job)
            if value is not None and job.task.cached:
                self._keep(job.task.key, value)
        except Exception as error:
            failure = error.with_traceback(None)  # whose frames would keep an upload in memory
        with self._lock:
            del self._unfinished[job.task.key]
            if failure or value is not None:
                kept = job.task.kind.failure_seconds if failure else _FINISHED_S
                self._finished[job.task.key] = time.monotonic() + kept, job.outcome
            if failure:
                job.outcome.set_exception(failure)
            else:
                job.outcome.set_result(value)
            self._start_next()


def _with_second_chance(job: _Job) -> Any:
    for source in (Worker.take, Worker):
        try:
            return _supervise(job, source())
        except BrokenProcessPool:
            _log.warning("A worker process died, and is replaced.")
    raise WorkFailed("This stopped a worker process twice. The server may be short of memory.")


def _supervise(job: _Job, worker: Worker) -> Any:
    """The task's result, or None if it was stopped because nobody waits for it any more."""
    task, start, healthy = job.task, time.monotonic(), False
    try:
        call = worker.submit(attempt, task.function, *task.arguments)
        while not futures.wait([call], _CHECK_S).done:
            if job.unwanted_for(_RUNNING_S):
                return None
            if time.monotonic() > start + task.kind.seconds:
                raise WorkFailed(f"This took more than {task.kind.seconds:g} s, and was stopped.")
        healthy = not isinstance(call.exception(), BrokenProcessPool)
        return call.result()
    finally:
        if healthy:
            worker.release()
        else:
            worker.stop()


def attempt(function: Callable[..., Any], *arguments: Any) -> Any:
    """A refusal of the input is a result like any other, and can be cached."""
    try:
        return function(*arguments)
    except InputError as error:
        return error
