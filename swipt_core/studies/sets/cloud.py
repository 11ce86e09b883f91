"""Sets as points of the rate-energy plane, in numbers that a plot can hold."""

from dataclasses import dataclass, fields

import numpy as np

from ...common.arrays import Bools, Floats, Ints
from ...methods.equal_throughput import outcomes
from ...methods.performance import OrderTable
from .pareto import ParetoSets, pareto_of
from .selection import fingerprints

# A longer front is thinned to this many sets. More would slow the plot and crowd its markers.
_MOST_GOOD_SETS = 400


@dataclass(frozen=True, eq=False)
class Cloud:
    """What the scheduler reaches with each of some sets, in bit per channel use and watts."""

    members: Bools
    feasible: Bools
    sum_rates: Floats
    total_energies: Floats
    #: The harvest of the user who harvests least.
    least_energies: Floats
    #: The rate of the user who gets most.
    top_rates: Floats

    @classmethod
    def of(cls, table: OrderTable, members: Bools) -> "Cloud":
        """Evaluate the sets that are the rows of ``members``, from an N-SNR table."""
        sets = outcomes(table, members)
        return cls(
            members=members,
            feasible=sets.feasible,
            sum_rates=sets.rates.sum(axis=1),
            total_energies=sets.energies.sum(axis=1),
            least_energies=sets.energies.min(axis=1),
            top_rates=sets.rates.max(axis=1),
        )

    def __len__(self) -> int:
        return len(self.members)

    def __getitem__(self, index: Bools | Ints | slice) -> "Cloud":
        return Cloud(**{field.name: getattr(self, field.name)[index] for field in fields(self)})

    def among(self, members: Bools) -> Bools:
        """Flag those of these sets that are also rows of ``members``."""
        known = set(fingerprints(members).tolist())
        return np.array([mark in known for mark in fingerprints(self.members).tolist()], dtype=bool)


@dataclass(frozen=True, eq=False)
class GoodSets:
    """The Pareto front, and as much of it as a plot can hold."""

    front: ParetoSets
    shown: Cloud

    @classmethod
    def of(cls, table: OrderTable) -> "GoodSets":
        """Find the good sets, from an N-SNR table."""
        front = pareto_of(table)
        return cls(front=front, shown=Cloud.of(table, thinned(front, _MOST_GOOD_SETS)))


def thinned(good: ParetoSets, most: int) -> Bools:
    """Return at most ``most`` sets, evenly spaced along the front and with both its ends."""
    if len(good.members) <= most:
        return good.members
    # Distances are as a plot shows them, with each axis scaled to the front's extent.
    rate_steps = np.diff(good.sum_rates) / np.ptp(good.sum_rates)
    energy_steps = np.diff(good.total_energies) / np.ptp(good.total_energies)
    distances = np.append(0, np.hypot(rate_steps, energy_steps).cumsum())
    targets = np.linspace(0, distances[-1], most)
    return good.members[np.unique(distances.searchsorted(targets))]
