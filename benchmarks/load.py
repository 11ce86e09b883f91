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

#: How long a class explores.
_ROUND_S = 20
#: The size of the goal comes twice, since the times vary from one round to the next.
_CLASS_SIZES = (10, 20, 30, 40, 40, 60)
#: A class holds if it meets no error, and the p95 of its edits is within this factor of a lone
#: visitor's.
_MOST_SLOWDOWN = 4
_GOAL_CLASS_SIZE = 40


def _together(visitors: Sequence[Visitor], action: Callable[[Visitor], None]) -> None:
    """Let all visitors do the same at once, and wait until they are done."""
    with ThreadPoolExecutor(len(visitors)) as threads:
        list(threads.map(action, visitors))


def _hold_class(server: Server, size: int, seconds: float, seed: int) -> list[Visitor]:
    """Let students explore and then follow a lesson, and return them with their waits.

    Unless a student is alone, one more visitor explores at N = 128 meanwhile.
    """
    students = [Visitor(server.port) for _ in range(size)]
    others = [Visitor(server.port, users=128)] if size > 1 else []
    end = time.monotonic() + seconds
    _together([*students, *others], lambda visitor: visitor.explore(end))
    _together(students, lambda student: student.follow_the_lecturer(seed))
    return students


def _quantile(visitors: Sequence[Visitor], kind: str, share: float = 0.95) -> float:
    """Return a quantile of all the visitors' waits of one kind, in seconds."""
    waits = [wait for visitor in visitors for wait in visitor.waits[kind]]
    return float(np.quantile(waits, share))


def _summary(server: Server, visitors: Sequence[Visitor]) -> str:
    main = psutil.Process(server.process.pid)
    processes = [main, *main.children(recursive=True)]
    megabytes = sum(process.memory_info().rss for process in processes) // 2**20
    errors = sum(visitor.errors for visitor in visitors)
    previewed = np.mean([came for visitor in visitors for came in visitor.previewed])
    return (
        f"edits {_quantile(visitors, 'edit', 0.5) * 1e3:.1f} ms at the median and "
        f"{_quantile(visitors, 'edit') * 1e3:.1f} ms at p95; "
        f"previews in {previewed:.0%} of the drags, after "
        f"{_quantile(visitors, 'previews', 0.5):.2f} s at the median; "
        f"slow results {_quantile(visitors, 'slow', 0.5):.1f} and "
        f"{_quantile(visitors, 'slow'):.1f} s; "
        f"the lesson's step {_quantile(visitors, 'step') * 1e3:.0f} ms and "
        f"its simulation {_quantile(visitors, 'simulation'):.1f} s at p95; "
        f"{errors} errors; {megabytes} MB in all processes"
    )


def run() -> None:
    sys.setswitchinterval(0.001)  # or the visitors would wait for each other
    with serving() as server:
        # This round starts the workers and compiles the simulator.
        _hold_class(server, size=10, seconds=_ROUND_S / 2, seed=0)
        lone = _hold_class(server, size=1, seconds=2 * _ROUND_S, seed=1)
        print(f"A lone visitor: {_summary(server, lone)}", flush=True)

        largest = 0
        all_have_held = True
        for seed, size in enumerate(_CLASS_SIZES, start=2):
            students = _hold_class(server, size, _ROUND_S, seed)
            ratio = _quantile(students, "edit") / _quantile(lone, "edit")
            holds = ratio <= _MOST_SLOWDOWN and not any(student.errors for student in students)
            outcome = f"p95 {ratio:.1f} times (aim {_MOST_SLOWDOWN}: {verdict(holds)})"
            print(f"{size} visitors: {outcome}; {_summary(server, students)}", flush=True)
            all_have_held &= holds
            if all_have_held:
                largest = size
        print(
            f"The largest class that holds: {largest} "
            f"(goal {_GOAL_CLASS_SIZE}: {verdict(largest >= _GOAL_CLASS_SIZE)})"
        )
