"""Which kind of file was dropped."""

import re
from collections.abc import Sequence

from swipt_core.files.containers.bundles import File
from swipt_core.files.containers.formats import format_of
from swipt_core.files.curves import curve
from swipt_core.files.decisions import Decisions
from swipt_core.files.logs import parts, signals
from swipt_core.files.tables.columns import Column
from swipt_core.files.tables.table import Table
from swipt_core.files.users import user_table
from swipt_core.files.vocabulary import NAME, RECEIVED
from swipt_core.models.scenario import MAX_USERS

# How a scenario file or a lesson states what it is.
_OWN_FORMAT = re.compile(rb'"format"\s*:\s*"swipt-(scenario|lesson)"')
# The words in the headers of any kind of table.
_KEYWORDS = "|".join([parts.KEYWORDS, user_table.KEYWORDS, curve.KEYWORDS])

# A table of users has no more rows than this. One of them may be the access point.
_MOST_USER_ROWS = MAX_USERS + 1
# Names repeat, as in a log, if the distinct ones are at most this share of the cells. A higher
# share would take a table of users with a few namesakes for a log.
_MOST_DISTINCT_SHARE = 0.7
# So many powers without names are taken for a log. Fewer could as well be one for each user.
_FEWEST_LOG_ROWS = 20


def likely_kind(files: Sequence[File], decisions: Decisions) -> str | None:
    """Guess the key in `kinds.KINDS` that suits the files, or return None if that is unclear.

    To look at a table, it may first have to ask about sheets and lines.
    """
    data = files[0].data
    if len(files) > 1 or format_of(data) == "arrays":
        return "log"
    # Without its zero bytes, UTF-16 matches too.
    if match := _OWN_FORMAT.search(data.replace(b"\0", b"")):
        return match[1].decode()
    table = Table(data, decisions, _KEYWORDS, has_messages=True)
    if curve.is_curve(table):
        return "curve"
    return _users_or_log(table)


def _users_or_log(table: Table) -> str | None:
    """Tell a table of users from a log, or return None if it could be either."""
    columns = table.columns
    rows = len(columns[0].cells)
    names_repeat = any(_repeats_names(column) for column in columns)
    has_row_per_user = rows <= _MOST_USER_ROWS and not names_repeat
    powers = signals.power_columns(columns)

    if user_table.is_user_table(table) and has_row_per_user:
        # Places beside readings can be those of the users, or those of a survey.
        if any(column.named(RECEIVED) for column in columns):
            return None
        return "log" if len(powers) > 1 else "users"

    if not has_row_per_user or len(powers) > 1:
        return "log"
    if powers:
        has_names = any(not column.numeric and column.named(NAME) for column in columns)
        is_long_series = rows >= _FEWEST_LOG_ROWS and not has_names
        if is_long_series or signals.says_power(powers[0]):
            return "log"

    # What is left is a table of users if each line has a name or a number, and one value. A
    # number beside a power could also be a time.
    if len(columns) != 2 or (powers and columns[0].numeric):
        return None
    return "users"


def _repeats_names(column: Column) -> bool:
    """Return whether a column may name users, and has the same few names again and again."""
    may_name_users = column.named(NAME) or not column.header
    if not may_name_users or column.numeric:
        return False
    return 1 < len(column.distinct) <= _MOST_DISTINCT_SHARE * len(column.sample)
