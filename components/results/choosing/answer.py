"""The sets to choose from, the visitor's own and the recommended one, whatever their source."""

from dataclasses import astuple, dataclass
from typing import NamedTuple

import numpy as np

from swipt_core.common.arrays import Bools, Floats, positions
from swipt_core.site.outcomes import Finding
from swipt_core.site.trial import Interval
from swipt_core.studies.sets.cloud import Cloud
from swipt_core.studies.sets.pareto import ParetoSets
from swipt_core.studies.sets.requirement import PARAMETERS, SLACK, Requirement

#: A wait in slots, and whether it is exact.
Wait = tuple[float, bool]

#: One set beats another only by more than this share, which is only rounding.
ROUNDING = 1e-9


class Rating(NamedTuple):
    """What one set achieves. By the model, an interval has no width."""

    orders: tuple[int, ...]
    #: On a log, N times the least user's rate, since that is what a set is chosen by.
    sum_rate: float
    total_energy: Interval
    least_energy: Interval
    least_rate: Interval
    #: None while it is being computed.
    wait: Wait | None

    def tightest(self, requirement: Requirement) -> Finding | None:
        """Return the finding on the bound that it misses by most, or else meets by least."""
        reached = (self.total_energy, self.least_energy, self.least_rate)
        by_share_met = {}
        for parameter, bound, interval in zip(
            PARAMETERS, astuple(requirement), reached, strict=True
        ):
            if bound:
                by_share_met[interval.low / bound] = Finding(
                    parameter=parameter, bound=bound, predicted=interval.value, interval=interval
                )
        return by_share_met[min(by_share_met)] if by_share_met else None

    def meets(self, requirement: Requirement) -> bool:
        finding = self.tightest(requirement)
        return finding is None or finding.verdict == "met"


@dataclass(frozen=True, eq=False)
class Answer:
    """All that Choose shows of the sets. What is still being computed is None.

    On a log, a cloud's energies are the lower ends of their intervals, which is what a set is sure
    to harvest.
    """

    #: Feasible sets that span what can be had, and do not depend on the requirement.
    reach: Cloud
    #: The good sets, by rising energy.
    good: Cloud | None = None
    #: The rows of the order map: the good sets among those that keep the bounds on each user.
    rows: Cloud | None = None
    yours: Rating | None = None
    #: The best set for the requirement, or else the closest. Without a requirement there is none.
    recommended: Rating | None = None
    #: The orders of a set that is better than the visitor's in both rate and energy, if any is.
    better: tuple[int, ...] = ()
    #: Whether every feasible set was tried.
    exhaustive: bool = True
    #: For a log: the wait of each of the rows, and the upper end of the highest interval.
    waits: Floats | None = None
    highest_energy: float = 0

    @property
    def is_from_log(self) -> bool:
        return self.waits is not None


def is_set(requirement: Requirement) -> bool:
    return requirement != Requirement()


def reaches(values: Floats, bound: float | None) -> Bools:
    """Flag the values that meet a bound, as all do if there is none."""
    return np.asarray(values >= (bound or 0) * (1 - SLACK))


def better_in_both(front: Cloud | ParetoSets, rating: Rating) -> tuple[int, ...]:
    """Return the fastest set of a front that has more rate and more energy, or else no orders."""
    is_faster = front.sum_rates > rating.sum_rate * (1 + ROUNDING)
    harvests_more = front.total_energies > rating.total_energy.low * (1 + ROUNDING)
    better = front.members[is_faster & harvests_more]
    return positions(better[0]) if len(better) else ()
