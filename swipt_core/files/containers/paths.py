"""Files named by a program or a command, whose questions say how they are answered."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ...common.errors import InputError, quoted
from ..decisions import Decisions, Question
from .bundles import File, files_at, in_file, only

T = TypeVar("T")
AnyPath = str | os.PathLike[str]


def path_text(path: object) -> str:
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise InputError(f"path must be the name of a file, not {quoted(path)}.")
    return os.fsdecode(path)


def as_keyword(key: str, file: str) -> str:
    return f"for_file={{{file!r}: {{{key!r}: ...}}}}" if file else f"the keyword {key}"


def read_file(
    path: AnyPath,
    reader: Callable[[bytes, Decisions], T],
    decisions: Decisions,
    means: Callable[[str, str], str] = as_keyword,
) -> T:
    return read_files(
        [path], lambda files, _: reader(only(files).data, decisions), decisions, means
    )


def read_files(
    paths: list[AnyPath],
    reader: Callable[[list[File], Decisions], T],
    decisions: Decisions,
    means: Callable[[str, str], str] = as_keyword,
) -> T:
    """``means`` says how to give the answer with a key, perhaps for one file."""
    with _hinting(means):
        files = files_at(list(map(path_text, paths)), decisions)
        with in_file(files[0].name if len(files) == 1 else ""):
            return reader(files, decisions)


@contextmanager
def _hinting(means: Callable[[str, str], str]) -> Iterator[None]:
    try:
        yield
    except Question as question:
        key, _, file = question.choice.key.partition("@")
        raise InputError(question.with_hint(means(key, file))) from None
