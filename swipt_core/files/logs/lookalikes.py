"""Whether numbers that a log's plan leaves unused look like its readings.

The thresholds are judgements, which trade a needless question against a user who is overlooked.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from .. import vocabulary as words
from ..cells import LONGEST_HEADER, approximate_number, header_words
from ..tables.columns import Column
from ..tables.powers import UNITS
from .signals import CLEARLY_DBM, HIGHEST_MEDIAN_DBM, LOWEST_MEDIAN_DBM, says_power

#: A word for anything that is not itself a reading.
NO_READING = f"{words.OTHER}|{words.FURTHER}|{words.SUMMARY}|{words.VARIANT}|tx|transmit(ted)?|ptx"

# A negative number within a text. After a letter or a digit, a hyphen is no sign.
_NEGATIVE_NUMBER = re.compile(r"(?<![\w.-])[-−]\d{1,3}(?:\.\d+)?(?![\d:-])")

# They are about as many as a user has from this share of the median user's count, and this count.
_LEAST_SHARE_OF_A_USER = 0.25
_FEWEST_READINGS = 5
# Fewer levels than this are a setting or a code.
_FEWEST_LEVELS = 3
# From one reading to the next, the steadiest link changes by this much on average, in dB.
_LEAST_CHANGE_DB = 0.3
# Where the headers say which the readings are, others must change by this share as much as those.
_LEAST_SHARE_OF_CHANGE = 1 / 3
# Rayleigh fading changes by 6 dB on average, and no link by this much.
_MOST_CHANGE_DB = 12
# Two measures of one link have at least this correlation.
_LEAST_CORRELATION = 0.5


class UsedReadings(NamedTuple):
    """What the readings that are used look like, in the sample of a log."""

    #: By column, with NaN in a row without one.
    levels: list[Floats]
    #: How many the median user has.
    usual_count: float
    #: The mean change from one reading of the steadiest user to the next, in dB.
    change_db: float
    are_whole: bool
    #: Whether their headers call them powers, and are not just the users' names.
    are_stated: bool

    @classmethod
    def of(cls, columns: Sequence[Column], users: Column | None) -> "UsedReadings":
        """Describe these columns of readings. In a long log, ``users`` says whose they are."""
        levels = [levels_of(column.cells) for column in columns]
        series = [own for dbm in levels for own in _by_user(dbm, users)]
        known = np.concatenate([[], *series])
        return cls(
            levels=levels,
            usual_count=float(np.median([len(own) for own in series] or [0])),
            change_db=min((_mean_change([own]) for own in series if len(own) > 1), default=0),
            are_whole=len(known) > 0 and not (known % 1).any(),
            are_stated=bool(users) or any(map(says_power, columns)),
        )

    def are_rivalled_by(self, levels: Floats, users: Column | None = None) -> bool:
        """Return whether other levels are about as many as a user has, and fade as readings do."""
        known = levels[~np.isnan(levels)]
        if len(known) < max(_FEWEST_READINGS, _LEAST_SHARE_OF_A_USER * self.usual_count):
            return False
        if len(np.unique(known)) < _FEWEST_LEVELS or (self.are_whole and (known % 1).any()):
            return False
        least_change_db = _LEAST_CHANGE_DB
        if self.are_stated:
            if np.median(known) >= CLEARLY_DBM:
                return False
            least_change_db = max(least_change_db, _LEAST_SHARE_OF_CHANGE * self.change_db)
        return least_change_db <= _mean_change(_by_user(levels, users)) <= _MOST_CHANGE_DB

    def go_with(self, levels: Floats) -> bool:
        """Return whether other levels in the same rows are high where some used ones are."""
        for used in self.levels:
            in_both = ~np.isnan(used + levels)
            ours = used[in_both]
            theirs = levels[in_both]
            can_compare = len(ours) >= _FEWEST_READINGS and np.ptp(ours) and np.ptp(theirs)
            if can_compare and np.corrcoef(ours, theirs)[0, 1] > _LEAST_CORRELATION:
                return True
        return False


def level_in(text: str) -> float:
    """Return a number in a text that could be a received power in dBm, or else NaN."""
    number = approximate_number(text)
    if number is None:
        found = _NEGATIVE_NUMBER.search(text[:LONGEST_HEADER])
        number = approximate_number(found[0]) if found else None
    if number is None or not LOWEST_MEDIAN_DBM < number < 0:
        return np.nan
    return number


def levels_of(cells: Sequence[str]) -> Floats:
    """Return `level_in` of each cell. All are NaN unless the cells as a whole could be in dBm."""
    level_by_cell = {cell: level_in(cell) for cell in set(cells)}
    levels = np.array([level_by_cell[cell] for cell in cells])
    known = levels[~np.isnan(levels)]
    if not len(known) or np.median(known) >= HIGHEST_MEDIAN_DBM:
        return np.full(len(cells), np.nan)
    return levels


def names_no_reading(text: str, known_words: Collection[str] = ()) -> bool:
    """Return whether a word of the text, other than the known ones, is one of `NO_READING`."""
    new_words = set(header_words(text)) - set(known_words)
    return any(re.fullmatch(NO_READING, word) for word in new_words)


def is_another_quantity(column: Column) -> bool:
    """Return whether the header or the unit of a column speaks of anything but a reading."""
    is_named = column.named(f"{NO_READING}|[xyz]")
    return is_named or column.has_unit_other_than("db", *UNITS)


def _by_user(levels: Floats, users: Column | None) -> list[Floats]:
    """Return each user's levels without the NaNs. Without a column of users, all are one's."""
    if users is None:
        return [levels[~np.isnan(levels)]]
    rows_by_user = defaultdict(list)
    for row in np.flatnonzero(~np.isnan(levels)).tolist():
        rows_by_user[users.cells[row]].append(row)
    return [levels[rows] for rows in rows_by_user.values()]


def _mean_change(series: Iterable[Floats]) -> float:
    """Return the mean size of the steps within these series, or 0 if they have none."""
    steps = np.concatenate([[], *map(np.diff, series)])
    return float(np.abs(steps).mean()) if len(steps) else 0.0
