"""A user table: optional names, and each user's gain, path loss, distance or position."""

import math
from dataclasses import dataclass
from itertools import islice

from ...common.errors import InputError, quoted
from ...common.parameters import from_db
from ...models.path_loss import DISTANCE, PathLoss
from ...models.scenario import MAX_USERS, MEAN_GAIN, check_names
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.layout import Row
from ..tables.table import Table, on_line
from ..vocabulary import NAME, OTHER
from . import geographic
from .positions import AXES, METRES, axis_columns, read_offsets

_GAIN = r"(mean|channel)?gains?(db|lin)?|omega|ω(n)?"
_LOSS = r"(path)?loss(es)?(db)?|pl|attenuation"
_DISTANCE = r"distances?|dist|range|d"
_OWN_PLACE = "Line {} is the access point's own place, and no user."
KEYWORDS = "|".join([_GAIN, _LOSS, _DISTANCE, NAME, AXES["x"], geographic.LATITUDE])
QUANTITIES = {
    "gain": "Linear gain",
    "gain-db": "Gain in dB",
    "loss-db": "Path loss in dB",
    **{unit: f"Distance in {unit}" for unit in METRES},
}


@dataclass(frozen=True)
class UserTable:
    #: Empty if the table names no one.
    names: tuple[str, ...]
    #: Exactly one of these two is empty.
    mean_gains: tuple[float, ...]
    distances_m: tuple[float, ...]
    #: Each user's x and y relative to the access point, if the table gives positions.
    positions_m: tuple[tuple[float, float], ...] = ()

    def gains(self, path_loss: PathLoss) -> tuple[float, ...]:
        return self.mean_gains or tuple(map(path_loss.gain, self.distances_m))


def read_users(data: bytes, decisions: Decisions) -> UserTable:
    table = Table(data, decisions, KEYWORDS, fewest_columns=1)
    column = _value_column(table, decisions)
    if column is None:
        return _from_positions(table, decisions)
    question = f"What does {quoted(column.label)} hold? The file does not say."
    quantity = decisions.choose(
        "unit", "They are", QUANTITIES, _quantity(column, decisions), question
    )
    rows, names = _rows(table, column)
    values = {}
    for i, (line, cells) in enumerate(rows):
        cell = cells[column.index]
        value, unit = table.number(line, column, cell, large=quantity in METRES)
        if quantity in METRES and value == 0:
            decisions.notes.append(_OWN_PLACE.format(line))
            continue
        with on_line(line, cell):
            values[i] = _converted(value, unit, quantity)
    _check_count([rows[i] for i in values])
    names = tuple(names[i] for i in values if names)
    if quantity in METRES:
        return UserTable(names, (), tuple(values.values()))
    return UserTable(names, tuple(values.values()), ())


def is_user_table(table: Table) -> bool:
    """Whether its headers name a gain, a loss, a distance or a position."""
    return _has_positions(table) or any(_kind(c) for c in table.columns if c.numbers)


def _has_positions(table: Table) -> bool:
    return all(axis_columns(table, axis) for axis in "xy") or bool(geographic.columns(table))


def _value_column(table: Table, decisions: Decisions) -> Column | None:
    """None if the users are given by their positions."""
    numeric = [column for column in table.columns if column.numbers and not column.is_time]
    known = [column for column in numeric if _kind(column)]
    unnamed = [c for c in numeric if c.numeric and not c.named(f"{NAME}|{OTHER}")]
    placed = _has_positions(table) and not known
    wanted = any(decisions.answers.get(key) for key in ("access_point", "x_column", "y_column"))
    return table.column_or(
        "value_column",
        "Values",
        {"positions": "Positions: x and y, or latitude and longitude"},
        None if placed or wanted else known or unnamed,
        "Which column holds each user's gain, path loss or distance?",
    )


def _rows(table: Table, values: Column | None) -> tuple[list[Row], tuple[str, ...]]:
    """The rows, and their names if they have any."""
    column = _name_column(table, values)
    table.refuse_errors([c for c in (column, values) if c] if values else table.columns)
    rows = list(islice(table.rows(), MAX_USERS + 2))  # one may be the access point's
    if len(rows) > MAX_USERS + 1:
        _check_count(rows)
    names: list[str] = []
    for user, (line, cells) in enumerate(rows, 1):
        if column:
            with on_line(line):
                names += check_names([" ".join(cells[column.index].split()) or str(user)])
    return rows, tuple(names)


