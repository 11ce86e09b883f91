"""Which of a log's columns is its clock, and which counts its packets or rounds."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from .. import vocabulary as words
from ..cells import header_words, is_missing
from ..dates import DAY
from ..times import Times, as_numbers, grouping_in, looks_like_time, read_times
from .origins import TIME_WORDS, FileRows
from .stamp_columns import StampColumn, columns_of, join_split_stamps

# The kinds of clock, from the one that says least to the one that says most.
_KINDS = ("elapsed", "clock", "date")
# A clock or a counter takes at least this many values.
_FEWEST_VALUES = 3
# With this many, a column that is plainly a clock is believed even if its rows are in no order.
_FEWEST_IN_DISORDER = 20
# Otherwise this share of its steps must go one way. The rest allows for restarts and late rows.
_ONE_WAY_SHARE = 0.85
# A time of more seconds than this, some 30,000 years, is a damaged cell.
_MOST_SECONDS = 1e12
# So is a count beyond this, which is near the size at which floats skip whole numbers.
_HIGHEST_COUNT = 1e15
# The stamps of a file's first row are looked for within this many characters.
_FIRST_ROW_LENGTH = 1000
# A message quotes this many characters of a header.
_LONGEST_LABEL = 60
# A count behind a word, such as "scan_12".
_NUMBERED_WORD = r"[^\W\d]+[ _-]?\d+"


class Counter(NamedTuple):
    """A column that counts packets or rounds."""

    label: str
    values: Floats


class Stamps(NamedTuple):
    """A log's clock and counters. Each has a value for every row, or NaN where it is not known."""

    clock: Times | None
    counters: list[Counter]
    #: Why there is no clock although the log seems to have one, as a clause.
    problem: str


class _ClockMerit(NamedTuple):
    """How good a column is as the clock. Each field outweighs all that follow it."""

    has_time_of_day: bool
    has_many_values: bool
    #: The index of its kind in `_KINDS`.
    kind: int
    distinct_values: int


def read_stamps(files: Sequence[FileRows], wanted: Sequence[int]) -> Stamps:
    """Return the clock and the counters of the files with the ``wanted`` indices.

    Files that are alike are read as one, so that they settle the order of day and month together.
    """
    starts = [0, *accumulate(file.count for file in files)]
    row_count = starts[-1]
    indices_by_form = defaultdict(list)
    for index in wanted:
        form = files[index].headers, _stamp_spelling(files[index])
        indices_by_form[form].append(index)

    seconds = np.full(row_count, np.nan)
    counts_by_label: dict[str, Floats] = defaultdict(lambda: np.full(row_count, np.nan))
    clocks = []
    problem = ""
    for indices in indices_by_form.values():
        rows = np.concatenate([np.arange(starts[i], starts[i + 1]) for i in indices])
        columns = columns_of([files[i] for i in indices])
        clock = _best_clock(columns)
        if clock:
            seconds[rows] = clock.seconds
            clocks.append(clock)
        elif seeming := [column for column in columns if _seems_to_be_a_clock(column)]:
            label = seeming[0].label[:_LONGEST_LABEL]
            problem = f"the column {label!r} could not be used as a clock"
        for counter in _counters(columns):
            counts_by_label[counter.label][rows] = counter.values

    counters = [Counter(label=label, values=values) for label, values in counts_by_label.items()]
    if len(clocks) < len(indices_by_form):
        if clocks and not problem:
            problem = "only some of the files have times"
        return Stamps(clock=None, counters=counters, problem=problem)
    clock = _common_clock(clocks, seconds)
    problem = "" if clock else "the files keep their times in ways that cannot be compared"
    return Stamps(clock=clock, counters=counters, problem=problem)


def _stamp_spelling(file: FileRows) -> tuple[bool, ...]:
    """Return which cells of the first row are dates or clocks, and then which are dates."""
    cells = file.text[:_FIRST_ROW_LENGTH].split("\n")[: len(file.headers)]
    are_times = [looks_like_time(cell) for cell in cells]
    are_dates = [bool(re.search(r"\d[-/]\d", cell)) for cell in cells]
    return (*are_times, *are_dates)


def _seems_to_be_a_clock(column: StampColumn) -> bool:
    """Return whether someone who looks at the log would expect this column to be its clock."""
    return column.named(words.TIME) or looks_like_time(column.sample[0])


