"""A visitor without a browser, who asks the server for what the page would ask for."""

import gzip
import http.client
import itertools
import random
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress

from tests.support.dash_client import Client, Refused

# The page's own pauses: to draw an edit, until a single edit or a run of edits counts as paused,
# and between the steps of a simulation.
_DRAW_S = 0.08
_PAUSE_AFTER_ONE_EDIT_S = 0.12
_PAUSE_AFTER_A_RUN_S = 0.7
_STEP_S = 0.08

# How a visitor explores. docs/benchmarks.md describes it.
_LATEST_START_S = 6
_SHARE_OF_VIEW_CHANGES = 0.25
_DRAG_S = 1.5
#: With more users, one slider of a gain serves them all.
_MOST_ROWS = 8
_LOOKING_S = (3, 7)
_VIEWS = ("explore", "explore", "choose", "compare", "slots")
#: How long after the end of the round a visitor still waits for slow results.
_OVERTIME_S = 2

#: Each visitor has a transmit power of its own, so that none profits from another's cache.
_POWERS = (1 + count / 1000 for count in itertools.count(1))

_HEADERS = {"Accept-Encoding": "gzip", "Content-Type": "application/json"}
_LESSON = "v=1&lesson=theorem&step=2&reveal=1"


class Visitor:
    """One person on the page, who records each wait and counts the errors."""

    def __init__(self, port: int, users: int = 7) -> None:
        self._port = port
        #: A browser has several connections. Here each thread has its own.
        self._thread = threading.local()
        #: Seconds, by what was waited for.
        self.waits: dict[str, list[float]] = defaultdict(list)
        self.errors = 0
        #: For each drag, whether its previews came before it ended.
        self.previewed: list[bool] = []
        # They take turns, so that the previews of one are outdated when it is taken again.
        self._sliders = ("m", "each:1" if users <= _MOST_ROWS else "each")
        self._page = Client(self._request)
        self._page.edit("open", f"v=1&n={users}&p={next(_POWERS)}")

    def explore(self, until: float) -> None:
        """Drag or change the view, wait for the slow results, look at them, and go on."""
        _sleep(random.uniform(0, _LATEST_START_S), until)
        while time.monotonic() < until:
            with suppress(Refused):  # `_request` has counted it
                if random.random() < _SHARE_OF_VIEW_CHANGES:
                    self._edit("view", random.choice(_VIEWS), kind="edit")
                    time.sleep(_PAUSE_AFTER_ONE_EDIT_S)
                else:
                    self._drag()
                self._wait_for_slow_results(until + _OVERTIME_S)
            _sleep(random.uniform(*_LOOKING_S), until)

    def follow_the_lecturer(self, seed: int) -> None:
        """Open a lesson's step with everyone else, and simulate a million slots."""
        time.sleep(random.random())
        with suppress(Refused):
            self._edit("open", f"{_LESSON}&seed={seed}", kind="step")
            start = time.monotonic()
            self._page.act("simulate")
            while self._page.tick():
                time.sleep(_STEP_S)
            self.waits["simulation"].append(time.monotonic() - start)
            if self._page.data("marks").get("progress") != 1:
                self.errors += 1

    def _drag(self) -> None:
        """Drag m or a gain to a random stop, with ordinary edits until its previews come."""
        slider = self._sliders[len(self.previewed) % len(self._sliders)]
        stops = self._page.stops(slider)
        start = time.monotonic()
        came = threading.Event()
        if self._page.data("outcome")["view"] in ("explore", "choose"):
            ask = self._page.taking(slider)
            threading.Thread(target=self._await_previews, args=[ask, came], daemon=True).start()
        while not came.wait(_DRAW_S) and time.monotonic() < start + _DRAG_S:
            self._edit(f"slide:{slider}", random.choice(stops), kind="edit")
        _sleep(_DRAG_S, until=start + _DRAG_S)
        self._edit(f"slide:{slider}", random.choice(stops), kind="edit")
        time.sleep(_PAUSE_AFTER_ONE_EDIT_S if came.is_set() else _PAUSE_AFTER_A_RUN_S)

    def _await_previews(self, ask: Callable[[], str | None], came: threading.Event) -> None:
        start = time.monotonic()
        with suppress(Refused):
            if ask():
                came.set()
                self.waits["previews"].append(time.monotonic() - start)
        self.previewed.append(came.is_set() and time.monotonic() < start + _DRAG_S)

    def _edit(self, name: str, text: str, kind: str) -> None:
        """Make an edit, and record its wait under ``kind``.

        The wait is the sum of the callbacks' reply times, though a browser runs some side by side.
        """
        self._thread.replies_s = 0
        self._page.edit(name, text)
        self.waits[kind].append(self._thread.replies_s)

    def _wait_for_slow_results(self, until: float) -> None:
        """Ask for the slow results until none is missing, and record the wait.

        A wait that the end of the round cuts short counts with its length so far.
        """
        start = time.monotonic()
        had_to_wait = self._page.missing > 0
        while self._page.missing and time.monotonic() < until:
            self._page.rest()
        self.errors += len(self._page.failures)
        if had_to_wait:
            self.waits["slow"].append(time.monotonic() - start)

    def _request(self, path: str, body: bytes | None) -> tuple[int, bytes]:
        """Send a request, and return the reply's status and body. Status 0 stands for no reply."""
        if not hasattr(self._thread, "connection"):
            self._thread.connection = http.client.HTTPConnection(
                "127.0.0.1", self._port, timeout=30
            )
            self._thread.replies_s = 0
        start = time.monotonic()
        try:
            self._thread.connection.request("POST" if body else "GET", f"/{path}", body, _HEADERS)
            response = self._thread.connection.getresponse()
            reply = response.read()
        except (OSError, http.client.HTTPException):
            self._thread.connection.close()
            self.errors += 1
            return 0, b""
        self._thread.replies_s += time.monotonic() - start
        if response.status not in (200, 204):
            self.errors += 1
        if response.getheader("Content-Encoding"):
            reply = gzip.decompress(reply)
        return response.status, reply


def _sleep(seconds: float, until: float) -> None:
    """Sleep for this long, but not beyond the moment ``until`` of the monotonic clock."""
    remaining = until - time.monotonic()
    time.sleep(max(min(seconds, remaining), 0))
