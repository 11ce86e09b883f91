"""A column of time stamps in any usual spelling, as seconds. NaN stands for one that is not."""

import math
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import repeat
from typing import Literal, NamedTuple

import numpy as np

from ..common.arrays import Floats
from . import day_numbers
from .cells import LONGEST_VALUE, header_words, parse_number
from .dates import DAY, EARLIEST_UNIX, HOUR, LATEST_UNIX, read_dates
from .thousands import Grouping, grouping_of
from .vocabulary import SECONDS_IN

_LEAP_YEAR = 366 * DAY

_CLOCK = re.compile(
    r"""
    (?<![\d+])                                      # not within a number or an offset from UTC
    (?P<first>\d{1,3}) : (?P<second>[0-5]?\d)       # hh:mm or mm:ss
    (?: : (?P<third>[0-6]?\d) )?
    (?: (?: [.,] | :(?=\d{3}) ) (?P<fraction>\d+) )?    # .25 or ,25 or :250
    (?![\d:])
    \s* (?P<half> [ap] (?=\.?m\b) )? (?:\.?m\b\.?)?     # AM or p.m.
    \s* (?: z\b | utc | gmt )?
    (?: (?P<sign>[-+]) (?P<hours>\d\d?) :? (?P<minutes>\d\d)? (?!\d) )?     # +01:00
    """,
    re.VERBOSE | re.IGNORECASE,
)
# A clock without colons is known only after a date, as in "2024-03-01_12-00-00".
_CLOCK_WITHOUT_COLONS = re.compile(
    r"""
    ^ ( \d{1,4} [-/.] \d\d? [-/.] \d{1,4} | \d{8} )     # the date
    [ T_-]?
    (\d\d) [-._]? (\d\d) [-._]? (\d\d) (?!\d)           # hours, minutes and seconds
    """,
    re.VERBOSE,
)
_DATE = re.compile(
    r"""
    \[?
    (
          \d{1,4} ([-/. ]) (\d\d?|[A-Za-z]{3,9}) \2 \d{2,4}     # 2024-03-01 or 1 March 2024
        | [A-Za-z]{3,9} [ ] \d\d? ,? [ ] \d+                    # March 1, 2024
    )
    """,
    re.VERBOSE,
)
# The start of a date and time in ISO 8601, with or without punctuation.
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:|\d{8}T\d{4}")
# A number as a console prints it, such as "[ 12.5 ms]" or "1250 ->".
_WRAPPED_NUMBER = re.compile(
    r"""
    [\[(]? \s*
    (?P<number> [-+]?\d[\d.,'’]* (?: \s\d{3} [\d.,]* )* ) \s* (?P<unit> [a-zµμ]* )
    \s* [\])]? \s* (?: -> | : )?
    """,
    re.VERBOSE,
)
# Where a unit starts in a header such as "timems" or "timestampus".
_UNIT_JOINT = re.compile(r"(?i)(?<=time)(?=[mun]s\b)|(?<=stamp)(?=[mun]s\b)")

# The spelling of a column is judged by about this many of its cells.
_SAMPLE_CELLS = 50
# A MAC address has this many colons, which no time has.
_COLONS_OF_ADDRESS = 5
# Fewer dates than this, without a time of day, say on which day a row was taken but not when.
_FEW_DAYS = 20

# Above each of these sizes, a Unix time is in the next finer unit: ms, µs and ns.
_FINER_UNIX_FROM = (1e11, 1e14, 1e17)
# No number from here on is a time, not even in nanoseconds.
_LARGEST_TIME = 1e19
# More than this share of a column must be Unix times. The rest may precede the clock's setting.
_LEAST_UNIX_SHARE = 0.8
# The middle 80 % of Unix times span less than this share of their size, which is about a year.
_WIDEST_UNIX_SPREAD = 0.02


