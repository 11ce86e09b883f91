"""Files read with flags as the answers to their questions."""

import shlex
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from ..common.parameters import choose
from ..files.answers import FILE_ANSWERS
from ..files.containers.paths import read_file, read_files
from ..files.decisions import Decisions
from ..files.logs import SignalLog, read_logs
from ..files.plain_layouts import LOG, offering
from .flags import flag

T = TypeVar("T")


def add_answers(parser: Any, answers: Mapping[str, str]) -> None:
    """Add a flag for each answer about a file. ``answers`` holds their help texts by key."""
    for key, text in answers.items():
        metavar = "C" if "column" in key else "WORD"
        parser.add_argument(flag(key), metavar=metavar, help=text)


def add_answers_by_file(parser: Any) -> None:
    """Add ``--for-file``, which gives an answer for only some of a log's files."""
    parser.add_argument(
        "--for-file",
        nargs=3,
        action="append",
        metavar=("FILE", "FLAG", "ANSWER"),
        help="one of these flags, such as value-column, for that file and those like it",
    )


def read(
    path: str, reader: Callable[[bytes, Decisions], T], options: Namespace, layout: str = ""
) -> T:
    """Read a file, or standard input for "-". ``layout`` ends a message that it cannot be read."""
    with _printed_decisions(options) as decisions, offering(layout, decisions, [path]):
        return read_file(path, reader, decisions, _flag_for_answer)


def read_log(options: Namespace, expected: Sequence[str] = ()) -> SignalLog:
    """Read the files in ``options.log``. ``expected`` are the names of a scenario's users."""
    reader = partial(read_logs, expected=expected)
    with _printed_decisions(options) as decisions, offering(LOG, decisions, options.log):
        return read_files(options.log, reader, decisions, _flag_for_answer)


def _flag_for_answer(key: str, file: str) -> str:
    """Return what to type to answer a question, about one ``file`` or, if that is "", about all."""
    if not file:
        return flag(key)
    return f"--for-file {shlex.quote(file)} {flag(key).removeprefix('--')}"


@contextmanager
def _printed_decisions(options: Namespace) -> Iterator[Decisions]:
    """Yield the `Decisions` for a reader, and then print them to standard error.

    They are printed even if the reading fails, since a wrong guess may be the cause.
    """
    decisions = Decisions(_answers_in(options))
    try:
        yield decisions
    finally:
        if summary := decisions.summary():
            print(f"read: {summary}.", file=sys.stderr)
        for note in decisions.notes:
            print(f"note: {note}", file=sys.stderr)


def _answers_in(options: Namespace) -> dict[str, str]:
    """Return the flags' texts by key. Those of ``--for-file`` have keys such as "unit@b.csv"."""
    answers = {key: text for key, text in vars(options).items() if isinstance(text, str)}
    answers_by_file = getattr(options, "for_file", None) or ()
    for file, name, answer in answers_by_file:
        key = name.replace("-", "_")
        choose("The flag after --for-file", key, FILE_ANSWERS)  # which refuses any other
        answers[f"{key}@{file}"] = answer
    return answers
