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
# Only the SNR table grows faster than N², so the others are light for this many times the users.
_LIGHTER_THAN_SNR = 4
# Breaks in the harvester's curve, and quantiles of mixed laws, each take their time. With them, a
# user counts as so many. These are rough judgements.
_COST_OF_BREAKS = 2
_COST_OF_MIXED_LAWS = 4
# Up to this many users, an optimal scheduler is solved quickly enough for the page to wait for it.
_PROMPT_SOLUTION_USERS = 12
# Beyond this many, a fair boundary takes long enough to hold up the other slow results.
_QUICK_BOUNDARY_USERS = 24


def is_light(scenario: Scenario, most_users: int = LIGHT_USERS) -> bool:
    """Say whether a scenario takes no more work than a plain one with ``most_users`` does."""
    cost = scenario.users
    if scenario.harvester.breaks_w:
        cost *= _COST_OF_BREAKS
    if scenario.mixed:
        cost *= _COST_OF_MIXED_LAWS
    return cost <= most_users


class CachedAnalysis(Analysis):
    """An `Analysis` that gets its tables and solutions from the cache or from a worker.

    It waits for what it needs. Its tasks let a caller see first whether that is there.
    """

    def __init__(self, scenario: Scenario, method: str) -> None:
        super().__init__(scenario, method)
        self.key = digest(scenario, method)

    def table_task(self, name: str, pool: Pool) -> Task[Any]:
        """Return the task for one of the method's tables, to run in ``pool`` unless it is light."""
        most_users = LIGHT_USERS if name == "snr" else _LIGHTER_THAN_SNR * LIGHT_USERS
        light = self.method == "exact" and is_light(self.scenario, most_users)
        return Task(
            key=digest(self.key, name),
            pool=None if light else pool,
            function=METHODS[self.method][name],
            arguments=(self.scenario,),
        )

    def boundary_task(self, fairness: str | None) -> Task[Boundary]:
        """Return the task for a boundary.

        A fair one for many users has a pool of its own, so that it holds up no other slow result.
        """
        is_lengthy = bool(fairness) and self.scenario.users > _QUICK_BOUNDARY_USERS
        return Task(
            key=digest(self.key, "boundary", fairness),
            pool=LENGTHY if is_lengthy else SLOW,
            function=optimal_boundary,
            arguments=(self.scenario, fairness),
        )

    def solution_task(self, energy: float, fairness: str | None) -> Task[Solution]:
        """Return the task for the optimal scheduler that harvests a total of ``energy`` watts.

        It is slow, except that the page waits for a small one if only the energy has moved. The
        sign of that is a boundary in the cache.
        """
        is_small = self.scenario.users <= _PROMPT_SOLUTION_USERS
        is_prompt = is_small and CACHE.get(self.boundary_task(fairness).key) is not None
        return Task(
            key=digest(self.key, energy, fairness),
            pool=PROMPT if is_prompt else SLOW,
            function=best_rule,
            arguments=(self.scenario, energy, fairness),
        )

    def solution(self, min_total_energy: float, fairness: str | None) -> Solution:
        if self.method != "exact":
            return super().solution(min_total_energy, fairness)  # which raises `ClosedFormError`
        return workers.result(self.solution_task(min_total_energy, fairness))

    def _compute(self, name: str) -> Any:
        return workers.result(self.table_task(name, PROMPT))
