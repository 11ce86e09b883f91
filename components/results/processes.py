"""Worker processes of low priority, shared by all apps in this process.

Pebble keeps them: it stops a task that is cancelled or overruns, and replaces a worker that dies.
They are started in loky's way, which is ``spawn`` without running the main script again. So a
script that serves the dashboard needs no ``if __name__ == "__main__"``.
"""

import atexit
import os
import sys
import threading
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any

import psutil
from loky.backend import get_context
from pebble import ProcessPool
from threadpoolctl import threadpool_limits

from .tasks import Pool

_NICENESS = 10

_lock = threading.Lock()
_started: dict[Pool, ProcessPool] = {}
# Nothing is ever sent. The pipe closes when this process ends, however it ends.
_lifelines: list[Any] = []


def of(pool: Pool) -> ProcessPool:
    """They are started on first use, and again if Pebble has given them up as broken."""
    with _lock:
        if pool in _started and not _started[pool].active:
            _stop(_started.pop(pool))
        if not _lifelines:
            _lifelines.extend(Pipe(duplex=False))
            atexit.register(stop_all)
        if pool not in _started:
            tasks_each = 1 if pool.single_use else 0
            context = get_context("loky")
            _started[pool] = ProcessPool(pool.workers, tasks_each, _set_up, _lifelines[:1], context)
            _started[pool].schedule(int)  # which starts them
        return _started[pool]


def stop_all() -> None:
    with _lock:
        while _started:
            _stop(_started.popitem()[1])


def _stop(processes: ProcessPool) -> None:
    processes.stop()
    processes.join()


def _set_up(lifeline: Any) -> None:
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(_NICENESS)
    threading.Thread(target=_end_with, args=[lifeline], daemon=True).start()
    import swipt_core  # noqa: F401  # so that the first task need not wait for it

    threadpool_limits(1, "blas")  # idle BLAS threads spin, and the matrices are small


def _end_with(lifeline: Any) -> None:
    with suppress(EOFError, OSError):
        lifeline.recv()
    os._exit(0)
