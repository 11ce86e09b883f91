"""Files read with flags as the answers to their questions."""

import argparse
import shlex
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from ..common.parameters import choose
from ..files.answers import FILE_ANSWERS
from ..files.containers.paths import read_file, read_files
from ..files.decisions import Decisions
from ..files.logs import SignalLog, read_logs
from .flags import flag

T = TypeVar("T")


def add_answers(parser: Any, answers: Mapping[str, str]) -> None:
    for key, text in answers.items():
        parser.add_argument(flag(key), metavar="C" if "column" in key else "WORD", help=text)


def add_answers_by_file(parser: Any) -> None:
    text = "one of these flags, such as value-column, for that file and those like it"
    form = "FILE", "FLAG", "ANSWER"
    parser.add_argument("--for-file", nargs=3, action="append", metavar=form, help=text)


def read(path: str, reader: Callable[[bytes, Decisions], T], options: argparse.Namespace) -> T:
    """Read a file, or standard input for "-"."""
    with _reported(options) as decisions:
        return read_file(path, reader, decisions, _as_flag)


def read_log(options: argparse.Namespace, expected: Sequence[str] = ()) -> SignalLog:
    with _reported(options) as decisions:
        return read_files(options.log, partial(read_logs, expected=expected), decisions, _as_flag)


def _as_flag(key: str, file: str) -> str:
    return f"--for-file {shlex.quote(file)} {flag(key)[2:]}" if file else flag(key)


@contextmanager
def _reported(options: argparse.Namespace) -> Iterator[Decisions]:
    """How a file was read goes to standard error."""
    answers = {key: text for key, text in vars(options).items() if isinstance(text, str)}
    for file, name, answer in getattr(options, "for_file", None) or ():
        choose("The flag after --for-file", key := name.replace("-", "_"), FILE_ANSWERS)
        answers[f"{key}@{file}"] = answer
    decisions = Decisions(answers)
    try:
        yield decisions
    finally:
        if summary := decisions.summary():
            print(f"read: {summary}.", file=sys.stderr)
        for note in decisions.notes:
            print(f"note: {note}", file=sys.stderr)
