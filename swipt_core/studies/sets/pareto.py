"""The good sets: those that no other feasible set beats in both sum rate and total energy."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...common.arrays import Bools, Floats, positions
from ...common.text_tables import Tabular
from ...methods.analysis import Analysis
from ...methods.performance import OrderTable
from ...models.scenario import Scenario
from .batches import Batch, SetSpace
from .front import Front
from .requirement import SLACK
from .search import search, seeds

#: Up to this N, every set is tried. There are then a million, and each user doubles the time.
EXHAUSTIVE_UP_TO = 20


@dataclass(frozen=True, eq=False, repr=False)
class ParetoSets(Tabular):
    """Feasible, undominated sets by rising energy. Of sets that tie exactly, one is kept.

    Attributes
    ----------
    sets : tuple of tuples of int
        The orders in each set.
    members : ndarray of bool
        The same as a table (set, order − 1).
    sum_rates, total_energies : ndarray
        What each set gives, in bit per channel use and in watts.
    exhaustive : bool
        Whether every set was tried. If not, these are the best that a search found.

    Examples
    --------
    >>> from swipt_core import Rayleigh
    >>> pareto_sets(Scenario([1e-5, 2e-5, 3e-5], Rayleigh())).sets[-1]
    (1, 2)
    """

    members: Bools
    sum_rates: Floats
    total_energies: Floats
    exhaustive: bool

    @cached_property
    def sets(self) -> tuple[tuple[int, ...], ...]:
        return tuple(positions(row) for row in self.members)

    def _table(self) -> tuple[dict[str, Iterable[Any]], list[str]]:
        columns: dict[str, Iterable[Any]] = {
            "orders": self.sets,
            "sum rate (bit/use)": self.sum_rates,
            "total energy (W)": self.total_energies,
        }
        summary = "Every set was tried." if self.exhaustive else "These were found by a search."
        return columns, [summary]


def pareto_sets(scenario: Scenario) -> ParetoSets:
    """The sets S_a that are worth choosing. Exhaustive up to N = 20, and a search beyond.

    Parameters
    ----------
    scenario : Scenario
        The users, their channels, the link and the harvester.

    Returns
    -------
    ParetoSets
        The feasible sets that no other beats in both sum rate, in bit per channel use, and total
        energy, in watts.

    Examples
    --------
    >>> from swipt_core import Nakagami
    >>> good = pareto_sets(Scenario([n * 1e-5 for n in range(1, 8)], Nakagami(m=3)))
    >>> len(good.sets), good.sets[0], good.sets[-1], good.exhaustive
    (28, (6, 7), (1, 2), True)
    """
    return pareto_of(Analysis(scenario).nsnr)


def pareto_of(table: OrderTable, exhaustive: bool | None = None) -> ParetoSets:
    """Find the good sets from an N-SNR table. Unless told, it is ``exhaustive`` for a small N."""
    space = SetSpace(table)
    if table.orders_are_alike:
        # All sets tie. That of all orders needs no measurement, and makes users wait least.
        all_orders = np.ones((1, space.users), dtype=bool)
        batch = space.batch(all_orders)
        return ParetoSets(
            members=all_orders,
            sum_rates=batch.user_rates * space.users,
            total_energies=batch.total_energies,
            exhaustive=True,
        )
    if exhaustive is None:
        exhaustive = space.users <= EXHAUSTIVE_UP_TO
    front = _try_all(space) if exhaustive else search(space)
    return _as_pareto_sets(space, front, exhaustive)


def pareto_within(table: OrderTable, good: ParetoSets, min_user_energy: float) -> ParetoSets:
    """Find the good sets among those that give each user some energy, in watts. There may be none.

    ``good`` are the good sets without that bound.
    """
    space = SetSpace(table)
    batches = [space.batch(good.members)] if table.orders_are_alike else off_the_front(space, good)
    front = Front(space.users)
    for batch in batches:
        front.offer(batch, among=batch.least_energies >= min_user_energy * (1 - SLACK))
    front.merge_waiting()
    return _as_pareto_sets(space, front, good.exhaustive)


def off_the_front(space: SetSpace, good: ParetoSets | None) -> Iterator[Batch]:
    """Yield the sets to try under a bound on each user's energy, which ``good`` sets may miss."""
    if space.users <= EXHAUSTIVE_UP_TO:
        yield from space.everything()
        return
    yield space.batch(good.members if good else search(space).members)
    yield from seeds(space)
    yield space.batch(search(space, "least_energies").members)


def _as_pareto_sets(space: SetSpace, front: Front, exhaustive: bool) -> ParetoSets:
    return ParetoSets(
        members=front.members,
        sum_rates=front.user_rates * space.users,
        total_energies=front.energies,
        exhaustive=exhaustive,
    )


def _try_all(space: SetSpace) -> Front:
    """Return the front of all sets."""
    front = Front(space.users)
    for batch in space.everything():
        front.offer(batch)
    front.merge_waiting()
    return front
