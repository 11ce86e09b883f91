"""The one layout of each kind of file that always works, for a message on a file that does not."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..common.errors import InputError
from .decisions import Decisions, Question

_OPENING = "One layout always works: a CSV file with the header"
#: The sentences that close such a message.
LOG = f"{_OPENING} time,user,rssi_dbm"
USERS = f"{_OPENING} name,gain_db or name,distance_m"
CURVE = f"{_OPENING} input_dbm,efficiency_percent"
ANY = (
    f"{_OPENING} name,gain_db for users, input_dbm,efficiency_percent for a curve, or for a log "
    "time,user,rssi_dbm"
)

# The questions on where the numbers stand. With a file of another layout, no answer will do.
_ABOUT_THE_LAYOUT = ("value_column", "doubtful_lines", "input_column", "efficiency_column")


@contextmanager
def offering(layout: str, decisions: Decisions, paths: Iterable[object] = ()) -> Iterator[None]:
    """End any message that a file cannot be read with ``layout``, one of the sentences above.

    No layout helps with an answer that is missing or wrong, or if one of the ``paths`` is.
    """
    try:
        yield
    except Question as question:
        if question.choice.key.partition("@")[0] not in _ABOUT_THE_LAYOUT:
            raise
        raise Question(str(question), replace(question.choice, last_resort=layout)) from None
    except InputError as error:
        lacks_an_answer = any(choice.value is None for choice in decisions.choices.values())
        is_about_the_file = not (lacks_an_answer or decisions.refused_an_answer)
        if layout and is_about_the_file and all(map(_exists, paths)) and _OPENING not in str(error):
            raise InputError(f"{error} {layout}") from None
        raise


def _exists(path: object) -> bool:
    return isinstance(path, str | os.PathLike) and (path == "-" or os.path.exists(path))
