"""What an analysis yields: one scheduler's averages, and the tables that they are read from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..common.arrays import Floats
from ..common.text_tables import Tabular

# A user's rates at different orders are alike if they differ by no more than this share, which
# allows for the rounding of the sums behind them.
_ALIKE_WITHIN = 1e-11


@dataclass(frozen=True, eq=False, repr=False)
class Performance(Tabular):
    """Long-run averages, one per user.

    It prints as a table, in a terminal and in a notebook.

    Attributes
    ----------
    rates : ndarray
        Each user's mean rate, in bit per channel use.
    energies : ndarray
        What each user harvests, in watts: energy per slot, with the slot as the unit of time.
    access : ndarray
        The share of the slots in which each user decodes.
    sum_rate, total_energy : float
        The sums over the users, in bit per channel use and in watts.
    fairness, energy_fairness : float
        Jain's index of the rates and of the energies: 1 if all are equal, and 1/N if one user has
        everything.
    names : sequence of str
        The scenario's names, if it has any.

    Examples
    --------
    >>> from swipt_core import Rayleigh, RoundRobin, Scenario, evaluate
    >>> evaluate(Scenario([1e-5, 2e-5], Rayleigh(), names=["Door", "Desk"]), RoundRobin())
    user  rate (bit/use)  energy (W)  access
    Door          12.207     2.5e-06     0.5
    Desk          12.707       5e-06     0.5
    <BLANKLINE>
    Sum rate 24.9139 bit/use, total energy 7.5e-06 W, fairness 0.9996.
    """

    rates: Floats
    energies: Floats
    access: Floats
    names: Sequence[str] = field(default=(), kw_only=True)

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

    def _table(self) -> tuple[dict[str, Iterable[Any]], list[str]]:
        columns: dict[str, Iterable[Any]] = {
            "user": self.names or range(1, len(self.rates) + 1),
            "rate (bit/use)": self.rates,
            "energy (W)": self.energies,
            "access": self.access,
        }
        sums = f"Sum rate {self.sum_rate:.6g} bit/use, total energy {self.total_energy:.6g} W"
        return columns, [f"{sums}, fairness {self.fairness:.4f}."]


def _jain(values: Floats) -> float:
    """Return Jain's index, (Σx)²/(N·Σx²), which is taken as 1 if all values are 0."""
    largest = np.abs(values).max()
    if largest == 0:
        return 1.0
    scaled = values / largest  # so that the squares of tiny energies do not underflow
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

    @property
    def orders_are_alike(self) -> bool:
        """Whether the order makes no difference to any rate, as with ρ = 0.

        Every feasible set then gives the same, but for rounding.
        """
        spreads = np.ptp(self.rates, axis=1)
        return bool((spreads <= _ALIKE_WITHIN * self.rates.max(axis=1)).all())

    def at(self, order: int) -> Performance:
        """Return the result of always serving the user with this order, counted from 1."""
        return Performance(
            rates=self.rates[:, order - 1].copy(),
            energies=self.energies[:, order - 1].copy(),
            access=self.access[:, order - 1].copy(),
        )


@dataclass(frozen=True, eq=False)
class FullTime:
    """Each user's mean rate if it always decoded (Table II), and its harvest if it never did."""

    rates: Floats
    energies: Floats
