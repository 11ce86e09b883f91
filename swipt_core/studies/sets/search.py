"""Pareto local search, for when there are too many sets to try them all."""

from collections.abc import Iterator

import numpy as np

from ...common.arrays import Bools, Ints
from .batches import Batch, SetSpace
from .front import Front
from .selection import fingerprints, representative_sets, runs

# Work is counted in (set, user) pairs and not in seconds, so that results are reproducible.
_BUDGET = 250_000_000
_COST_PER_STEP = 30_000
_COST_PER_SET = 4
_SWEEP_UP_TO = 24
_MOST_SETS, _MOST_SETS_IF_SWEPT = 20_000, 200_000
_SEED_BLOCK = 2048
_LARGEST_ROUND = 256
_NEAR_MISSES = 12


def seeds(space: SetSpace) -> Iterator[Batch]:
    """Every run of neighbouring orders, of which the last is always feasible, and far pairs."""
    members = np.vstack([representative_sets(space.users), runs(space.users)])
    for start in range(0, len(members), _SEED_BLOCK):
        yield space.batch(members[start : start + _SEED_BLOCK])


def search(space: SetSpace, energy: str = "total_energies") -> Front:
    """Try the neighbours of sets on the front until none is left or the budget is spent.

    When the front is exhausted, the neighbours that just missed it get their turn. They lead to
    the good sets that lie two steps from any other.
    """
    can_sweep, cost_per_set = space.users <= _SWEEP_UP_TO, _COST_PER_SET * space.users
    front = Front(space.users, energy, _MOST_SETS_IF_SWEPT if can_sweep else _MOST_SETS)
    for batch in seeds(space):
        front.offer(batch)
    tried: set[bytes] = set()
    near_misses: list[Bools] = []
    work, per_round = 0, 32
    while work + front.admitted * cost_per_set < _BUDGET:
        front.settle()
        untried = np.array([mark not in tried for mark in fingerprints(front.members).tolist()])
        if on_front := untried.any():
            rows = front.members[_spread(front, untried, per_round)]
        elif near_misses:
            rows = np.vstack(near_misses[-32:])
            del near_misses[-32:]
        else:
            return front
        for row, mark in zip(rows, fingerprints(rows).tolist(), strict=True):
            if mark in tried or front.admitted * cost_per_set > _BUDGET:
                continue
            tried.add(mark)
            batch = space.neighbours(row)
            front.offer(batch)
            if on_front:
                near_misses.append(_near_misses(front, batch))
            work += len(batch.sizes) * space.users + _COST_PER_STEP * (2 if on_front else 1)
        per_round = min(per_round * 5 // 4, _LARGEST_ROUND)
    if can_sweep:  # a front too dense to finish, but few enough sets to sweep
        for batch in space.everything():
            front.offer(batch)
    front.settle()
    return front


def _near_misses(front: Front, batch: Batch) -> Bools:
    standing = front.standing(batch.user_rates, getattr(batch, front.energy))
    missed = np.where(standing < 1 - 1e-14, standing, 0)
    return batch.members(
        batch.feasible(missed >= np.partition(missed, -_NEAR_MISSES)[-_NEAR_MISSES])
    )


def _spread(front: Front, untried: Bools, most: int) -> Ints:
    """Untried sets from all along the front, more of them beside its wider gaps."""
    index = np.flatnonzero(untried)
    if len(index) <= most:
        return index
    rates, energies = front.user_rates, front.energies
    gaps = np.minimum(-np.diff(rates) / rates[:-1], np.diff(energies) / energies[1:])
    weights = (np.append(gaps.max(), gaps) + np.append(gaps, gaps.max()))[index].cumsum()
    return index[np.unique(weights.searchsorted((np.arange(most) + 0.5) / most * weights[-1]))]
