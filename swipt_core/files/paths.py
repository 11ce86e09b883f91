"""Files named by a program, with keywords as the answers to their questions."""

import os
from collections.abc import Callable
from typing import TypeVar

from ..errors import InputError, quoted
from .decisions import Decisions, Question
from .decoding import read_bytes

T = TypeVar("T")
AnyPath = str | os.PathLike[str]


def path_text(path: object) -> str:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise InputError(f"path must be the name of a file, not {quoted(path)}.")
    return os.fsdecode(path)


def read_file(path: AnyPath, reader: Callable[[bytes, Decisions], T], decisions: Decisions) -> T:
    name = path_text(path)
    try:
        return reader(read_bytes(name), decisions)
    except Question as question:
        hinted = question.with_hint(f"the keyword {question.choice.key}")
        raise InputError(f"{name}: {hinted}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
