"""A visitor without a browser, who asks the server for what the page would ask for."""

import gzip
import http.client
import random
import time
from collections import defaultdict
from typing import Any

import orjson

# The page's own pauses: to draw a frame, until the hand rests, between polls, between steps.
_DRAW_S, _PROMPT_S, _REST_S, _POLL_S, _STEP_S = 0.08, 0.12, 0.7, 0.2, 0.08
_MOVES_IN_A_DRAG = 8
_HEADERS = {"Accept-Encoding": "gzip", "Prefer": "respond-async"}
_VIEWS = ("explore", "explore", "choose", "compare", "slots")
_LESSON = "v=1&lesson=theorem&step=2&reveal=1"


class Visitor:
    def __init__(self, port: int, users: int = 7) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=30)
        self._link, self._pending = f"v=1&n={users}", 0
        #: Seconds, by what was waited for.
        self.waits: dict[str, list[float]] = defaultdict(list)
        self.errors = 0

    def explore(self, until: float) -> None:
        """Drag or change the view, wait for the slow results, look at them, and go on."""
        _sleep(random.uniform(0, 6), until)
        while time.monotonic() < until:
            if random.random() < 0.25:
                self._frame(["view", random.choice(_VIEWS)])
                time.sleep(_PROMPT_S)
            else:
                for _ in range(_MOVES_IN_A_DRAG):  # each to a new value, which misses the cache
                    self._frame(["slide:m", f"{random.uniform(1, 10):.6f}"])
                    time.sleep(_DRAW_S)
                time.sleep(_REST_S)
            self._finish(until + 2)
            _sleep(random.uniform(3, 7), until)

    def follow_the_lecturer(self, seed: int) -> None:
        """Open a lesson's step with everyone else, and simulate a million slots."""
        time.sleep(random.random())
        self._link = f"{_LESSON}&seed={seed}"
        self._frame()
        start, step = time.monotonic(), {"saved": None, "progress": 0}
        while step and step["progress"] != 1:
            soonest = time.monotonic() + _STEP_S
            step = self._ask("simulate", {"link": self._link, "saved": step["saved"]})
            _sleep(_STEP_S, soonest)
        self.waits["simulation"].append(time.monotonic() - start)

    def _frame(self, *edits: list[str]) -> None:
        start = time.monotonic()
        if reply := self._ask("frame", {"link": self._link, "edits": edits}):
            self._link, self._pending = reply["link"], reply["pending"]
            self.waits["frame"].append(time.monotonic() - start)

    def _finish(self, until: float) -> None:
        """A wait that the end of the round cuts short counts with its length so far."""
        start = time.monotonic()
        while self._pending:
            message = {"link": self._link, "pending": self._pending}
            self._pending = self._ask("finish", message, until).get("pending", 0)
            if not self._pending:
                self.waits["slow"].append(time.monotonic() - start)

    def _ask(self, route: str, message: dict[str, Any], until: float = 1e18) -> dict[str, Any]:
        jobs = None
        while (now := time.monotonic()) < until:
            status, reply = self._post(*(("wait", {"jobs": jobs}) if jobs else (route, message)))
            if status not in (200, 202) or reply.get("failures"):
                self.errors += 1
                break
            if status == 200 and "again" not in reply:
                return reply
            if jobs := reply.get("jobs"):
                _sleep(_POLL_S, now + _POLL_S)
        return {}

    def _post(self, route: str, message: dict[str, Any]) -> tuple[int, dict[str, Any]]:
        try:
            self._connection.request("POST", f"/_swipt/{route}", orjson.dumps(message), _HEADERS)
            response = self._connection.getresponse()
            body, packed = response.read(), response.getheader("Content-Encoding")
        except (OSError, http.client.HTTPException):
            self._connection.close()
            return 0, {}
        return response.status, orjson.loads(gzip.decompress(body) if packed else body)


def _sleep(seconds: float, until: float) -> None:
    time.sleep(max(min(seconds, until - time.monotonic()), 0))
