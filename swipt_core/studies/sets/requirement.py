"""What a designer asks of a schedule, and how candidates are ranked against it."""

from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Floats
from ...common.parameters import Parameter
from ...methods.performance import OrderTable

_TOTAL = Parameter(
    "min_total_energy", "energy", "Least total energy", "", low=0, high=1e6, default=0, unit="W",
    help="Summed over the users.",
)  # fmt: skip
PARAMETERS = (
    _TOTAL,
    replace(
        _TOTAL, name="min_user_energy", key="user_energy", label="Least user energy",
        help="For the user who harvests least.",
    ),
    replace(
        _TOTAL, name="min_user_rate", key="user_rate", label="Least user rate", unit="bit/use",
        help="Alone, it picks the set that harvests most.",
    ),
)  # fmt: skip

#: A requirement copied from a result must be met by that result, whatever the rounding.
SLACK = 1e-12


@dataclass(frozen=True)
class Requirement:
    """Lower bounds, in watts and bit per channel use. None asks for nothing."""

    min_total_energy: float | None = None
    min_user_energy: float | None = None
    min_user_rate: float | None = None

    def __post_init__(self) -> None:
        for parameter in PARAMETERS:
            if (value := getattr(self, parameter.name)) is not None:
                object.__setattr__(self, parameter.name, parameter.check(value))

    @property
    def wants_energy(self) -> bool:
        """Given only a rate, the aim is the most energy. Otherwise it is the most rate."""
        no_energy = self.min_total_energy is None and self.min_user_energy is None
        return no_energy and self.min_user_rate is not None

    def merits(
        self, rates: Floats, total_energies: Floats, least_rates: Floats, least_energies: Floats
    ) -> Floats:
        """Three rows to be maximised in turn: the share met, the aim, and a tie-break.

        The share is that of the bound which is missed by most, and 1 if all are met.
        """
        share = np.ones_like(rates)
        bounds = self.min_total_energy, self.min_user_energy, self.min_user_rate
        for bound, values in zip(
            bounds, (total_energies, least_energies, least_rates), strict=True
        ):
            if bound:
                share = np.minimum(share, np.minimum(values, bound) / bound)
        share[share >= 1 - SLACK] = 1
        aims = (total_energies, rates) if self.wants_energy else (rates, total_energies)
        return np.array([share, *aims])

    def best_order(self, table: OrderTable) -> tuple[int, bool]:
        """The best j of an order-based scheduler, or the closest, and whether it qualifies."""
        rates, energies = table.rates, table.energies
        merits = self.merits(rates.sum(0), energies.sum(0), rates.min(0), energies.min(0))
        best = int(np.lexsort(merits[::-1])[-1])
        return best + 1, bool(merits[0, best] == 1)
