"""Outcomes that no real log has. Each one puts the decision behind it to the user.

docs/files.md lists them under "Checks on the readings". The thresholds are judgements, which trade
a needless question against a log that is misread without a word.
"""

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.errors import InputError, quoted
from ..decisions import Decisions
from ..tables.powers import UNITS
from .placeholders import LOWEST_DBM, is_possible
from .plan import Plan
from .signals import is_something_else
from .user_column import WHICH_USER_COLUMN

# What loggers often write for "no signal".
_USUAL_CODES = (0, 100, 127, -1, -200, -999, -9999)
# Up to this many impossible levels are placeholders. More are readings on another scale.
_MOST_IMPOSSIBLE_LEVELS = 3
# No more than this share of the readings may lie on such other levels.
_MOST_IMPOSSIBLE_SHARE = 0.25
# A negative dBm that is stored as an unsigned byte shows as a number between these.
_LOWEST_BYTE = 100
_BYTE_VALUES = 256
# Tenths of a dBm lie above this, which is then −150 dBm. Hundredths lie below it, from −15 dBm.
_LOWEST_TENTHS = -1500
# No receiver in a log sees more than a watt for half of the time.
_HIGHEST_MEDIAN_DBM = 30
# Positive readings up to this are likely watts or milliwatts. Larger ones have other causes too.
_HIGHEST_LINEAR_POWER = 1

# A column numbers the rows if most of its values occur once, and none occurs this often.
_FEW_READINGS = 10
# A long log in which more than this share is left out was likely read from the wrong column.
_MOST_LEFT_OUT = 0.95
# A real link is not constant, and does not move one way, over this many readings.
_LONG_RUN = 20
# A wide log's column is doubted sooner, since any column of settings could pass for a user.
_LONG_RUN_IF_WIDE = 8

# The weakest user lies at least this far below the transmit power.
_LEAST_LOSS_DB = 1
# A mean gain above this, which is −3 dB, suggests channels that were scaled to a mean of 1.
_HIGHEST_MEAN_GAIN = 0.5


def check_scale(raw: dict[str, Floats], plan: Plan, decisions: Decisions) -> None:
    """Ask for the unit or an offset, unless the readings lie where powers in dBm do.

    Raise if, even with the user's offset, their median is one that no receiver sees.
    """
    pooled = np.concatenate(list(raw.values()))
    levels, counts = np.unique(pooled[np.isfinite(pooled)], return_counts=True)
    values = _without_likely_codes(levels, counts)
    if not len(values):
        return
    column = next(iter(plan.units))
    median = float(np.median(values))
    # The range leaves out a twentieth at either end, where strays may lie.
    low, high = np.quantile(values, [0.05, 0.95])
    around = f"The readings of {quoted(column.label)} lie around {median:.4g}"
    is_answered = any(decisions.answers.get(key) for key in ("unit", "offset"))

    if column.has_unit_other_than("db", *UNITS) and is_something_else(column) and not is_answered:
        question = f"{quoted(column.label)} is not in a unit of power. What is its unit?"
        decisions.doubt("unit", question)

    if median > _LOWEST_BYTE and high < _BYTE_VALUES and not (levels % 1).any():
        cause = "They are likely unsigned bytes, which need an offset of -256 dB."
        decisions.doubt("offset", f"{around}, which no receiver sees in dBm. {cause}", "-256")

    if median <= LOWEST_DBM:
        unit = "dbm/10" if median > _LOWEST_TENTHS else "dbm/100"
        cause = "They may be tenths or hundredths of a dBm. What is their unit?"
        decisions.doubt("unit", f"{around}, below any noise in dBm. {cause}", unit)

    positive_without_unit = low > 0 and not any(c.unit in UNITS for c in plan.units)
    if not is_answered and (positive_without_unit or median > _HIGHEST_MEDIAN_DBM):
        if median > _HIGHEST_LINEAR_POWER:
            cause = (
                "Their minus signs may be missing, or they may be linear powers, a counter, or "
                "levels that need an offset."
            )
        else:
            cause = "They may be linear powers, such as watts."
        decisions.doubt("unit", f"{around}, which is unlikely in dBm. {cause} What is their unit?")

    if median > _HIGHEST_MEDIAN_DBM or median <= LOWEST_DBM:
        problem = f"{around} dBm, which no receiver sees."
        decisions.doubt("offset", f"{problem} Do they need an offset, or another unit?")
        raise InputError(f"{problem} Check the unit and the offset.")

    impossible_share = np.mean(~is_possible(values))
    if impossible_share > _MOST_IMPOSSIBLE_SHARE:
        decisions.doubt(
            "offset",
            f"{impossible_share:.0%} of the readings are impossible in dBm, and too varied to be "
            "placeholders. They may be unsigned bytes, or in another unit. Do they need an offset?",
        )


