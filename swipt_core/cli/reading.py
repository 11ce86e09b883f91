"""Files read with flags as the answers to their questions."""

import argparse
import sys
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ..errors import InputError
from ..files.curves import SCALES
from ..files.decoding import read_bytes
from ..files.interview import Interview, Question, listed
from ..files.powers import LOG_UNITS, UNITS
from ..files.splitting import DELIMITERS
from ..files.users import QUANTITIES
from .flags import flag

T = TypeVar("T")

#: What can be said about any table file.
TABLE_ANSWERS = {
    "delimiter": f"{', '.join(DELIMITERS)} (default: detected)",
    "decimal": "point or comma, where a number such as 1,234 is ambiguous",
    "encoding": "code page of a file that is not Unicode (default: guessed)",
    "sheet": "name of the sheet of an .xlsx workbook",
    "doubtful_lines": "data or skip, for lines that could be rows as well as titles or comments",
}
USER_ANSWERS = {
    "user_column": "column of names, by header or by number from 1, or none",
    "value_column": "column of gains, path losses or distances; or the word positions",
    "unit": f"what that column holds: {', '.join(QUANTITIES)}",
    "access_point": "for a table of positions: x,y or x,y,z in its unit, or the name of a row",
    "x_column": "column of x",
    "y_column": "column of y",
    "z_column": "column of z, or none",
}
CURVE_ANSWERS = {
    "frequency": "which frequency of the curve file, in MHz",
    "input_column": "column of input power",
    "input_unit": ", ".join(UNITS),
    "efficiency_column": "column of efficiency or of output power",
    "efficiency_unit": f"{', '.join(SCALES)}; a unit of power means output power",
}
LOG_ANSWERS = {
    "user_column": "of a long log: column of users, by header or by number from 1, or none",
    "value_column": "of a long log: column of received power",
    "columns": "of a wide log: the users' columns, such as 1-7",
    "layout": "long or wide (default: detected)",
    "unit": f"{', '.join(LOG_UNITS)} (default: as stated, or else dbm)",
    "offset": "dB to add to every reading, such as -256 for unsigned bytes",
    "no_signal": "readings that are placeholders, such as 0,-127; '' for none",
    "strays": "drop or keep, for a few readings far above the rest",
}


def add_answers(parser: Any, answers: Mapping[str, str]) -> None:
    for key, text in {**answers, **TABLE_ANSWERS}.items():
        parser.add_argument(flag(key), metavar="C" if "column" in key else "WORD", help=text)


def read(path: str, reader: Callable[[bytes, Interview], T], options: argparse.Namespace) -> T:
    """Read a file, or standard input for "-". How it was read goes to standard error."""
    interview = Interview(
        {key: text for key, text in vars(options).items() if isinstance(text, str)}
    )
    try:
        return reader(read_bytes(0 if path == "-" else path), interview)
    except Question as question:
        choice = question.choice
        hint = (
            f"Say with {flag(choice.key)}{f': {listed(choice.options)}' if choice.options else ''}."
        )
        hint += f" Likely: {flag(choice.key)} {choice.suggestion}" * bool(choice.suggestion)
        raise InputError(f"{path}: {question} {hint}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    finally:
        if summary := interview.summary():
            print(f"read: {summary}.", file=sys.stderr)
        for note in interview.notes:
            print(f"note: {note}", file=sys.stderr)
