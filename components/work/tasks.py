"""Pieces of heavy work, and the ways in which asking for one can fail."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

WORKERS = 6


@dataclass(frozen=True, eq=False)
class Kind:
    #: How many workers it may use at once.
    workers: int
    #: How many tasks may be running or queued.
    places: int
    #: How long one task may run.
    seconds: float
    #: How long a failure is remembered, so that a page that waits for others does not repeat it.
    failure_seconds: float = 2


# The long kinds together leave a worker free for the others.
PROMPT = Kind(workers=3, places=128, seconds=60)
SIMULATION = Kind(workers=2, places=256, seconds=60)
SLOW = Kind(workers=2, places=256, seconds=120, failure_seconds=300)
SWEEP = Kind(workers=1, places=1024, seconds=120, failure_seconds=300)
LENGTHY = Kind(workers=1, places=64, seconds=300, failure_seconds=300)
LARGE_FILE = Kind(workers=1, places=4, seconds=180)


@dataclass(frozen=True)
class Task:
    """A call that a worker can make. Tasks with one ``key`` have one result."""

    key: str
    kind: Kind
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    #: Whether the result goes into the cache.
    cached: bool = True
    #: Whether it runs to its end even if nobody waits for it.
    unattended: bool = False


class NotReady(Exception):
    """A reply needs the results of these tasks."""

    def __init__(self, *tasks: Task) -> None:
        self.tasks = tasks


class Later(NotReady):
    """The result is a slow one, so the part of a frame that shows it may follow."""


class Busy(Exception):
    """The queue is full. The page asks again after a pause."""


class WorkFailed(Exception):
    """A task overran or its worker died. The message is for the visitor."""
