"""Results of the core, kept through Flask-Caching."""

import hashlib
import hmac
import pickle
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import swipt_core

from .backends import MemoryCache

# The length of a SHA-256 hash, with which each entry starts.
_SEAL_BYTES = 32


class ResultCache:
    """Values by the `digest` of what they depend on.

    Each entry is sealed with its key and the identity of this code. Whatever else is found in the
    store, damaged or foreign, is a miss and is never unpickled.
    """

    def __init__(self) -> None:
        #: The app puts its own Flask-Caching cache here.
        self.store: Any = MemoryCache()

    def get(self, key: str) -> Any:
        """Return the value, or None if there is no entry with the right seal."""
        entry = self.store.get(key)
        if not entry:
            return None
        seal = entry[:_SEAL_BYTES]
        data = entry[_SEAL_BYTES:]
        if not hmac.compare_digest(seal, _seal(key, data)):
            return None
        return pickle.loads(data)

    def set(self, key: str, value: object) -> None:
        data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        self.store.set(key, _seal(key, data) + data)


CACHE = ResultCache()


def digest(*parts: object) -> str:
    """Return a key for the cache, which depends on ``parts`` and on the identity of this code.

    The parts may be tuples, strings, numbers and the core's frozen dataclasses, whose `repr` is
    exact. Arrays must not appear among them: different arrays can print alike.
    """
    return hashlib.sha256(_code_identity() + repr(parts).encode()).hexdigest()


def _seal(key: str, data: bytes) -> bytes:
    """Return the hash that ties an entry's data to its key and to this code."""
    return hmac.digest(_code_identity() + key.encode(), data, "sha256")


@cache
def _code_identity() -> bytes:
    """Return a hash that differs whenever a result or its pickle could.

    It covers the name that this package was imported by, the versions of Python and of the
    numerical libraries, and all source files of the core and the dashboard.
    """
    library_versions = [version(library) for library in ("numpy", "scipy", "mpmath")]
    environment = (__name__, sys.version_info[:2], *library_versions)
    identity = hashlib.sha256(repr(environment).encode())
    core = Path(swipt_core.__file__).parent
    dashboard = Path(__file__).parent.parent
    for package in (core, dashboard):
        for source in sorted(package.rglob("*.py")):
            identity.update(source.read_bytes())
    return identity.digest()
