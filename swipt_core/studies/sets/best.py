"""The best set under a requirement."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...common.arrays import Bools, positions
from ...common.text_tables import Tabular
from ...methods.analysis import Analysis
from ...methods.equal_throughput import outcomes
from ...methods.performance import OrderTable, Performance
from ...models.scenario import Scenario
from .batches import Batch, SetSpace
from .pareto import EXHAUSTIVE_UP_TO, ParetoSets, pareto_of
from .requirement import PARAMETERS, Requirement
from .search import search, seeds
from .selection import first_of_each

# How many of the best sets so far have their neighbours tried, in each of so many rounds.
_BEAM, _ROUNDS = 48, 40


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
    """``good`` is the table's front, if it is already known."""
    space = SetSpace(table)
    exhaustive = space.users <= EXHAUSTIVE_UP_TO or table.orders_are_alike
    leaders = _Leaders(space.users, requirement)
    if requirement.min_user_energy and exhaustive and not table.orders_are_alike:
        leaders.offer(space.everything())
    else:
        leaders.offer([space.batch((good or pareto_of(table)).members)])
    if requirement.min_user_energy and not exhaustive:
        # A bound on each user's energy can pick a set that is off the front of the sums.
        leaders.offer([*seeds(space), space.batch(search(space, "least_energies").members)])
    if not exhaustive:
        _climb(space, leaders)
    best = leaders.members[:1]
    result = outcomes(table, best).performance(0)
    satisfied = bool(leaders.merits[0, 0] == 1)
    message = (
        "It meets the requirement." if satisfied else _shortfall(requirement, result, exhaustive)
    )
    return Recommendation(positions(best[0]), result, satisfied, message, exhaustive)


class _Leaders:
    """The best few feasible sets so far, best first."""

    def __init__(self, users: int, requirement: Requirement) -> None:
        self._requirement = requirement
        self.members: Bools = np.zeros((0, users), dtype=bool)
        self.merits = np.zeros((3, 0))

    def offer(self, batches: Iterable[Batch]) -> None:
        for batch in batches:
            rates = batch.user_rates
            merits = self._requirement.merits(
                rates, batch.total_energies, rates, batch.least_energies
            )
            share, aim, _ = self.merits[:, -1] if len(self.members) == _BEAM else np.zeros(3)
            index = batch.feasible(
                (merits[0] > share) | ((merits[0] == share) & (merits[1] >= aim))
            )
            if len(index):
                index = index[np.lexsort(merits[::-1, index])[-_BEAM:]]
                self._keep_best(batch.members(index), merits[:, index])

    def _keep_best(self, members: Bools, merits: np.ndarray) -> None:
        members, merits = np.vstack([self.members, members]), np.hstack([self.merits, merits])
        once = first_of_each(members)
        best = once[np.lexsort(merits[::-1, once])[::-1][:_BEAM]]
        self.members, self.merits = members[best], merits[:, best]


def _climb(space: SetSpace, leaders: _Leaders) -> None:
    tried: set[bytes] = set()
    for _ in range(_ROUNDS):
        fresh = [row for row in leaders.members if row.tobytes() not in tried]
        tried.update(row.tobytes() for row in fresh)
        leaders.offer(map(space.neighbours, fresh))


def _shortfall(requirement: Requirement, result: Performance, exhaustive: bool) -> str:
    reached = result.total_energy, result.energies.min(), result.rates.min()
    misses = [
        f"{value:.6g} {parameter.unit} where {parameter.name} is {bound:.6g}"
        for parameter, value in zip(PARAMETERS, reached, strict=True)
        if value < (bound := getattr(requirement, parameter.name) or 0)
    ]
    opening = "No feasible set meets" if exhaustive else "The search found no set that meets"
    return f"{opening} the requirement. The closest gives {' and '.join(misses)}."
