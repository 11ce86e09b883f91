"""Values in a log that are no readings: placeholders for "no signal", and stray codes."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...common.arrays import Bools, Floats
from ...common.errors import InputError, first_few
from ...common.parameters import choose
from ..decisions import Decisions

# No receiver measures below thermal noise in one hertz, or above a hundred watts.
LOWEST_DBM, HIGHEST_DBM = -174, 50
STRAYS = {"drop": "Are left out", "keep": "Are readings"}
# A value this far from all others is a code and not a reading.
_APART_DB = 18
# No fading lifts a reading this far above its user's median.
_ABOVE_DB = 35
_HIGHEST_FLOOR_DBM, _HIGHEST_CODE_DBM, _MOST_CODES = -80, -90, 6
# A level is a user's floor if it occurs this many times as often as all below it.
_OVER_DEEPER = 5


def without_placeholders(raw: dict[str, Floats], decisions: Decisions) -> dict[str, Floats]:
    """The readings of the users who have any."""
    pooled = np.concatenate(list(raw.values()))
    kept = possible(pooled)
    readings = {name: dbm[possible(dbm)] for name, dbm in raw.items()}
    codes, floors = _codes(list(readings.values()), decisions)
    readings = {name: _without(dbm, codes, floors) for name, dbm in readings.items()}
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
        decisions.notes.append(f"Left out for having no reading at all: {first_few(silent, 16)}.")
    return {name: values for name, values in readings.items() if len(values)}


def possible(dbm: Floats) -> Bools:
    return (dbm > LOWEST_DBM) & (dbm < HIGHEST_DBM)


def _without(dbm: Floats, codes: list[float], floors: list[float]) -> Floats:
    """One receiver's floor is a reading like any other for a user who is often heard below it."""
    real = dbm[~np.isin(dbm, codes)]
    spared = [at for at in floors if (dbm == at).sum() < _OVER_DEEPER * (real < at).sum()]
    return dbm[~np.isin(dbm, [code for code in codes if code not in spared])]


def _floor(dbm: Floats) -> float:
    """The lowest level, or a much commoner round one with only a few fades below it."""
    levels, counts = np.unique(dbm, return_counts=True)
    deeper = np.cumsum(counts) - counts
    like_a_code = _is_round(levels) & (levels <= _HIGHEST_CODE_DBM)
    fitting = (deeper == 0) | (like_a_code & (counts >= _OVER_DEEPER * deeper))
    return float(levels[np.argmax(counts * fitting)])


def _is_round(dbm: Floats) -> Bools:
    return (dbm % 5 == 0) | np.isin(dbm, (-99, -127, -128))


def _codes(users: list[Floats], decisions: Decisions) -> tuple[list[float], list[float]]:
    """The values that mean "no signal", and those of them that were found as a user's floor."""
    # What the user names is an option even if this part of the file lacks it.
    answer = decisions.answers.get("no_signal")
    named = list(map(float, re.findall(r"-?\d+\.?\d*", answer or "")))
    found, floors, unsure, ends = _search(users, named)
    options = {f"{level:g}": f"{level:g} dBm" for level in sorted({*named, *found, *ends})}
    guess = [key for key in options if float(key) in found]
    label = 'Means "no signal"'
    keys = decisions.choose_many("no_signal", label, options, guess) if options else []
    others = decisions.answers.get("other_codes") or "drop"
    choose("other_codes", others, STRAYS)
    if named and others == "drop":
        keys += [key for key in guess if key not in keys]
        decisions.choices["no_signal"] = replace(
            decisions.choices["no_signal"], value=",".join(keys)
        )
    if unsure:
        question = (
            f"Far more readings lie at {first_few([f'{level:g}' for level in unsure])} dBm, "
            "the lowest "
            'of their user, than just above. Does that mean "no signal", or is it a real level?'
        )
        how = decisions.choose("floor", "Readings at the floor", STRAYS, "keep")
        decisions.doubt("floor", question, "drop")
        unsure = unsure if how == "drop" else []
    return [*map(float, keys), *unsure], [at for at in floors + unsure if at not in named]


