"""How a log is to be read: decided where one way is clearly the plausible one, and else asked."""

from dataclasses import dataclass

from ...common.parameters import Parameter
from .. import vocabulary as words
from ..decisions import Decisions
from ..tables.columns import Column
from ..tables.powers import LOG_UNITS, UNITS, unit_of
from ..tables.table import Table
from . import signals
from .long_or_wide import choose_layout
from .row_kinds import OtherRows, find_other_rows
from .unused_columns import check_cells_are_cut, check_unused_columns
from .unused_lines import check_unused_lines
from .user_column import choose_user_column
from .wide_columns import choose_wide_columns

OFFSET = Parameter(
    name="offset",
    key="offset",
    label="Offset",
    symbol="Δ",
    low=-1000,
    high=1000,
    default=0,
    unit="dB",
    help="Added to every reading.",
)


@dataclass(frozen=True)
class Plan:
    """Which columns of a table hold the readings and the users, and how readings become dBm."""

    #: Whether each user has a column, and not rows of its own.
    wide: bool
    #: The columns of readings, each with its unit. A long log has one.
    units: dict[Column, str]
    #: None in a wide log, and in that of a single link.
    users: Column | None
    offset_db: float
    #: Whether each block of rows, as under a heading, is a user.
    blocks: bool
    #: The rows of a long log that say that they hold something else, if there are any.
    other_rows: OtherRows | None

    @property
    def used_indices(self) -> set[int]:
        """The indices of the columns of readings and of users."""
        columns = [*self.units, self.users] if self.users else list(self.units)
        return {index for column in columns for index in column.indices}


def make_plan(table: Table, decisions: Decisions) -> Plan:
    """Decide on the layout and the columns, check what that leaves unused, and choose the unit."""
    powers = signals.power_columns(table.columns)
    names_columns = "columns" in decisions.answers or "value_column" in decisions.answers
    if not powers and not names_columns:
        # Failed formulas may be why no column looks like a power.
        table.refuse_errors(table.columns)
    if not names_columns:
        check_cells_are_cut(table, powers, decisions)
    wide = choose_layout(table, powers, decisions) == "wide"
    if wide:
        columns = choose_wide_columns(table, powers, decisions)
        users = None
        other_rows = None
    else:
        columns = [_choose_value_column(table, powers)]
        users = choose_user_column(table, columns[0], decisions)
        other_rows = find_other_rows(table.columns, decisions)
    check_unused_lines(table, columns, users, decisions)
    check_unused_columns(table, columns, users, decisions)
    units = _choose_units(columns, decisions)
    offset_db = ask_offset(decisions)
    table.refuse_errors([*columns, users] if users else columns)
    return Plan(
        wide=wide,
        units=units,
        users=users,
        offset_db=offset_db,
        blocks=not wide and decisions.choices["user_column"].value == "blocks",
        other_rows=other_rows,
    )


def ask_offset(decisions: Decisions) -> float:
    """Return the offset in dB that the user has given, or else 0."""
    text = decisions.ask("offset", "Offset (dB)", "", default="0")
    with decisions.checking_an_answer():
        return OFFSET.parse(text)


def _choose_value_column(table: Table, powers: list[Column]) -> Column:
    """Return the column of a long log that holds the readings."""
    guesses = [column for column in powers if column.named(words.POWER)]
    if not guesses:
        guesses = powers
    if not guesses and len(table.columns) == 1 and not table.columns[0].header:
        guesses = table.columns
    question = "Which column holds the received power?"
    return table.column("value_column", "Received power", guesses, question)


def _choose_units(columns: list[Column], decisions: Decisions) -> dict[Column, str]:
    """Return each column's unit: the user's answer, or else its own, or else the first column's."""
    common_unit = decisions.choose("unit", "Unit", LOG_UNITS, unit_of(columns[0]))
    if decisions.answers.get("unit"):
        return dict.fromkeys(columns, common_unit)
    return {column: unit_of(column) if column.unit in UNITS else common_unit for column in columns}