class Times(NamedTuple):
    """The times of a column, and what they are counted from."""

    seconds: Floats
    #: Since 1970, on a clock that comes round, or since some start.
    kind: Literal["date", "clock", "elapsed"]
    #: After how many seconds the clock comes round, or 0.
    cycle: float = 0.0
    #: What had to be assumed, as a sentence.
    assumed: str = ""
    #: Whether they are numbers that nothing marks as times, and are only taken for seconds.
    are_bare_numbers: bool = False

    @property
    def may_be_local(self) -> bool:
        """Whether they tell the time of day, and so may jump when the clocks are changed."""
        return self.kind == "date" or self.cycle >= DAY

    @property
    def holds_only_days(self) -> bool:
        """Whether these are dates without a time of day, which many rows share."""
        known = self.seconds[np.isfinite(self.seconds)]
        return self.kind == "date" and not (known % DAY).any() and len(np.unique(known)) < _FEW_DAYS


def read_times(cells: Sequence[str], header: str, decimal_mark: str = "") -> Times:
    """Return the times in a column, whether they are dates, clocks or numbers.

    ``decimal_mark`` is that of the rest of the file, if it is known: "point" or "comma".
    """
    sample = _spread_sample(cells)
    if _are_dates_or_clocks(sample):
        return _from_text(cells, sample, header)
    unit = unit_in(header)
    if unit is None and sample:
        wrapped = _WRAPPED_NUMBER.fullmatch(sample[0])
        unit = unit_in(wrapped["unit"]) if wrapped else None
    grouping = grouping_in(cells, decimal_mark, is_count=unit is not None and unit < 1)
    times = _from_numbers(as_numbers(cells, grouping), unit, header)
    if not grouping.doubtful_cell:
        return times
    value = _number_in(grouping.doubtful_cell, grouping)
    note = f"The time {grouping.doubtful_cell} is read as {value:g}."
    return times._replace(assumed=f"{times.assumed} {note}".lstrip())


def looks_like_time(cell: str) -> bool:
    """Return whether a cell holds a date or a time of day. A bare number is neither."""
    if len(cell) >= LONGEST_VALUE or cell.count(":") >= _COLONS_OF_ADDRESS:
        return False
    return bool(_CLOCK.search(cell) or _DATE.match(cell) or _ISO.match(cell))


def is_unix(numbers: Floats) -> bool:
    """Return whether nearly all are Unix times, in s, ms, µs or ns, within about a year."""
    seconds = _unix_seconds(numbers[np.isfinite(numbers)])
    dated = seconds[(seconds > EARLIEST_UNIX) & (seconds < LATEST_UNIX)]
    if len(dated) <= _LEAST_UNIX_SHARE * len(seconds):
        return False
    spread = np.ptp(np.quantile(dated, [0.1, 0.9]))
    return bool(spread < _WIDEST_UNIX_SPREAD * np.median(dated))


def unit_in(text: str) -> float | None:
    """Return the seconds in the unit of time that a header names, or None if it names none."""
    words = header_words(_UNIT_JOINT.sub(" ", text))
    for word in reversed(words):
        for pattern, seconds in SECONDS_IN.items():
            if re.fullmatch(pattern, word):
                return seconds
    return None


def grouping_in(cells: Sequence[str], decimal_mark: str = "", is_count: bool = False) -> Grouping:
    """Return how a column of times or counts groups thousands. See `grouping_of`."""
    # The numbers below 1,000 tell most, and they stand at one end.
    judged = [*cells[:_SAMPLE_CELLS], *_spread_sample(cells), *cells[-_SAMPLE_CELLS:]]
    return grouping_of(map(_unwrapped, judged), decimal_mark, is_count)


def as_numbers(cells: Sequence[str], grouping: Grouping | None = None) -> Floats:
    """Return the number in each cell, with NaN for none and for one too large to be a time."""
    if grouping is None:
        grouping = grouping_in(cells)
    numbers = np.fromiter(map(_number_in, cells, repeat(grouping)), float, len(cells))
    return np.where(np.abs(numbers) < _LARGEST_TIME, numbers, np.nan)


