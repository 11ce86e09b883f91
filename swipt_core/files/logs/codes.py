"""Codes for "no signal" that could pass for readings, such as 0, −100 or −127.

A code shows by standing far from all readings, or as a spike at a user's *floor*, its lowest level.
docs/files.md gives the rules under "Checks on the readings". The thresholds are judgements: a code
that is kept distorts the fit, and so does a deep fade that is dropped.
"""

import re
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...common.arrays import Bools, Floats
from ...common.errors import first_few, quoted
from ...common.parameters import choose
from ..decisions import Decisions
from .strays import APART_DB, DROP_OR_KEEP, LOWEST_HIGH_CODE_DBM

# The search is repeated at most this often, since one code can hide the next.
_MOST_SEARCHES = 6
# A code below the readings lies at or below this level.
_HIGHEST_LOW_CODE_DBM = -90
# To be known for a code by its gap alone, it must lie at or below this one.
_HIGHEST_CODE_APART_DBM = -100
# Up to this many neighbouring levels can stand apart together, such as −127 and −128.
_MOST_CODES_TOGETHER = 2
# The two lowest values of a signed byte, which can be codes even if they occur only once.
_LOWEST_SIGNED_BYTES = (-127, -128)
# The round levels: multiples of this step, the lowest level of two digits, and those two.
_ROUND_STEP_DB = 5
_OTHER_ROUND_LEVELS = (-99, *_LOWEST_SIGNED_BYTES)

# A spike is looked for only at floors up to this level.
_HIGHEST_FLOOR_DBM = -80
# A level is a user's floor if it occurs this many times as often as all below it.
_FLOOR_OVER_DEEPER = 5
# A floor is compared with the fullest bin of 1 dB within this distance above it.
_JUST_ABOVE_DB = 3
# It is a spike if it has this many times the readings of that bin, and this many more.
_SPIKE_FACTOR = 3
_SPIKE_MARGIN = 5
# The other readings' median must be this far above it, or the channel may simply be steady.
_LEAST_MEDIAN_ABOVE_DB = 5
# A floor is shared if at least two users have this many readings there.
_FEWEST_TO_SHARE = 3
# A spike that is not shared is surely a code from this level down, and at this factor.
_HIGHEST_LONE_CODE_DBM = -99
_LONE_SPIKE_FACTOR = 20


class Codes(NamedTuple):
    """The levels in dBm that mean "no signal"."""

    levels: list[float]
    #: The levels that were found as some user's floor, and may be readings of other users.
    floors: list[float]
    #: Floors that may or may not be codes, and are not among the ``levels``.
    unsure: list[float]


class _Search(NamedTuple):
    """What a search of the readings has found, as levels in dBm."""

    codes: list[float]
    #: Those of the codes that are a user's floor.
    floors: list[float]
    #: Floors with a spike that may or may not be a code.
    unsure: list[float]
    #: The lowest and the highest level that remain, if they could be codes.
    ends: list[float]


def choose_codes(users: list[Floats], decisions: Decisions) -> Codes:
    """Return the codes that are found or named, and the floors that may be codes too."""
    answer = decisions.answers.get("no_signal", "")
    named = [float(text) for text in re.findall(r"-?\d+\.?\d*", answer)]
    search = _search(users, named)
    return Codes(
        levels=_choose_levels(search, named, decisions),
        floors=[level for level in search.floors if level not in named],
        unsure=search.unsure,
    )


def without_codes(dbm: Floats, codes: Codes) -> Floats:
    """Return one user's readings without the codes.

    One receiver's floor is a reading like any other for a user who is often heard below it.
    """
    real = dbm[~np.isin(dbm, codes.levels)]
    spared = [
        floor
        for floor in codes.floors
        if (dbm == floor).sum() < _FLOOR_OVER_DEEPER * (real < floor).sum()
    ]
    dropped = [level for level in codes.levels if level not in spared]
    return dbm[~np.isin(dbm, dropped)]


def _choose_levels(search: _Search, named: list[float], decisions: Decisions) -> list[float]:
    """Return the levels that the user names, with the codes found unless those are to be kept."""
    # What the user names is an option even if this part of the file lacks it.
    offered = sorted({*named, *search.codes, *search.ends})
    options = {f"{level:g}": f"{level:g} dBm" for level in offered}
    found_keys = [key for key in options if float(key) in search.codes]
    keys = []
    if options:
        keys = decisions.choose_many("no_signal", 'Means "no signal"', options, found_keys)
    other_codes = decisions.answers.get("other_codes") or "drop"
    with decisions.checking_an_answer():
        choose("other_codes", other_codes, DROP_OR_KEEP)
    if named and other_codes == "drop":
        keys += [key for key in found_keys if key not in keys]
        choice = decisions.choices["no_signal"]
        decisions.choices["no_signal"] = replace(choice, value=",".join(keys))
    return [float(key) for key in keys]


def without_unsure_floors(
    readings: dict[str, Floats], codes: Codes, decisions: Decisions
) -> dict[str, Floats]:
    """Ask whether the unsure floors of these users are codes, and leave them out if they are."""
    if not codes.unsure:
        return readings
    floor_of = {name: _floor(dbm) for name, dbm in readings.items()}
    floor_of = {name: floor for name, floor in floor_of.items() if floor in codes.unsure}
    if not floor_of:
        return readings
    where = first_few([f"{quoted(name)} at {floor:g} dBm" for name, floor in floor_of.items()])
    question = (
        f"Far more readings lie at their user's lowest level than just above: {where}. "
        'Does that mean "no signal", or is it a real level?'
    )
    treatment = decisions.choose("floor", "Readings at the floor", DROP_OR_KEEP, "keep")
    decisions.doubt("floor", question, "drop")
    if treatment == "keep":
        return readings
    floors = sorted(set(floor_of.values()))
    as_codes = Codes(levels=floors, floors=floors, unsure=[])
    kept = {name: without_codes(dbm, as_codes) for name, dbm in readings.items()}
    count = sum(len(readings[name]) - len(dbm) for name, dbm in kept.items())
    levels = first_few([f"{floor:g}" for floor in floors])
    decisions.notes.append(f'Left out {count:,} "no signal" placeholders at a floor ({levels}).')
    return kept


