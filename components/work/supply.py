"""Results for one drawing of the page."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from swipt_core import ConvergenceError, InputError

from .cache import ResultCache, digest
from .jobs import Jobs, attempt
from .tasks import PROMPT, SLOW, Kind, Later, NotReady, Task, WorkFailed

T = TypeVar("T")


class Supply:
    """Light results are computed on the spot. Heavy ones are the workers' and may be missing.

    ``key`` holds all that a result depends on. A heavy function and its arguments must pickle.
    """

    def __init__(self, cache: ResultCache, jobs: Jobs) -> None:
        self._cache, self._jobs = cache, jobs
        #: The slow results that were asked for and are not there yet.
        self.missing: dict[str, Task] = {}
        #: Why others will not come.
        self.failures: list[str] = []

    def needed(self, key: object, light: bool, function: Callable[..., T], *arguments: Any) -> T:
        """A result that the page cannot be drawn without. Raises `NotReady` if it is missing."""
        return self.result(Task(digest(key), PROMPT, function, arguments), light)

    def deferred(
        self,
        key: object,
        light: bool,
        function: Callable[..., T],
        *arguments: Any,
        kind: Kind = SLOW,
    ) -> T:
        """A slow result. Raises `Later` if it is missing."""
        task = Task(digest(key), kind, function, arguments)
        try:
            return self.result(task, light)
        except NotReady:
            raise Later(task) from None

    def slow(
        self,
        key: object,
        light: bool,
        function: Callable[..., T],
        *arguments: Any,
        kind: Kind = SLOW,
    ) -> T | None:
        """A slow result, or None until it is there."""
        with self.optional():
            return self.deferred(key, light, function, *arguments, kind=kind)
        return None

    @contextmanager
    def optional(self) -> Iterator[None]:
        """Leave the block early if a slow result is missing or will not come, and note which."""
        try:
            yield
        except Later as later:
            self.missing.update((task.key, task) for task in later.tasks)
        except (WorkFailed, ConvergenceError) as failure:
            self.failures.append(str(failure))

    def has(self, key: object) -> bool:
        return self._cache.get(digest(key)) is not None

    def result(self, task: Task, light: bool = False) -> Any:
        value = self._cache.get(task.key) if task.cached else None
        if value is None and light:
            value = attempt(task.function, *task.arguments)
            self._cache.set(task.key, value)
        if value is None and (value := self._jobs.result(task.key)) is None:
            raise NotReady(task)
        if isinstance(value, InputError):
            raise value.with_traceback(None)
        return value
