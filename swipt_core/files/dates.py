"""The dates of a column of time stamps, whose order of day, month and year is not stated."""

import math
import re
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from ..common.arrays import Floats

HOUR = 3600.0
DAY = 86400.0
#: The Unix times that are believed, in seconds: from 1979 to 2103.
EARLIEST_UNIX = 3e8
LATEST_UNIX = 4.2e9

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# The forms for `strptime`, once punctuation is gone. Of two that do equally well, the first wins.
_FORMS = (
    *("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%y %m %d", "%Y%m%d"),
    *("%d %b %Y", "%b %d %Y", "%Y %b %d", "%d %b %y"),
    *("%b %d", "%d %b", "%m %d", "%d %m"),
)
# Every form is tried on every distinct date, which would take long for more dates than this.
_MOST_DATES = 2000
# Dates without a year are placed in this one. It is a leap year, so that 29 February exists.
_ANY_LEAP_YEAR = 2000


class Dates(NamedTuple):
    #: The start of each date, in seconds since 1970 or else since New Year. NaN if it is no date.
    midnights: Floats
    has_year: bool


def read_dates(dates: list[str], row_counts: np.ndarray) -> Dates | None:
    """Read dates in the form that fits the most rows, and of those spans the least time.

    ``row_counts`` says how many rows have each date. Return None if no form fits most rows.
    """
    if len(dates) > _MOST_DATES:
        return None
    plain = [_plain_date(date) for date in dates]
    midnights = {form: np.array([_midnight(date, form) for date in plain]) for form in _FORMS}
    rows_fitted = {form: row_counts[np.isfinite(midnights[form])].sum() for form in _FORMS}
    most_fitted = max(rows_fitted.values())
    if 2 * most_fitted <= row_counts.sum():
        return None

    def span(form: str) -> float:
        return np.nanmax(midnights[form]) - np.nanmin(midnights[form])

    best = min((form for form in _FORMS if rows_fitted[form] == most_fitted), key=span)
    if _has_year(best):
        return Dates(midnights=midnights[best], has_year=True)
    new_year = _midnight("1 1", "%m %d")
    return Dates(midnights=midnights[best] - new_year, has_year=False)


def _plain_date(date: str) -> str:
    """Return a date's numbers and its month, without weekdays, zones and punctuation."""
    kept = []
    for part in re.findall(r"\d+|[a-z]+", date.lower()):
        if part.isdigit():
            kept.append(part)
        elif part[:3] in _MONTHS:
            kept.append(part[:3])
    return " ".join(kept)


def _has_year(form: str) -> bool:
    return "y" in form.lower()


def _midnight(date: str, form: str) -> float:
    """Return the Unix time at which a date starts, or NaN if it does not have this form."""
    if not _has_year(form):
        date = f"{date} {_ANY_LEAP_YEAR}"
        form = f"{form} %Y"
    try:
        return datetime.strptime(date, form).replace(tzinfo=UTC).timestamp()
    except ValueError:
        return math.nan
