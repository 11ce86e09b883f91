"""A user table: optional names, and a gain, a path loss or a distance for each user."""

from dataclasses import dataclass
from itertools import islice

from ..errors import InputError, shown
from ..parameters import from_db
from ..path_loss import DISTANCE, PathLoss
from ..scenario import MAX_USERS, MEAN_GAIN, check_names
from .columns import NAME_WORDS, Column
from .interview import Interview
from .table import Table, on_line

_GAIN = r"(mean|channel)?gains?(db|lin)?|omega|ω(n)?"
_LOSS = r"(path)?loss(es)?(db)?|pl|attenuation"
_DISTANCE = r"distances?|dist|range|d"
_METRES = {"m": 1.0, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "ft": 0.3048}
QUANTITIES = {
    "gain": "Linear gain",
    "gain-db": "Gain in dB",
    "loss-db": "Path loss in dB",
    **{unit: f"Distance in {unit}" for unit in _METRES},
}


@dataclass(frozen=True)
class UserTable:
    #: Empty if the table names no one.
    names: tuple[str, ...]
    #: Exactly one of these two is empty.
    mean_gains: tuple[float, ...]
    distances_m: tuple[float, ...]

    def gains(self, path_loss: PathLoss) -> tuple[float, ...]:
        return self.mean_gains or tuple(map(path_loss.gain, self.distances_m))


def read_users(data: bytes, interview: Interview) -> UserTable:
    table = Table(
        data, interview, "|".join([_GAIN, _LOSS, _DISTANCE, NAME_WORDS]), fewest_columns=1
    )
    numeric = [column for column in table.columns if column.numbers and not column.is_time]
    known = [column for column in numeric if _kind(column)]
    unnamed = [column for column in numeric if column.numeric and not column.named(NAME_WORDS)]
    question = "Which column holds each user's gain, path loss or distance?"
    column = table.column("value_column", "Values", known or unnamed, question)
    question = f"What does {shown(column.label)} hold? The file does not say."
    quantity = interview.choose(
        "unit", "They are", QUANTITIES, _quantity(column, interview), question
    )
    names = _name_column(table, column, interview)
    rows = list(islice(table.rows(), MAX_USERS + 1))
    if len(rows) > MAX_USERS:
        raise InputError(f"Line {rows[-1][0]}: there are more than the limit of {MAX_USERS} users.")
    values: list[float] = []
    labels: list[str] = []
    for user, (line, cells) in enumerate(rows, 1):
        cell = cells[column.index]
        value, unit = table.number(line, column, cell, large=quantity in _METRES)
        with on_line(line, cell):
            values.append(_converted(value, unit, quantity))
        if names:
            with on_line(line):
                labels += check_names([" ".join(cells[names.index].split()) or str(user)])
    if len(rows) < 2:
        raise InputError(f"Line {rows[0][0]} is the only user, but at least 2 are needed.")
    if quantity in _METRES:
        return UserTable(tuple(labels), (), tuple(values))
    return UserTable(tuple(labels), tuple(values), ())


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
        column.unit in _METRES and len(column.words) <= 1 and not column.named("[xyz]")
    ):
        return "distance"
    return None


def _quantity(column: Column, interview: Interview) -> str | None:
    """What the header and the units say. Where they leave one valid reading, that, with a note."""
    kind, unit, values = _kind(column), column.unit, column.values
    in_db, negative = unit == "db" or column.named(r"\w+db"), max(values, default=0) < 0
    if column.has_unknown_unit or (kind == "gain" and unit not in ("", "db", "lin")):
        return None
    if kind == "distance" and unit in _METRES:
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
    if assumed and "unit" not in interview.answers:
        interview.notes.append(f"{shown(column.label)} was taken as: {QUANTITIES[assumed]}.")
    return assumed


def _name_column(table: Table, values: Column, interview: Interview) -> Column | None:
    others = [column for column in table.columns if column is not values and column.sample]
    texts = [column for column in others if not column.numeric and not column.is_time]
    likely = [
        *(column for column in others if column.named(r"(user|node|device)?names?")),
        *(column for column in texts if column.named(NAME_WORDS)),
        *(column for column in others if column.named(NAME_WORDS) and not _kind(column)),
        *(column for column in texts if 2 * len(set(column.sample)) > len(column.sample)),
    ]
    options = {"none": "No names", **table.labels}
    key = interview.choose("user_column", "Names", options, likely[0].key if likely else "none")
    return None if key == "none" else table.columns[int(key) - 1]


def _converted(value: float, unit: str, quantity: str) -> float:
    """A distance in metres or a linear gain. A length in the cell overrules the column's unit."""
    if quantity in _METRES and unit in ("", *_METRES):
        return float(DISTANCE.check(value * _METRES[unit or quantity]))
    if unit not in ("", "lin" if quantity == "gain" else "db") or quantity in _METRES:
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
