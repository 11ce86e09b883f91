"""The rounds in which users take turns, from nothing but the order of their readings."""

import numpy as np

from ...common.arrays import Ints
from .entries import Entries

#: What a summary says if the slots are `rounds_of_visits`.
VISITS_NOTE = "Each user has several readings in a turn, of which the first is taken."

# Users keep a fixed order if assuming one does not make this many times as many rounds.
_MORE_ROUNDS = 1.2
# A turn brings several readings if it has this many on average: two, less a few that are lost.
_FEWEST_READINGS_IN_A_VISIT = 1.8


def find_rounds(entries: Entries) -> Ints:
    """Return the round of each entry. A user who misses a turn is absent from that round only."""
    places = _usual_places(entries)[entries.user]
    in_fixed_order = np.append(0, np.cumsum(np.diff(places) <= 0))
    in_any_order = _rounds_in_any_order(entries.user)
    if in_fixed_order[-1] <= _MORE_ROUNDS * in_any_order[-1]:
        return in_fixed_order
    return in_any_order


def rounds_of_visits(entries: Entries) -> Ints | None:
    """Return the round of each entry if each user's turn brings several readings, or else None."""
    starts_visit = np.diff(entries.user, prepend=-1) != 0
    visits = entries.take(starts_visit)
    if entries.user_count == 1:
        return None
    if (entries.counts < _FEWEST_READINGS_IN_A_VISIT * visits.counts).any():
        return None
    rounds = find_rounds(visits)
    visit_lengths = np.diff(np.flatnonzero(starts_visit), append=len(entries))
    return np.repeat(rounds, visit_lengths)


def _usual_places(entries: Entries) -> Ints:
    """Return each user's usual place in a round, which starts with whoever starts the log."""
    # A lap runs from one entry of the most frequent user to the next. Lap 0 is what comes before.
    laps = np.cumsum(entries.user == np.argmax(entries.counts))
    # As (user, lap): the index of the user's first entry in the lap, or NaN.
    first_entries = np.full((entries.user_count, laps[-1] + 1), np.nan)
    np.fmin.at(first_entries, (entries.user, laps), np.arange(len(entries), dtype=float))
    in_laps = first_entries[:, 1:]
    # As (user, other user): in how many laps the user comes before the other.
    laps_ahead = np.array([(of_user < in_laps).sum(axis=1) for of_user in in_laps])
    users_ahead = (laps_ahead < laps_ahead.T).sum(axis=1)
    places = np.argsort(np.argsort(users_ahead, kind="stable"))
    return np.asarray((places - places[entries.user[0]]) % entries.user_count, np.intp)


def _rounds_in_any_order(users: Ints) -> Ints:
    """Return the round of each entry, if a round lasts until one of its users comes again."""
    starts = np.zeros(len(users), np.intp)
    present: set[int] = set()
    for index, user in enumerate(users.tolist()):
        if user in present:
            starts[index] = 1
            present.clear()
        present.add(user)
    return np.cumsum(starts)