def _search(users: list[Floats], named: list[float]) -> _Search:
    """Find codes, set them aside and look again, until no more turn up."""
    codes: list[float] = []
    floors: list[float] = []
    for _ in range(_MOST_SEARCHES):
        users = [dbm[~np.isin(dbm, codes)] for dbm in users]
        apart, ends = _levels_apart(np.concatenate(users))
        spikes = {} if apart else _spikes(users)
        sure_floors = [level for level, is_sure in spikes.items() if is_sure or level in named]
        named_ends = [level for level in ends if level in named]
        new_codes = apart + sure_floors + named_ends
        if not new_codes:
            break
        codes += new_codes
        floors += sure_floors
    return _Search(
        codes=codes,
        floors=floors,
        unsure=[level for level in spikes if level not in codes],
        ends=ends,
    )


def _levels_apart(readings: Floats) -> tuple[list[float], list[float]]:
    """Return the levels that stand far from all others, and the two ends if they could be codes."""
    levels, counts = np.unique(readings, return_counts=True)
    apart: list[float] = []
    ends: list[float] = []
    # At least two other levels must remain, to stand apart from.
    largest_group = min(_MOST_CODES_TOGETHER, len(levels) - 2)
    for size in range(1, largest_group + 1):
        lowest = levels[:size]
        if lowest[-1] <= _HIGHEST_LOW_CODE_DBM and not (lowest % 1).any():
            # A single low reading may be a deep fade.
            is_no_fade = counts[:size].sum() > 1 or lowest[0] in _LOWEST_SIGNED_BYTES
            gap = levels[size] - lowest[-1]
            if is_no_fade and lowest[-1] <= _HIGHEST_CODE_APART_DBM and gap >= APART_DB:
                apart += lowest.tolist()
            if size == 1:
                ends += lowest.tolist()
        highest = levels[-size:]
        if highest[0] >= LOWEST_HIGH_CODE_DBM and not (highest % 1).any():
            gap = highest[0] - levels[-size - 1]
            if gap >= APART_DB:
                apart += highest.tolist()
            if size == 1:
                ends += highest.tolist()
    return list(dict.fromkeys(apart)), ends


def _spikes(users: list[Floats]) -> dict[float, bool]:
    """Return the floors that occur far more often than the levels just above.

    Each maps to whether it is surely a code. Fading thins out towards its deepest fades. But a link
    that hops between channels can sit at a steady lowest level, so only a round value that is
    shared, or that stands alone, is sure.
    """
    users_by_floor = defaultdict(list)
    for dbm in users:
        if len(dbm):
            floor = _floor(dbm)
            if floor <= _HIGHEST_FLOOR_DBM:
                users_by_floor[floor].append(dbm)

    spikes = {}
    for floor, sharing in users_by_floor.items():
        dbm = np.concatenate(sharing)
        is_round = bool(_is_round(np.array(floor)))
        if not is_round:
            # A fade that is held for a while counts once.
            dbm = dbm[np.diff(dbm, prepend=np.inf) != 0]
        heights = dbm[dbm > floor] - floor
        just_above = _fullest_bin(heights[heights <= _JUST_ABOVE_DB])
        # Each user has a lowest reading anyway, so those count as one.
        at_floor = (dbm == floor).sum() - len(sharing) + 1
        stands_out = at_floor >= _SPIKE_FACTOR * just_above + _SPIKE_MARGIN
        if stands_out and len(heights) and np.median(heights) >= _LEAST_MEDIAN_ABOVE_DB:
            often_there = sum((user == floor).sum() >= _FEWEST_TO_SHARE for user in sharing)
            is_shared = often_there > 1
            is_lone = (
                floor <= _HIGHEST_LONE_CODE_DBM and at_floor >= _LONE_SPIKE_FACTOR * just_above
            )
            looks_like_code = is_round and floor <= _HIGHEST_LOW_CODE_DBM
            spikes[floor] = looks_like_code and bool(is_shared or is_lone)
    return spikes


def _fullest_bin(heights_db: Floats) -> int:
    """Return the most of these heights that lie in one bin of 1 dB."""
    return int(np.bincount(np.ceil(heights_db).astype(int), minlength=1).max())


def _floor(dbm: Floats) -> float:
    """Return the lowest level, or a much commoner round one with only a few fades below it."""
    levels, counts = np.unique(dbm, return_counts=True)
    deeper = np.cumsum(counts) - counts
    looks_like_code = _is_round(levels) & (levels <= _HIGHEST_LOW_CODE_DBM)
    could_be_floor = (deeper == 0) | (looks_like_code & (counts >= _FLOOR_OVER_DEEPER * deeper))
    return float(levels[np.argmax(np.where(could_be_floor, counts, 0))])


def _is_round(dbm: Floats) -> Bools:
    """Return which levels a programmer might have picked as a code."""
    return (dbm % _ROUND_STEP_DB == 0) | np.isin(dbm, _OTHER_ROUND_LEVELS)
