"""The core's tables and solutions, through the cache and the workers."""

from typing import Any

from swipt_core.methods.analysis import METHODS, Analysis
from swipt_core.methods.optimal.scoring import Solution
from swipt_core.methods.optimal.solver import best_rule
from swipt_core.models.scenario import Scenario
from swipt_core.studies.boundary import Boundary, optimal_boundary

from . import workers
from .cache import CACHE, digest
from .tasks import LENGTHY, PROMPT, SLOW, Pool, Task

#: Up to this many users, any table takes about a hundredth of a second at most.
LIGHT_USERS = 32
_PROMPT_SOLUTION_USERS, _QUICK_BOUNDARY_USERS = 12, 24


def is_light(scenario: Scenario, users: int = LIGHT_USERS) -> bool:
    """Breaks in the harvester's curve, and quantiles of mixed laws, each take their time."""
    weight = (2 if scenario.harvester.breaks_w else 1) * (4 if scenario.mixed else 1)
    return scenario.users * weight <= users


class CachedAnalysis(Analysis):
    """It waits for what it needs. Its tasks let a caller see first whether that is there."""

    def __init__(self, scenario: Scenario, method: str) -> None:
        super().__init__(scenario, method)
        self.key = digest(scenario, method)

    def table_task(self, name: str, pool: Pool) -> Task[Any]:
        most = LIGHT_USERS if name == "snr" else 4 * LIGHT_USERS  # only it grows faster than N²
        light = self.method == "exact" and is_light(self.scenario, most)
        build = METHODS[self.method][name]
        return Task(digest(self.key, name), None if light else pool, build, (self.scenario,))

    def boundary_task(self, fairness: str | None) -> Task[Boundary]:
        """A fair one for many users takes long, and must not hold up other slow results."""
        pool = LENGTHY if fairness and self.scenario.users > _QUICK_BOUNDARY_USERS else SLOW
        key = digest(self.key, "boundary", fairness)
        return Task(key, pool, optimal_boundary, (self.scenario, fairness))

    def solution_task(self, energy: float, fairness: str | None) -> Task[Solution]:
        """It is slow, except that the page waits for a small one if only the energy has moved."""
        small = self.scenario.users <= _PROMPT_SOLUTION_USERS
        prompt = small and CACHE.get(self.boundary_task(fairness).key) is not None
        pool = PROMPT if prompt else SLOW
        return Task(
            digest(self.key, energy, fairness), pool, best_rule, (self.scenario, energy, fairness)
        )

    def solution(self, min_total_energy: float, fairness: str | None) -> Solution:
        if self.method != "exact":
            return super().solution(min_total_energy, fairness)
        return workers.result(self.solution_task(min_total_energy, fairness))

    def _compute(self, name: str) -> Any:
        return workers.result(self.table_task(name, PROMPT))
