"""Results of the core, kept through Flask-Caching."""

import hashlib
import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar

from flask import Flask
from flask_caching import Cache
from flask_caching.backends.base import BaseCache

from swipt_core import __version__

T = TypeVar("T")

MEMORY_LIMIT_BYTES = 64 * 2**20
# What an entry costs beyond its value: the key and the bookkeeping.
_ENTRY_BYTES = 400


class MemoryCache(BaseCache):
    """Drops the least recently used entries past a size in bytes.

    Flask-Caching's own `SimpleCache` counts entries, and ours differ a thousandfold in size.
    """

    def __init__(self, limit_bytes: int = MEMORY_LIMIT_BYTES) -> None:
        super().__init__()
        self._limit, self._size = limit_bytes, 0
        self._entries: OrderedDict[str, bytes] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str) -> Any:
        with self._lock:
            if (data := self._entries.get(key)) is None:
                return None
            self._entries.move_to_end(key)
        return pickle.loads(data)

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        with self._lock:
            if key not in self._entries:
                self._entries[key] = data
                self._size += len(data) + _ENTRY_BYTES
            while self._size > self._limit:
                self._size -= len(self._entries.popitem(last=False)[1]) + _ENTRY_BYTES
        return True


class ResultCache:
    """Looks results up by what they depend on.

    A key is made of tuples, strings, numbers and the core's frozen dataclasses, whose `repr` is
    exact. Arrays must not appear in one: different arrays can print alike.
    """

    def __init__(self, server: Flask) -> None:
        self._cache = Cache(server, config={"CACHE_TYPE": f"{__name__}.MemoryCache"})

    def peek(self, key: tuple[object, ...]) -> Any:
        return self._cache.get(digest(key))

    def fetch(self, key: tuple[object, ...], compute: Callable[[], T]) -> T:
        if (value := self.peek(key)) is None:
            value = compute()
            self._cache.set(digest(key), value)
        return value


def digest(key: tuple[object, ...]) -> str:
    return hashlib.sha256(repr((__version__, key)).encode()).hexdigest()
