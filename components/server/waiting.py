"""How a request waits for the workers.

The page sends ``Prefer: respond-async``. If its work is not done in a moment, it gets status 202
and the jobs' keys, with which it asks the route ``wait`` until they are. So no thread, proxy or
time-out has to outlast the work, and the server notices when nobody asks any more.
"""

import threading
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from ..work.jobs import Jobs
from ..work.tasks import Busy, NotReady

T = TypeVar("T")

#: How many of a server's threads may wait at once. Further requests are answered at once.
SEATS = 16
_HOLD_S = 0.5


class Unfinished(Exception):
    def __init__(self, keys: Sequence[str]) -> None:
        self.keys = keys


class WaitingRoom:
    def __init__(self, jobs: Jobs) -> None:
        self._jobs, self._seats = jobs, threading.Semaphore(SEATS)
        # Threads that compute together hand Python's lock back and forth at every NumPy call,
        # which makes each several times slower. Handlers are short, so they take turns.
        self._turn = threading.Lock()

    def answer(self, handler: Callable[[], T], patient: bool) -> T:
        """Call ``handler`` until it has all that it needs. Unless ``patient``, give up soon."""
        end = time.monotonic() + _HOLD_S
        while True:
            try:
                with self._turn:
                    return handler()
            except NotReady as needs:
                self._jobs.submit(needs.tasks)
                keys = [task.key for task in needs.tasks]
            if patient:
                self._sit_out(keys)
            else:
                self.wait(keys, end - time.monotonic())

    def wait(self, keys: Sequence[str], seconds: float = _HOLD_S) -> None:
        """Raise `Unfinished` unless one of the jobs ends in time."""
        seated = self._seats.acquire(blocking=False)
        try:
            if not self._jobs.wait(keys, max(seconds, 0) * seated):
                raise Unfinished(keys)
        finally:
            if seated:
                self._seats.release()

    def _sit_out(self, keys: Sequence[str]) -> None:
        if not self._seats.acquire(blocking=False):
            raise Busy
        try:
            self._jobs.wait(keys, threading.TIMEOUT_MAX)
        finally:
            self._seats.release()