def _without_likely_codes(levels: Floats, counts: Ints) -> Floats:
    """Return each level as often as it occurs, but none that looks like a placeholder.

    A placeholder may be the commonest value by far, and would then be the median.
    """
    is_code = np.isin(levels, _USUAL_CODES)
    values = np.repeat(levels[~is_code], counts[~is_code])
    impossible_levels = (~is_possible(levels)).sum()
    if impossible_levels <= _MOST_IMPOSSIBLE_LEVELS and is_possible(values).any():
        return values[is_possible(values)]
    return values


def check_counts(raw: dict[str, Floats], plan: Plan, decisions: Decisions) -> None:
    """Ask about the user column or the layout, unless users have more than a reading or two."""
    counts = [len(dbm) for dbm in raw.values()]
    if np.median(counts) == 1 and max(counts) < _FEW_READINGS and plan.users:
        decisions.doubt(
            "user_column",
            f"By {plan.users.mention}, most users have one reading, so it may be a counter, "
            f"or this a user table. {WHICH_USER_COLUMN}",
        )
    elif max(counts) == 1:
        decisions.doubt("layout", "Each user has one reading only. Is this the layout of the log?")


def check_users(
    readings: dict[str, Floats], left_out_share: float, plan: Plan, decisions: Decisions
) -> None:
    """Ask which columns hold the readings, unless each user's vary as a signal does."""
    if plan.wide:
        key = "columns"
        question = "Which columns are the users?"
        constant_run = _LONG_RUN_IF_WIDE
    else:
        key = "value_column"
        question = "Which column holds the received power?"
        constant_run = _LONG_RUN
    # A survey of many access points is mostly empty, but a long log lists what was heard.
    if not plan.wide and left_out_share > _MOST_LEFT_OUT:
        problem = f"{left_out_share:.1%} of the readings are empty or placeholders."
        decisions.doubt(key, f"{problem} {question}")
    for name, dbm in readings.items():
        steps = np.diff(dbm)
        if len(dbm) >= constant_run and not steps.any():
            problem = f"{quoted(name)} is {dbm[0]:g} throughout: a constant setting, and no signal."
            decisions.doubt(key, f"{problem} {question}")
        if len(dbm) >= _LONG_RUN and ((steps > 0).all() or (steps < 0).all()):
            decisions.doubt(key, f"{quoted(name)} moves one way only, like a counter. {question}")


def check_below_transmit_power(
    readings: dict[str, Floats], tx_dbm: float, decisions: Decisions
) -> None:
    """Ask for the unit of a table in which no user loses any power on the way."""
    weakest = min(float(np.median(dbm)) for dbm in readings.values())
    if weakest > tx_dbm - _LEAST_LOSS_DB and not decisions.answers.get("offset"):
        decisions.doubt(
            "unit",
            f"Every user is at or above the transmit power of {tx_dbm:g} dBm. Either that is "
            "wrong, or the readings are not in dBm or need an offset. What is their unit?",
        )


def check_path_loss(readings: dict[str, Floats], tx_dbm: float, decisions: Decisions) -> None:
    """Ask for the path loss of arrays whose channels were scaled to a mean of 1, as many are."""
    mean_gains = [float(np.mean(10 ** ((db - tx_dbm) / 10))) for db in readings.values()]
    if max(mean_gains) > _HIGHEST_MEAN_GAIN:
        decisions.doubt(
            "offset",
            "A mean gain is about 1 or more, so the channels may have been scaled. What offset in "
            "dB, such as -50, gives them their path loss?",
        )
