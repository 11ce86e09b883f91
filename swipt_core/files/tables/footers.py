"""The rows at the end of a table that are no data: totals, settings and closing remarks."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..cells import is_missing
from .shape import Shape

_SUMMARY = re.compile(r"(?i)((grand )?totals?|sum|mean|average|avg|median|std|st\.? ?dev|count):?")
_EXTREME = re.compile(r"(?i)(min|max)(imum)?:?")
# How the name of a setting ends, as in "Frequency (MHz)" or "Operator:".
_SETTING_NAME = re.compile(r"(\([a-zA-Z]+\)|:)$")
# Fewer words than this may be a row that lacks its value, and are not taken for a sentence.
_FEWEST_WORDS_OF_PROSE = 3


class LastRow(NamedTuple):
    #: At least one, which may be empty.
    cells: list[str]
    #: Whether an empty line or a comment stands directly above it.
    after_gap: bool


def footer_length(rows: Sequence[LastRow], shape: Shape) -> int:
    """Count how many of a table's last rows, from the end, are no data."""
    labels = [row.cells[0] for row in rows]
    statistics = [
        label for label in labels if _SUMMARY.fullmatch(label) or _EXTREME.fullmatch(label)
    ]
    # Max can be a user, but not beside Min or a mean.
    extremes_are_summaries = len(statistics) > 1
    count = 0
    for row in reversed(rows):
        label = row.cells[0]
        is_summary = _SUMMARY.fullmatch(label) or (
            extremes_are_summaries and _EXTREME.fullmatch(label)
        )
        # If the first of these rows follows a gap too, the table may have gaps throughout.
        is_setting = _looks_like_setting(row) and not rows[0].after_gap
        if not (is_summary or is_setting or _is_remark(row, shape)):
            break
        count += 1
    return count


def _looks_like_setting(row: LastRow) -> bool:
    """Return whether a row is a name and a value that stand apart, such as "Frequency:,915"."""
    return row.after_gap and len(row.cells) == 2 and bool(_SETTING_NAME.search(row.cells[0]))


def _is_remark(row: LastRow, shape: Shape) -> bool:
    """Return whether a row without values is a sentence, or is short and stands apart."""
    cells = row.cells
    if shape.is_data(cells) or is_missing(cells[-1]):
        return False
    words = " ".join(cells).split()
    is_prose = len(words) >= _FEWEST_WORDS_OF_PROSE and (len(cells) == 1 or shape.ragged)
    return is_prose or (row.after_gap and len(cells) < shape.width)
