"""Pieces of work, and the ways in which asking for one can fail."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Pool:
    """Worker processes for one kind of work, which other kinds therefore cannot hold up."""

    #: How many processes it has.
    workers: int
    #: How many tasks may be running or queued.
    places: int
    #: How long one task may run.
    seconds: float
    #: How long a failure is remembered, so that a page that waits for others does not repeat it.
    failure_seconds: float = 0
    #: Whether each task gets a new process, which returns all its memory when it ends.
    single_use: bool = False
    #: How long a queued task outlives its last waiter. A page that has drawn one slow result is
    #: back for the others within this time.
    unwanted_seconds: float = 1.5


#: For what a plot cannot be drawn without, small files, and printing.
PROMPT = Pool(workers=2, places=128, seconds=60)
#: For the steps of a simulation.
SIMULATION = Pool(workers=2, places=256, seconds=60)
#: For reports and their PDFs.
REPORT = Pool(workers=2, places=64, seconds=120)
#: For results that a view can first be drawn without.
SLOW = Pool(workers=2, places=256, seconds=120, failure_seconds=300)
#: For the points of sweeps, each of which makes many tasks.
SWEEP = Pool(workers=1, places=1024, seconds=120, failure_seconds=300)
#: For fair boundaries among many users.
LENGTHY = Pool(workers=1, places=64, seconds=300, failure_seconds=300)
#: For what a view shows at each stop of a slider. After a longer queue the drag would be over,
#: and nobody comes back for an abandoned one.
PREVIEW = Pool(workers=1, places=4, seconds=10, unwanted_seconds=0.3)
#: For reading an upload that takes a few seconds, which should not wait for a large one.
MEDIUM_FILE = Pool(workers=1, places=16, seconds=60)
#: For reading a large upload, which takes much memory.
LARGE_FILE = Pool(workers=1, places=4, seconds=180, single_use=True)


@dataclass(frozen=True)
class Task(Generic[T]):
    """A call whose ``key`` is the `digest` of all that its result depends on.

    Without a ``pool`` it is light, and is computed on the spot. With one, its function and
    arguments must pickle. Its result is never None.
    """

    key: str
    pool: Pool | None
    function: Callable[..., T]
    arguments: tuple[Any, ...]
    #: Whether the result goes into the cache.
    cached: bool = True


class Busy(Exception):
    """The queue is full. The page asks again after a pause."""


class WorkFailed(Exception):
    """A task overran, crashed or lost its worker. The message is for the visitor."""


class VisitorLeft(Exception):
    """The request that waited for a result was closed by the browser."""
