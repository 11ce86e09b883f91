"""Order-based equal throughput for many sets S_a at once, from one N-SNR table.

Sets are rows of a boolean array (set, order − 1). With s = |S_a|, the k strongest users hold
every allowed order in a share u(k) = C(k, s)/C(N, s) of the slots, and must then be served.
Equal throughput is feasible exactly when they need at least that much, for every k. This is the
condition "the L neediest need at most g(L) = 1 − u(N − L)", in the form that does not cancel.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..common.arrays import Bools, Floats, Ints, positions
from ..common.errors import ClosedFormError
from .performance import OrderTable, Performance

# Rounding must not decide a case that lies exactly on a bound.
_SLACK = 1e-12


@dataclass(frozen=True, eq=False)
class Feasibility:
    """Whether a set S_a can give every user the same throughput.

    It can if the L neediest users need at most g(L) = 1 − C(N − L, s)/C(N, s), for every L.

    Attributes
    ----------
    feasible : bool
        The verdict of the exact condition.
    theorem_1 : bool
        The verdict of the paper's Theorem 1, which can be too kind for three orders or more.
    required_access : ndarray
        The share of the slots that each user would need, equation (25).
    bottleneck : tuple of int
        The users, **counted from 1**, who get fewer slots than they need. Empty if feasible.

    Examples
    --------
    >>> from swipt_core import Rayleigh, Scenario, feasibility
    >>> feasibility(Scenario([1, 1, 1e-11, 1e-11], Rayleigh()), {3, 4}).bottleneck  # Remark 2
    (3, 4)
    """

    feasible: bool
    theorem_1: bool
    required_access: Floats
    bottleneck: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class SetOutcomes:
    """What the scheduler really reaches with each set. Per-user arrays are (set, user)."""

    members: Bools
    feasible: Bools
    required_access: Floats
    rates: Floats
    energies: Floats
    access: Floats

    def performance(self, index: int) -> Performance:
        return Performance(self.rates[index], self.energies[index], self.access[index])


def as_members(sets: Sequence[Iterable[int]], users: int) -> Bools:
    members = np.zeros((len(sets), users), dtype=bool)
    for row, orders in zip(members, sets, strict=True):
        row[[order - 1 for order in orders]] = True
    return members


@lru_cache(maxsize=16)
def forced_access(users: int) -> Floats:
    """u(k) as an array (s, k), both from 0 to N."""
    counts = range(users + 1)
    ways = np.array([[float(math.comb(k, size)) for k in counts] for size in counts])
    return ways / ways[:, -1:]


def group_demand(required: Floats) -> Floats:
    """The access that the L neediest users require, for L from 1 to N."""
    return np.sort(required)[::-1].cumsum()


def access_bound(users: int, size: int) -> Floats:
    """g(L), the most that L users can be served, for L from 1 to N."""
    return 1 - forced_access(users)[size, -2::-1]


def theorem_1_bound(users: int, size: int) -> Floats:
    """What Theorem 1 allows L users, for L from 1 to N."""
    groups = np.arange(1, users + 1)
    return groups * size / users + (1 - size) * forced_access(users)[size, 1:]


def is_feasible(required: Floats, sizes: Ints) -> Bools:
    """Apply the exact condition to (set, user) required access, rising along each row."""
    forced = forced_access(required.shape[1])[sizes, 1:]
    return np.asarray((required.cumsum(axis=1) >= forced * (1 - _SLACK)).all(axis=1))


def outcomes(table: OrderTable, members: Bools) -> SetOutcomes:
    """Equations (24), (25) and (28), with the max-min fair point where (24) is out of reach."""
    users, sizes = len(table.rates), members.sum(axis=1)
    weights = members * (users / sizes)[:, None]
    served_rate = weights @ table.rates.T
    if not (served_rate > 0).all():
        raise ClosedFormError(
            "at this SNR Table V gives a user a rate of zero or less, which cannot be equalised"
        )
    cost = 1 / served_rate
    required = cost / cost.sum(axis=1, keepdims=True)
    # With a law for each user, who is strongest depends on the set.
    feasible = is_feasible(np.sort(required, axis=1), sizes)
    access, rows = required.copy(), np.flatnonzero(~feasible)
    ranked = rows[:, None], cost[rows].argsort(axis=1, kind="stable")
    access[ranked] = _tiers(cost[ranked], sizes[rows])
    energies = np.maximum(table.full_harvest - access * (weights @ table.forgone.T), 0.0)
    return SetOutcomes(members, feasible, required, access * served_rate, energies, access)


def _tiers(cost: Floats, sizes: Ints) -> Floats:
    """Max-min fair access for (set, user) slots per bit, strongest user first.

    The top tier is the group of strongest users on which the highest common rate is forced. It
    is settled, and the rest are treated alike.
    """
    users = cost.shape[1]
    forced, position = forced_access(users)[sizes], np.arange(users)
    access, settled = np.zeros_like(cost), np.zeros(len(cost), dtype=np.intp)
    while len(rows := np.flatnonzero(settled < users)):
        left = position >= settled[rows, None]
        slots = forced[rows, 1:] - forced[rows, settled[rows]][:, None]
        rate = np.zeros_like(slots)
        np.divide(slots, (cost[rows] * left).cumsum(axis=1), out=rate, where=left)
        end = users - rate[:, ::-1].argmax(axis=1)
        access[rows] += (left & (position < end[:, None])) * rate.max(axis=1)[:, None] * cost[rows]
        settled[rows] = end
    return access


def judge(table: OrderTable, orders: Sequence[int]) -> Feasibility:
    users = len(table.rates)
    result = outcomes(table, as_members([orders], users))
    required = result.required_access[0]
    starved = result.access[0] < required * (1 - _SLACK)
    if not result.feasible[0] and not starved.any():
        # The shortfall is below rounding; it still falls on the users with the lowest rate.
        starved = result.rates[0] <= result.rates[0].min() * (1 + 1e-9)
    return Feasibility(
        feasible=bool(result.feasible[0]),
        theorem_1=bool(
            (group_demand(required) <= theorem_1_bound(users, len(orders)) + _SLACK).all()
        ),
        required_access=required,
        bottleneck=positions(starved),
    )
