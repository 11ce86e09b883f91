"""A log of received power, long (user, value) or wide (a column for each user)."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterator, MutableSequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from ..arrays import Floats
from ..errors import InputError, shown
from ..parameters import Parameter
from ..scenario import MAX_USERS, check_names
from .cells import fold
from .columns import NAME_WORDS, Column
from .interview import Interview
from .powers import UNITS, Converter, unit_of
from .table import Table, on_line

TX_DBM = Parameter(
    "tx_dbm", "tx_dbm", "Transmit power of the measurement", "P", low=-100, high=90, default=0,
    unit="dBm", help="The power at which the log was recorded.",
)  # fmt: skip

_POWER = r"rssi?(dbm)?|rsrp|dbm|dbw|power|pwr|prx|signal|level|value|strength"
_NOT_POWER = r"txpower|noise|snr|sinr|lat(itude)?|lon(gitude)?|temp(erature)?|[xyz]"
_UNIT_SUFFIX = re.compile(r"(?i)[\s_,/]*[(\[]?\bdBm[)\]]?$|_dBm$")
_LAYOUTS = {"long": "Long: user and value", "wide": "Wide: a column per user"}
_Readings = MutableSequence[float]
# No receiver measures below thermal noise in one hertz, or above a hundred watts.
_LOWEST_DBM, _HIGHEST_DBM = -174, 50
# A value this far from all others is a code and not a reading.
_APART_DB = 20


@dataclass(frozen=True, eq=False)
class SignalLog:
    names: tuple[str, ...]
    #: Each user's channel power gains, linear.
    gains: tuple[Floats, ...]
    #: How many "no signal" placeholders and empty readings were left out.
    left_out: int


def read_log(data: bytes, interview: Interview) -> SignalLog:
    table = Table(data, interview, f"{_POWER}|{NAME_WORDS}|time(stamp)?")
    powers = [column for column in table.columns if _is_power(column)]
    layout = interview.choose("layout", "Layout", _LAYOUTS, _layout(table, powers, interview))
    read = _long if layout == "long" else _wide
    readings, left_out = _without_placeholders(read(table, powers, interview), interview)
    if not 2 <= len(readings) <= MAX_USERS:
        raise InputError(f"A log needs readings of 2 to {MAX_USERS} users, not {len(readings)}.")
    question = "At what transmit power, in dBm, was the log recorded?"
    tx_dbm = TX_DBM.parse(interview.ask(TX_DBM.key, "Transmit power (dBm)", question))
    gains = tuple(10 ** ((dbm - tx_dbm) / 10) for dbm in readings.values())
    return SignalLog(check_names(list(readings)), gains, left_out)


def _is_power(column: Column) -> bool:
    if not column.numeric or column.is_time or _is_transmit(column):
        return False
    stated = column.unit in UNITS or column.named(_POWER)
    if column.named(_NOT_POWER) and not (stated and column.named("[xyz]")):
        return False
    readings = [value for value in column.values if _LOWEST_DBM < value < _HIGHEST_DBM and value]
    placeholders = not readings and len(set(column.values)) == 1 and column.values[0] in (100, -200)
    return stated or placeholders or (bool(readings) and -140 < median(readings) < -3)


def _is_transmit(column: Column) -> bool:
    """A header such as "tx_power" is the transmitter's own, but "tx1" can be a user."""
    return (
        column.named("tx|transmit(ted)?")
        and column.named("power|pwr|dbm")
        and len(set(column.values)) < 3
    )


def _layout(table: Table, powers: list[Column], interview: Interview) -> str:
    if {"user_column", "value_column"} & interview.answers.keys():
        return "long"
    if "columns" in interview.answers:
        return "wide"
    users = [column for column in _user_columns(table, powers) if column.named(NAME_WORDS)]
    return "long" if len(powers) < 2 or any(not c.named("label") for c in users) else "wide"


def _user_columns(table: Table, powers: list[Column]) -> list[Column]:
    """The likeliest columns among those with a few values that keep coming back."""
    groups = [
        column
        for column in table.columns
        if column not in powers and not column.is_time and len(set(column.sample)) >= 2
    ]
    repeating = [c for c in groups if len(set(c.sample)) <= min(MAX_USERS, 0.7 * len(c.sample))]
    texts = [column for column in repeating if len(column.numbers) < len(column.sample)]
    return (
        [column for column in repeating if column.named(NAME_WORDS)]
        or [column for column in groups if column.named(NAME_WORDS) and not column.numeric]
        or texts
        or [column for column in repeating if all(map(str.isdigit, column.sample))]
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
    readings: dict[str, _Readings] = defaultdict(lambda: array("d"))
    for line, cells in table.rows():
        cell = cells[users.index]
        if (name := spellings.get(cell)) is None:
            name = spellings[cell] = _user_name(line, cell, readings)
        readings[name].append(dbm(line, cells[values.index]))
    return readings


def _user_name(line: int, cell: str, known: dict[str, _Readings]) -> str:
    """A name that differs from a known one only in case, spacing or Unicode form is that one."""
    name = " ".join(cell.split())
    name = next((other for other in known if fold(other) == fold(name)), name)
    with on_line(line):
        if not name:
            raise InputError("the reading has no user.")
        if name not in known and len(known) == MAX_USERS:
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
    converters = [Converter(table, c, c.unit if own and c.unit in UNITS else unit) for c in columns]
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
    possible = (pooled > _LOWEST_DBM) & (pooled < _HIGHEST_DBM)
    codes = _codes(pooled[possible], interview)
    readings = {}
    for name, values in raw.items():
        dbm = np.asarray(values)
        readings[name] = dbm[(dbm > _LOWEST_DBM) & (dbm < _HIGHEST_DBM) & ~np.isin(dbm, codes)]
    if left_out := len(pooled) - sum(map(len, readings.values())):
        seen = np.unique(pooled[~possible & ~np.isnan(pooled)])[:4].tolist() + codes
        kinds = [*(f"{value:g}" for value in seen), *["empty"] * bool(np.isnan(pooled).any())]
        interview.notes.append(
            f'Left out {left_out:,} "no signal" placeholders ({", ".join(kinds)}).'
        )
    if silent := [name for name, values in readings.items() if not len(values)]:
        interview.notes.append(f"Left out for having no reading at all: {', '.join(silent)}.")
    return {name: values for name, values in readings.items() if len(values)}, left_out


def _codes(readings: Floats, interview: Interview) -> list[float]:
    """Possible values, such as 0 or −127, that stand so far apart that they mean "no signal"."""
    levels, counts = np.unique(readings, return_counts=True)
    if len(levels) < 3:
        return []
    low, high = levels[0], levels[-1]
    suspects = {
        low: counts[0] > 1 and levels[1] - low >= _APART_DB * 0.75 and low <= -100,
        high: high >= 0 and high - levels[-2] >= _APART_DB,
    }
    options = {
        f"{level:g}": f"{level:g} dBm"
        for level in suspects
        if level % 1 == 0 and not -90 < level < 0
    }
    if not options:
        return []
    guess = [f"{level:g}" for level, apart in suspects.items() if apart and level % 1 == 0]
    return list(map(float, interview.choose_many("no_signal", 'Means "no signal"', options, guess)))
