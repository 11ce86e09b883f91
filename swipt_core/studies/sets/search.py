"""Pareto local search, for when there are too many sets to try them all."""

from collections.abc import Iterator

import numpy as np

from ...common.arrays import Bools, Ints
from .batches import Batch, SetSpace
from .front import RATE_ROUNDING, Front
from .selection import fingerprints, representative_sets, runs

# Work is counted in (set, user) pairs and not in seconds, so that results are reproducible. A
# larger budget finds more of a dense front, and takes longer.
_BUDGET = 250_000_000
# What is charged beside the pairs that are scored: for each pass over a batch, and for each pair
# that is let into the front.
_WORK_PER_PASS = 30_000
_WORK_PER_ADMITTED_PAIR = 4

# Up to this N, a search whose budget runs out ends by trying every set.
_SWEEP_UP_TO = 24
# The front is thinned to this many sets, which bounds memory and the time to merge.
_MOST_SETS = 20_000
_MOST_SETS_IF_SWEPT = 200_000
# The seeds are scored so many at a time, which bounds memory.
_SEEDS_PER_BATCH = 2048

# How many sets of the front have their neighbours tried in a round. The rounds start small, while
# most of the front is soon beaten, and grow by a quarter each.
_FIRST_ROUND = 32
_LARGEST_ROUND = 256
# How many near misses are kept of each set's neighbours, and of how many sets they make a round.
_NEAR_MISSES = 12
_NEAR_MISS_GROUPS_PER_ROUND = 32


def seeds(space: SetSpace) -> Iterator[Batch]:
    """Yield the sets to start from: some far pairs, and every run of neighbouring orders.

    The run of all orders is among them, and is always feasible.
    """
    members = np.vstack([representative_sets(space.users), runs(space.users)])
    for start in range(0, len(members), _SEEDS_PER_BATCH):
        yield space.batch(members[start : start + _SEEDS_PER_BATCH])


def search(space: SetSpace, energy: str = "total_energies") -> Front:
    """Return the best front that the budget finds, of the rate against a `Batch`'s ``energy``."""
    can_sweep = space.users <= _SWEEP_UP_TO
    front = Front(space.users, energy, _MOST_SETS_IF_SWEPT if can_sweep else _MOST_SETS)
    for batch in seeds(space):
        front.offer(batch)
    if _try_neighbours(space, front):
        return front
    if can_sweep:  # a front too dense to finish, but few enough sets to sweep
        for batch in space.everything():
            front.offer(batch)
    front.merge_waiting()
    return front


def _try_neighbours(space: SetSpace, front: Front) -> bool:
    """Offer the front the neighbours of its sets, and tell whether that ended within the budget.

    When the front is exhausted, the neighbours that just missed it get their turn. They lead to
    the good sets that lie two steps from any other.
    """
    work_per_admitted = _WORK_PER_ADMITTED_PAIR * space.users
    tried: set[bytes] = set()
    near_misses: list[Bools] = []
    work = 0
    round_size = _FIRST_ROUND
    while work + front.admitted * work_per_admitted < _BUDGET:
        front.merge_waiting()
        untried = np.array([mark not in tried for mark in fingerprints(front.members).tolist()])
        from_front = untried.any()
        if from_front:
            rows = front.members[_pick_along(front, untried, round_size)]
        elif near_misses:
            rows = np.vstack(near_misses[-_NEAR_MISS_GROUPS_PER_ROUND:])
            del near_misses[-_NEAR_MISS_GROUPS_PER_ROUND:]
        else:
            return True

        for row, mark in zip(rows, fingerprints(rows).tolist(), strict=True):
            if mark in tried or front.admitted * work_per_admitted > _BUDGET:
                continue
            tried.add(mark)
            batch = space.neighbours(row)
            front.offer(batch)
            work += len(batch.sizes) * space.users + _WORK_PER_PASS
            if from_front:
                near_misses.append(_near_misses(front, batch))
                work += _WORK_PER_PASS
        round_size = min(round_size + round_size // 4, _LARGEST_ROUND)
    return False


def _near_misses(front: Front, batch: Batch) -> Bools:
    """Return the feasible ones of those few sets that fall short of the front by least."""
    standing = front.standing_of(batch)
    closeness = np.where(standing < 1 - RATE_ROUNDING, standing, 0)
    least_closeness = np.partition(closeness, -_NEAR_MISSES)[-_NEAR_MISSES]
    return batch.members(batch.feasible(closeness >= least_closeness))


def _pick_along(front: Front, untried: Bools, most: int) -> Ints:
    """Pick up to ``most`` untried sets from all along the front, more beside its wider gaps."""
    indices = np.flatnonzero(untried)
    if len(indices) <= most:
        return indices
    # A gap between two sets is the lesser of their relative differences in rate and in energy.
    rates = front.user_rates
    energies = front.energies
    gaps = np.minimum(-np.diff(rates) / rates[:-1], np.diff(energies) / energies[1:])
    # Beyond each end of the front, the gap counts as the widest.
    gaps_before = np.append(gaps.max(), gaps)
    gaps_after = np.append(gaps, gaps.max())
    cumulative_gaps = (gaps_before + gaps_after)[indices].cumsum()
    targets = (np.arange(most) + 0.5) / most * cumulative_gaps[-1]
    return indices[np.unique(cumulative_gaps.searchsorted(targets))]
