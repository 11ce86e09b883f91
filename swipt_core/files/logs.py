"""A log of received power, long (user, value) or wide (a column for each user)."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterator, MutableSequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from ..arrays import Bools, Floats
from ..errors import InputError, shown
from ..parameters import Parameter
from ..scenario import MAX_USERS, check_names
from .cells import fold
from .columns import NAME_WORDS, USER_WORDS, Column
from .interview import Interview
from .powers import UNITS, Converter, unit_of
from .table import Table, on_line

TX_DBM = Parameter(
    "tx_dbm", "tx_dbm", "Transmit power of the measurement", "P", low=-100, high=90, default=0,
    unit="dBm", help="The power at which the log was recorded.",
)  # fmt: skip

_POWER = r"rssi?(dbm)?|rsrp|dbm|dbw|power|pwr|prx|signal|level|value|strength"
_NOT_POWER = (
    r"txpower|noise|nf|snr|sinr|rsrq|lat(itude)?|lon(gitude)?|pos|temp(erature)?|battery"
    r"|mean|avg|average"
)
_NOT_USER = r"packet|sample|seq(uence)?|channel|ch|status|crc|room|floor|type|index"
_UNIT_SUFFIX = re.compile(r"(?i)[\s_,/]*[(\[]?\bdBm[)\]]?$|_dBm$")
_LAYOUTS = {"long": "Long: user and value", "wide": "Wide: a column per user"}
_Readings = MutableSequence[float]
# No receiver measures below thermal noise in one hertz, or above a hundred watts.
_LOWEST_DBM, _HIGHEST_DBM = -174, 50
# A value this far from all others is a code and not a reading.
_APART_DB = 18


@dataclass(frozen=True, eq=False)
class SignalLog:
    names: tuple[str, ...]
    #: Each user's channel power gains, linear.
    gains: tuple[Floats, ...]
    #: How many "no signal" placeholders and empty readings were left out.
    left_out: int


def read_log(data: bytes, interview: Interview) -> SignalLog:
    table = Table(data, interview, f"{_POWER}|{NAME_WORDS}|time(stamp)?")
    powers = _power_columns(table)
    question = "Does one column name the users (long), or is each column a user (wide)?"
    layout = interview.choose(
        "layout", "Layout", _LAYOUTS, _layout(table, powers, interview), question
    )
    read = _long if layout == "long" else _wide
    readings, left_out = _without_placeholders(read(table, powers, interview), interview)
    if not 2 <= len(readings) <= MAX_USERS:
        raise InputError(f"A log needs readings of 2 to {MAX_USERS} users, not {len(readings)}.")
    question = "At what transmit power, in dBm, was the log recorded?"
    tx_dbm = TX_DBM.parse(interview.ask(TX_DBM.key, "Transmit power (dBm)", question))
    gains = tuple(10 ** ((dbm - tx_dbm) / 10) for dbm in readings.values())
    return SignalLog(check_names(list(readings)), gains, left_out)


def _power_columns(table: Table) -> list[Column]:
    """Columns that say they hold a received power, or whose values look like one in dBm."""
    levels = {c: _level(c) for c in table.columns if c.numeric and not _is_something_else(c)}
    stated = [c for c in levels if c.unit in UNITS or c.named(_POWER)]
    # Beside readings near −60, a column near −5 is more likely a coordinate.
    weak = [level for level in levels.values() if level is not None and level < -30]
    ceiling = -10 if len(weak) > 1 else -3
    return [
        c for c, level in levels.items() if c in stated or level is None or -140 < level < ceiling
    ]


def _level(column: Column) -> float | None:
    """The median reading, or None for a user who was never heard."""
    if set(column.values) in ({100}, {-200}):
        return None
    return median([v for v in column.values if _LOWEST_DBM < v < _HIGHEST_DBM and v] or [0])


def _is_something_else(column: Column) -> bool:
    other = column.named(_NOT_POWER) or column.words[:1] in (["x"], ["y"], ["z"])
    a_user = column.named(USER_WORDS) or (column.unit == "dbm" and column.named("[xyz]"))
    return column.is_time or _is_transmit(column) or (other and not a_user)


def _is_transmit(column: Column) -> bool:
    """A header such as "tx_power" is the transmitter's own, but "tx1" can be a user."""
    return (
        column.named("tx|transmit(ted)?")
        and column.named("power|pwr|dbm")
        and len(set(column.values)) < 3
    )


def _layout(table: Table, powers: list[Column], interview: Interview) -> str | None:
    if {"user_column", "value_column"} & interview.answers.keys() or len(powers) < 2:
        return "wide" if "columns" in interview.answers else "long"
    users = [c for c in _user_columns(table, powers) if c.named(USER_WORDS) or not c.numeric]
    if "columns" in interview.answers or not users:
        return "wide"
    if 0 < sum(column.named(_POWER) for column in powers) < len(powers):
        return "long"
    return "wide" if all(c.header and not c.named(NAME_WORDS) for c in users) else None


def _user_columns(table: Table, powers: list[Column]) -> list[Column]:
    """The likeliest columns: by their header, or else by a few values that keep coming back."""
    groups = [
        column
        for column in table.columns
        if column not in powers
        and not (column.is_time or column.named(_NOT_USER))
        and len(set(column.sample)) >= 2
    ]
    repeating = [
        column
        for column in groups
        if len(set(column.sample)) <= min(MAX_USERS, 0.7 * len(column.sample))
        and (len(column.numbers) < len(column.sample) or all(map(str.isdigit, column.sample)))
    ]
    named = [column for column in groups if column.named(USER_WORDS) or column.named("name")]
    return (
        [column for column in named if column in repeating]
        or named
        or repeating
        or [column for column in groups if len(table.columns) == 2]
    )


