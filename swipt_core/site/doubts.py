"""Warnings that mean gains and fading laws may not describe a log, for the fit and the report."""

import math
from collections.abc import Sequence

import numpy as np

from ..common import formatting
from ..common.arrays import Floats
from ..common.errors import first_few
from ..models.fading.base import Fading

# With fewer readings, a Rayleigh user's mean is uncertain by more than 0.6 dB.
_FEW_READINGS = 50
# One reading is suspect if it makes up more than this share of its user's sum. Among fewer than
# this many readings, fading alone may do that.
_DOMINANT_SHARE = 0.8
_FEWEST_TO_DOMINATE = 20
# Readings count as repeated if they change less than this share as often as independent ones would.
_LEAST_SHARE_OF_CHANGES = 0.6
# A user who is heard less often may have a mean gain that is half a decibel too high, or more.
_LEAST_HEARD_SHARE = 0.9
# A law plainly misses its readings if, at some level, the share of them below it differs from the
# law's by this much more than chance explains.
_MOST_MISFIT = 0.05
# Among n independent readings, chance exceeds this over √n once in a hundred logs (Kolmogorov).
_KOLMOGOROV_BOUND = 1.63
# A warning names so many users.
_MOST_NAMED = 6


def about_fit(
    names: Sequence[str], gains: Sequence[Floats], laws: Sequence[Fading], heard_shares: Floats
) -> list[str]:
    """Return the warnings about each user's law and mean gain, given its linear gains."""
    normalised = [user_gains / user_gains.mean() for user_gains in gains]
    return [
        *_few_readings_warnings(names, normalised),
        *_dominant_reading_warnings(names, normalised),
        *_range_warnings(names, laws),
        *_misfit_warnings(names, normalised, laws),
        *_seldom_heard_warnings(names, heard_shares),
    ]


def _few_readings_warnings(names: Sequence[str], normalised: Sequence[Floats]) -> list[str]:
    """Return a warning that names the users with few readings, if there are any."""
    few = []
    for name, values in zip(names, normalised, strict=True):
        count = _count_new_readings(values)
        if count < _FEW_READINGS:
            remark = "" if count == len(values) else " without repeats"
            few.append(f"{name} ({count}{remark})")
    if not few:
        return []
    return [
        f"Few samples: {first_few(few, _MOST_NAMED)}. Below {_FEW_READINGS} "
        "readings for a user, its mean gain and the shape are rough."
    ]


def _count_new_readings(values: Floats) -> int:
    """Count the readings, without repeats of the one before if chance cannot explain those."""
    shares = np.unique(values, return_counts=True)[1] / len(values)
    chance_of_change = 1 - shares @ shares
    changes = int(np.count_nonzero(np.diff(values)))
    if changes < _LEAST_SHARE_OF_CHANGES * chance_of_change * (len(values) - 1):
        return changes + 1
    return len(values)


def _dominant_reading_warnings(names: Sequence[str], normalised: Sequence[Floats]) -> list[str]:
    """Return a warning for each user whose mean is mostly due to one reading."""
    # A user's normalised gains sum to their number.
    return [
        f"One reading of {name} makes up most of its mean. Check that it is real."
        for name, values in zip(names, normalised, strict=True)
        if len(values) >= _FEWEST_TO_DOMINATE and values.max() > _DOMINANT_SHARE * len(values)
    ]


def _range_warnings(names: Sequence[str], laws: Sequence[Fading]) -> list[str]:
    """Return a warning if any law's shape lies at an end of its range."""
    is_common = len(set(laws)) == 1
    laws_by_owner = {"": laws[0]} if is_common else dict(zip(names, laws, strict=True))
    at_an_end = []
    for name, law in laws_by_owner.items():
        whose = f" ({name})" if name else ""
        for parameter in law.parameters:
            shape = getattr(law, parameter.name)
            if shape in (parameter.low, parameter.high):
                at_an_end.append(f"{parameter.symbol} = {shape:g}{whose}")
    if not at_an_end:
        return []
    what = "this log" if is_common else "those readings"
    return [
        f"The fit has {first_few(at_an_end, _MOST_NAMED)}, the end of its range, "
        f"so no model describes {what} well."
    ]


def _misfit_warnings(
    names: Sequence[str], normalised: Sequence[Floats], laws: Sequence[Fading]
) -> list[str]:
    """Return a warning that names the users whose law plainly misses their readings."""
    missed = []
    worst = 0.0
    for name, values, law in zip(names, normalised, laws, strict=True):
        misfit = _misfit(values, law)
        by_chance = _KOLMOGOROV_BOUND / math.sqrt(_count_independent(values))
        if misfit > _MOST_MISFIT + by_chance:
            missed.append(name)
            worst = max(worst, misfit)
    if not missed:
        return []
    who = "every user" if 1 < len(missed) == len(names) else first_few(missed, _MOST_NAMED)
    return [
        f"The fading law misses the readings of {who}: it misplaces up to "
        f"{formatting.percent(worst)} of them. Trust a run on the log over the model's values."
    ]


def _misfit(normalised: Floats, law: Fading) -> float:
    """Return the largest difference between the readings' distribution and the law's.

    Readings are rounded, so the two are compared halfway, in dB, between neighbouring levels.
    """
    levels, counts = np.unique(normalised, return_counts=True)
    if len(levels) < 2:
        return 0.0
    between = np.sqrt(levels[:-1] * levels[1:])
    by_law, _ = law.tails(between)
    in_log = counts.cumsum()[:-1] / len(normalised)
    return float(np.abs(by_law - in_log).max())


def _count_independent(normalised: Floats) -> float:
    """Return how many independent readings would say as much as these, which follow each other."""
    swings = np.log(normalised) - np.log(normalised).mean()
    if not swings.any():
        return 1
    correlation = max(float(swings[1:] @ swings[:-1] / (swings @ swings)), 0)
    return max(len(swings) * (1 - correlation) / (1 + correlation), 1)


def _seldom_heard_warnings(names: Sequence[str], shares: Floats) -> list[str]:
    """Return a warning that names the users with many lost readings, the worst first."""
    seldom = [
        f"{names[user]} ({formatting.percent(shares[user])})"
        for user in np.argsort(shares, kind="stable")
        if shares[user] < _LEAST_HEARD_SHARE
    ]
    if not seldom:
        return []
    return [
        f"Heard in only some of the slots: {first_few(seldom, _MOST_NAMED)}. If the lost readings "
        "were the weak ones, the mean gain of such a user is too high."
    ]
