"""Worker processes of low priority, shared by all apps in this process.

Pebble keeps them: it stops a task that is cancelled or overruns, and replaces a worker that dies.
They are started in loky's way, which is ``spawn`` without running the main script again. So a
script that serves the dashboard needs no ``if __name__ == "__main__"``.
"""

import atexit
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any

import psutil
from loky.backend import get_context
from pebble import ProcessPool
from threadpoolctl import threadpool_limits

from .tasks import Pool

# Workers run at this much lower a priority, so that heavy work does not slow the sliders.
_NICENESS = 10

#: Whether this process is itself a worker.
is_worker = False

# Guards the two collections below.
_lock = threading.Lock()
_started: dict[Pool, ProcessPool] = {}
# The reading and the writing end of a pipe, of which workers get the first. Nothing is ever sent.
# The pipe closes when this process ends, however it ends, and the workers then end too.
_lifeline_ends: list[Any] = []


def ensure_started(pool: Pool, warm_up: Callable[[], object] = int) -> ProcessPool:
    """Return the processes of a pool.

    They are started on first use, and again if Pebble has given them up as broken. Pebble starts
    them with their first task, which is ``warm_up``.
    """
    with _lock:
        if pool in _started and not _started[pool].active:
            _stop(_started.pop(pool))
        if not _lifeline_ends:
            _lifeline_ends.extend(Pipe(duplex=False))
            atexit.register(stop_all)
        if pool not in _started:
            reading_end = _lifeline_ends[0]
            _started[pool] = ProcessPool(
                max_workers=pool.workers,
                max_tasks=1 if pool.single_use else 0,  # 0 is no limit
                initializer=_set_up_worker,
                initargs=[reading_end],
                context=get_context("loky"),
            )
            _started[pool].schedule(warm_up)
        return _started[pool]


def stop_all() -> None:
    """Stop the processes of all pools, and wait until they have ended."""
    with _lock:
        while _started:
            _, processes = _started.popitem()
            _stop(processes)


def _stop(processes: ProcessPool) -> None:
    processes.stop()
    processes.join()


def _set_up_worker(lifeline: Any) -> None:
    """Prepare a new worker: lower its priority, tie its life to the server's, and load the core."""
    global is_worker
    is_worker = True
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(_NICENESS)
    threading.Thread(target=_exit_when_closed, args=[lifeline], daemon=True).start()
    import swipt_core  # noqa: F401  # so that the first task need not wait for it

    threadpool_limits(1, "blas")  # idle BLAS threads spin, and the matrices are small


def _exit_when_closed(lifeline: Any) -> None:
    """Wait until the server's end of the pipe closes, and then end this worker at once."""
    with suppress(EOFError, OSError):
        lifeline.recv()
    os._exit(0)
