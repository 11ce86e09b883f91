"""Where Flask-Caching keeps entries, which are bytes: in this process, or in Redis."""

import logging
import math
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from cachelib.serializers import RedisSerializer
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

    def get(self, key: str) -> bytes | None:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
            return self._entries.get(key)

    def set(self, key: str, value: bytes, timeout: Any = None) -> bool:
        with self._lock:
            if key not in self._entries:
                self._entries[key] = value
                self._size += len(value) + _ENTRY_BYTES
            while self._size > self._limit:
                self._size -= len(self._entries.popitem(last=False)[1]) + _ENTRY_BYTES
        return True


class _Unchanged(RedisSerializer):
    """In place of the default, which would unpickle whatever it finds."""

    def dumps(self, value: Any, protocol: int = 0) -> bytes:
        return value

    def loads(self, value: bytes | None) -> Any:
        return value


class SharedCache(RedisCache):
    """Redis, which may come and go or be full. Memory then stands in, and the log says so once."""

    serializer = _Unchanged()
    _away_until, _last_refusal = 0.0, -math.inf
    _trouble = threading.Lock()

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._spare = MemoryCache()

    def get(self, key: str) -> Any:
        from redis import ResponseError

        if spared := self._spare.get(key):
            return spared
        with suppress(ResponseError):  # the key holds another type, which `set` will replace
            return self._attempt(super().get, key)

    def set(self, key: str, value: Any, timeout: Any = None) -> Any:
        from redis import ResponseError

        try:
            if self._attempt(super().set, key, value, timeout):
                return True
        except ResponseError as error:
            # A full Redis takes an entry whenever another expires, which is no news.
            with self._trouble:
                if time.monotonic() > self._last_refusal + _REDIS_LIFETIME_S:
                    _log.warning("Redis is full or read-only, so results are not shared: %s", error)
                self._last_refusal = time.monotonic()
        return self._spare.set(key, value)

    def _attempt(self, action: Callable[..., T], *arguments: Any) -> T | None:
        from redis import RedisError, ResponseError

        if time.monotonic() < self._away_until:
            return None
        try:
            result = action(*arguments)
        except ResponseError:
            raise
        except RedisError as error:
            with self._trouble:
                if not self._away_until:
                    _log.warning("Redis is unavailable, so results are not shared: %s", error)
                self._away_until = time.monotonic() + _REDIS_PAUSE_S
            return None
        with self._trouble:
            if 0 < self._away_until < time.monotonic():
                self._away_until = 0.0
                _log.warning("Redis is back, and results are shared again.")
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
