"""A frame that is reported more than once is one reading.

docs/files.md gives the rule under "Checks on the readings". The thresholds are judgements.
"""

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ..decisions import Decisions
from .origins import Readings
from .placeholders import is_possible
from .strays import LOWEST_HIGH_CODE_DBM

# Fewer copies than this may be chance.
_FEWEST_COPIES = 5
# Changes within one time show a coarse clock, unless both the repeats and all changes are more
# than this many times as common.
_COARSE_CLOCK_FACTOR = 10
# A stamp that usually has more readings than this, if it has several, is that of a whole batch.
_MOST_COPIES_OF_A_FRAME = 3
# Copies are far weaker if they usually lie this far below the strongest, in dB, and this many
# times as far as it changes from one frame to the next.
_FAR_WEAKER_DB = 15
_FAR_WEAKER_FACTOR = 3
# A count of packets seldom comes back to a value, or else takes most of the 256 of a byte.
_FEWEST_COUNTS = 200


def without_repeats(
    readings: dict[str, Readings], moments: Ints, decisions: Decisions
) -> dict[str, Readings]:
    """Leave out a reading that is reported again with the same value and the same moment.

    With a coarse clock, new readings share a time too. But then they often differ within it.
    """
    same_time_by_user = [np.diff(moments[user.rows]) == 0 for user in readings.values()]
    steps_by_user = [np.diff(user.dbm) for user in readings.values()]
    all_same_time = np.concatenate(same_time_by_user)
    all_steps = np.concatenate(steps_by_user)
    repeats = (all_same_time & (all_steps == 0)).sum()
    if repeats < _FEWEST_COPIES:
        return readings
    is_change = np.abs(all_steps) > 0
    changes_within_a_time = (all_same_time & is_change).sum()
    if _COARSE_CLOCK_FACTOR * changes_within_a_time >= min(repeats, is_change.sum()):
        return readings

    decisions.notes.append(f"Left out {repeats:,} repeats of a reading with the same time.")
    kept = {}
    for name, same_time, steps in zip(readings, same_time_by_user, steps_by_user, strict=True):
        kept[name] = readings[name].take(np.append(True, ~same_time | (steps != 0)))
    return kept


def without_weaker_copies(
    readings: dict[str, Readings], frames: Ints, are_counted: bool, decisions: Decisions
) -> dict[str, Readings]:
    """Keep only the strongest copy of each frame, unless the user says that all are readings.

    ``frames`` has a number for each row, which rows share if they have the same count of packets
    or, where those are not counted, the same time.
    """
    weaker = {
        name: _weaker_copies(user.dbm, frames[user.rows], are_counted)
        for name, user in readings.items()
    }
    count = sum(int(is_weaker.sum()) for is_weaker in weaker.values())
    if not count or not decisions.skips_lines("Weaker copies of a frame", guess="skip"):
        return readings
    stamp = "count" if are_counted else "time"
    decisions.notes.append(
        f"Left out {count:,} weaker copies of frames that were reported twice with one {stamp}."
    )
    return {name: user.take(~weaker[name]) for name, user in readings.items()}


def _weaker_copies(all_dbm: Floats, all_frames: Ints, are_counted: bool) -> Bools:
    """Mark those of one user's readings that are a weaker copy of a neighbouring one."""
    is_weaker = np.zeros(len(all_dbm), bool)
    # A code such as 0 must not pass for the strongest copy.
    heard = np.flatnonzero(is_possible(all_dbm) & (all_dbm < LOWEST_HIGH_CODE_DBM))
    starts_frame = np.append(True, np.diff(all_frames[heard]) != 0)
    if np.count_nonzero(~starts_frame) < _FEWEST_COPIES:
        return is_weaker
    dbm = all_dbm[heard]
    starts = np.flatnonzero(starts_frame)
    sizes = np.diff(starts, append=len(dbm))
    if len(starts) < _FEWEST_COPIES or np.median(sizes[sizes > 1]) > _MOST_COPIES_OF_A_FRAME:
        return is_weaker

    # This keeps each frame in its place, and puts its strongest copy first.
    strongest_first = np.lexsort((-dbm, np.cumsum(starts_frame)))
    strongest = dbm[strongest_first[starts]]
    weaker = strongest_first[~starts_frame]
    gap_db = np.median(np.repeat(strongest, sizes - 1) - dbm[weaker])
    change_db = np.median(np.abs(np.diff(strongest)))
    are_far_weaker = gap_db >= max(_FAR_WEAKER_DB, _FAR_WEAKER_FACTOR * change_db)
    # If most frames have several readings that are alike, they were meant to, as on two antennas.
    are_exceptions = 2 * np.count_nonzero(sizes > 1) < len(sizes)
    counts_on = len(np.unique(all_frames)) >= min(len(starts) / 2, _FEWEST_COUNTS)
    is_weaker[heard[weaker]] = are_far_weaker or (are_counted and counts_on and are_exceptions)
    return is_weaker
