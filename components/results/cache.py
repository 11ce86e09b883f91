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
        entry = self.store.get(key) or b""
        seal, data = entry[:_SEAL_BYTES], entry[_SEAL_BYTES:]
        return pickle.loads(data) if hmac.compare_digest(seal, _seal(key, data)) else None

    def set(self, key: str, value: object) -> None:
        data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        self.store.set(key, _seal(key, data) + data)


CACHE = ResultCache()


def digest(*parts: object) -> str:
    """A key from tuples, strings, numbers and the core's frozen dataclasses, whose `repr` is exact.

    Arrays must not appear in one: different arrays can print alike.
    """
    return hashlib.sha256(_code_identity() + repr(parts).encode()).hexdigest()


def _seal(key: str, data: bytes) -> bytes:
    return hmac.digest(_code_identity() + key.encode(), data, "sha256")


@cache
def _code_identity() -> bytes:
    """Differs whenever a result or its pickle could: by source, package name or library."""
    names = __name__, sys.version_info[:2], *map(version, ("numpy", "scipy", "mpmath"))
    identity = hashlib.sha256(repr(names).encode())
    for package in (Path(swipt_core.__file__).parent, Path(__file__).parent.parent):
        for source in sorted(package.rglob("*.py")):
            identity.update(source.read_bytes())
    return identity.digest()
