"""Outcomes that no real log has. Each one puts the decision behind it to the user."""

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError, quoted
from ..decisions import Decisions
from ..tables.powers import UNITS
from .placeholders import LOWEST_DBM, possible
from .plan import Plan
from .signals import is_something_else
from .user_column import QUESTION

# A real link is not constant over this many readings.
_LONG_RUN = 20


def check_scale(raw: dict[str, Floats], plan: Plan, decisions: Decisions) -> None:
    """The readings must lie where powers in dBm do."""
    pooled = np.concatenate(list(raw.values()))
    levels, counts = np.unique(pooled[np.isfinite(pooled)], return_counts=True)
    # A placeholder may be the commonest value by far, so it must not count as often as it occurs.
    codes = np.isin(levels, (0, 100, 127, -1, -200, -999, -9999))
    values = np.repeat(levels[~codes], counts[~codes])
    if (~possible(levels)).sum() <= 3 and possible(values).any():
        values = values[possible(values)]
    if not len(values):
        return
    column, middle = next(iter(plan.units)), float(np.median(values))
    low, high = np.quantile(values, [0.05, 0.95])
    around = f"The readings of {quoted(column.label)} lie around {middle:.4g}"
    settled = any(decisions.answers.get(key) for key in ("unit", "offset"))
    if column.has_unit_other_than("db", *UNITS) and is_something_else(column) and not settled:
        decisions.doubt(
            "unit", f"{quoted(column.label)} is not in a unit of power. What is its unit?"
        )
    if middle > 100 and high < 256 and not (levels % 1).any():
        cause = "They are likely unsigned bytes, which need an offset of -256 dB."
        decisions.doubt("offset", f"{around}, which no receiver sees in dBm. {cause}", "-256")
    if middle <= LOWEST_DBM:
        unit = "dbm/10" if middle > -1500 else "dbm/100"
        cause = "They may be tenths or hundredths of a dBm. What is their unit?"
        decisions.doubt("unit", f"{around}, below any noise in dBm. {cause}", unit)
    unstated = low > 0 and not any(c.unit in UNITS for c in plan.units)
    if not settled and (unstated or middle > 30):
        cause = "They may be linear powers, such as watts."
        if middle > 1:
            cause = (
                "Their minus signs may be missing, or they may be linear powers, a counter, or "
                "levels that need an offset."
            )
        decisions.doubt("unit", f"{around}, which is unlikely in dBm. {cause} What is their unit?")
    if middle > 30 or middle <= LOWEST_DBM:
        problem = f"{around} dBm, which no receiver sees."
        decisions.doubt("offset", f"{problem} Do they need an offset, or another unit?")
        raise InputError(f"{problem} Check the unit and the offset.")
    if (lost := np.mean(~possible(values))) > 0.25:
        decisions.doubt(
            "offset",
            f"{lost:.0%} of the readings are impossible in dBm, and too varied to be placeholders. "
            "They may be unsigned bytes, or in another unit. Do they need an offset?",
        )


def check_counts(raw: dict[str, Floats], plan: Plan, decisions: Decisions) -> None:
    """Some users must have more than a reading or two."""
    counts = list(map(len, raw.values()))
    if np.median(counts) == 1 and max(counts) < 10 and plan.users:
        decisions.doubt(
            "user_column",
            f"By {quoted(plan.users.label)}, most users have one reading, so it may be a counter, "
            f"or this a user table. {QUESTION}",
        )
    elif max(counts) == 1:
        decisions.doubt("layout", "Each user has one reading only. Is this the layout of the log?")


def check_users(readings: dict[str, Floats], lost: float, plan: Plan, decisions: Decisions) -> None:
    """Each user's readings must vary as a signal does. ``lost`` is the share that was left out."""
    key, which = "value_column", "Which column holds the received power?"
    if plan.wide:
        key, which = "columns", "Which columns are the users?"
    # A survey of many access points is mostly empty, but a long log lists what was heard.
    if not plan.wide and lost > 0.95:
        problem = f"{lost:.1%} of the readings are empty or placeholders."
        decisions.doubt(key, f"{problem} {which}")
    for name, dbm in readings.items():
        steps = np.diff(dbm)
        if len(dbm) >= (8 if plan.wide else _LONG_RUN) and not steps.any():
            problem = f"{quoted(name)} is {dbm[0]:g} throughout: a constant setting, and no signal."
            decisions.doubt(key, f"{problem} {which}")
        if len(dbm) >= _LONG_RUN and ((steps > 0).all() or (steps < 0).all()):
            decisions.doubt(key, f"{quoted(name)} moves one way only, like a counter. {which}")


def check_loss(readings: dict[str, Floats], tx_dbm: float, decisions: Decisions) -> None:
    """Some power must be lost on the way."""
    weakest = min(float(np.median(dbm)) for dbm in readings.values())
    if weakest > tx_dbm - 1 and not decisions.answers.get("offset"):
        decisions.doubt(
            "unit",
            f"Every user is at or above the transmit power of {tx_dbm:g} dBm. Either that is "
            "wrong, or the readings are not in dBm or need an offset. What is their unit?",
        )


def check_path_loss(readings: dict[str, Floats], tx_dbm: float, decisions: Decisions) -> None:
    """For arrays, whose channels are often scaled to a mean of 1."""
    if max(float(np.mean(10 ** ((db - tx_dbm) / 10))) for db in readings.values()) > 0.5:
        decisions.doubt(
            "offset",
            "A mean gain is about 1 or more, so the channels may have been scaled. What offset in "
            "dB, such as -50, gives them their path loss?",
        )
