"""Where Flask-Caching keeps results: in this process, or in Redis."""

import logging
import pickle
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar

from flask_caching.backends.base import BaseCache
from flask_caching.backends.rediscache import RedisCache

from swipt_core import InputError

T = TypeVar("T")

MEMORY_LIMIT_BYTES = 64 * 2**20
# What an entry costs beyond its value: the key and the bookkeeping.
_ENTRY_BYTES = 400
_REDIS_LIFETIME_S, _REDIS_PAUSE_S = 900, 3

_log = logging.getLogger("swipt")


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


class SharedCache(RedisCache):
    """Redis, which may come and go. While it is away nothing is cached; the log says so once."""

    _away_until = 0.0
    _outage = threading.Lock()

    def get(self, key: str) -> Any:
        return self._attempt(super().get, key)

    def set(self, key: str, value: Any, timeout: Any = None) -> Any:
        return self._attempt(super().set, key, value, timeout)

    def _attempt(self, action: Callable[..., T], *arguments: Any) -> T | None:
        from redis import RedisError

        if time.monotonic() < self._away_until:
            return None
        try:
            result = action(*arguments)
        except RedisError as error:
            with self._outage:
                if not self._away_until:
                    _log.warning("Redis is unavailable, so results are not cached: %s", error)
                self._away_until = time.monotonic() + _REDIS_PAUSE_S
            return None
        if result and 0 < self._away_until < time.monotonic():
            self._away_until = 0.0
            _log.warning("Redis is back, and results are cached again.")
        return result


def cache_config(redis_url: str | None) -> dict[str, Any]:
    return _redis_config(redis_url) if redis_url else {"CACHE_TYPE": f"{__name__}.MemoryCache"}


def _redis_config(url: str) -> dict[str, Any]:
    try:
        from redis.backoff import NoBackoff
        from redis.connection import parse_url
        from redis.retry import Retry

        parse_url(url)
    except ImportError:
        raise InputError(
            "SWIPT_REDIS_URL is set, but the redis package is not installed."
        ) from None
    except ValueError as error:
        raise InputError(f"SWIPT_REDIS_URL is not usable: {error}") from None
    # One retry replaces a connection that Redis has closed. More would only hold up the page.
    options = {
        "socket_timeout": 0.25,
        "socket_connect_timeout": 0.25,
        "retry": Retry(NoBackoff(), 1),
    }
    return {
        "CACHE_TYPE": f"{__name__}.SharedCache",
        "CACHE_REDIS_URL": url,
        "CACHE_KEY_PREFIX": "swipt:",
        "CACHE_DEFAULT_TIMEOUT": _REDIS_LIFETIME_S,
        "CACHE_OPTIONS": options,
    }
