"""A column of time stamps in any usual spelling, as seconds. NaN stands for one that is not."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from typing import Literal, NamedTuple

import numpy as np

from ..common.arrays import Floats
from .cells import header_words, parse_number
from .vocabulary import SECONDS_IN

HOUR, DAY = 3600.0, 86400.0

_CLOCK = re.compile(
    r"(?i)(?<![\d+])(?P<first>\d{1,3}):(?P<second>[0-5]?\d)(?::(?P<third>[0-6]?\d))?"
    r"(?:(?:[.,]|:(?=\d{3}))(?P<fraction>\d+))?(?![\d:])\s*(?P<half>[ap](?=\.?m\b))?(?:\.?m\b\.?)?"
    r"\s*(?:z\b|utc|gmt)?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?(?!\d))?"
)
# A clock without colons is known only after a date, as in "2024-03-01_12-00-00".
_OTHER_CLOCK = re.compile(
    r"^(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d{8})[ T_-]?(\d\d)[-._]?(\d\d)[-._]?(\d\d)(?!\d)"
)
_DATE = re.compile(r"\[?(\d{1,4}([-/. ])(\d\d?|[A-Za-z]{3,9})\2\d{2,4}|[A-Za-z]{3,9} \d\d?,? \d+)")
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:|\d{8}T\d{4}")
_WRAPPED = re.compile(r"[\[(]?\s*([-+]?\d[\d.,]*)\s*([a-zµμ]*)\s*[\])]?\s*(?:->|:)?")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_DATE_FORMS = (
    *("%Y %m %d", "%d %m %Y", "%m %d %Y", "%d %m %y", "%m %d %y", "%y %m %d", "%Y%m%d"),
    *("%d %b %Y", "%b %d %Y", "%Y %b %d", "%d %b %y", "%b %d", "%d %b", "%m %d", "%d %m"),
)
_FEW_DAYS, _MOST_DATES = 20, 2000
# Unix times from 1979 to 2103, and spreadsheets' and MATLAB's day numbers of 1 January 1970.
_UNIX_RANGE, _DAY_ZEROS = (3e8, 4.2e9), (25569, 719529)


class Times(NamedTuple):
    seconds: Floats
    #: Since 1970, on a clock that comes round, or since some start.
    kind: Literal["date", "clock", "elapsed"]
    #: After how many seconds the clock comes round, or 0.
    cycle: float = 0.0
    #: What had to be assumed, as a sentence.
    assumed: str = ""

    @property
    def holds_only_days(self) -> bool:
        """Dates without a time of day, which many rows share."""
        known = self.seconds[np.isfinite(self.seconds)]
        return self.kind == "date" and not (known % DAY).any() and len(np.unique(known)) < _FEW_DAYS


def looks_like_time(cell: str) -> bool:
    """A date or a time of day. A bare number is neither."""
    if len(cell) >= 64 or cell.count(":") >= 5:  # an address has five colons
        return False
    return bool(_CLOCK.search(cell) or _DATE.match(cell) or _ISO.match(cell))


def is_unix(numbers: Floats) -> bool:
    """Whether nearly all are Unix times, in s, ms, µs or ns, that lie within a few months."""
    seconds = _from_unix(numbers[np.isfinite(numbers)])
    dated = seconds[(seconds > _UNIX_RANGE[0]) & (seconds < _UNIX_RANGE[1])]
    if len(dated) <= 0.8 * len(seconds):
        return False
    return bool(np.ptp(np.quantile(dated, [0.1, 0.9])) < 0.02 * np.median(dated))


def unit_in(text: str) -> float | None:
    """The seconds in the unit of time that a header names."""
    spaced = re.sub(r"(?i)(?<=time)(?=[mun]s\b)|(?<=stamp)(?=[mun]s\b)", " ", text)
    for word in reversed(header_words(spaced)):
        for pattern, seconds in SECONDS_IN.items():
            if re.fullmatch(pattern, word):
                return seconds
    return None


def as_numbers(cells: Sequence[str]) -> Floats:
    try:
        numbers = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        numbers = np.fromiter(map(_number, cells), float, len(cells))
    return np.where(np.abs(numbers) < 1e19, numbers, np.nan)


def read_times(cells: Sequence[str], header: str) -> Times:
    some = [cell for cell in cells[:: max(1, len(cells) // 50)] if cell]
    compact = sum(bool(_OTHER_CLOCK.match(c)) and bool(re.match(r"20[0-4]\d", c)) for c in some)
    if 2 * sum(map(looks_like_time, some)) > len(some) or (
        2 * compact > len(some) and not is_unix(as_numbers(some))
    ):
        return _from_text(cells, some, header)
    in_cell = _WRAPPED.fullmatch(some[0]) if some else None
    unit = unit_in(header) or (unit_in(in_cell[2]) if in_cell else None)
    return _from_numbers(as_numbers(cells), unit, header)


def _number(cell: str) -> float:
    """Also with a decimal comma, a unit or brackets."""
    with suppress(ValueError):
        return float(cell.replace(",", "."))
    wrapped = _WRAPPED.fullmatch(cell)
    if not (number := parse_number(wrapped[1] if wrapped else cell)):
        return math.nan
    return number.comma or 0.0 if number.point is None else number.point


def _from_unix(numbers: Floats) -> Floats:
    thousands = np.searchsorted([1e11, 1e14, 1e17], numbers)
    return numbers / 1000.0**thousands


def _from_numbers(numbers: Floats, unit: float | None, header: str) -> Times:
    known = numbers[np.isfinite(numbers)]
    if not len(known):
        return Times(numbers, "elapsed")
    # A board that counts microseconds reaches the size of a Unix time within minutes.
    if is_unix(known) and np.median(known) * (unit or 1) > _UNIX_RANGE[0]:
        return Times(_from_unix(numbers), "date")
    if unit in (None, DAY) and (days := _from_days(numbers, known, header)):
        return days
    return Times(numbers * (unit or 1), "elapsed", 0, "" if unit else "Times are taken as seconds.")


def _from_days(numbers: Floats, known: Floats, header: str) -> Times | None:
    """Day numbers, known by their header, by falling on whole seconds, or by lying very close."""
    low, high = known.min(), known.max()
    odd = np.mean(np.abs(known * 1000 - np.rint(known * 1000)) > 1e-4) > 0.5
    dense = odd and len(np.unique(known)) > 250 * (high - low)
    whole = odd and np.mean(np.abs(known * DAY - np.rint(known * DAY)) < 0.05) > 0.9
    if dense or whole or re.search(r"(?i)date|serial|excel|day", header):
        for zero in _DAY_ZEROS:
            if _UNIX_RANGE[0] < (low - zero) * DAY and (high - zero) * DAY < _UNIX_RANGE[1]:
                seconds = np.round((numbers - zero) * DAY, 3)
                return Times(seconds, "date", 0, "Times are taken as day numbers.")
    if dense and low >= 0 and high <= 1 and np.ptp(known) * DAY > len(known) / 1000:
        hundredths = known * DAY * 100
        if np.mean(np.abs(hundredths - np.rint(hundredths)) < 0.01) > 0.9:
            seconds = np.round(numbers * DAY, 2)
            return Times(seconds, "clock", DAY, "Times are taken as fractions of a day.")
    return None


def _from_text(cells: Sequence[str], some: Sequence[str], header: str) -> Times:
    if all(_ISO.match(cell) and math.isfinite(_from_iso(cell)) for cell in some):
        return Times(np.fromiter(map(_from_iso, cells), float, len(cells)), "date")
    in_minutes, assumed = _starts_with_minutes(some, header)
    dates: dict[str, int] = {}
    seconds, which = np.empty(len(cells)), np.empty(len(cells), np.intp)
    last, clock, index = None, math.nan, 0
    for i, cell in enumerate(cells):
        if cell != last:
            date, clock = _date_and_clock(cell, in_minutes)
            last, index = cell, dates.setdefault(date, len(dates))
        seconds[i], which[i] = clock, index
    spans = [re.match(r"(\d+) ?d(ays?)?\b", date) for date in dates]  # as in "1 day, 0:00:05"
    if any(spans):
        days = np.array([float(span[1]) if span else 0 for span in spans])
        return Times(seconds + DAY * days[which], "elapsed")
    if dated := _midnights(list(dates), np.bincount(which)):
        return dated._replace(seconds=dated.seconds[which] + np.nan_to_num(seconds))
    return Times(seconds, "clock", _cycle(seconds, in_minutes), assumed)


def _from_iso(cell: str) -> float:
    try:
        moment = datetime.fromisoformat(cell)
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    except (ValueError, OverflowError):
        return math.nan


def _starts_with_minutes(some: Sequence[str], header: str) -> tuple[bool, str]:
    """Whether a clock of two fields is mm:ss and not hh:mm, and if that is a guess, a sentence."""
    short = [m for m in map(_CLOCK.search, some) if m and not m["third"]]
    if 2 * len(short) <= len(some) or "hh" in header.lower():
        return False, ""
    if "ss" in header.lower() or any(m["fraction"] or int(m["first"]) > 24 for m in short):
        return True, ""
    if any(m["half"] or re.search(r"\d", m.string[: m.start()]) for m in short):
        return False, ""
    from_zero = int(short[0]["first"]) == 0
    return from_zero, f"Times are taken as {'mm:ss' if from_zero else 'hh:mm'}."


def _date_and_clock(cell: str, in_minutes: bool) -> tuple[str, float]:
    """What stands around the clock, and the clock in seconds, less its offset from UTC."""
    cell = cell[:64]
    match = _CLOCK.search(cell) or _CLOCK.search(cell := _OTHER_CLOCK.sub(r"\1 \2:\3:\4", cell))
    if not match:
        return cell, math.nan
    first, second, third, fraction, half, sign, zone_hours, zone_minutes = match.groups()
    hours, minutes, seconds = int(first), int(second), int(third or 0)
    if in_minutes and not third:
        hours, minutes, seconds = 0, hours, minutes
    if half:
        hours = hours % 12 + 12 * (half in "pP")
    if sign:
        minutes -= int(f"{sign}1") * (60 * int(zone_hours) + int(zone_minutes or 0))
    rest = cell[match.end() :].partition("->")[0].partition("]")[0]
    date = f"{cell[: match.start()]} {rest}".strip("[( ")
    return date, HOUR * hours + 60 * minutes + seconds + float(f"0.{fraction or 0}")


def _cycle(seconds: Floats, in_minutes: bool) -> float:
    known = seconds[np.isfinite(seconds)]
    if in_minutes:
        return HOUR if known.max(initial=0) < HOUR else 0.0
    # Without AM and PM, 12:59 is followed by 1:00.
    twelve_hours = len(known) and 1 <= known.min() / HOUR < 1.1 and 12.9 < known.max() / HOUR < 13
    return DAY / 2 if twelve_hours else DAY if known.max(initial=0) < 2 * DAY else 0.0


def _midnights(dates: list[str], counts: np.ndarray) -> Times | None:
    """By the order of day, month and year that fits most rows, and then spans the least time."""
    if len(dates) > _MOST_DATES:
        return None
    plain = list(map(_plain_date, dates))
    readings = {form: np.array([_midnight(text, form) for text in plain]) for form in _DATE_FORMS}
    fitting = {form: counts[np.isfinite(days)].sum() for form, days in readings.items()}
    most = max(fitting.values())
    if 2 * most <= counts.sum():
        return None
    best = min(
        (form for form in _DATE_FORMS if fitting[form] == most),
        key=lambda form: np.nanmax(readings[form]) - np.nanmin(readings[form]),
    )
    if "y" in best.lower():
        return Times(readings[best], "date")
    return Times(readings[best] - _midnight("1 1", "%m %d"), "clock", 366 * DAY)


def _plain_date(date: str) -> str:
    """Its numbers and its month, without weekdays, zones and punctuation."""
    parts = re.findall(r"\d+|[a-z]+", date.lower())
    return " ".join(p if p.isdigit() else p[:3] for p in parts if p.isdigit() or p[:3] in _MONTHS)


def _midnight(date: str, form: str) -> float:
    if "y" not in form.lower():  # any leap year serves
        date, form = f"{date} 2000", f"{form} %Y"
    try:
        return datetime.strptime(date, form).replace(tzinfo=UTC).timestamp()
    except ValueError:
        return math.nan
