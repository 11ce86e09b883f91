"""The rounds in which users take turns, from nothing but the order of their readings."""

import numpy as np

from ...common.arrays import Ints
from .entries import Entries

VISITS = "Each user has several readings in a turn, of which the first is taken."

# Users keep a fixed order if assuming one does not make this many times as many rounds.
_MORE_ROUNDS = 1.2


def rounds(entries: Entries) -> Ints:
    """The round of each entry. A user who misses a turn is absent from that round only."""
    place = _places(entries)[entries.user]
    in_order = np.append(0, np.cumsum(np.diff(place) <= 0))
    in_any_order = _until_one_returns(entries.user)
    return in_order if in_order[-1] <= _MORE_ROUNDS * in_any_order[-1] else in_any_order


def rounds_of_visits(entries: Entries) -> Ints | None:
    """As `rounds`, if each user's turn brings several readings. Otherwise None."""
    arrives = np.diff(entries.user, prepend=-1) != 0
    visits = entries.take(arrives)
    if entries.users == 1 or (entries.counts < 1.8 * visits.counts).any():
        return None
    return np.repeat(rounds(visits), np.diff(np.flatnonzero(arrives), append=len(entries)))


def _places(entries: Entries) -> Ints:
    """Each user's usual place in a round, which starts with whoever starts the log."""
    lap = np.cumsum(entries.user == np.argmax(entries.counts))
    when = np.full((entries.users, lap[-1] + 1), np.nan)
    np.fmin.at(when, (entries.user, lap), np.arange(len(entries), dtype=float))
    ahead = np.array([(own < when[:, 1:]).sum(axis=1) for own in when[:, 1:]])
    places = np.argsort(np.argsort((ahead < ahead.T).sum(axis=1), kind="stable"))
    return np.asarray((places - places[entries.user[0]]) % entries.users, np.intp)


def _until_one_returns(users: Ints) -> Ints:
    starts = np.zeros(len(users), np.intp)
    present: set[int] = set()
    for index, user in enumerate(users.tolist()):
        if user in present:
            starts[index] = 1
            present.clear()
        present.add(user)
    return np.cumsum(starts)
