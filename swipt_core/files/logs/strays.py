"""Stray codes: a few values far above a user's readings, which would make up its mean.

docs/files.md gives the rule under "Checks on the readings".
"""

import numpy as np

from ...common.arrays import Floats
from ...common.errors import first_few, quoted
from ..decisions import Decisions

#: The answers about values that may be codes.
DROP_OR_KEEP = {"drop": "Are left out", "keep": "Are readings"}
#: A value this far from all others is a code and not a reading.
APART_DB = 18
#: Codes above the readings, such as −1, 0 or 1, start at this level.
LOWEST_HIGH_CODE_DBM = -1

# A user's typical level is this quantile. It is below the median, since strays may be many.
_TYPICAL_QUANTILE = 0.4
# No fading lifts a reading this far above its user's typical level.
_ABOVE_FADING_DB = 35
# This far above it, a value in the range of the codes is a stray even without a gap below it.
_FAR_ABOVE_FADING_DB = 50
# The question names this many users, and this many values of each, so that it stays readable.
_MOST_NAMED = 3


def stray_limits(readings: dict[str, Floats]) -> dict[str, float]:
    """Return the level in dBm from which readings are strays, for each user who has any."""
    log_median = float(np.median(np.concatenate(list(readings.values()))))
    limits = {name: _stray_limit(dbm, log_median) for name, dbm in readings.items()}
    return {name: limit for name, limit in limits.items() if limit < np.inf}


def without_strays(
    readings: dict[str, Floats], limits: dict[str, float], decisions: Decisions
) -> dict[str, Floats]:
    """Ask about the readings from these users' `stray_limits` up, and drop them if so answered."""
    names = [name for name in readings if name in limits]
    strays = np.concatenate([[], *(readings[n][readings[n] >= limits[n]] for n in names)])
    values = [f"{value:g}" for value in np.unique(strays)]
    if not values or _were_kept_as_readings(values, decisions):
        return readings
    described = [_describe(name, readings[name], limits[name]) for name in names]
    more = f" So it is with {len(names) - _MOST_NAMED} more." if names[_MOST_NAMED:] else ""
    question = (
        f"Some readings lie far above the rest: {'; '.join(described[:_MOST_NAMED])}.{more} They "
        "are likely stray codes, and would make up the mean."
    )
    treatment = decisions.choose("strays", "Stray values", DROP_OR_KEEP, "keep")
    decisions.doubt("strays", question, "drop")
    if treatment == "keep":
        return readings
    decisions.notes.append(f"Left out {len(strays):,} stray values ({first_few(values)}).")
    return {name: dbm[dbm < limits.get(name, np.inf)] for name, dbm in readings.items()}


def _describe(name: str, dbm: Floats, limit: float) -> str:
    """Return one user's strays and usual level, as a clause."""
    strays = dbm[dbm >= limit]
    values = first_few([f"{value:g}" for value in np.unique(strays)], _MOST_NAMED)
    clause = f"{quoted(name)} has {len(strays):,} at {values} dBm"
    if len(strays) == len(dbm):
        return f"{clause}, and no others"
    return f"{clause}, but is otherwise around {np.median(dbm[dbm < limit]):.0f} dBm"


def _were_kept_as_readings(values: list[str], decisions: Decisions) -> bool:
    """Return whether all these values were offered as codes, and the user has declined them."""
    answers = decisions.answers
    if "no_signal" not in answers or "no_signal" not in decisions.choices:
        return False
    declined = answers["no_signal"] == "" or answers.get("other_codes") == "keep"
    return declined and set(values) <= set(decisions.choices["no_signal"].options)


def _stray_limit(dbm: Floats, log_median: float) -> float:
    """Return the level in dBm from which one user's readings are strays, or else infinity."""
    typical = np.quantile(dbm, _TYPICAL_QUANTILE)
    levels = np.unique(dbm)
    if levels[0] >= max(0, log_median + _FAR_ABOVE_FADING_DB):
        # This user has nothing but strays.
        return float(levels[0])
    upper = levels[1:]
    after_gap = (np.diff(levels) >= APART_DB) & (upper > typical)
    like_a_code = upper >= LOWEST_HIGH_CODE_DBM
    above_fading = upper >= typical + _ABOVE_FADING_DB
    far_above_fading = upper >= typical + _FAR_ABOVE_FADING_DB
    strays = upper[(after_gap & (above_fading | like_a_code)) | (far_above_fading & like_a_code)]
    return float(strays[0]) if len(strays) else np.inf