def _search(
    users: list[Floats], named: list[float]
) -> tuple[list[float], list[float], list[float], list[float]]:
    """Codes; the floors among them; floors that may be codes; and the ends, which could be."""
    found: list[float] = []
    floors: list[float] = []
    for _ in range(_MOST_CODES):  # one code can hide the next
        users = [dbm[~np.isin(dbm, found)] for dbm in users]
        apart, ends = _apart(np.concatenate(users))
        spikes = {} if apart else _spikes(users)
        sure = [level for level, is_sure in spikes.items() if is_sure or level in named]
        hiding = [level for level in ends if level in named]
        found, floors = found + apart + sure + hiding, floors + sure
        if not (apart or sure or hiding):
            break
    return found, floors, [level for level in spikes if level not in found], ends


def _apart(readings: Floats) -> tuple[list[float], list[float]]:
    """Values such as 0 or −127 that stand far from all others, and the ends that could be codes."""
    levels, counts = np.unique(readings, return_counts=True)
    apart: list[float] = []
    ends: list[float] = []
    # At either end, one code or a pair such as −127, −128.
    for size in range(1, min(3, len(levels) - 1)):
        low, high = levels[:size], levels[-size:]
        recurring = counts[:size].sum() > 1 or low[0] in (-127, -128)
        for group, plausible, gap in (
            (
                low,
                low[-1] <= _HIGHEST_CODE_DBM,
                levels[size] - low[-1] if recurring and low[-1] <= -100 else 0,
            ),
            (high, high[0] >= -1, high[0] - levels[-size - 1]),
        ):
            if plausible and not (group % 1).any():
                apart += group.tolist() if gap >= _APART_DB else []
                ends += group.tolist() if size == 1 else []
    return list(dict.fromkeys(apart)), ends


def _spikes(users: list[Floats]) -> dict[float, bool]:
    """Users' lowest values that occur far more often than those just above, and if surely codes.

    Fading thins out towards its deepest fades. But a link that hops between channels can sit at a
    steady lowest level, so only a round value that is shared, or that stands alone, is sure.
    """
    by_floor = defaultdict(list)
    for dbm in users:
        if len(dbm) and (floor := _floor(dbm)) <= _HIGHEST_FLOOR_DBM:
            by_floor[floor].append(dbm)
    spikes = {}
    for floor, own in by_floor.items():
        dbm, is_round = np.concatenate(own), bool(_is_round(np.array(floor)))
        if not is_round:  # a fade that is held for a while counts once
            dbm = dbm[np.diff(dbm, prepend=np.inf) != 0]
        above = dbm[dbm > floor] - floor
        near = np.bincount(np.ceil(above[above <= 3]).astype(int), minlength=1).max()
        count = (dbm == floor).sum() - len(own) + 1  # each user has a lowest reading anyway
        if count >= 3 * near + 5 and len(above) and np.median(above) >= 5:
            shared = sum((readings == floor).sum() >= 3 for readings in own) > 1
            alone = floor <= -99 and count >= 20 * near
            spikes[floor] = is_round and floor <= _HIGHEST_CODE_DBM and bool(shared or alone)
    return spikes


def _without_strays(readings: dict[str, Floats], decisions: Decisions) -> dict[str, Floats]:
    """Ask about a few readings far above the rest, since they would make up the mean."""
    usual = float(np.median(np.concatenate(list(readings.values()))))
    limits = {name: _stray_limit(dbm, usual) for name, dbm in readings.items() if len(dbm)}
    strays = np.concatenate([readings[name][readings[name] >= at] for name, at in limits.items()])
    values = [f"{value:g}" for value in np.unique(strays)]
    offered = decisions.choices["no_signal"].options if "no_signal" in decisions.choices else {}
    declined = (
        decisions.answers.get("no_signal") == "" or decisions.answers.get("other_codes") == "keep"
    )
    if not values or (
        "no_signal" in decisions.answers and declined and set(values) <= set(offered)
    ):
        return readings
    question = (
        f"{len(strays):,} of the readings ({first_few(values)} dBm) lie far above the rest, "
        "which are "
        f"around {usual:.0f} dBm. They are likely stray codes, and would make up the mean."
    )
    decisions.choose("strays", "Stray values", STRAYS, "keep")
    decisions.doubt("strays", question, "drop")
    if decisions.choices["strays"].value == "keep":
        return readings
    decisions.notes.append(f"Left out {len(strays):,} stray values ({first_few(values)}).")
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
