"""A visitor without a browser, who asks the server for what the page would ask for."""

import gzip
import http.client
import random
import time
from collections import defaultdict
from contextlib import suppress

from tests.support.dash_client import Client, Refused

# The page's own pauses: to draw an edit, until edits count as paused, and between steps.
_DRAW_S, _PROMPT_S, _REST_S, _STEP_S = 0.08, 0.12, 0.7, 0.08
_MOVES_IN_A_DRAG = 8
_HEADERS = {"Accept-Encoding": "gzip", "Content-Type": "application/json"}
_VIEWS = ("explore", "explore", "choose", "compare", "slots")
_LESSON = "v=1&lesson=theorem&step=2&reveal=1"


class Visitor:
    def __init__(self, port: int, users: int = 7) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
        #: Seconds, by what was waited for.
        self.waits: dict[str, list[float]] = defaultdict(list)
        self.errors, self._replies_s = 0, 0.0
        self._page = Client(self._request)
        self._page.edit("open", f"v=1&n={users}")

    def explore(self, until: float) -> None:
        """Drag or change the view, wait for the slow results, look at them, and go on."""
        _sleep(random.uniform(0, 6), until)
        while time.monotonic() < until:
            with suppress(Refused):
                if random.random() < 0.25:
                    self._edit("view", random.choice(_VIEWS), "edit")
                    time.sleep(_PROMPT_S)
                else:
                    for _ in range(_MOVES_IN_A_DRAG):  # each to a new value, to miss the cache
                        self._edit("slide:m", f"{random.uniform(1, 10):.6f}", "edit")
                        time.sleep(_DRAW_S)
                    time.sleep(_REST_S)
                self._wait_for_slow_results(until + 2)
            _sleep(random.uniform(3, 7), until)

    def follow_the_lecturer(self, seed: int) -> None:
        """Open a lesson's step with everyone else, and simulate a million slots."""
        time.sleep(random.random())
        with suppress(Refused):
            self._edit("open", f"{_LESSON}&seed={seed}", "step")
            start = time.monotonic()
            self._page.act("simulate")
            while self._page.tick():
                time.sleep(_STEP_S)
            self.waits["simulation"].append(time.monotonic() - start)
            self.errors += self._page.data("marks").get("progress") != 1

    def _edit(self, name: str, text: str, kind: str) -> None:
        """It adds up the callbacks' reply times, though a browser runs some side by side."""
        self._replies_s = 0
        self._page.edit(name, text)
        self.waits[kind].append(self._replies_s)

    def _wait_for_slow_results(self, until: float) -> None:
        """A wait that the end of the round cuts short counts with its length so far."""
        start, needed = time.monotonic(), self._page.missing
        while self._page.missing and time.monotonic() < until:
            self._page.rest()
        self.errors += len(self._page.failures)
        if needed:
            self.waits["slow"].append(time.monotonic() - start)

    def _request(self, path: str, body: bytes | None) -> tuple[int, bytes]:
        start = time.monotonic()
        try:
            self._connection.request("POST" if body else "GET", f"/{path}", body, _HEADERS)
            response = self._connection.getresponse()
            status, reply = response.status, response.read()
        except (OSError, http.client.HTTPException):
            self._connection.close()
            self.errors += 1
            return 0, b""
        self._replies_s += time.monotonic() - start
        self.errors += status not in (200, 204)
        return status, gzip.decompress(reply) if response.getheader("Content-Encoding") else reply


def _sleep(seconds: float, until: float) -> None:
    time.sleep(max(min(seconds, until - time.monotonic()), 0))
