"""Families of sets, as rows of a boolean array (set, order − 1)."""

import numpy as np

from ...common.arrays import Bools, Ints

#: Up to this N, `representative_sets` is every set.
ALL_SETS_UP_TO = 12


def count_sets(users: int) -> int:
    return 2**users - users - 1


def from_masks(masks: Ints, users: int) -> Bools:
    """Bit j − 1 of a mask says whether order j is in the set."""
    return (masks[:, None] >> np.arange(users) & 1).astype(bool)


def all_sets(users: int) -> Bools:
    members = from_masks(np.arange(2**users), users)
    return members[members.sum(axis=1) >= 2]


def runs(users: int, ends: Ints | None = None) -> Bools:
    """Sets of neighbouring orders: all of them, or those that start and stop at ``ends``."""
    ends = np.arange(users) if ends is None else ends
    first, last = (ends[index, None] for index in np.triu_indices(len(ends), 1))
    return (np.arange(users) >= first) & (np.arange(users) <= last)


def representative_sets(users: int) -> Bools:
    """Every set while they are few; otherwise a few hundred that outline the cloud.

    Those are all neighbouring pairs, and the runs and far-apart pairs between spaced orders.
    """
    if users <= ALL_SETS_UP_TO:
        return all_sets(users)
    ends = np.unique(np.rint((users - 1) * np.sin(np.linspace(0, np.pi / 2, 16)) ** 2).astype(int))
    single = np.eye(users, dtype=bool)
    first, last = (ends[index] for index in np.triu_indices(len(ends), 1))
    families = [single[:-1] | single[1:], runs(users, ends), single[first] | single[last]]
    members = np.vstack(families)
    return members[first_of_each(members)]


def first_of_each(members: Bools) -> Ints:
    """The rising indices of the rows that repeat no earlier row."""
    return np.sort(np.unique(fingerprints(members), return_index=True)[1])


def fingerprints(members: Bools) -> np.ndarray:
    """One comparable, hashable value for each set."""
    packed = np.ascontiguousarray(np.packbits(members, axis=1))
    return packed.view(f"S{packed.shape[1]}").ravel()
