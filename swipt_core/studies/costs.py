"""What a set of orders gives up against the best schedulers, and why."""

from dataclasses import dataclass

from ..methods.performance import Performance
from .boundary import Boundary


@dataclass(frozen=True)
class Costs:
    """Sum rates at one energy. The costs are shares of ``free``, so they add up to the whole."""

    #: N times the least rate of the set, and of the best scheduler with equal throughput.
    own: float
    fair: float
    #: The sum rate of the best scheduler of all.
    free: float

    @property
    def fairness(self) -> float:
        return (self.free - self.fair) / self.free

    @property
    def by_order(self) -> float:
        return (self.fair - self.own) / self.free


def split_cost(result: Performance, fair: Boundary, free: Boundary) -> Costs:
    """Split the cost of ``result`` at its energy, given the equal-throughput and free boundaries.

    Each class of schedulers holds the one before, so a boundary's small error is no reason for a
    cost to be negative.
    """
    own = len(result.rates) * float(result.rates.min())
    most = max(free.rate_at(result.total_energy), own)
    return Costs(own, min(max(fair.rate_at(result.total_energy), own), most), most)
