"""The core's tables and solutions, through the cache and the workers."""

from collections.abc import Callable
from typing import Any

from swipt_core.analysis import METHODS, Analysis
from swipt_core.boundary import Boundary, optimal_boundary
from swipt_core.optimal.scoring import Solution
from swipt_core.scenario import Scenario
from swipt_core.schedulers import Optimal, solve

from .cache import digest
from .supply import Supply
from .tasks import LENGTHY, SLOW

#: Up to this many users, any table takes about a hundredth of a second at most.
LIGHT_USERS = 32
_PROMPT_SOLUTION_USERS, _QUICK_BOUNDARY_USERS = 12, 24


def is_light(scenario: Scenario, users: int = LIGHT_USERS) -> bool:
    """Breaks in the harvester's curve, and quantiles of mixed laws, each take their time."""
    weight = (2 if scenario.harvester.breaks_w else 1) * (4 if scenario.mixed else 1)
    return scenario.users * weight <= users


class SuppliedAnalysis(Analysis):
    def __init__(self, supply: Supply, scenario: Scenario, method: str) -> None:
        super().__init__(scenario, method)
        self._supply, self.key = supply, digest(scenario, method)

    def boundary(self, fairness: str | None) -> Boundary | None:
        """A fair one for many users takes long, and must not hold up other slow results."""
        key, arguments = (self.key, "boundary", fairness), (self.scenario, fairness)
        kind = LENGTHY if fairness and self.scenario.users > _QUICK_BOUNDARY_USERS else SLOW
        return self._supply.slow(key, False, optimal_boundary, *arguments, kind=kind)

    def solution(self, min_total_energy: float, fairness: str | None) -> Solution:
        """It is slow, except that a frame waits for a small one if only the energy has moved."""
        if self.method != "exact":
            return super().solution(min_total_energy, fairness)
        scheduler = Optimal(min_total_energy, fairness)
        small = self.scenario.users <= _PROMPT_SOLUTION_USERS
        prompt = small and self._supply.has((self.key, "boundary", fairness))
        fetch: Callable[..., Solution] = self._supply.needed if prompt else self._supply.deferred
        return fetch((self.key, scheduler), False, solve, self.scenario, scheduler)

    def table(self, name: str, urgent: bool) -> Any:
        """Unless it is ``urgent``, a heavy table is a slow result."""
        if name not in self._tables:
            # Only the SNR table grows faster than N².
            most = LIGHT_USERS if name == "snr" else 4 * LIGHT_USERS
            light = self.method == "exact" and is_light(self.scenario, most)
            fetch: Callable[..., Any] = self._supply.needed if urgent else self._supply.deferred
            build = METHODS[self.method][name]
            self._tables[name] = fetch((self.key, name), light, build, self.scenario)
        return self._tables[name]

    def _compute(self, name: str) -> Any:
        return self.table(name, urgent=True)