def _check_count(rows: list[Row]) -> None:
    if len(rows) > MAX_USERS:
        line = rows[MAX_USERS][0]
        raise InputError(f"Line {line}: there are more than the limit of {MAX_USERS} users.")
    if len(rows) < 2:
        found = f"Line {rows[0][0]} is the only user" if rows else "There is no user"
        raise InputError(f"{found}, but at least 2 are needed.")


def _from_positions(table: Table, decisions: Decisions) -> UserTable:
    rows, names = _rows(table, None)
    on_earth = geographic.columns(table) and not axis_columns(table, "x")
    offsets = (geographic.read_offsets if on_earth else read_offsets)(table, rows, names, decisions)
    users, distances = [], []
    for i, ((line, _), offset) in enumerate(zip(rows, offsets, strict=True)):
        if any(offset):
            users.append(i)
            with on_line(line):
                distances.append(float(DISTANCE.check(math.hypot(*offset))))
        else:
            decisions.notes.append(_OWN_PLACE.format(line))
    _check_count([rows[i] for i in users])
    positions = tuple((offsets[i][0], offsets[i][1]) for i in users)
    return UserTable(tuple(names[i] for i in users if names), (), tuple(distances), positions)


def _kind(column: Column) -> str | None:
    if column.named("distances?|dist") and not column.named(_LOSS):
        return "distance"
    if column.named(r"antenna|ant|dbi|exponent|cable|tx|packet|dbm"):
        return None
    if column.named(_LOSS):
        return "loss"
    if column.named(_GAIN):
        return "gain"
    if column.named(_DISTANCE) or (
        column.unit in METRES
        and len(column.words) <= 1
        and not column.named("|".join(AXES.values()))
    ):
        return "distance"
    return None


def _quantity(column: Column, decisions: Decisions) -> str | None:
    """What the header and the units say. Where they leave one valid reading, that, with a note."""
    kind, unit, values = _kind(column), column.unit, column.values
    in_db, negative = unit == "db" or column.named(r"\w+db"), max(values, default=0) < 0
    if column.has_unknown_unit or (kind == "gain" and unit not in ("", "db", "lin")):
        return None
    if kind == "distance" and unit in METRES:
        return unit
    if kind == "loss" and in_db:
        return "loss-db"
    if kind == "gain" and (in_db or not negative):
        return "gain-db" if in_db else "gain"
    assumed = {"gain": "gain-db", "distance": "m", "loss": "loss-db"}.get(kind or "")
    if kind == "loss" and not 1 < min(values) <= max(values) <= 160:
        assumed = None
    if in_db and negative:
        assumed = "gain-db"
    if assumed and "unit" not in decisions.answers:
        decisions.notes.append(f"{quoted(column.label)} was taken as: {QUANTITIES[assumed]}.")
    return assumed


def _name_column(table: Table, values: Column | None) -> Column | None:
    others = [column for column in table.columns if column is not values and column.sample]
    others = [c for c in others if not (c.numeric and c.named("|".join(AXES.values())))]
    others = [column for column in others if column not in geographic.columns(table)]
    texts = [column for column in others if not column.numeric and not column.is_time]
    likely = [
        *(column for column in others if column.named(r"(user|node|device)?names?")),
        *(column for column in texts if column.named(NAME)),
        *(column for column in others if column.named(NAME) and not _kind(column)),
        *(column for column in texts if 2 * len(set(column.sample)) > len(column.sample)),
    ]
    return table.column_or("user_column", "Names", {"none": "No names"}, likely[:1] or None)


def _converted(value: float, unit: str, quantity: str) -> float:
    """A distance in metres or a linear gain. A length in the cell overrules the column's unit."""
    if quantity in METRES and unit in ("", *METRES):
        return float(DISTANCE.check(value * METRES[unit or quantity]))
    if unit not in ("", "lin" if quantity == "gain" else "db") or quantity in METRES:
        raise InputError(
            f"the unit does not fit the column, which is read as: {QUANTITIES[quantity]}."
        )
    if quantity == "gain":
        return float(MEAN_GAIN.check(value))
    gain = from_db(value if quantity == "gain-db" else -value)
    if not MEAN_GAIN.low <= gain <= MEAN_GAIN.high:
        limits = "-160 to 0" if quantity == "gain-db" else "0 to 160"
        raise InputError(f"{QUANTITIES[quantity]} must be from {limits}.")
    return gain
