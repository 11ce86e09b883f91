"""Sets as points of the rate-energy plane, in numbers that a plot can hold."""

from dataclasses import dataclass, fields

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...methods.equal_throughput import outcomes
from ...methods.performance import OrderTable
from .pareto import ParetoSets, pareto_of
from .selection import fingerprints

_MOST_GOOD_SETS = 400


@dataclass(frozen=True, eq=False)
class Cloud:
    """What the scheduler reaches with each of some sets."""

    members: Bools
    feasible: Bools
    sum_rates: Floats
    total_energies: Floats
    least_energies: Floats
    top_rates: Floats

    @classmethod
    def of(cls, table: OrderTable, members: Bools) -> "Cloud":
        sets = outcomes(table, members)
        sums = sets.rates.sum(axis=1), sets.energies.sum(axis=1)
        return cls(members, sets.feasible, *sums, sets.energies.min(axis=1), sets.rates.max(axis=1))

    def __len__(self) -> int:
        return len(self.members)

    def __getitem__(self, index: Bools | Ints | slice) -> "Cloud":
        return Cloud(*(getattr(self, field.name)[index] for field in fields(self)))

    def among(self, members: Bools) -> Bools:
        """Which of these sets are also rows of ``members``."""
        known = set(fingerprints(members).tolist())
        return np.array([mark in known for mark in fingerprints(self.members).tolist()], dtype=bool)


@dataclass(frozen=True, eq=False)
class GoodSets:
    """The Pareto front, and as much of it as a plot can hold."""

    front: ParetoSets
    shown: Cloud

    @classmethod
    def of(cls, table: OrderTable) -> "GoodSets":
        front = pareto_of(table)
        return cls(front, Cloud.of(table, thinned(front, _MOST_GOOD_SETS)))


def thinned(good: ParetoSets, most: int) -> Bools:
    """At most ``most`` sets, evenly spaced along the front and with both its ends."""
    if len(good.members) <= most:
        return good.members
    steps = (np.diff(values) / np.ptp(values) for values in (good.sum_rates, good.total_energies))
    length = np.append(0, np.hypot(*steps).cumsum())
    return good.members[np.unique(length.searchsorted(np.linspace(0, length[-1], most)))]
