"""A user table: optional names, and each user's gain, path loss, distance or position."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from ...common.errors import InputError, quoted
from ...common.parameters import from_db
from ...models.path_loss import DISTANCE, PathLoss
from ...models.scenario import MAX_USERS, MEAN_GAIN, check_names
from .. import plain_layouts
from ..cells import as_name
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.layout import Row
from ..tables.table import Table, on_line
from ..vocabulary import NAME, OTHER
from . import geographic, positions
from .positions import AXES, METRES, axis_columns, is_length_or_bare

# Patterns for one word of a header.
_GAIN = r"(mean|channel)?gains?(db|lin)?|omega|ω(n)?"
_LOSS = r"(path)?loss(es)?(db)?|pl|attenuation"
_SURELY_DISTANCE = r"distances?|dist"
_DISTANCE = rf"{_SURELY_DISTANCE}|range|d"
_ANY_AXIS = "|".join(AXES.values())
_SURELY_NAME = r"(user|node|device)?names?"
# Beside these, a gain or a loss is not the channel's, as in "antenna gain" and "packet loss".
_NOT_THE_CHANNEL = r"antenna|ant|dbi|exponent|cable|tx|packet|dbm"
#: The words by which the header of a user table is known.
KEYWORDS = "|".join([_GAIN, _LOSS, _DISTANCE, NAME, AXES["x"], geographic.LATITUDE])
#: What the column of values may hold, with labels.
QUANTITIES = {
    "gain": "Linear gain",
    "gain-db": "Gain in dB",
    "loss-db": "Path loss in dB",
    **{unit: f"Distance in {unit}" for unit in METRES},
}

# The path loss of the smallest gain that `MEAN_GAIN` allows.
_HIGHEST_LOSS_DB = 160
_AT_THE_ACCESS_POINT = "Line {} is the access point's own place, and no user."


@dataclass(frozen=True)
class UserTable:
    """The users that a file describes, by their gains or by their distances."""

    #: Empty if the table names no one.
    names: tuple[str, ...]
    #: Exactly one of these two is empty.
    mean_gains: tuple[float, ...]
    distances_m: tuple[float, ...]
    #: Each user's x and y relative to the access point, if the table gives positions.
    positions_m: tuple[tuple[float, float], ...] = ()

    def gains(self, path_loss: PathLoss) -> tuple[float, ...]:
        """Return the linear mean gains: those of the table, or else those at its distances."""
        if self.mean_gains:
            return self.mean_gains
        return tuple(path_loss.gain(distance) for distance in self.distances_m)


def read_users(data: bytes, decisions: Decisions) -> UserTable:
    """Return the users that a file describes."""
    with plain_layouts.offering(plain_layouts.USERS, decisions):
        table = Table(data, decisions, KEYWORDS, fewest_columns=1)
        column = _choose_value_column(table, decisions)
        if column is None:
            return _from_positions(table, decisions)
        return _from_values(table, column, decisions)


def is_user_table(table: Table) -> bool:
    """Return whether a table's headers name a gain, a loss, a distance or a position."""
    if _has_positions(table):
        return True
    return any(_kind_of(column) for column in table.columns if column.numbers)


def _has_positions(table: Table) -> bool:
    has_x_and_y = axis_columns(table, "x") and axis_columns(table, "y")
    return bool(has_x_and_y or geographic.angle_columns(table))


def _choose_value_column(table: Table, decisions: Decisions) -> Column | None:
    """Return the column of gains, losses or distances, or None if positions give the users."""
    numeric = [column for column in table.columns if column.numbers and not column.is_time]
    named = [column for column in numeric if _kind_of(column)]
    positions_wanted = any(
        decisions.answers.get(key) for key in ("access_point", "x_column", "y_column")
    )
    if positions_wanted or (_has_positions(table) and not named):
        guesses = None
    elif named:
        guesses = named
    else:
        guesses = [
            column for column in numeric if column.numeric and not column.named(f"{NAME}|{OTHER}")
        ]
    return table.column_or(
        key="value_column",
        label="Values",
        other={"positions": "Positions: x and y, or latitude and longitude"},
        guesses=guesses,
        question="Which column holds each user's gain, path loss or distance?",
    )


