"""What an analysis yields."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats


@dataclass(frozen=True, eq=False)
class Performance:
    """Long-run averages, one per user.

    ``rates`` are in bit per channel use, ``energies`` in watts (energy per unit slot), and
    ``access`` is the share of slots in which a user decodes.
    """

    rates: Floats
    energies: Floats
    access: Floats

    @property
    def sum_rate(self) -> float:
        return float(self.rates.sum())

    @property
    def total_energy(self) -> float:
        return float(self.energies.sum())

    @property
    def fairness(self) -> float:
        """Jain's index of the rates: 1 if they are equal, 1/N if one user has everything."""
        return _jain(self.rates)

    @property
    def energy_fairness(self) -> float:
        """Jain's index of the harvested energies."""
        return _jain(self.energies)


def _jain(values: Floats) -> float:
    largest = np.abs(values).max()
    if largest == 0:
        return 1.0
    scaled = values / largest
    return min(1.0, float(scaled.mean() ** 2 / (scaled**2).mean()))


@dataclass(frozen=True, eq=False)
class OrderTable:
    """Every order and user of an order-based scheduler. Arrays are (user, order − 1)."""

    rates: Floats
    energies: Floats
    access: Floats
    #: The energy that a user gives up by decoding. With `energies` it adds up to `full_harvest`.
    forgone: Floats

    @property
    def full_harvest(self) -> Floats:
        """What each user would harvest if it never decoded."""
        return self.energies[:, 0] + self.forgone[:, 0]

    def at(self, order: int) -> Performance:
        columns = (table[:, order - 1].copy() for table in (self.rates, self.energies, self.access))
        return Performance(*columns)


@dataclass(frozen=True, eq=False)
class FullTime:
    """Each user's mean rate if it always decoded (Table II), and its harvest if it never did."""

    rates: Floats
    energies: Floats
