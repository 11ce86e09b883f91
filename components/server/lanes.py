"""Keeps heavy work from holding up the sliders of other visitors.

Python threads that compute at the same time hand the interpreter lock back and forth at every
NumPy call, which makes each several times slower. So light frames are drawn one at a time, and
heavy work stands still meanwhile. Each kind of heavy work has one thread and a short queue, so it
cannot take all of the server's threads, and its memory does not multiply with the visitors.
"""

import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")

# Heavy work waits this long at most, and then runs for a moment in any case. So it never starves,
# and never keeps a lock that a frame needs.
_LONGEST_WAIT_S, _MOMENT_S = 0.05, 0.005


class BusyError(Exception):
    """The lane is full. The page asks again after a pause."""


class FastLane:
    """Light work, one piece at a time and with the right of way."""

    def __init__(self) -> None:
        self._turn, self._changes = threading.Lock(), threading.Condition()
        self.waiting = 0

    def run(self, work: Callable[[], T]) -> T:
        self._count(+1)
        try:
            with self._turn:
                return work()
        finally:
            self._count(-1)

    def _count(self, change: int) -> None:
        with self._changes:
            self.waiting += change
            if not self.waiting:
                self._changes.notify_all()

    def wait_until_clear(self, seconds: float) -> bool:
        with self._changes:
            return self._changes.wait_for(lambda: not self.waiting, seconds)


class Lane:
    """Heavy work. Beyond ``places`` requests, the one at work included, it is busy."""

    def __init__(self, places: int, fast: FastLane) -> None:
        self._places, self._fast = threading.Semaphore(places), fast
        self._free_until = 0.0
        # A trace function is called at every function call, which gives the core a place to pause
        # about every millisecond without its knowing of servers.
        self._worker = ThreadPoolExecutor(1, initializer=sys.settrace, initargs=(self._give_way,))

    def run(self, work: Callable[[], T]) -> T:
        if not self._places.acquire(blocking=False):
            raise BusyError
        try:
            return self._worker.submit(work).result()
        finally:
            self._places.release()

    def _give_way(self, *_: object) -> None:
        due = self._fast.waiting and time.monotonic() > self._free_until
        if due and not self._fast.wait_until_clear(_LONGEST_WAIT_S):
            self._free_until = time.monotonic() + _MOMENT_S