def _from_values(table: Table, column: Column, decisions: Decisions) -> UserTable:
    """Read the users from a column of gains, path losses or distances."""
    quantity = decisions.choose(
        key="unit",
        label="They are",
        options=QUANTITIES,
        guess=_likely_quantity(column, decisions),
        question=f"What does {quoted(column.label)} hold? The file does not say.",
    )
    is_distance = quantity in METRES
    rows, names = _rows_and_names(table, column)
    user_rows = []
    values = []
    for i, (line, cells) in enumerate(rows):
        cell = cells[column.index]
        value, unit = table.number(line, column, cell, may_be_thousands=is_distance)
        if is_distance and value == 0:
            decisions.notes.append(_AT_THE_ACCESS_POINT.format(line))
            continue
        user_rows.append(i)
        with on_line(line, cell):
            values.append(_converted(value, unit, quantity))
    _check_count([rows[i] for i in user_rows])
    user_names = _names_at(names, user_rows)
    if is_distance:
        return UserTable(names=user_names, mean_gains=(), distances_m=tuple(values))
    return UserTable(names=user_names, mean_gains=tuple(values), distances_m=())


def _from_positions(table: Table, decisions: Decisions) -> UserTable:
    """Read the users from coordinates, or from latitudes and longitudes if there is no x."""
    rows, names = _rows_and_names(table, values=None)
    if geographic.angle_columns(table) and not axis_columns(table, "x"):
        offsets = geographic.read_offsets(table, rows, names, decisions)
    else:
        offsets = positions.read_offsets(table, rows, names, decisions)
    user_rows = []
    distances = []
    for i, (line, _) in enumerate(rows):
        if not any(offsets[i]):
            decisions.notes.append(_AT_THE_ACCESS_POINT.format(line))
            continue
        user_rows.append(i)
        with on_line(line):
            distances.append(float(DISTANCE.check(math.hypot(*offsets[i]))))
    _check_count([rows[i] for i in user_rows])
    return UserTable(
        names=_names_at(names, user_rows),
        mean_gains=(),
        distances_m=tuple(distances),
        positions_m=tuple((offsets[i][0], offsets[i][1]) for i in user_rows),
    )


def _rows_and_names(table: Table, values: Column | None) -> tuple[list[Row], tuple[str, ...]]:
    """Return the rows, and their names if they have any. A row without one gets its number."""
    name_column = _choose_name_column(table, values)
    if values is None:
        table.refuse_errors(table.columns)
    else:
        table.refuse_errors([name_column, values] if name_column else [values])

    most_rows = MAX_USERS + 1  # one may be the access point's
    rows = list(islice(table.rows(), most_rows + 1))
    if len(rows) > most_rows:
        _check_count(rows)
    if name_column is None:
        return rows, ()
    names: list[str] = []
    for number, (line, cells) in enumerate(rows, 1):
        name = as_name(cells[name_column.index])
        with on_line(line):
            names += check_names([name or str(number)])
    return rows, tuple(names)


def _names_at(names: Sequence[str], indices: Iterable[int]) -> tuple[str, ...]:
    """Return the names of these rows, or nothing if the table names no one."""
    return tuple(names[i] for i in indices) if names else ()


def _check_count(rows: list[Row]) -> None:
    """Refuse more users than the limit, and fewer than two."""
    lines = [line for line, _ in rows]
    if len(lines) > MAX_USERS:
        raise InputError(
            f"Line {lines[MAX_USERS]}: there are more than the limit of {MAX_USERS} users."
        )
    if len(lines) < 2:
        found = f"Line {lines[0]} is the only user" if lines else "There is no user"
        raise InputError(f"{found}, but at least 2 are needed.")


