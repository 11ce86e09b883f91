"""Measuring an action, and saying whether a goal is met."""

import time
import tracemalloc
from collections.abc import Callable

Action = Callable[[], object]


def fastest(action: Action, repeats: int) -> float:
    """Return the least of several timings, in seconds."""
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        timings.append(time.perf_counter() - start)
    return min(timings)


def fastest_in_turn(first: Action, second: Action, repeats: int) -> tuple[float, float]:
    """Return the least timing of each of two actions, in seconds.

    They take turns, so that a change in the machine's speed affects both alike.
    """
    first_timings = []
    second_timings = []
    for _ in range(repeats):
        first_timings.append(fastest(first, 1))
        second_timings.append(fastest(second, 1))
    return min(first_timings), min(second_timings)


def peak_megabytes(action: Action) -> float:
    """Return the most memory that an action has allocated at once."""
    tracemalloc.start()
    action()
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak_bytes / 1e6


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"
