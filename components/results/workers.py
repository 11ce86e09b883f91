"""The one way to get a result: `result` waits for it, and `if_ready` does not.

A task runs once, however many ask for it, and only for as long as someone waits.

A task that has to run in a pool becomes a job. Each request that waits for the job keeps marking it
as wanted. The job has a thread that sends it to a worker process, and watches that mark.
"""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterable
from concurrent import futures
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple, TypeVar

from pebble import ProcessExpired, ThreadPool

from swipt_core import InputError

from . import processes
from .cache import CACHE
from .connection import visitor_has_left
from .tasks import Busy, Pool, Task, VisitorLeft, WorkFailed

T = TypeVar("T")

#: How many requests may wait at once. A server needs more threads than this, for the sliders.
MOST_WAITING = 96
# How long a job at work outlives its last waiter. It is longer than a pool's `unwanted_seconds`
# for a queued one, since stopping it costs a new process.
_RUNNING_S = 3.0
# How often a waiting request marks its jobs and looks for its visitor, and how often a job looks at
# its mark. It must be well below both of those times.
_CHECK_S = 0.1
# A job whose worker died is tried once more, since the fault may not have been its own.
_TRIES = 2


class _Failure(NamedTuple):
    #: When it is forgotten, by `time.monotonic`.
    until: float
    message: str


_log = logging.getLogger("swipt")
_waiting_places = threading.Semaphore(MOST_WAITING)
# Guards changes to the two dictionaries below, which are by the keys of tasks.
_lock = threading.Lock()
_jobs: dict[str, "_Job"] = {}
_failures: dict[str, _Failure] = {}


def result(task: Task[T]) -> T:
    """Return the task's result, however long it takes.

    Raise the task's own `InputError`, or `WorkFailed`, `Busy` or `VisitorLeft`.
    """
    if processes.is_worker:  # it has no workers of its own
        task = replace(task, pool=None)
    value = if_ready(task)
    while value is None:  # again if the job was dropped just as this request joined it
        [job] = _start_and_wait([task], math.inf)
        value = _raise_if_refusal(job.outcome.result())
    return value


def result_within(task: Task[T], seconds: float) -> T | None:
    """Run a task that is not cached, and return its result, or None if the time is up first."""
    [job] = _start_and_wait([task], seconds)
    return _raise_if_refusal(job.outcome.result()) if job.outcome.done() else None


def if_ready(task: Task[T]) -> T | None:
    """Return the task's result if it is light or in the cache, or else None.

    Raise the task's own `InputError`, or `WorkFailed` if a failure of it is still remembered.
    """
    value = CACHE.get(task.key) if task.cached else None
    if value is None and task.pool is None:
        value = _result_or_refusal(task.function, *task.arguments)
        CACHE.set(task.key, value)
    if value is None:
        failure = _failures.get(task.key)
        if failure is not None and time.monotonic() < failure.until:
            raise WorkFailed(failure.message)
    return _raise_if_refusal(value)


def wait_for_any(tasks: Iterable[Task[Any]], seconds: float) -> None:
    """Start them all, and return when one has ended or the time is up."""
    _start_and_wait(tasks, seconds)


def forget_failures() -> None:
    """Let the tasks that have failed be run again."""
    with _lock:
        _failures.clear()


def _raise_if_refusal(value: Any) -> Any:
    """Undo `_result_or_refusal`: raise an `InputError`, and return any other value."""
    if isinstance(value, InputError):
        # Several requests may raise the same error, and its traceback would grow with each.
        raise value.with_traceback(None)
    return value


def _start_and_wait(tasks: Iterable[Task[Any]], seconds: float) -> list["_Job"]:
    """Start or join the tasks' jobs, and return them when one has ended or the time is up.

    Raise `Busy` if too many requests wait already, and `VisitorLeft` if this one is closed.
    """
    if not _waiting_places.acquire(blocking=False):
        raise Busy
    deadline = time.monotonic() + seconds
    try:
        jobs = [_job_for(task) for task in tasks]
        outcomes = [job.outcome for job in jobs]
        while not futures.wait(outcomes, _CHECK_S, return_when=futures.FIRST_COMPLETED).done:
            if visitor_has_left():
                raise VisitorLeft
            for job in jobs:
                job.wanted_at = time.monotonic()
            if time.monotonic() > deadline:
                break
        return jobs
    finally:
        _waiting_places.release()


