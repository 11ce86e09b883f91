"""How long users wait for their turns, counted in a histogram of a fixed size."""

import numpy as np

from ..common.arrays import Floats, Ints

#: Waits below this have a bin each. Longer ones share `PER_OCTAVE` bins to each doubling.
EXACT, PER_OCTAVE = 1024, 64
_WIDTHS = np.append(
    np.ones(EXACT, np.intp), (EXACT // PER_OCTAVE << np.arange(20)).repeat(PER_OCTAVE)
)
#: The longest wait in each bin. The last is beyond the longest run.
LONGEST = _WIDTHS.cumsum() - 1


def count_waits(chosen: Ints, first_slot: int, last_turns: Ints, counts: Ints) -> None:
    """Add a block of slots, numbered from ``first_slot``. Slot 0 stands for no turn yet."""
    slots = chosen.argsort(kind="stable")
    users, turns = chosen[slots], first_slot + slots
    before = np.where(np.diff(users, prepend=-1), last_turns[users], np.roll(turns, 1))
    seen = before > 0
    np.add.at(counts, (users[seen], LONGEST.searchsorted((turns - before)[seen])), 1)
    np.maximum.at(last_turns, users, turns)


def percentile_99(counts: Ints) -> Floats:
    """The least wait that 99 % of each user's do not exceed; infinite if it has had none."""
    passed = counts.cumsum(axis=1)
    totals = passed[:, -1]
    return np.where(totals, LONGEST[(100 * passed >= 99 * totals[:, None]).argmax(axis=1)], np.inf)
