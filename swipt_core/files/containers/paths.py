"""Files named by a program or a command, whose questions say how they are answered."""

import os
from collections.abc import Callable
from typing import TypeVar

from ...common.errors import InputError, quoted
from ..decisions import Decisions, Question
from .bundles import File, files_at, in_file, only_file

T = TypeVar("T")
AnyPath = str | os.PathLike[str]


def path_text(path: object) -> str:
    """Return a path as a string, and refuse whatever cannot name a file."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise InputError(f"path must be the name of a file, not {quoted(path)}.")
    return os.fsdecode(path)


def as_keyword(key: str, file: str) -> str:
    """Return how a Python caller gives the answer ``key``, for one ``file`` or else for all."""
    if file:
        return f"for_file={{{file!r}: {{{key!r}: ...}}}}"
    return f"the keyword {key}"


def read_file(
    path: AnyPath,
    reader: Callable[[bytes, Decisions], T],
    decisions: Decisions,
    means: Callable[[str, str], str] = as_keyword,
) -> T:
    """Return what ``reader`` makes of the one file at a path. See `read_files`."""

    def read_only_file(files: list[File], decisions: Decisions) -> T:
        return reader(only_file(files).data, decisions)

    return read_files([path], read_only_file, decisions, means)


def read_files(
    paths: list[AnyPath],
    reader: Callable[[list[File], Decisions], T],
    decisions: Decisions,
    means: Callable[[str, str], str] = as_keyword,
) -> T:
    """Return what ``reader`` makes of the files at these paths, with archives unpacked.

    A `Question` becomes an `InputError` that says how to answer it. ``means`` puts that into words,
    from the answer's key and the file that it is for, if any.
    """
    try:
        files = files_at([path_text(path) for path in paths], decisions)
        with in_file(files[0].name if len(files) == 1 else ""):
            return reader(files, decisions)
    except Question as question:
        key, _, file = question.choice.key.partition("@")
        raise InputError(question.with_hint(means(key, file))) from None
