"""What a designer asks of a schedule, and how candidates are ranked against it."""

from dataclasses import dataclass, replace

import numpy as np

from ...common.arrays import Floats, Ints
from ...common.parameters import Parameter
from ...methods.performance import OrderTable

_TOTAL_ENERGY = Parameter(
    name="min_total_energy",
    key="energy",
    label="Least total energy",
    symbol="",
    low=0,
    high=1e6,
    default=0,
    help="Summed over the users.",
    unit="W",
)
_USER_ENERGY = replace(
    _TOTAL_ENERGY,
    name="min_user_energy",
    key="user_energy",
    label="Least user energy",
    help="For the user who harvests least.",
)
_USER_RATE = replace(
    _TOTAL_ENERGY,
    name="min_user_rate",
    key="user_rate",
    label="Least user rate",
    help="Alone, it picks the set that harvests most.",
    unit="bit/use",
)
#: The bounds of a `Requirement`, in the order of its fields.
PARAMETERS = (_TOTAL_ENERGY, _USER_ENERGY, _USER_RATE)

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
            value = getattr(self, parameter.name)
            if value is not None:
                object.__setattr__(self, parameter.name, parameter.check(value))

    @property
    def wants_energy(self) -> bool:
        """Whether only a rate is given. The aim is then the most energy, and else the most rate."""
        no_energy = self.min_total_energy is None and self.min_user_energy is None
        return no_energy and self.min_user_rate is not None

    def merits(
        self, rates: Floats, total_energies: Floats, least_rates: Floats, least_energies: Floats
    ) -> Floats:
        """Return three rows that rank candidates, to be maximised in turn, as (3, candidate).

        The first is the share that is met of the bound which is missed by most, and 1 if all are
        met. The second is the aim, and the third breaks ties.
        """
        bounded_values = (
            (self.min_total_energy, total_energies),
            (self.min_user_energy, least_energies),
            (self.min_user_rate, least_rates),
        )
        share_met = np.ones_like(rates)
        for bound, values in bounded_values:
            if bound:
                share_met = np.minimum(share_met, np.minimum(values, bound) / bound)
        share_met[share_met >= 1 - SLACK] = 1
        if self.wants_energy:
            return np.array([share_met, total_energies, rates])
        return np.array([share_met, rates, total_energies])

    def best_order(self, table: OrderTable) -> tuple[int, bool]:
        """Return an order-based scheduler's best j, or the closest, and whether it qualifies."""
        merits = self.merits(
            rates=table.rates.sum(axis=0),
            total_energies=table.energies.sum(axis=0),
            least_rates=table.rates.min(axis=0),
            least_energies=table.energies.min(axis=0),
        )
        best = int(worst_to_best(merits)[-1])
        return best + 1, bool(merits[0, best] == 1)


def worst_to_best(merits: Floats) -> Ints:
    """Return the indices that sort candidates by their `Requirement.merits`, the best last."""
    return np.lexsort(merits[::-1])  # its last key counts first