def _long(table: Table, powers: list[Column], interview: Interview) -> dict[str, _Readings]:
    stated = [column for column in powers if column.named(_POWER)]
    question = "Which column holds the received power?"
    values = table.column("value_column", "Received power", stated or powers, question)
    guesses = _user_columns(table, [*powers, values])
    users = table.column("user_column", "User", guesses, "Which column says whose reading it is?")
    dbm = Converter(table, values, _unit(values, interview))
    spellings: dict[str, str] = {}
    known: dict[str, str] = {}
    readings: dict[str, _Readings] = defaultdict(lambda: array("d"))
    for line, cells in table.rows():
        cell = cells[users.index]
        if (name := spellings.get(cell)) is None:
            name = spellings[cell] = _user_name(line, cell, known)
        readings[name].append(dbm(line, cells[values.index]))
    return readings


def _user_name(line: int, cell: str, known: dict[str, str]) -> str:
    """A name that differs from a known one only in case, spacing or Unicode form is that one."""
    name = " ".join(cell.split())
    with on_line(line):
        if not name:
            raise InputError("the reading has no user.")
        name = known.setdefault(fold(name), name)
        if len(known) > MAX_USERS:
            raise InputError(f"{shown(name)} is one more than the limit of {MAX_USERS} users.")
        return check_names([name])[0]


def _wide(table: Table, powers: list[Column], interview: Interview) -> dict[str, _Readings]:
    keys = interview.choose_many("columns", "Users", table.labels, [c.key for c in powers])
    columns = [table.columns[int(key) - 1] for key in keys]
    if not 2 <= len(columns) <= MAX_USERS:
        raise InputError(f"Choose 2 to {MAX_USERS} columns as users, not {len(columns)}.")
    if others := [c.label for c in table.columns if c not in columns and c.sample]:
        interview.notes.append(
            f"Not taken as users: {', '.join(others[:8])}{', …' * (len(others) > 8)}."
        )
    unit = _unit(columns[0], interview)
    own = "unit" not in interview.answers
    converters = [
        Converter(table, c, unit_of(c) if own and c.unit in UNITS else unit) for c in columns
    ]
    readings = [array("d") for _ in columns]
    for line, cells in table.rows():
        for column, dbm, values in zip(columns, converters, readings, strict=True):
            values.append(dbm(line, cells[column.index]))
    return dict(zip(_distinct_names(columns), readings, strict=True))


def _distinct_names(columns: list[Column]) -> Iterator[str]:
    """Headers without their unit, and with their number if two are alike."""
    names = [" ".join(_UNIT_SUFFIX.sub("", c.label).split())[:56] or c.label for c in columns]
    for name, column in zip(names, columns, strict=True):
        yield name if names.count(name) == 1 else f"{name} ({column.key})"


def _unit(column: Column, interview: Interview) -> str:
    return interview.choose("unit", "Unit", UNITS, unit_of(column))


def _without_placeholders(
    raw: dict[str, _Readings], interview: Interview
) -> tuple[dict[str, Floats], int]:
    pooled = np.concatenate(list(raw.values()))
    heard = pooled[(pooled > _LOWEST_DBM) & (pooled < 100)]
    if len(heard) and np.median(heard) > 30:
        raise InputError(
            f"The readings lie around +{np.median(heard):.0f} dBm, which no receiver sees. "
            "Their minus signs may be missing, or their unit may be another."
        )
    possible = _possible(pooled)
    codes = _codes(pooled[possible], interview)
    readings = {}
    for name, values in raw.items():
        dbm = np.asarray(values)
        readings[name] = dbm[_possible(dbm) & ~np.isin(dbm, codes)]
    if left_out := len(pooled) - sum(map(len, readings.values())):
        seen = np.unique(pooled[~possible & ~np.isnan(pooled)])[:4].tolist() + codes
        kinds = [*(f"{value:g}" for value in seen), *["empty"] * bool(np.isnan(pooled).any())]
        interview.notes.append(
            f'Left out {left_out:,} "no signal" placeholders ({", ".join(kinds)}).'
        )
    if silent := [name for name, values in readings.items() if not len(values)]:
        interview.notes.append(f"Left out for having no reading at all: {', '.join(silent)}.")
    return {name: values for name, values in readings.items() if len(values)}, left_out


def _possible(dbm: Floats) -> Bools:
    return (dbm > _LOWEST_DBM) & (dbm < _HIGHEST_DBM)


def _codes(readings: Floats, interview: Interview) -> list[float]:
    """Possible values, such as 0 or −127, that stand so far apart that they mean "no signal"."""
    levels, counts = np.unique(readings, return_counts=True)
    suspects, apart = [], []
    for size in range(
        1, min(3, len(levels) - 1)
    ):  # at either end, one code or a pair such as −127, −128
        low, high = levels[:size], levels[-size:]
        recurring = counts[:size].sum() > 1 or low[0] in (-127, -128)
        for group, plausible, gap in (
            (low, low[-1] <= -90, (levels[size] - low[-1]) * (recurring and low[-1] <= -100)),
            (high, high[0] >= -1, high[0] - levels[-size - 1]),
        ):
            if plausible and not (group % 1).any():
                apart += group.tolist() * bool(gap >= _APART_DB)
                suspects += group.tolist() * bool(size == 1 or gap >= _APART_DB)
    if not suspects:
        return []
    options = {f"{level:g}": f"{level:g} dBm" for level in sorted(suspects)}
    guess = [key for key in options if float(key) in apart]
    return list(map(float, interview.choose_many("no_signal", 'Means "no signal"', options, guess)))
