"""How long users wait for their turns, counted in a histogram of a fixed size."""

import numpy as np

from ..common.arrays import Floats, Ints

#: Waits below this many slots have a bin each.
EXACT_BELOW = 1024
#: Longer waits share this many bins to each doubling, and so are rounded up by at most 1/64.
BINS_PER_OCTAVE = 64
# So many doublings reach 2³⁰ slots, which is beyond the longest run.
_OCTAVES = 20

_WIDTH_BY_OCTAVE = (EXACT_BELOW // BINS_PER_OCTAVE) << np.arange(_OCTAVES)
_BIN_WIDTHS = np.append(np.ones(EXACT_BELOW, np.intp), _WIDTH_BY_OCTAVE.repeat(BINS_PER_OCTAVE))
#: The longest wait in each bin, in slots.
LONGEST_IN_BIN = _BIN_WIDTHS.cumsum() - 1


def count_waits(chosen: Ints, first_slot: int, last_turns: Ints, counts: Ints) -> None:
    """Add the waits that end in a block of slots to ``counts``, which is (user, bin).

    ``chosen`` holds the user of each slot, and the slots are numbered from ``first_slot``.
    ``last_turns`` holds each user's latest slot, or 0 if it has had none, and is updated.
    """
    # The turns are grouped by user, and stay in the order of time within each group.
    by_user = chosen.argsort(kind="stable")
    users = chosen[by_user]
    turns = first_slot + by_user
    starts_group = np.diff(users, prepend=-1) != 0
    previous_turns = np.where(starts_group, last_turns[users], np.roll(turns, 1))
    has_previous = previous_turns > 0
    waits = (turns - previous_turns)[has_previous]
    np.add.at(counts, (users[has_previous], LONGEST_IN_BIN.searchsorted(waits)), 1)
    np.maximum.at(last_turns, users, turns)


def percentile_99(counts: Ints) -> Floats:
    """Return the least wait that 99 % of each user's do not exceed, or infinity if it has none."""
    cumulative = counts.cumsum(axis=1)
    totals = cumulative[:, -1]
    reaches_99 = 100 * cumulative >= 99 * totals[:, None]  # in whole numbers, which do not round
    first_bins = reaches_99.argmax(axis=1)
    return np.where(totals > 0, LONGEST_IN_BIN[first_bins], np.inf)
