"""Timing an action, and saying whether a goal is met."""

import time
from collections.abc import Callable


def fastest(action: Callable[[], object], repeats: int) -> float:
    """The least of several timings, in seconds."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        timings.append(time.perf_counter() - start)
    return min(timings)


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"
