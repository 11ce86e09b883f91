"""Stray codes: a few values far above a user's readings, which would make up its mean.

docs/files.md gives the rule under "Checks on the readings".
"""

import numpy as np

from ...common.arrays import Floats
from ...common.errors import first_few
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


def without_strays(readings: dict[str, Floats], decisions: Decisions) -> dict[str, Floats]:
    """Ask about a few readings far above the rest, and leave them out if that is the answer."""
    log_median = float(np.median(np.concatenate(list(readings.values()))))
    limits = {name: _stray_limit(dbm, log_median) for name, dbm in readings.items() if len(dbm)}
    strays = np.concatenate(
        [readings[name][readings[name] >= limit] for name, limit in limits.items()]
    )
    values = [f"{value:g}" for value in np.unique(strays)]
    if not values or _were_kept_as_readings(values, decisions):
        return readings
    question = (
        f"{len(strays):,} of the readings ({first_few(values)} dBm) lie far above the rest, "
        f"which are around {log_median:.0f} dBm. They are likely stray codes, and would make up "
        "the mean."
    )
    treatment = decisions.choose("strays", "Stray values", DROP_OR_KEEP, "keep")
    decisions.doubt("strays", question, "drop")
    if treatment == "keep":
        return readings
    decisions.notes.append(f"Left out {len(strays):,} stray values ({first_few(values)}).")
    return {name: dbm[dbm < limits.get(name, np.inf)] for name, dbm in readings.items()}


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
