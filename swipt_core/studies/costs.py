"""What a set of orders gives up against the best schedulers, and why."""

from dataclasses import dataclass

from ..methods.performance import Performance
from .boundary import Boundary


@dataclass(frozen=True)
class Costs:
    """Sum rates at one energy. The costs are shares of ``free``, so they add up to the whole."""

    #: N times the least rate of the set.
    of_set: float
    #: The same for the best scheduler with equal throughput.
    fair: float
    #: The sum rate of the best scheduler of all.
    free: float

    @property
    def fairness(self) -> float:
        """What it costs to give all users the same rate."""
        return (self.free - self.fair) / self.free

    @property
    def by_order(self) -> float:
        """What it costs on top of that to choose users by their order."""
        return (self.fair - self.of_set) / self.free


def split_cost(result: Performance, fair: Boundary, free: Boundary) -> Costs:
    """Split the cost of ``result`` at its energy, given the equal-throughput and free boundaries.

    Each class of schedulers holds the one before, so a boundary's small error is no reason for a
    cost to be negative.
    """
    energy = result.total_energy
    set_rate = len(result.rates) * float(result.rates.min())
    free_rate = max(free.rate_at(energy), set_rate)
    fair_rate = min(max(fair.rate_at(energy), set_rate), free_rate)
    return Costs(of_set=set_rate, fair=fair_rate, free=free_rate)
