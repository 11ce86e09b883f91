"""Worker processes of low priority, shared by all apps in this process.

Each is a loky executor with one worker, so that it can be stopped alone. Loky starts a fresh
interpreter, as ``spawn`` does, but does not run the main script again: a script that serves the
dashboard needs no ``if __name__ == "__main__"``.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from importlib import import_module
from multiprocessing import Pipe
from typing import Any

import psutil
from loky import ProcessPoolExecutor

_NICENESS, _AHEAD = 10, 2
# Idle BLAS threads spin, and the matrices are small.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

_lock = threading.Lock()
_all: set["Worker"] = set()
_idle: list["Worker"] = []


class Worker:
    def __init__(self) -> None:
        # Nothing is ever sent. The pipe closes when this process ends, however it ends.
        self._lifeline = Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(
            1, initializer=_set_up, initargs=self._lifeline[:1], env=_ONE_THREAD
        )
        with _lock:
            _all.add(self)

    @classmethod
    def take(cls) -> "Worker":
        """The idle worker that was used last, or a new one."""
        with _lock:
            worker = _idle.pop() if _idle else None
        return worker or cls()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self._executor.submit(function, *arguments)

    def release(self) -> None:
        with _lock:
            _idle.append(self)

    def stop(self) -> None:
        with _lock:
            _all.discard(self)
        self._executor.shutdown(kill_workers=True)


def start_ahead() -> None:
    """Have workers load the core now, so that the first heavy request need not wait for that."""
    for worker in [Worker() for _ in range(_AHEAD - len(_all))]:
        worker.submit(int)
        worker.release()


def stop_all() -> None:
    for worker in list(_all):
        worker.stop()


def _set_up(lifeline: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then stops this
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(_NICENESS)
    threading.Thread(target=_end_with, args=[lifeline], daemon=True).start()
    import_module("swipt_core")


def _end_with(lifeline: Any) -> None:
    with suppress(EOFError, OSError):
        lifeline.recv()
    os._exit(0)
