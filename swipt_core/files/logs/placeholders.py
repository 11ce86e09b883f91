"""Values in a log that are no readings: placeholders for "no signal", and stray codes."""

import re

import numpy as np

from ...arrays import Bools, Floats
from ...errors import InputError, some
from ..decisions import Decisions

# No receiver measures below thermal noise in one hertz, or above a hundred watts.
LOWEST_DBM, HIGHEST_DBM = -174, 50
STRAYS = {"drop": "Are left out", "keep": "Are readings"}
# A value this far from all others is a code and not a reading.
_APART_DB = 18
# No fading lifts a reading this far above its user's median.
_ABOVE_DB = 35


def without_placeholders(raw: dict[str, Floats], decisions: Decisions) -> dict[str, Floats]:
    """The readings of the users who have any."""
    pooled = np.concatenate(list(raw.values()))
    kept = possible(pooled)
    codes = _codes(pooled[kept], decisions)
    readings = {name: dbm[possible(dbm) & ~np.isin(dbm, codes)] for name, dbm in raw.items()}
    if left_out := len(pooled) - sum(map(len, readings.values())):
        seen = np.unique(pooled[~kept & ~np.isnan(pooled)])[:4].tolist() + codes
        kinds = [f"{value:g}" for value in seen]
        if np.isnan(pooled).any():
            kinds.append("empty")
        decisions.notes.append(
            f'Left out {left_out:,} "no signal" placeholders ({", ".join(kinds)}).'
        )
    if left_out == len(pooled):
        raise InputError('Every reading is empty or a placeholder for "no signal".')
    readings = _without_strays(readings, decisions)
    if silent := [name for name, values in readings.items() if not len(values)]:
        decisions.notes.append(f"Left out for having no reading at all: {', '.join(silent)}.")
    return {name: values for name, values in readings.items() if len(values)}


def possible(dbm: Floats) -> Bools:
    return (dbm > LOWEST_DBM) & (dbm < HIGHEST_DBM)


def _codes(readings: Floats, decisions: Decisions) -> list[float]:
    """Possible values, such as 0 or −127, that stand so far apart that they mean "no signal"."""
    levels, counts = np.unique(readings, return_counts=True)
    # What the user names is an option even if this part of the file lacks it.
    suspects = list(map(float, re.findall(r"-?\d+\.?\d*", decisions.answers.get("no_signal", ""))))
    apart: list[float] = []
    # At either end, one code or a pair such as −127, −128.
    for size in range(1, min(3, len(levels) - 1)):
        low, high = levels[:size], levels[-size:]
        recurring = counts[:size].sum() > 1 or low[0] in (-127, -128)
        for group, plausible, gap in (
            (low, low[-1] <= -90, levels[size] - low[-1] if recurring and low[-1] <= -100 else 0),
            (high, high[0] >= -1, high[0] - levels[-size - 1]),
        ):
            if plausible and not (group % 1).any():
                apart += group.tolist() if gap >= _APART_DB else []
                suspects += group.tolist() if size == 1 or gap >= _APART_DB else []
    if not suspects:
        return []
    options = {f"{level:g}": f"{level:g} dBm" for level in sorted(suspects)}
    guess = [key for key in options if float(key) in apart]
    return list(map(float, decisions.choose_many("no_signal", 'Means "no signal"', options, guess)))


def _without_strays(readings: dict[str, Floats], decisions: Decisions) -> dict[str, Floats]:
    """Ask about a few readings far above the rest, since they would make up the mean."""
    usual = float(np.median(np.concatenate(list(readings.values()))))
    limits = {name: _stray_limit(dbm, usual) for name, dbm in readings.items() if len(dbm)}
    strays = np.concatenate([readings[name][readings[name] >= at] for name, at in limits.items()])
    values = [f"{value:g}" for value in np.unique(strays)]
    offered = decisions.choices["no_signal"].options if "no_signal" in decisions.choices else {}
    if not values or ("no_signal" in decisions.answers and set(values) <= set(offered)):
        return readings
    question = (
        f"{len(strays):,} of the readings ({some(values)} dBm) lie far above the rest, which are "
        f"around {usual:.0f} dBm. They are likely stray codes, and would make up the mean."
    )
    decisions.choose("strays", "Stray values", STRAYS, "keep")
    decisions.doubt("strays", question, "drop")
    if decisions.choices["strays"].value == "keep":
        return readings
    decisions.notes.append(f"Left out {len(strays):,} stray values ({some(values)}).")
    return {name: dbm[dbm < limits.get(name, np.inf)] for name, dbm in readings.items()}


def _stray_limit(dbm: Floats, usual: float) -> float:
    """The level from which one user's readings are strays. ``usual`` is the median of the log."""
    middle, levels = np.quantile(dbm, 0.4), np.unique(dbm)
    if levels[0] >= max(0, usual + 50):
        return float(levels[0])
    upper = levels[1:]
    apart = (np.diff(levels) >= _APART_DB) & (upper > middle)
    far = (upper >= middle + _ABOVE_DB) | (upper >= -1)
    found = upper[(apart & far) | ((upper >= middle + 50) & (upper >= -1))]
    return float(found[0]) if len(found) else np.inf
