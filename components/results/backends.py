"""Where Flask-Caching keeps entries, which are bytes: in this process, or in Redis."""

import logging
import math
import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from typing import Any, TypeVar

from cachelib.serializers import RedisSerializer
from flask_caching.backends.base import BaseCache
from flask_caching.backends.rediscache import RedisCache

from swipt_core import InputError

T = TypeVar("T")

#: The size of a process's own cache.
MEMORY_LIMIT_BYTES = 64 * 2**20
# What an entry costs beyond its value: the key and the bookkeeping.
_ENTRY_BYTES = 400
# How long Redis keeps an entry.
_REDIS_LIFETIME_S = 900
# How long Redis is left alone after it has failed, so that not every request waits for it in vain.
_REDIS_PAUSE_S = 3
# How long a request waits for Redis to connect or to answer, before it does without.
_REDIS_TIMEOUT_S = 0.25

_log = logging.getLogger("swipt")


class MemoryCache(BaseCache):
    """A cache in this process, which drops the least recently used entries past a size in bytes.

    Flask-Caching's own `SimpleCache` counts entries, and ours differ a thousandfold in size.
    """

    def __init__(self, limit_bytes: int = MEMORY_LIMIT_BYTES) -> None:
        super().__init__()
        self._limit_bytes = limit_bytes
        self._used_bytes = 0
        #: From the least to the most recently used.
        self._entries: OrderedDict[str, bytes] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str) -> bytes | None:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
            return self._entries.get(key)

    def set(self, key: str, value: bytes, timeout: Any = None) -> bool:
        """Keep an entry, unless its key has one already. Entries do not expire."""
        with self._lock:
            if key not in self._entries:
                self._entries[key] = value
                self._used_bytes += len(value) + _ENTRY_BYTES
            while self._used_bytes > self._limit_bytes:
                _, oldest = self._entries.popitem(last=False)
                self._used_bytes -= len(oldest) + _ENTRY_BYTES
        return True


class _RawBytes(RedisSerializer):
    """A serializer that passes bytes on. The default one would unpickle whatever it finds."""

    def dumps(self, value: Any, protocol: int = 0) -> bytes:
        return value

    def loads(self, value: bytes | None) -> Any:
        return value


class SharedCache(RedisCache):
    """A cache in Redis, which may come and go or be full.

    Memory then stands in, and the log says so once. The ``redis`` package is optional, so it is
    imported only where it is used.
    """

    serializer = _RawBytes()
    #: When Redis is next tried after an outage, by `time.monotonic`. It is 0 while Redis works.
    _away_until = 0.0
    #: When Redis last refused to store an entry.
    _last_refusal = -math.inf
    #: Guards changes to those two times, so that only one thread logs each.
    _status_lock = threading.Lock()

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._fallback = MemoryCache()

    def get(self, key: str) -> Any:
        from redis import ResponseError

        if value := self._fallback.get(key):
            return value
        try:
            return self._unless_away(super().get, key)
        except ResponseError:  # the key holds another type, which `set` will replace
            return None

    def set(self, key: str, value: Any, timeout: Any = None) -> Any:
        from redis import ResponseError

        try:
            if self._unless_away(super().set, key, value, timeout):
                return True
        except ResponseError as error:
            self._note_refusal(error)
        return self._fallback.set(key, value)

    def _note_refusal(self, error: Exception) -> None:
        """Log that Redis refuses entries, unless it last refused one within an entry's lifetime.

        A full Redis takes an entry whenever another expires, so a success in between is no news.
        """
        with self._status_lock:
            if time.monotonic() > self._last_refusal + _REDIS_LIFETIME_S:
                _log.warning("Redis is full or read-only, so results are not shared: %s", error)
            self._last_refusal = time.monotonic()

    def _unless_away(self, action: Callable[..., T], *arguments: Any) -> T | None:
        """Call Redis, or return None if it cannot be reached. Log when it goes and comes back.

        A `ResponseError` is raised, since it shows that Redis is there.
        """
        from redis import RedisError, ResponseError

        if time.monotonic() < self._away_until:
            return None
        try:
            result = action(*arguments)
        except ResponseError:
            raise
        except RedisError as error:
            with self._status_lock:
                if not self._away_until:
                    _log.warning("Redis is unavailable, so results are not shared: %s", error)
                self._away_until = time.monotonic() + _REDIS_PAUSE_S
            return None
        with self._status_lock:
            # A call that began before the outage may succeed during the pause, and proves nothing.
            if 0 < self._away_until < time.monotonic():
                self._away_until = 0.0
                _log.warning("Redis is back, and results are shared again.")
        return result


def cache_config(redis_url: str | None) -> dict[str, Any]:
    """Return the settings of Flask-Caching: for Redis if there is a URL, or else for memory."""
    if redis_url:
        return _redis_config(redis_url)
    return {"CACHE_TYPE": f"{__name__}.MemoryCache"}


def _redis_config(url: str) -> dict[str, Any]:
    """Return the settings for Redis. Raise `InputError` for a bad URL or a missing package."""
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
    options = {
        "socket_timeout": _REDIS_TIMEOUT_S,
        "socket_connect_timeout": _REDIS_TIMEOUT_S,
        # One retry replaces a connection that Redis has closed. More would only hold up the page.
        "retry": Retry(NoBackoff(), retries=1),
    }
    return {
        "CACHE_TYPE": f"{__name__}.SharedCache",
        "CACHE_REDIS_URL": url,
        "CACHE_KEY_PREFIX": "swipt:",
        "CACHE_DEFAULT_TIMEOUT": _REDIS_LIFETIME_S,
        "CACHE_OPTIONS": options,
    }
