"""Results of the core, kept through Flask-Caching."""

import hashlib
from collections.abc import Callable
from typing import Any, TypeVar

from flask_caching import Cache

from swipt_core import __version__

T = TypeVar("T")


class ResultCache:
    """Looks results up by what they depend on.

    A key is made of tuples, strings, numbers and the core's frozen dataclasses, whose `repr` is
    exact. Arrays must not appear in one: different arrays can print alike.
    """

    def __init__(self, cache: Cache) -> None:
        self._cache = cache

    def peek(self, key: tuple[object, ...]) -> Any:
        return self._cache.get(digest(key))

    def fetch(self, key: tuple[object, ...], compute: Callable[[], T]) -> T:
        if (value := self.peek(key)) is None:
            value = compute()
            self._cache.set(digest(key), value)
        return value


def digest(key: tuple[object, ...]) -> str:
    return hashlib.sha256(repr((__version__, key)).encode()).hexdigest()
