"""A class on one server, on loopback: all explore on their own, then all simulate at once."""

import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil

from tests.support.harness import Server, serving

from .timing import verdict
from .visitors import Visitor

_SECONDS = 20
_CLASS_SIZES = (10, 20, 30, 40, 40, 60)
_AIM = 4


def _together(visitors: Sequence[Visitor], action: Callable[[Visitor], None]) -> None:
    with ThreadPoolExecutor(len(visitors)) as people:
        list(people.map(action, visitors))


def _meet(server: Server, size: int, seconds: float, seed: int) -> list[Visitor]:
    """In a class, one more visitor works at N = 128."""
    students = [Visitor(server.port) for _ in range(size)]
    others = [Visitor(server.port, 128)] if size > 1 else []
    end = time.monotonic() + seconds
    _together([*students, *others], lambda one: one.explore(end))
    _together(students, lambda one: one.follow_the_lecturer(seed))
    return students


def _quantile(visitors: Sequence[Visitor], what: str, share: float = 0.95) -> float:
    return float(np.quantile([wait for one in visitors for wait in one.waits[what]], share))


def _report(server: Server, visitors: Sequence[Visitor]) -> str:
    main = psutil.Process(server.process.pid)
    megabytes = sum(part.memory_info().rss for part in [main, *main.children(recursive=True)]) >> 20
    return (
        f"edits {_quantile(visitors, 'edit', 0.5) * 1e3:.1f} ms at the median and "
        f"{_quantile(visitors, 'edit') * 1e3:.1f} ms at p95; slow results "
        f"{_quantile(visitors, 'slow', 0.5):.1f} and {_quantile(visitors, 'slow'):.1f} s; the "
        f"lesson's step {_quantile(visitors, 'step') * 1e3:.0f} ms and its simulation "
        f"{_quantile(visitors, 'simulation'):.1f} s at p95; {sum(v.errors for v in visitors)} "
        f"errors; {megabytes} MB in all processes"
    )


def run() -> None:
    sys.setswitchinterval(0.001)  # or the visitors would wait for each other
    with serving() as server:
        _meet(server, 10, _SECONDS / 2, seed=0)  # starts the workers and compiles the simulator
        lone = _meet(server, 1, 2 * _SECONDS, seed=1)
        print(f"A lone visitor: {_report(server, lone)}", flush=True)
        largest, missed = 0, False
        for seed, size in enumerate(_CLASS_SIZES, 2):
            met = _meet(server, size, _SECONDS, seed)
            ratio = _quantile(met, "edit") / _quantile(lone, "edit")
            holds = ratio <= _AIM and not any(one.errors for one in met)
            outcome = f"p95 {ratio:.1f} times (aim {_AIM}: {verdict(holds)})"
            print(f"{size} visitors: {outcome}; {_report(server, met)}", flush=True)
            missed |= not holds
            largest = largest if missed else size
        print(f"The largest class that holds: {largest} (goal 40: {verdict(largest >= 40)})")
