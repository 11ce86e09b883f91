"""Families of sets, as rows of a boolean array (set, order − 1)."""

import numpy as np

from ...common.arrays import Bools, Ints

#: Up to this N, `representative_sets` is every set. There are then 4,083, which a plot can hold.
ALL_SETS_UP_TO = 12
# Beyond it, most sets start and stop at one of so many orders. They give up to 120 pairs.
_SPACED_ORDERS = 16


def count_sets(users: int) -> int:
    """Return how many sets have two orders or more."""
    return 2**users - users - 1


def from_masks(masks: Ints, users: int) -> Bools:
    """Turn bit masks into sets. Bit j − 1 of a mask says whether order j is in the set."""
    return ((masks[:, None] >> np.arange(users)) & 1).astype(bool)


def all_sets(users: int) -> Bools:
    """Return every set of two orders or more."""
    members = from_masks(np.arange(2**users), users)
    return members[members.sum(axis=1) >= 2]


def runs(users: int, ends: Ints | None = None) -> Bools:
    """Return the sets of neighbouring orders: all, or those that start and stop at ``ends``.

    The ``ends`` are rising columns, and so are counted from 0.
    """
    columns = np.arange(users)
    firsts, lasts = _pairs(columns if ends is None else ends)
    return (columns >= firsts[:, None]) & (columns <= lasts[:, None])


def representative_sets(users: int) -> Bools:
    """Return every set while they are few, and otherwise a few hundred that outline the cloud.

    Those are all neighbouring pairs, and the runs and far-apart pairs between spaced orders.
    """
    if users <= ALL_SETS_UP_TO:
        return all_sets(users)
    # The spaced orders crowd towards both ends, where neighbouring orders differ most.
    spacing = np.sin(np.linspace(0, np.pi / 2, _SPACED_ORDERS)) ** 2
    ends = np.unique(np.rint((users - 1) * spacing).astype(int))
    firsts, lasts = _pairs(ends)
    singles = np.eye(users, dtype=bool)
    neighbouring_pairs = singles[:-1] | singles[1:]
    far_pairs = singles[firsts] | singles[lasts]
    members = np.vstack([neighbouring_pairs, runs(users, ends), far_pairs])
    return members[first_of_each(members)]


def _pairs(values: Ints) -> tuple[Ints, Ints]:
    """Return the earlier and the later of every two ``values``."""
    earlier, later = np.triu_indices(len(values), 1)
    return values[earlier], values[later]


def first_of_each(members: Bools) -> Ints:
    """Return the rising indices of the rows that repeat no earlier row."""
    _, firsts = np.unique(fingerprints(members), return_index=True)
    return np.sort(firsts)


def fingerprints(members: Bools) -> np.ndarray:
    """Pack each set into a string of bytes, which can be compared and hashed."""
    packed = np.ascontiguousarray(np.packbits(members, axis=1))
    return packed.view(f"S{packed.shape[1]}").ravel()
