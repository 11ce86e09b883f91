"""A log whose rows say what they hold, such as "RSSI" on some and "RSSI avg" on others."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...common.errors import first_few, quoted
from .. import vocabulary as words
from ..cells import header_words
from ..decisions import Decisions
from ..tables.columns import Column
from .lookalikes import names_no_reading

# A column with more values than this does not just say what kind each row is of.
_MOST_KINDS = 8
# Kinds are equally common if their counts in the sample lie within this factor.
_MOST_UNEVEN = 1.25


class OtherRows(NamedTuple):
    """The rows that hold no readings, as one of their cells says."""

    column_index: int
    cells: Collection[str]


def find_other_rows(columns: Sequence[Column], decisions: Decisions) -> OtherRows | None:
    """Return the rows to leave out, if some column marks only the others as plain readings."""
    for column in columns:
        if column.numeric or len(column.distinct) > _MOST_KINDS:
            continue
        plain = sorted(filter(_is_plain_reading, column.distinct))
        others = sorted(column.distinct.difference(plain))
        if plain and others and _are_left_out(others, plain[0], column, decisions):
            return OtherRows(column_index=column.index, cells=frozenset(others))
    return None


def _is_plain_reading(cell: str) -> bool:
    """Return whether a cell says no more than "RSSI" or "raw"."""
    cell_words = header_words(cell)
    is_general = all(re.fullmatch(f"{words.POWER}|{words.QUALIFIER}", w) for w in cell_words)
    says_reading = any(re.fullmatch(f"{words.RECEIVED}|raw", word) for word in cell_words)
    return is_general and says_reading and not re.search(r"\d", cell)


def _are_left_out(others: list[str], plain: str, column: Column, decisions: Decisions) -> bool:
    """Return whether the other kinds are no readings. Ask if their words do not tell."""
    if all(map(names_no_reading, others)):
        return True
    counts = Counter(column.sample).values()
    # Averages are written once for each reading, whereas a status comes as it pleases.
    come_alike = max(counts) <= _MOST_UNEVEN * min(counts)
    extend_the_plain = all(set(header_words(plain)) < set(header_words(kind)) for kind in others)
    is_users = column.key == decisions.choices["user_column"].value
    if is_users or not (come_alike or extend_the_plain):
        return False
    kinds = first_few([quoted(kind) for kind in others])
    question = (
        f"There are several kinds of row: some say {quoted(plain)}, and others {kinds}. Are those "
        "others readings too?"
    )
    return decisions.skips_lines("Rows of other kinds", question, suggestion="skip")
