"""Which kind of file was dropped."""

import re
from collections.abc import Sequence

from swipt_core.files.containers.bundles import File
from swipt_core.files.containers.formats import format_of
from swipt_core.files.curves import curve
from swipt_core.files.decisions import Decisions
from swipt_core.files.logs import parts, signals
from swipt_core.files.tables.table import Table
from swipt_core.files.users import user_table
from swipt_core.files.vocabulary import NAME, RECEIVED
from swipt_core.models.scenario import MAX_USERS

_FORMAT = re.compile(rb'"format"\s*:\s*"swipt-(scenario|lesson)"')
_KEYWORDS = "|".join([parts.KEYWORDS, user_table.KEYWORDS, curve.KEYWORDS])


def likely_kind(files: Sequence[File], decisions: Decisions) -> str | None:
    """None if it is unclear. The questions about sheets and lines may come first."""
    data = files[0].data
    if len(files) > 1 or format_of(data) == "arrays":
        return "log"
    if own := _FORMAT.search(data.replace(b"\0", b"")):  # which serves for UTF-16 too
        return own[1].decode()
    table = Table(data, decisions, _KEYWORDS, chatty=True)
    columns, rows = table.columns, len(table.columns[0].cells)
    if curve.is_curve(table):
        return "curve"
    repeats = any(
        not column.numeric and 1 < len(column.distinct) <= 0.7 * len(column.sample)
        for column in columns
        if column.named(NAME) or not column.header
    )
    few, powers = rows <= MAX_USERS + 1, signals.power_columns(columns)
    if user_table.is_user_table(table) and few and not repeats:
        # Places beside readings: of the users, or of a survey?
        if any(column.named(RECEIVED) for column in columns):
            return None
        return "log" if len(powers) > 1 else "users"
    named = any(not column.numeric and column.named(NAME) for column in columns)
    long = rows >= 20 and not named
    if not few or repeats or (powers and (long or len(powers) > 1)):
        return "log"
    if any(map(signals.says_power, powers)):
        return "log"
    # A name or a number, and one value, on each line.
    return "users" if len(columns) == 2 and (not powers or not columns[0].numeric) else None
