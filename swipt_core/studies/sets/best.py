"""The best set under a requirement."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...common.arrays import Bools, Floats, positions
from ...common.text_tables import Tabular
from ...methods.analysis import Analysis
from ...methods.equal_throughput import outcomes
from ...methods.performance import OrderTable, Performance
from ...models.scenario import Scenario
from .batches import Batch, SetSpace
from .pareto import EXHAUSTIVE_UP_TO, ParetoSets, off_the_front, pareto_of
from .requirement import PARAMETERS, Requirement, worst_to_best
from .selection import first_of_each

# How many of the best sets so far have their neighbours tried, in each of so many rounds. More of
# either is slower, and less likely to miss the best set.
_LEADERS = 48
_ROUNDS = 40


@dataclass(frozen=True, eq=False, repr=False)
class Recommendation(Tabular):
    """A feasible set. If none meets the requirement, it is the closest and `satisfied` is False.

    Attributes
    ----------
    orders : tuple of int
        The set S_a.
    performance : Performance
        What `OrderET` gives with it, in bit per channel use and in watts.
    satisfied : bool
        Whether it meets the requirement.
    message : str
        The outcome in words, naming each bound that is missed.
    exhaustive : bool
        Whether every set was tried.

    Examples
    --------
    >>> from swipt_core import Rayleigh
    >>> best = best_set(Scenario([1e-5, 2e-5, 3e-5], Rayleigh()), min_total_energy=23e-6)
    >>> best.orders, best.satisfied
    ((1, 2), True)
    """

    orders: tuple[int, ...]
    performance: Performance
    satisfied: bool
    message: str
    exhaustive: bool

    def _table(self) -> tuple[dict[str, Iterable[Any]], list[str]]:
        columns, summary = self.performance._table()
        return columns, [f"Orders {self.orders}. {self.message}", *summary]


def best_set(
    scenario: Scenario,
    min_total_energy: float | None = None,
    min_user_energy: float | None = None,
    min_user_rate: float | None = None,
) -> Recommendation:
    """The feasible set with the highest equal throughput that meets the bounds given.

    Parameters
    ----------
    scenario : Scenario
        The users, their channels, the link and the harvester.
    min_total_energy : float, optional
        The least that the users harvest together, in watts.
    min_user_energy : float, optional
        The least that any one user harvests, in watts.
    min_user_rate : float, optional
        The least rate of any user, in bit per channel use. Given alone, it asks for the set with
        the most total energy that still has this rate.

    Returns
    -------
    Recommendation
        **Check** ``satisfied``. If no set qualifies, this is the closest: the one whose worst
        relative shortfall is least.

    Examples
    --------
    >>> from swipt_core import Nakagami
    >>> paper = Scenario([n * 1e-5 for n in range(1, 8)], Nakagami(m=3))
    >>> best_set(paper, min_total_energy=125e-6).orders
    (2, 3, 4)
    >>> best_set(paper, min_total_energy=200e-6).satisfied
    False
    """
    requirement = Requirement(min_total_energy, min_user_energy, min_user_rate)
    best = recommend(Analysis(scenario).nsnr, requirement)
    return replace(best, performance=replace(best.performance, names=scenario.names))


def recommend(
    table: OrderTable, requirement: Requirement, good: ParetoSets | None = None
) -> Recommendation:
    """Find the best set from an N-SNR table. ``good`` is its front, if that is already known."""
    space = SetSpace(table)
    all_sets_tie = table.orders_are_alike
    exhaustive = space.users <= EXHAUSTIVE_UP_TO or all_sets_tie
    # A bound on each user's energy can pick a set that is off the front of the sums.
    may_be_off_front = bool(requirement.min_user_energy) and not all_sets_tie

    leaders = _Leaders(space.users, requirement)
    if may_be_off_front:
        leaders.offer(off_the_front(space, good))
    else:
        front = good or pareto_of(table)
        leaders.offer([space.batch(front.members)])
    if not exhaustive:
        _try_neighbours(space, leaders)

    best = leaders.members[:1]
    result = outcomes(table, best).performance(0)
    satisfied = bool(leaders.merits[0, 0] == 1)
    if satisfied:
        message = "It meets the requirement."
    else:
        message = _describe_shortfall(requirement, result, exhaustive)
    return Recommendation(
        orders=positions(best[0]),
        performance=result,
        satisfied=satisfied,
        message=message,
        exhaustive=exhaustive,
    )


class _Leaders:
    """The best few feasible sets so far, best first."""

    def __init__(self, users: int, requirement: Requirement) -> None:
        self._requirement = requirement
        self.members: Bools = np.zeros((0, users), dtype=bool)
        #: Their `Requirement.merits`, as (3, set).
        self.merits = np.zeros((3, 0))

    def offer(self, batches: Iterable[Batch]) -> None:
        """Let the feasible sets of some batches compete with the leaders."""
        for batch in batches:
            merits = self._requirement.merits(
                rates=batch.user_rates,
                total_energies=batch.total_energies,
                least_rates=batch.user_rates,
                least_energies=batch.least_energies,
            )
            indices = batch.feasible(self._could_lead(merits))
            if len(indices):
                indices = indices[worst_to_best(merits[:, indices])[-_LEADERS:]]
                self._keep_best(batch.members(indices), merits[:, indices])

    def _could_lead(self, merits: Floats) -> Bools:
        """Flag the sets that match or beat the last leader. Only they need be found feasible."""
        is_full = len(self.members) == _LEADERS
        last_share, last_aim, _ = self.merits[:, -1] if is_full else np.zeros(3)
        shares, aims, _ = merits
        return (shares > last_share) | ((shares == last_share) & (aims >= last_aim))

    def _keep_best(self, members: Bools, merits: Floats) -> None:
        """Add some sets to the leaders, and keep the best, each only once."""
        members = np.vstack([self.members, members])
        merits = np.hstack([self.merits, merits])
        distinct = first_of_each(members)
        best_first = distinct[worst_to_best(merits[:, distinct])[::-1]]
        kept = best_first[:_LEADERS]
        self.members = members[kept]
        self.merits = merits[:, kept]


def _try_neighbours(space: SetSpace, leaders: _Leaders) -> None:
    """Improve the leaders by their neighbours, round after round."""
    tried: set[bytes] = set()
    for _ in range(_ROUNDS):
        untried = [row for row in leaders.members if row.tobytes() not in tried]
        tried.update(row.tobytes() for row in untried)
        leaders.offer(space.neighbours(row) for row in untried)


def _describe_shortfall(requirement: Requirement, result: Performance, exhaustive: bool) -> str:
    """Say that no set qualifies, and which bounds the closest one misses."""
    reached = (result.total_energy, result.energies.min(), result.rates.min())
    misses = []
    for parameter, value in zip(PARAMETERS, reached, strict=True):
        bound = getattr(requirement, parameter.name)
        if bound is not None and value < bound:
            misses.append(f"{value:.6g} {parameter.unit} where {parameter.name} is {bound:.6g}")
    opening = "No feasible set meets" if exhaustive else "The search found no set that meets"
    return f"{opening} the requirement. The closest gives {' and '.join(misses)}."
