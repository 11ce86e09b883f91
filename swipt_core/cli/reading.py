"""Files read with flags as the answers to their questions."""

import argparse
import sys
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ..errors import InputError
from ..files.answers import TABLE_ANSWERS
from ..files.decisions import Decisions, Question
from ..files.decoding import read_bytes
from .flags import flag

T = TypeVar("T")


def add_answers(parser: Any, answers: Mapping[str, str]) -> None:
    for key, text in {**answers, **TABLE_ANSWERS}.items():
        parser.add_argument(flag(key), metavar="C" if "column" in key else "WORD", help=text)


def read(path: str, reader: Callable[[bytes, Decisions], T], options: argparse.Namespace) -> T:
    """Read a file, or standard input for "-". How it was read goes to standard error."""
    decisions = Decisions(
        {key: text for key, text in vars(options).items() if isinstance(text, str)}
    )
    try:
        return reader(read_bytes(0 if path == "-" else path), decisions)
    except Question as question:
        raise InputError(f"{path}: {question.with_hint(flag(question.choice.key))}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    finally:
        if summary := decisions.summary():
            print(f"read: {summary}.", file=sys.stderr)
        for note in decisions.notes:
            print(f"note: {note}", file=sys.stderr)