def _spread_sample(cells: Sequence[str]) -> list[str]:
    """Return filled cells from all through a column."""
    step = max(1, len(cells) // _SAMPLE_CELLS)
    return [cell for cell in cells[::step] if cell]


def _are_dates_or_clocks(sample: Sequence[str]) -> bool:
    """Return whether most cells spell out a time, with punctuation or as in "20240301120000"."""
    if 2 * sum(map(looks_like_time, sample)) > len(sample):
        return True
    compact = [
        cell
        for cell in sample
        if _CLOCK_WITHOUT_COLONS.match(cell) and re.match(r"20[0-4]\d", cell)  # 2000 to 2049
    ]
    return 2 * len(compact) > len(sample) and not is_unix(as_numbers(sample))


def _number_in(cell: str, grouping: Grouping) -> float:
    """Return a number that may have a unit or brackets, or else NaN."""
    if not grouping.mark:
        # The usual case, for speed. Where nothing is grouped, either mark is a decimal one.
        try:
            return float(cell.replace(",", "."))
        except ValueError:
            pass
    number = parse_number(_unwrapped(cell))
    return math.nan if number is None else grouping.value(number)


def _unwrapped(cell: str) -> str:
    """Return a number without the brackets, the unit or the arrow that a console gives it."""
    wrapped = _WRAPPED_NUMBER.fullmatch(cell)
    return wrapped["number"] if wrapped else cell


def _unix_seconds(numbers: Floats) -> Floats:
    """Return Unix times in seconds. The size of each tells whether it is in s, ms, µs or ns."""
    thousands = np.searchsorted(_FINER_UNIX_FROM, numbers)
    return numbers / 1000.0**thousands


def _from_numbers(numbers: Floats, unit: float | None, header: str) -> Times:
    """Read numbers as Unix times, day numbers or elapsed time. A stated ``unit`` is in seconds."""
    known = numbers[np.isfinite(numbers)]
    if not len(known):
        return Times(seconds=numbers, kind="elapsed")
    scale = unit or 1
    # A board that counts microseconds reaches the size of a Unix time within minutes.
    if is_unix(known) and np.median(known) * scale > EARLIEST_UNIX:
        return Times(seconds=_unix_seconds(numbers), kind="date")
    if unit in (None, DAY):
        if (dates := day_numbers.as_unix_times(numbers, header)) is not None:
            return Times(seconds=dates, kind="date", assumed="Times are taken as day numbers.")
        if (clocks := day_numbers.as_times_of_day(numbers)) is not None:
            assumed = "Times are taken as fractions of a day."
            return Times(seconds=clocks, kind="clock", cycle=DAY, assumed=assumed)
    if unit:
        return Times(seconds=numbers * unit, kind="elapsed")
    assumed = "Times are taken as seconds."
    return Times(seconds=numbers, kind="elapsed", assumed=assumed, are_bare_numbers=True)


def _from_text(cells: Sequence[str], sample: Sequence[str], header: str) -> Times:
    """Read cells that spell out a date, a clock or both."""
    if all(_ISO.match(cell) and math.isfinite(_from_iso(cell)) for cell in sample):
        return Times(seconds=np.fromiter(map(_from_iso, cells), float, len(cells)), kind="date")
    in_minutes, assumed = _starts_with_minutes(sample, header)
    dates, date_of_row, clocks = _dates_and_clocks(cells, in_minutes)

    day_counts = [re.match(r"(\d+) ?d(ays?)?\b", date) for date in dates]  # "1 day, 0:00:05"
    if any(day_counts):
        days = np.array([float(count[1]) if count else 0 for count in day_counts])
        return Times(seconds=clocks + DAY * days[date_of_row], kind="elapsed")

    calendar = read_dates(dates, np.bincount(date_of_row))
    if calendar is None:
        cycle = _cycle_of(clocks, in_minutes)
        return Times(seconds=clocks, kind="clock", cycle=cycle, assumed=assumed)
    seconds = calendar.midnights[date_of_row] + np.nan_to_num(clocks)
    if calendar.has_year:
        return Times(seconds=seconds, kind="date")
    return Times(seconds=seconds, kind="clock", cycle=_LEAP_YEAR)


def _from_iso(cell: str) -> float:
    """Return the Unix time of a cell in ISO 8601, or NaN. Without an offset it counts as UTC."""
    try:
        moment = datetime.fromisoformat(cell)
        if not moment.tzinfo:
            moment = moment.replace(tzinfo=UTC)
        return moment.timestamp()
    except (ValueError, OverflowError):
        return math.nan


def _starts_with_minutes(sample: Sequence[str], header: str) -> tuple[bool, str]:
    """Return whether a clock of two fields is mm:ss and not hh:mm.

    If that is a guess, a sentence that says so comes with it.
    """
    clocks = map(_CLOCK.search, sample)
    short = [clock for clock in clocks if clock and not clock["third"]]
    if 2 * len(short) <= len(sample) or "hh" in header.lower():
        return False, ""
    if "ss" in header.lower():
        return True, ""
    if any(clock["fraction"] or int(clock["first"]) > 24 for clock in short):
        return True, ""
    # With AM or PM, or after a date, it is a time of day.
    if any(clock["half"] or re.search(r"\d", clock.string[: clock.start()]) for clock in short):
        return False, ""
    if int(short[0]["first"]) == 0:
        return True, "Times are taken as mm:ss."
    return False, "Times are taken as hh:mm."


def _dates_and_clocks(
    cells: Sequence[str], in_minutes: bool
) -> tuple[list[str], np.ndarray, Floats]:
    """Return the distinct dates, each row's index among them, and each row's clock in seconds."""
    dates: dict[str, int] = {}
    clocks = np.empty(len(cells))
    date_of_row = np.empty(len(cells), np.intp)
    previous_cell = None
    clock = math.nan
    date_index = 0
    for row, cell in enumerate(cells):
        if cell != previous_cell:  # neighbouring rows often share a stamp
            date, clock = _date_and_clock(cell, in_minutes)
            date_index = dates.setdefault(date, len(dates))
            previous_cell = cell
        clocks[row] = clock
        date_of_row[row] = date_index
    return list(dates), date_of_row, clocks


def _date_and_clock(cell: str, in_minutes: bool) -> tuple[str, float]:
    """Return the text around a cell's clock, and the clock in seconds, less its offset from UTC."""
    cell = cell[:LONGEST_VALUE]
    match = _CLOCK.search(cell)
    if not match:
        cell = _CLOCK_WITHOUT_COLONS.sub(r"\1 \2:\3:\4", cell)
        match = _CLOCK.search(cell)
    if not match:
        return cell, math.nan

    first, second, third, fraction, half, sign, zone_hours, zone_minutes = match.groups()
    if in_minutes and not third:
        hours = 0
        minutes = int(first)
        seconds = int(second)
    else:
        hours = int(first)
        minutes = int(second)
        seconds = int(third or 0)
    if half:
        hours %= 12
        if half in "pP":
            hours += 12
    if sign:
        offset = 60 * int(zone_hours) + int(zone_minutes or 0)
        minutes -= offset if sign == "+" else -offset
    clock = HOUR * hours + 60 * minutes + seconds + float(f"0.{fraction or 0}")

    # An arrow or a closing bracket ends the stamp.
    after_clock = cell[match.end() :].partition("->")[0].partition("]")[0]
    date = f"{cell[: match.start()]} {after_clock}".strip("[( ")
    return date, clock


def _cycle_of(clocks: Floats, in_minutes: bool) -> float:
    """Return after how many seconds a clock comes round, or 0 if it counts on."""
    known = clocks[np.isfinite(clocks)]
    latest = known.max(initial=0)
    if in_minutes:
        return HOUR if latest < HOUR else 0.0
    # Without AM and PM, 12:59 is followed by 1:00. The times then reach to within a tenth of an
    # hour of both.
    if len(known) and 1 <= known.min() / HOUR < 1.1 and 12.9 < latest / HOUR < 13:
        return DAY / 2
    # An offset from UTC can carry a time of day past 24:00, but not past a second day.
    return DAY if latest < 2 * DAY else 0.0