def _choose_name_column(table: Table, values: Column | None) -> Column | None:
    """Return the column of the users' names, or None if they have none."""
    angles = geographic.angle_columns(table)
    described = [values] if values else [*axis_columns(table, "x"), *angles]
    described = [column for column in described if len(column.distinct) > 1]
    others = []
    for column in table.columns:
        if described and all(map(column.is_of_another_object, described)):
            continue
        is_coordinate = column in angles or (column.numeric and column.named(_ANY_AXIS))
        if column is not values and column.sample and not is_coordinate:
            others.append(column)
    texts = [column for column in others if not column.numeric and not column.is_time]
    # From the strongest sign to the weakest, which is a text whose cells mostly differ.
    likely = [
        *(column for column in others if column.named(_SURELY_NAME)),
        *(column for column in texts if column.named(NAME)),
        *(column for column in others if column.named(NAME) and not _kind_of(column)),
        *(column for column in texts if 2 * len(column.distinct) > len(column.sample)),
    ]
    # In JSON, a user's own fields go before those of the room that it is listed in.
    likely.sort(key=lambda column: all(column.owner != other.owner for other in described))
    guesses = [likely[0]] if likely else None
    return table.column_or("user_column", "Names", {"none": "No names"}, guesses)


def _kind_of(column: Column) -> str | None:
    """Return "gain", "loss" or "distance" if the column's header or unit says so, or else None."""
    if column.named(_SURELY_DISTANCE) and not column.named(_LOSS):
        return "distance"
    if column.named(_NOT_THE_CHANNEL):
        return None
    if column.named(_LOSS):
        return "loss"
    if column.named(_GAIN):
        return "gain"
    is_just_a_length = (
        column.unit in METRES and len(column.words) <= 1 and not column.named(_ANY_AXIS)
    )
    if column.named(_DISTANCE) or is_just_a_length:
        return "distance"
    return None


def _likely_quantity(column: Column, decisions: Decisions) -> str | None:
    """Return which of the `QUANTITIES` a column holds, or None if the user must say.

    Where the header and the units do not state it but leave one valid reading, a note says so.
    """
    kind = _kind_of(column)
    unit = column.unit
    in_db = unit == "db" or column.named(r"\w+db")
    lowest = min(column.values, default=0)
    highest = max(column.values, default=0)
    all_negative = highest < 0
    if column.has_unknown_unit or (kind == "gain" and unit not in ("", "db", "lin")):
        return None

    if kind == "distance" and unit in METRES:
        return unit
    if kind == "loss" and in_db:
        return "loss-db"
    if kind == "gain" and in_db:
        return "gain-db"
    if kind == "gain" and not all_negative:
        return "gain"

    if all_negative and (in_db or kind == "gain"):
        assumed = "gain-db"
    elif kind == "distance":
        assumed = "m"
    elif kind == "loss" and lowest > 1 and highest <= _HIGHEST_LOSS_DB:
        assumed = "loss-db"  # values up to 1 might be linear
    else:
        return None
    if "unit" not in decisions.answers:
        decisions.notes.append(f"{quoted(column.label)} was taken as: {QUANTITIES[assumed]}.")
    return assumed


def _converted(value: float, unit: str, quantity: str) -> float:
    """Return a cell's distance in metres, or its linear gain.

    ``unit`` is the cell's own. If it is a length, it overrules the column's.
    """
    if quantity in METRES:
        unit_fits = is_length_or_bare(unit)
    elif quantity == "gain":
        unit_fits = unit in ("", "lin")
    else:
        unit_fits = unit in ("", "db")
    if not unit_fits:
        raise InputError(
            f"the unit does not fit the column, which is read as: {QUANTITIES[quantity]}."
        )

    if quantity in METRES:
        return float(DISTANCE.check(value * METRES[unit or quantity]))
    if quantity == "gain":
        return float(MEAN_GAIN.check(value))
    if quantity == "gain-db":
        gain = from_db(value)
        limits = f"-{_HIGHEST_LOSS_DB} to 0"
    else:
        gain = from_db(-value)
        limits = f"0 to {_HIGHEST_LOSS_DB}"
    if not MEAN_GAIN.low <= gain <= MEAN_GAIN.high:
        raise InputError(f"{QUANTITIES[quantity]} must be from {limits}.")
    return gain