def _job_for(task: Task[Any]) -> "_Job":
    """Return the task's job, marked as wanted. Start one if there is none, or raise `Busy`."""
    assert task.pool
    with _lock:
        if task.key not in _jobs:
            places_taken = sum(job.pool is task.pool for job in _jobs.values())
            if places_taken >= task.pool.places:
                raise Busy
            # The job starts at once, but it needs the lock to remove itself, and so cannot do that
            # before it has been added.
            _jobs[task.key] = _Job(task, task.pool)
        job = _jobs[task.key]
        job.wanted_at = time.monotonic()
        return job


@cache
def _threads_of(pool: Pool) -> ThreadPool:
    """Return a pool's threads, one for each worker, for which its jobs queue.

    The queue of Pebble's processes is not used, since it would start a cancelled task, and kill it.
    """
    return ThreadPool(pool.workers)


class _Job:
    """A task that is queued or running. It holds a place in `_jobs` until it ends."""

    def __init__(self, task: Task[Any], pool: Pool) -> None:
        self.key = task.key
        self.pool = pool
        #: When a request last waited for it, by `time.monotonic`.
        self.wanted_at = time.monotonic()
        self._cached = task.cached
        self._call = [task.function, *task.arguments]
        # This comes last, since another thread may run the job from here on.
        #: A future. Its result is None if nobody waited for it any more.
        self.outcome = _threads_of(pool).schedule(self._run)

    def _run(self) -> Any:
        """Get the result and cache it, or remember the failure. In any case, free the place.

        The place is freed last, so that the cache or `_failures` knows of the job once it is gone.
        """
        try:
            if self._is_unwanted_for(self.pool.unwanted_seconds):
                return None
            value = self._run_with_retry()
            if value is not None and self._cached:
                CACHE.set(self.key, value)
            return value
        except Exception as error:
            raise self._remember_failure(error) from None
        finally:
            self._call.clear()  # Pebble holds on to its last call, which may be a visitor's file
            with _lock:
                del _jobs[self.key]

    def _run_with_retry(self) -> Any:
        """Run the task in a worker, and once more in a new one if the first dies."""
        for _ in range(_TRIES):
            try:
                return self._run_in_worker()
            except (ProcessExpired, BrokenProcessPool):
                _log.warning("A worker process died, and is replaced.")
        raise WorkFailed("This stopped a worker process twice. The server may be short of memory.")

    def _run_in_worker(self) -> Any:
        """Run the task in a worker. Stop it and return None if nobody waits for it any more."""
        process_pool = processes.ensure_started(self.pool)
        future = process_pool.schedule(_call_in_worker, self._call, timeout=self.pool.seconds)
        while not futures.wait([future], _CHECK_S).done:
            if self._is_unwanted_for(_RUNNING_S):
                future.cancel()
                return None
        if isinstance(future.exception(), TimeoutError):
            raise WorkFailed(f"This took more than {self.pool.seconds:g} s, and was stopped.")
        return future.result()

    def _is_unwanted_for(self, seconds: float) -> bool:
        return time.monotonic() > self.wanted_at + seconds

    def _remember_failure(self, error: Exception) -> WorkFailed:
        """Note a failure in `_failures`, and return it in a form that a visitor may see."""
        if isinstance(error, WorkFailed):
            failed = error
        else:
            _log.error("A task failed", exc_info=error)
            failed = WorkFailed("The server failed at this. Its log has the details.")
        with _lock:
            now = time.monotonic()
            expired = [key for key, failure in _failures.items() if failure.until < now]
            for key in expired:
                del _failures[key]
            until = now + self.pool.failure_seconds
            _failures[self.key] = _Failure(until=until, message=str(failed))
        return failed


def _result_or_refusal(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function, and return its `InputError` if it raises one.

    A refusal of the input is a result like any other, and can be cached.
    """
    try:
        return function(*arguments)
    except InputError as error:
        return error


def _call_in_worker(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a task's function in a worker process.

    Whatever goes wrong, even a panic in Rust, comes back as a plain error.
    """
    try:
        return _result_or_refusal(function, *arguments)
    except BaseException as error:
        raise RuntimeError(repr(error)) from error
