"""A class on one server, on loopback: sliders, three simulations and one visitor at N = 128."""

import http.client
import json
import random
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import orjson
import psutil

from .harness import Server, serving, verdict

_SECONDS = 15
_MOVE_S = 0.5
_STEP_S = 0.08  # the page's own pause between the steps of a simulation
_CLASS_SIZES = (30, 30, 30, 35, 40, 50, 60, 80, 120)  # the repeats show whether memory is flat


class _Class:
    """Visitors who ask for what the page would ask for, until the time is up."""

    def __init__(self, server: Server, seconds: float) -> None:
        self._port, self._end = server.port, time.monotonic() + seconds
        self._local = threading.local()
        self.waits: list[float] = []
        self.counts: Counter[str] = Counter()

    def _post(self, route: str, message: dict[str, Any]) -> bytes | None:
        if not hasattr(self._local, "connection"):
            self._local.connection = http.client.HTTPConnection("127.0.0.1", self._port, timeout=30)
        try:
            # Replies that are only timed come compressed, as a browser's do.
            headers = {} if route == "simulate" else {"Accept-Encoding": "gzip"}
            self._local.connection.request("POST", f"/_swipt/{route}", json.dumps(message), headers)
            response = self._local.connection.getresponse()
            body = response.read()
        except (OSError, http.client.HTTPException):
            del self._local.connection
            self.counts["errors"] += 1
            return None
        self.counts[route if response.status == 200 else "errors"] += 1
        return body if response.status == 200 else None

    def _move(self, users: int) -> str:
        """Move m to a new value, which misses the cache, and return the new link."""
        m = str(round(random.uniform(1, 10), 6))
        self._post("frame", {"link": f"v=1&n={users}", "edits": [["slide:m", m]]})
        return f"v=1&n={users}&m={m}"

    def slide(self) -> None:
        """At this pace the page asks for no slow results until the hand comes to rest."""
        time.sleep(random.random() * _MOVE_S)
        while (start := time.monotonic()) < self._end:
            self._move(7)
            self.waits.append(time.monotonic() - start)
            time.sleep(max(start + _MOVE_S * random.uniform(0.9, 1.1) - time.monotonic(), 0))

    def work_large(self) -> None:
        """A few moves at N = 128, then a wait for the search and the boundary, with no rest."""
        while time.monotonic() < self._end:
            links = [self._move(128) for _ in range(3)]
            self._post("finish", {"link": links[-1]})

    def simulate(self) -> None:
        request: dict[str, Any] = {"link": "v=1&sched=order-et&slots=1000000000"}
        while (start := time.monotonic()) < self._end:
            if reply := self._post("simulate", request):
                request["saved"] = orjson.loads(reply)["saved"]
            time.sleep(max(start + _STEP_S - time.monotonic(), 0))

    def meet(self, sliders: int, heavy: bool) -> "_Class":
        roles = [self.slide] * sliders + [*[self.simulate] * 3, self.work_large] * heavy
        with ThreadPoolExecutor(len(roles)) as people:
            for visit in [people.submit(role) for role in roles]:
                visit.result()
        return self

    @property
    def p95_ms(self) -> float:
        return float(np.quantile(self.waits, 0.95)) * 1e3


def _megabytes(server: Server) -> int:
    main = psutil.Process(server.process.pid)
    return sum(part.memory_info().rss for part in [main, *main.children(recursive=True)]) >> 20


def run() -> None:
    with serving() as server:
        _Class(server, 4 * _SECONDS).meet(30, heavy=True)  # compiles the simulator, fills the cache
        lone = _Class(server, 2 * _SECONDS).meet(1, heavy=False).p95_ms
        print(f"A lone visitor: p95 {lone:.1f} ms; server at {_megabytes(server)} MB")
        largest, missed = 0, False
        for size in _CLASS_SIZES:
            met = _Class(server, _SECONDS).meet(size, heavy=True)
            holds = met.p95_ms <= 4 * lone and not met.counts["errors"]
            print(
                f"{size} visitors: p95 {met.p95_ms:.1f} ms, {met.p95_ms / lone:.1f} times "
                f"(aim 4: {verdict(holds)}); {met.counts['errors']} errors, "
                f"{met.counts['finish']} searches at N = 128, "
                f"{met.counts['simulate']} simulation steps; server at {_megabytes(server)} MB"
            )
            missed |= not holds
            largest = 0 if missed and size == 30 else largest if missed else size
            if missed and size > 30:
                break
        print(f"The largest class that holds: {largest}")