def _common_clock(clocks: list[Times], seconds: Floats) -> Times | None:
    """Return the ``seconds`` of all files on one clock, or None if their clocks cannot be mixed."""
    if len({clock.kind for clock in clocks}) == 1:
        return clocks[0]._replace(seconds=seconds)
    if all(clock.kind == "date" or clock.cycle == DAY for clock in clocks):
        return Times(
            seconds=seconds % DAY,
            kind="clock",
            cycle=DAY,
            assumed="Only some files have dates, so all are taken to be of the same days.",
        )
    return None


def _best_clock(columns: list[StampColumn]) -> Times | None:
    """Return the times of the column that makes the best clock, or None if none will do.

    A date is preferred to a time of day, and that to elapsed time. Then the finest wins.
    """
    best = None
    best_merit = None
    for column in join_split_stamps(columns):
        times = read_times(column.cells, column.header, column.decimal_mark)
        if _is_rather_a_counter(column, times):
            continue
        seconds = np.where(np.abs(times.seconds) < _MOST_SECONDS, times.seconds, np.nan)
        merit = _merit_as_clock(column, times, seconds)
        if merit and (best_merit is None or merit > best_merit):
            best = times._replace(seconds=seconds)
            best_merit = merit
    return best


def _is_rather_a_counter(column: StampColumn, times: Times) -> bool:
    """Return whether it holds numbers that nothing marks as times.

    Times are marked by a unit, by a word for time in the header, or, if there is no header, by
    not being whole numbers.
    """
    if not times.are_bare_numbers:
        return False
    if column.named(TIME_WORDS) and not column.named("ticks?|epoch|day"):
        return False
    return bool(column.header) or column.mostly_matches(r"\d+")


def _merit_as_clock(column: StampColumn, times: Times, seconds: Floats) -> _ClockMerit | None:
    """Return how good a clock the column is, or None if it is none.

    ``seconds`` are those of its ``times``, with NaN for the damaged ones.
    """
    known = seconds[np.isfinite(seconds)]
    distinct_values = len(np.unique(known))
    only_days = times.holds_only_days
    if 2 * len(known) <= len(seconds) or (distinct_values < _FEWEST_VALUES and not only_days):
        return None
    # "Time on air" and "rtt (ms)" are durations, which do not run in one direction.
    only_time_words = all(re.fullmatch(TIME_WORDS, word) for word in header_words(column.header))
    is_plainly_a_clock = times.kind != "elapsed" or (only_time_words and column.named(words.CLOCK))
    has_many_values = distinct_values >= _FEWEST_IN_DISORDER
    if not ((is_plainly_a_clock and has_many_values) or only_days or _runs_one_way(known)):
        return None
    return _ClockMerit(
        has_time_of_day=not only_days,
        has_many_values=has_many_values,
        kind=_KINDS.index(times.kind),
        distinct_values=distinct_values,
    )


def _counters(columns: list[StampColumn]) -> Iterator[Counter]:
    """Yield the columns that could be counters. Those that are named as counters come first."""
    for column in sorted(columns, key=lambda column: not column.named(words.ROUND)):
        sample = column.sample
        if any(":" in cell for cell in sample) or all(is_missing(cell) for cell in sample):
            continue
        cells = column.cells
        if column.mostly_matches(_NUMBERED_WORD):
            cells = [re.sub(r"^\D+", "", cell) for cell in cells]
        values = as_numbers(cells, grouping_in(cells, column.decimal_mark, is_count=True))
        values[np.abs(values) > _HIGHEST_COUNT] = np.nan
        known = values[np.isfinite(values)]
        if 2 * len(known) <= len(values) or (known % 1).any():
            continue
        if len(np.unique(known)) < _FEWEST_VALUES:
            continue
        if column.named(words.ROUND) or _runs_one_way(known):
            yield Counter(label=column.label, values=values)


def _runs_one_way(values: Floats) -> bool:
    """Return whether nearly all changes are rises, or nearly all are falls."""
    steps = np.diff(values)
    rises = (steps > 0).sum()
    falls = (steps < 0).sum()
    return bool(max(rises, falls) > _ONE_WAY_SHARE * (rises + falls))
