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
# Users whose rates are within this share of the least are in the lowest tier.
_SAME_TIER = 1e-9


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
        """Return the result of the set in row ``index``."""
        return Performance(
            rates=self.rates[index],
            energies=self.energies[index],
            access=self.access[index],
        )


def as_members(sets: Sequence[Iterable[int]], users: int) -> Bools:
    """Turn sets of orders, counted from 1, into a boolean array (set, order − 1)."""
    members = np.zeros((len(sets), users), dtype=bool)
    for row, orders in zip(members, sets, strict=True):
        row[[order - 1 for order in orders]] = True
    return members


@lru_cache(maxsize=16)
def forced_access(users: int) -> Floats:
    """Return u(k) = C(k, s)/C(N, s) as an array (s, k), both from 0 to N."""
    counts = range(users + 1)
    binomials = np.array([[float(math.comb(k, size)) for k in counts] for size in counts])
    return binomials / binomials[:, -1:]


def group_demand(required: Floats) -> Floats:
    """Return the access that the L neediest users require together, for L from 1 to N."""
    return np.sort(required)[::-1].cumsum()


def access_bound(users: int, size: int) -> Floats:
    """Return g(L) = 1 − u(N − L), the most that L users can be served, for L from 1 to N."""
    return 1 - forced_access(users)[size, -2::-1]


def theorem_1_bound(users: int, size: int) -> Floats:
    """Return the access that Theorem 1 allows L users, for L from 1 to N.

    Its condition (26) comes to L·s/N + (1 − s)·u(L).
    """
    group_sizes = np.arange(1, users + 1)
    return group_sizes * size / users + (1 - size) * forced_access(users)[size, 1:]


def is_feasible(required: Floats, sizes: Ints) -> Bools:
    """Apply the exact condition to (set, user) required access, rising along each row."""
    forced = forced_access(required.shape[1])[sizes, 1:]  # u(k), as (set, k − 1)
    return np.asarray((required.cumsum(axis=1) >= forced * (1 - _SLACK)).all(axis=1))


def outcomes(table: OrderTable, members: Bools) -> SetOutcomes:
    """Return what each set reaches, by equations (24), (25) and (28).

    Where (24) is out of reach, the result is the max-min fair point.
    """
    users = len(table.rates)
    sizes = members.sum(axis=1)
    # A product with these gives (N/s)·Σ_{j∈S_a}, which is a mean over the slots in which a user is
    # served. For the rate, that is the factor of p_n in (23).
    order_weights = members * (users / sizes)[:, None]
    served_rates = order_weights @ table.rates.T  # (set, user)
    if not (served_rates > 0).all():
        raise ClosedFormError(
            "at this SNR Table V gives a user a rate of zero or less, which cannot be equalised"
        )
    slots_per_bit = 1 / served_rates
    required = slots_per_bit / slots_per_bit.sum(axis=1, keepdims=True)  # (25)

    # With a law for each user, who is strongest depends on the set. So each row is sorted anew.
    feasible = is_feasible(np.sort(required, axis=1), sizes)
    infeasible = np.flatnonzero(~feasible)
    strongest_first = (
        infeasible[:, None],
        slots_per_bit[infeasible].argsort(axis=1, kind="stable"),
    )
    access = required.copy()
    access[strongest_first] = _max_min_access(slots_per_bit[strongest_first], sizes[infeasible])

    # (28): a user harvests all but what it forgoes in its own slots.
    energies = np.maximum(table.full_harvest - access * (order_weights @ table.forgone.T), 0.0)
    return SetOutcomes(
        members=members,
        feasible=feasible,
        required_access=required,
        rates=access * served_rates,
        energies=energies,
        access=access,
    )


def _max_min_access(slots_per_bit: Floats, sizes: Ints) -> Floats:
    """Return the max-min fair access as (set, user), for users who are given strongest first.

    The users fall into tiers of equal rate. The top tier is the group of strongest users on which
    the highest common rate is forced. It is settled, and the rest are treated alike.
    """
    set_count, users = slots_per_bit.shape
    forced = forced_access(users)[sizes]  # u(k), as (set, k)
    ranks = np.arange(users)
    access = np.zeros_like(slots_per_bit)
    settled = np.zeros(set_count, dtype=np.intp)  # D, the users in each set's tiers so far
    rows = np.arange(set_count)  # the sets that have users left
    while len(rows):
        is_left = ranks >= settled[rows, None]
        # A tier that ends at user k has u(k) − u(D) of the slots, and shares them for equal rates.
        tier_slots = forced[rows, 1:] - forced[rows, settled[rows]][:, None]
        tier_rates = np.zeros_like(tier_slots)
        np.divide(
            tier_slots,
            (slots_per_bit[rows] * is_left).cumsum(axis=1),
            out=tier_rates,
            where=is_left,
        )
        # Of several tiers with the highest rate, take the longest.
        ends = users - tier_rates[:, ::-1].argmax(axis=1)
        in_tier = is_left & (ranks < ends[:, None])
        access[rows] += in_tier * tier_rates.max(axis=1)[:, None] * slots_per_bit[rows]
        settled[rows] = ends
        rows = np.flatnonzero(settled < users)
    return access


def judge(table: OrderTable, orders: Sequence[int]) -> Feasibility:
    """Decide whether one set gives equal throughput, by the exact condition and by Theorem 1."""
    users = len(table.rates)
    result = outcomes(table, as_members([orders], users))
    feasible = bool(result.feasible[0])
    required = result.required_access[0]
    starved = result.access[0] < required * (1 - _SLACK)
    if not feasible and not starved.any():
        # The shortfall is below rounding; it still falls on the users with the lowest rate.
        rates = result.rates[0]
        starved = rates <= rates.min() * (1 + _SAME_TIER)
    within_theorem_1 = group_demand(required) <= theorem_1_bound(users, len(orders)) + _SLACK
    return Feasibility(
        feasible=feasible,
        theorem_1=bool(within_theorem_1.all()),
        required_access=required,
        bottleneck=positions(starved),
    )
