"""The one way to get a result: `result` waits for it, and `if_ready` does not.

A task runs once, however many ask for it, and only for as long as someone waits.
"""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterable
from concurrent import futures
from concurrent.futures.process import BrokenProcessPool
from functools import cache
from typing import Any, TypeVar

from pebble import ProcessExpired, ThreadPool

from swipt_core import InputError

from . import processes
from .cache import CACHE
from .connection import visitor_has_left
from .tasks import Busy, Pool, Task, VisitorLeft, WorkFailed

T = TypeVar("T")

#: How many requests may wait at once. A server needs more threads than this, for the sliders.
MOST_WAITING = 96
# How long a job outlives its last waiter: in the queue; and at work, where stopping it costs a
# new process. A page that has drawn one slow result is back for the others within this time.
_QUEUED_S, _RUNNING_S = 1.5, 3.0
_CHECK_S = 0.1

_log = logging.getLogger("swipt")
_lock = threading.Lock()
_waiting = threading.Semaphore(MOST_WAITING)
_jobs: dict[str, "_Job"] = {}
#: Each with the time at which it is forgotten.
_failures: dict[str, tuple[float, str]] = {}


def result(task: Task[T]) -> T:
    """The task's result, however long it takes. Raises its `InputError`, or `WorkFailed`."""
    value = if_ready(task)
    while value is None:  # again if the job was dropped just as this request joined it
        [job] = _wait([task], math.inf)
        value = _unless_refusal(job.outcome.result())
    return value


def if_ready(task: Task[T]) -> T | None:
    """The result if it is light or in the cache. It raises as `result` does."""
    value = CACHE.get(task.key) if task.cached else None
    if value is None and task.pool is None:
        value = _attempt(task.function, *task.arguments)
        CACHE.set(task.key, value)
    until, reason = _failures.get(task.key, (0, ""))
    if value is None and time.monotonic() < until:
        raise WorkFailed(reason)
    return _unless_refusal(value)


def wait_for_any(tasks: Iterable[Task[Any]], seconds: float) -> None:
    """Start them all, and return when one has ended or the time is up."""
    _wait(tasks, seconds)


def forget_failures() -> None:
    with _lock:
        _failures.clear()


def _unless_refusal(value: Any) -> Any:
    if isinstance(value, InputError):
        raise value.with_traceback(None)
    return value


def _wait(tasks: Iterable[Task[Any]], seconds: float) -> list["_Job"]:
    if not _waiting.acquire(blocking=False):
        raise Busy
    end = time.monotonic() + seconds
    try:
        jobs = list(map(_job_for, tasks))
        while not futures.wait([job.outcome for job in jobs], _CHECK_S, "FIRST_COMPLETED").done:
            if visitor_has_left():
                raise VisitorLeft
            for job in jobs:
                job.wanted_at = time.monotonic()
            if time.monotonic() > end:
                break
        return jobs
    finally:
        _waiting.release()


def _job_for(task: Task[Any]) -> "_Job":
    assert task.pool
    with _lock:
        if task.key not in _jobs:
            if sum(job.pool is task.pool for job in _jobs.values()) >= task.pool.places:
                raise Busy
            _jobs[task.key] = _Job(task, task.pool)
        _jobs[task.key].wanted_at = time.monotonic()
        return _jobs[task.key]


@cache
def _queue(pool: Pool) -> ThreadPool:
    """A thread for each worker. Pebble's own queue would start a cancelled task, and kill it."""
    return ThreadPool(pool.workers)


class _Job:
    def __init__(self, task: Task[Any], pool: Pool) -> None:
        self.key, self.pool, self._cached = task.key, pool, task.cached
        self.wanted_at = time.monotonic()
        self._call = [task.function, *task.arguments]
        #: Its result is None if nobody waited for it any more.
        self.outcome = _queue(pool).schedule(self._run)

    def _run(self) -> Any:
        try:
            value = None if self._unwanted_for(_QUEUED_S) else self._with_second_chance()
            if value is not None and self._cached:
                CACHE.set(self.key, value)
            return value
        except Exception as error:
            raise self._remembered(error) from None
        finally:
            self._call.clear()  # Pebble holds on to its last call, which may be a visitor's file
            with _lock:
                del _jobs[self.key]

    def _with_second_chance(self) -> Any:
        for _ in range(2):
            try:
                return self._in_a_worker()
            except (ProcessExpired, BrokenProcessPool):
                _log.warning("A worker process died, and is replaced.")
        raise WorkFailed("This stopped a worker process twice. The server may be short of memory.")

    def _in_a_worker(self) -> Any:
        call = processes.of(self.pool).schedule(_guarded, self._call, timeout=self.pool.seconds)
        while not futures.wait([call], _CHECK_S).done:
            if self._unwanted_for(_RUNNING_S):
                call.cancel()
                return None
        if isinstance(call.exception(), TimeoutError):
            raise WorkFailed(f"This took more than {self.pool.seconds:g} s, and was stopped.")
        return call.result()

    def _unwanted_for(self, seconds: float) -> bool:
        return time.monotonic() > self.wanted_at + seconds

    def _remembered(self, error: Exception) -> WorkFailed:
        if not isinstance(error, WorkFailed):
            _log.error("A task failed", exc_info=error)
            error = WorkFailed("The server failed at this. Its log has the details.")
        with _lock:
            now = time.monotonic()
            for key in [key for key, (until, _) in _failures.items() if until < now]:
                del _failures[key]
            _failures[self.key] = now + self.pool.failure_seconds, str(error)
        return error


def _attempt(function: Callable[..., Any], *arguments: Any) -> Any:
    """A refusal of the input is a result like any other, and can be cached."""
    try:
        return function(*arguments)
    except InputError as error:
        return error


def _guarded(function: Callable[..., Any], *arguments: Any) -> Any:
    """In a worker. Whatever goes wrong, even a panic in Rust, comes back as a plain error."""
    try:
        return _attempt(function, *arguments)
    except BaseException as error:
        raise RuntimeError(repr(error)) from error
