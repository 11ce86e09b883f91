"""How a log is to be read: decided where one way is clearly the plausible one, and else asked."""

from dataclasses import dataclass
from itertools import combinations
from statistics import median

from ...common.errors import InputError, first_few, quoted
from ...common.parameters import Parameter
from .. import vocabulary as words
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.powers import LOG_UNITS, UNITS, unit_of
from ..tables.table import Table, either
from . import signals, user_column
from .bearing import explains, is_idle

OFFSET = Parameter(
    "offset", "offset", "Offset", "Δ", low=-1000, high=1000, default=0, unit="dB",
    help="Added to every reading.",
)  # fmt: skip
_LAYOUTS = {"long": "Long: user and value", "wide": "Wide: a column per user"}


@dataclass(frozen=True)
class Plan:
    wide: bool
    #: The columns of readings, each with its unit. A long log has one.
    units: dict[Column, str]
    #: None in a wide log, and in that of a single link.
    users: Column | None
    offset_db: float
    #: Whether each block of rows, as under a heading, is a user.
    blocks: bool

    @property
    def used(self) -> set[int]:
        """The indices of the columns of readings and of users."""
        return {i for column in (*self.units, self.users) if column for i in column.indices}


def make_plan(table: Table, decisions: Decisions) -> Plan:
    powers = signals.power_columns(table.columns)
    if not powers and not decisions.answers.keys() & {"columns", "value_column"}:
        table.refuse_errors(table.columns)
    question = "Does one column name the users (long), or is each column a user (wide)?"
    guess = _layout(table, powers, decisions)
    wide = decisions.choose("layout", "Layout", _LAYOUTS, guess, question) == "wide"
    if wide:
        columns, users = _wide_columns(table, powers, decisions), None
    else:
        columns = [_value_column(table, powers)]
        users = user_column.choose(table, columns[0], decisions)
    unit = decisions.choose("unit", "Unit", LOG_UNITS, unit_of(columns[0]))
    own = not decisions.answers.get("unit")
    units = {c: unit_of(c) if own and c.unit in UNITS else unit for c in columns}
    offset = OFFSET.parse(decisions.ask("offset", "Offset (dB)", "", default="0"))
    table.refuse_errors([*columns, *filter(None, [users])])
    blocks = not wide and decisions.choices["user_column"].value == "blocks"
    return Plan(wide, units, users, offset, blocks)


def _layout(table: Table, powers: list[Column], decisions: Decisions) -> str | None:
    if "columns" in decisions.answers:
        return "wide"
    if {"user_column", "value_column"} & decisions.answers.keys() or not powers:
        return "long"
    if len(powers) == 1:
        return None if _is_lone_name(powers[0], table.columns) else "long"
    if all(map(signals.is_the_power, powers)) and len({c.header for c in powers}) > 1:
        return "long"  # such as RSSI and RSRP
    others = [column for column in table.columns if column not in powers]
    users = [c for power in powers[:4] for c in user_column.candidates(others, power)]
    stated = [column for column in powers if column.named(words.POWER)]
    naming = [c for c in users if c.named(f"{words.USER}|{words.LINK_END}") or not c.numeric]
    owned = naming or (len(stated) == 1 and any(explains(c, *stated) for c in users))
    if owned and 0 < len(stated) < len(powers):
        return "long"
    if not all(c.header and not c.named(f"{words.NAME}|{words.LINK_END}") for c in naming):
        return None
    return None if any(_sorts_one_column(c, powers) for c in users) else "wide"


def _is_lone_name(power: Column, columns: list[Column]) -> bool:
    """Such as "Hall" beside "Temperature room": one user of a wide log whose others sound odd."""
    if not power.header or signals.says_power(power) or user_column.candidates(columns, power):
        return False
    return any(c is not power and (signals.level(c) or 0) < -30 for c in columns)


def _sorts_one_column(column: Column, powers: list[Column]) -> bool:
    """A wide log's label, such as the room, bears on all columns, but a user on one only."""
    if len(powers) > 4:
        return False
    explained = sum(explains(column, power) for power in powers)
    return (
        explained == 1 and user_column.is_count(column) and any(is_idle(column, p) for p in powers)
    )


def _value_column(table: Table, powers: list[Column]) -> Column:
    stated = [column for column in powers if column.named(words.POWER)]
    question = "Which column holds the received power?"
    lone = [c for c in table.columns if len(table.columns) == 1 and not c.header]
    return table.column("value_column", "Received power", stated or powers or lone, question)


def _wide_columns(table: Table, powers: list[Column], decisions: Decisions) -> list[Column]:
    # A user who is seldom heard may have no reading in the sample.
    unseen = [c for c in table.columns if table.is_large and c.header and not c.sample]
    unseen += [c for c in table.columns if c.has_failed or (not c.sample and any(c.cells))]
    unseen = [c for c in unseen if not signals.is_something_else(c)]
    guess = [c.key for c in table.columns if c in powers or c in unseen]
    keys = decisions.choose_many("columns", "Columns of users", table.labels, guess)
    columns = [table.columns[int(key) - 1] for key in keys]
    if odd := _odd_ones(columns):
        decisions.doubt(
            "columns",
            f"Unlike the other columns, {either(odd)} may hold something other than a power in "
            "dBm. Which columns are the users?",
            ",".join(c.key for c in columns if c not in odd),
        )
    if not columns:
        raise InputError("Choose at least one column as a user.")
    for one, other in combinations(columns[:8], 2):
        if signals.move_together(one, other) or (len(columns) == 2 and _differ_by_words(columns)):
            decisions.doubt(
                "columns",
                f"{quoted(one.label)} and {quoted(other.label)} may be two measures of one link. "
                "Which columns are the users?",
            )
    if others := [c.label for c in table.columns if c not in columns and (c.sample or c.header)]:
        decisions.notes.append(f"Not taken as users: {first_few(others)}.")
    return columns


def _differ_by_words(pair: list[Column]) -> bool:
    """Such as "rssi_local" and "rssi_remote". Users have numbers or letters more often."""
    own = set(pair[0].words) ^ set(pair[1].words)
    return all(c.named(words.RECEIVED) for c in pair) and any(len(word) > 1 for word in own)


def _odd_ones(columns: list[Column]) -> list[Column]:
    """Columns that lack the unit or the word for power that others have, or their sign."""
    heard = [c for c in columns if c.values and signals.level(c) is not None]
    bare = [c for c in heard if c.unit not in UNITS]
    if 2 * len(bare) <= len(heard):
        return bare
    unnamed = [c for c in bare if not c.named(words.RECEIVED)]
    if 0 < len(unnamed) < len(bare):
        return unnamed
    weak = any(median(c.values) < -20 for c in heard)
    # Readings that swing far to both sides of zero are a shift or an angle.
    return [c for c in bare if weak and sum(0 < v < 100 for v in c.values) > 0.2 * len(c.values)]
