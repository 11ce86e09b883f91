"""Which of a log's columns is its clock, and which counts its packets or rounds."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats
from .. import vocabulary as words
from ..cells import header_words, is_missing
from ..times import DAY, HOUR, Times, as_numbers, looks_like_time, read_times, unit_in
from .origins import FileRows

_TIME_WORDS = f"{words.CLOCK}|{'|'.join(words.SECONDS_IN)}"
_KINDS = ("elapsed", "clock", "date")
_FEWEST_VALUES, _FEWEST_IN_DISORDER = 3, 20


class Counter(NamedTuple):
    label: str
    values: Floats


class Stamps(NamedTuple):
    """Each has a value for every row of the files, which is NaN where it is not known."""

    clock: Times | None
    counters: list[Counter]
    #: Why there is no clock although the log seems to have one, as a clause.
    problem: str


class _Cells(NamedTuple):
    position: int
    header: str
    cells: list[str]

    @property
    def label(self) -> str:
        return self.header or f"Column {self.position + 1}"

    @property
    def some(self) -> list[str]:
        return [cell for cell in self.cells[:: max(1, len(self.cells) // 50)] if cell] or [""]

    def named(self, pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in header_words(self.header))

    def mostly(self, pattern: str) -> bool:
        return 2 * sum(bool(re.fullmatch(pattern, cell)) for cell in self.some) > len(self.some)


def read_stamps(files: Sequence[FileRows], wanted: Sequence[int]) -> Stamps:
    """Those of the ``wanted`` files. Files that are alike settle day and month together."""
    starts = [0, *accumulate(file.count for file in files)]
    alike = defaultdict(list)
    for index in wanted:
        alike[files[index].headers, _spelling(files[index])].append(index)
    seconds, clocks, problem = np.full(starts[-1], np.nan), [], ""
    counters: dict[str, Floats] = defaultdict(lambda: np.full(starts[-1], np.nan))
    for indices in alike.values():
        rows = np.concatenate([np.arange(starts[i], starts[i + 1]) for i in indices])
        columns = _columns([files[i] for i in indices])
        if clock := _clock(columns):
            seconds[rows] = clock.seconds
            clocks.append(clock)
        elif named := [c for c in columns if c.named(words.TIME) or looks_like_time(c.some[0])]:
            problem = f"the column {named[0].label[:60]!r} could not be used as a clock"
        for counter in _counters(columns):
            counters[counter.label][rows] = counter.values
    found = [Counter(*pair) for pair in counters.items()]
    if len(clocks) < len(alike):
        return Stamps(None, found, problem or "only some of the files have times" * bool(clocks))
    if len({clock.kind for clock in clocks}) == 1:
        return Stamps(clocks[0]._replace(seconds=seconds), found, "")
    if all(clock.kind == "date" or clock.cycle == DAY for clock in clocks):
        assumed = "Only some files have dates, so all are taken to be of the same days."
        return Stamps(Times(seconds % DAY, "clock", DAY, assumed), found, "")
    return Stamps(None, found, "the files keep their times in ways that cannot be compared")


def _spelling(file: FileRows) -> tuple[bool, ...]:
    """Which cells of the first row are dates or clocks, and which are dates."""
    first = file.text[:1000].split("\n")[: len(file.headers)]
    return (*map(looks_like_time, first), *(bool(re.search(r"\d[-/]\d", c)) for c in first))


def _columns(files: Sequence[FileRows]) -> list[_Cells]:
    pieces = zip(*(file.cells() for file in files), strict=True)
    return [
        _Cells(position, header, _filled_down(list(chain(*own))))
        for (position, header), own in zip(files[0].headers, pieces, strict=True)
    ]


def _filled_down(cells: list[str]) -> list[str]:
    """A stamp may stand only on the first row of its round."""
    if 3 * cells.count("") < len(cells):
        return cells
    above = ""
    return [above := cell or above for cell in cells]


def _clock(columns: list[_Cells]) -> Times | None:
    """A date is preferred to a time of day, and that to elapsed time. Then the finest wins."""
    ranked = []
    for column, times in _readings_as_time(_with_parts_joined(columns)):
        seconds = np.where(np.abs(times.seconds) < 1e12, times.seconds, np.nan)
        known = seconds[np.isfinite(seconds)]
        distinct, days = np.unique(known), times.holds_only_days
        if 2 * len(known) <= len(seconds) or (len(distinct) < _FEWEST_VALUES and not days):
            continue
        # "Time on air" and "rtt (ms)" are durations, which do not run in one direction.
        own = header_words(column.header)
        plain = all(re.fullmatch(_TIME_WORDS, word) for word in own) and column.named(words.CLOCK)
        trusted = (plain or times.kind != "elapsed") and len(distinct) >= _FEWEST_IN_DISORDER
        if trusted or days or _runs_one_way(known):
            kind = _KINDS.index(times.kind)
            rank = not days, len(distinct) >= _FEWEST_IN_DISORDER, kind, len(distinct)
            ranked.append((rank, times._replace(seconds=seconds)))
    return max(ranked, key=lambda pair: pair[0])[1] if ranked else None


def _readings_as_time(columns: list[_Cells]) -> Iterator[tuple[_Cells, Times]]:
    for column in columns:
        times = read_times(column.cells, column.header)
        # Whole numbers under no name of a time are counters.
        named = column.named(_TIME_WORDS) and not column.named("ticks?|epoch|day")
        in_seconds = not (column.header or column.mostly(r"\d+"))
        if times.kind != "elapsed" or named or in_seconds or not times.assumed:
            yield column, times


def _with_parts_joined(columns: list[_Cells]) -> list[_Cells]:
    """With a stamp that is spread over several columns as one."""
    joined: list[_Cells] = []
    for column in columns:
        if joined and (cells := _continued(joined[-1], column)):
            joined[-1] = joined[-1]._replace(cells=cells)
        else:
            joined.append(column)
    date = next(filter(_is_date, joined), None)
    clock = next((c for c in joined if c.mostly(r"\[?\d\d?:\d\d.*")), None)
    if date and clock:
        cells = [f"{a[:11].removesuffix('T') if ':' in a else a} {b.lstrip('[')}"
                 for a, b in zip(date.cells, clock.cells, strict=True)]  # fmt: skip
        joined = [clock._replace(cells=cells), *(c for c in joined if c not in (date, clock))]
    return joined


def _is_date(column: _Cells) -> bool:
    """Without a time of day, or with that of midnight, as a spreadsheet writes it."""
    compact = column.named("date") and column.mostly(r"\d{8}")
    dated = compact or 2 * sum(map(looks_like_time, column.some)) > len(column.some)
    return dated and all(re.fullmatch(r"[^:]+|.{10}[ T]00:00:00", cell) for cell in column.some)


def _continued(first: _Cells, second: _Cells) -> list[str] | None:
    """The cells of both as one, if the second is the rest of the first."""
    pairs = zip(first.cells, second.cells, strict=True)
    whole_clock = first.mostly(r".*\d:\d\d:\d\d")
    if second.mostly(r"(?i)[ap]\.?m\.?\]?"):
        return [f"{a} {b}" for a, b in pairs]
    if whole_clock and not second.header and second.mostly(r"\d{3}\]?"):
        return [f"{a}.{b}" for a, b in pairs]
    large, small = unit_in(first.header) or 1.0, unit_in(second.header)
    if not (small and small < large and second.mostly(r"\d+(\.\d+)?")):
        return None
    parts = as_numbers(second.cells) * small
    if np.nanmax(parts) >= (large if small < 1 else 60 * small):
        return None
    if whole_clock and small < 1:
        fractions = (f"{part:.6f}"[1:] for part in parts)
        return [f"{a}{b}" for a, b in zip(first.cells, fractions, strict=True)]
    if first.mostly(r"\d+(\.\d+)?") and large <= HOUR and first.named(_TIME_WORDS):
        return list(map(repr, (as_numbers(first.cells) + parts / large).tolist()))
    return None


def _counters(columns: list[_Cells]) -> Iterator[Counter]:
    """Those that are named as counters come first."""
    for column in sorted(columns, key=lambda c: not c.named(words.ROUND)):
        if any(":" in cell for cell in column.some) or all(map(is_missing, column.some)):
            continue
        numbered = column.mostly(r"[^\W\d]+[ _-]?\d+")  # such as "scan_12"
        cells = [re.sub(r"^\D+", "", c) for c in column.cells] if numbered else column.cells
        values = as_numbers(cells)
        values[np.abs(values) > 1e15] = np.nan
        known = values[np.isfinite(values)]
        if 2 * len(known) <= len(values) or (known % 1).any():
            continue
        if len(np.unique(known)) >= _FEWEST_VALUES and (
            column.named(words.ROUND) or _runs_one_way(known)
        ):
            yield Counter(column.label, values)


def _runs_one_way(values: Floats) -> bool:
    steps = np.diff(values)
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    return bool(max(rises, falls) > 0.85 * (rises + falls))
