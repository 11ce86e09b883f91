"""Flags from the parameters' declarations, and files read with flags as their answers."""

import argparse
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from ..errors import InputError
from ..files.decoding import read_bytes
from ..files.interview import Interview, Question, listed
from ..files.scenarios import FORMAT, ScenarioFile, write_scenario
from ..files.splitting import DELIMITERS
from ..parameters import Parameter

T = TypeVar("T")

#: What can be said about any table file.
TABLE_ANSWERS = {
    "delimiter": f"{', '.join(DELIMITERS)} (default: detected)",
    "decimal": "point or comma, where a number such as 1,234 is ambiguous",
    "encoding": "code page of a file that is not Unicode (default: guessed)",
    "sheet": "name of the sheet of an .xlsx workbook",
}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_parameters(parser: Any, parameters: Iterable[Parameter], defaults: bool = True) -> None:
    for parameter in parameters:
        default = f" Default: {parameter.default:g}." * defaults
        text = f"{parameter.label}, {parameter.allowed}. {parameter.help}{default}"
        parser.add_argument(flag(parameter.name), metavar="X", help=text.replace("%", "%%"))


def given(options: argparse.Namespace, parameters: Iterable[Parameter]) -> dict[str, Any]:
    """The values of the parameters whose flags were used."""
    texts = ((parameter, getattr(options, parameter.name)) for parameter in parameters)
    return {parameter.name: parameter.parse(text) for parameter, text in texts if text is not None}


def add_answers(parser: Any, answers: Mapping[str, str]) -> None:
    for key, text in answers.items():
        parser.add_argument(flag(key), metavar="C" if "column" in key else "WORD", help=text)


def read(path: str, reader: Callable[[bytes, Interview], T], options: argparse.Namespace) -> T:
    """Read a file, or standard input for "-". What was noticed goes to standard error."""
    interview = Interview(
        {key: text for key, text in vars(options).items() if isinstance(text, str)}
    )
    try:
        return reader(read_bytes(0 if path == "-" else path), interview)
    except Question as question:
        choices = listed(question.choice.options)
        hint = f"Say with {flag(question.choice.key)}{choices and f': {choices}'}."
        raise InputError(f"{path}: {question} {hint}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    finally:
        for note in interview.notes:
            print(f"note: {note}", file=sys.stderr)


def save(path: str, saved: ScenarioFile) -> None:
    """Write a scenario file. Any other kind of file at that path is left alone."""
    target = Path(path)
    try:
        if target.is_file() and target.stat().st_size and FORMAT.encode() not in read_bytes(path):
            raise InputError(f"{path} exists and is not a scenario file. Choose another name.")
        target.write_text(write_scenario(saved), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
