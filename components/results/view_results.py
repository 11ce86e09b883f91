"""The core's results for one view state."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from swipt_core.common.errors import ClosedFormError, ConvergenceError, UnreachableEnergyError
from swipt_core.methods.equal_throughput import Feasibility
from swipt_core.methods.optimal.scoring import Solution
from swipt_core.methods.performance import OrderTable, Performance
from swipt_core.scheduling.rules import Rule
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.optimal import Optimal
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.simulation.run import Run
from swipt_core.simulation.slot import Slot, slot_of
from swipt_core.simulation.worst_wait import worst_wait
from swipt_core.studies.boundary import Boundary
from swipt_core.studies.paper_figures import PaperFigure, paper_figures
from swipt_core.studies.sets.best import Recommendation, recommend
from swipt_core.studies.sets.cloud import Cloud, GoodSets
from swipt_core.studies.sets.nearby import feasible_nearby
from swipt_core.studies.sets.selection import ALL_SETS_UP_TO, representative_sets
from swipt_core.studies.sweeps.against_users import ByUsers, by_users, sweep_counts

from ..state.view_state import ViewState
from . import workers
from .analysis import LIGHT_USERS, CachedAnalysis, is_light
from .cache import digest
from .tasks import PROMPT, SLOW, Task, WorkFailed

T = TypeVar("T")

_LIGHT_SLOTS = 1000


class Results:
    """Results by the chosen method. Where it has none, the exact ones stand in, with a note.

    A method whose result may be None does not wait: a slow result is None until it is ready, and
    its task is noted in `missing`. All others wait for whatever they need.
    """

    def __init__(self, state: ViewState) -> None:
        self.state, self.exact_only = state, "method" in state.unused_sections
        self.exact = self._chosen = CachedAnalysis(state.scenario, "exact")
        if state.method != "exact" and not self.exact_only:
            self._chosen = CachedAnalysis(state.scenario, state.method)
        self._performances: dict[Scheduler, tuple[Performance, CachedAnalysis]] = {}
        #: Why the closed form was not used, for each scheduler that it was not used for.
        self.fallbacks: dict[str, str] = {}
        #: For a scheduler whose energy is out of reach, the one at the most that can be had.
        self.stand_ins: dict[Scheduler, Optimal] = {}
        #: The slow results that were asked for and are not there yet, by key.
        self.missing: dict[str, Task[Any]] = {}
        #: Why others will not come.
        self.failures: list[str] = []

    @cached_property
    def held(self) -> list["Results"]:
        held = list(map(Results, self.state.held_states))
        for other in held:
            other.missing, other.failures = self.missing, self.failures
        return held

    def slow(self, task: Task[T]) -> T | None:
        """The result if it is ready, or soon will be."""
        try:
            value = workers.result(task) if task.pool is PROMPT else workers.if_ready(task)
        except (WorkFailed, ConvergenceError) as failure:
            self.failures.append(str(failure))
            return None
        if value is None:
            self.missing[task.key] = task
        return value

    def performance(self, scheduler: Scheduler) -> Performance:
        return self._evaluated(scheduler)[0]

    def if_ready(self, scheduler: Scheduler) -> Performance | None:
        """Only an optimal scheduler's performance is slow."""
        if scheduler.needs_solving and not self._is_solved(scheduler):
            return None
        return self.performance(scheduler)

    def method(self, scheduler: Scheduler) -> str:
        """The method that `performance` uses for this scheduler."""
        return self._evaluated(scheduler)[1].method

    def reachable(self, scheduler: Scheduler) -> Scheduler:
        """The scheduler that `performance` is really about."""
        self.performance(scheduler)
        return self.stand_ins.get(scheduler, scheduler)

    def solution(self) -> Solution | None:
        """The rule of the present choice, if that is an optimal one."""
        result = self.performance(self.state.scheduler)
        return result if isinstance(result, Solution) else None

    def table(self, key: str) -> OrderTable:
        """The table of the scheduler ``snr`` or ``nsnr``."""
        return self._either(key, lambda analysis: getattr(analysis, key))[0]

    def slow_table(self, key: str) -> OrderTable | None:
        return self._either(key, lambda analysis: self.slow(analysis.table_task(key, SLOW)))[0]

    def rule(self, scheduler: Scheduler) -> Rule:
        reachable = self.reachable(scheduler) if scheduler.needs_solving else scheduler
        return reachable.rule(self.exact)

    def feasibility(self, scheduler: OrderET) -> Feasibility:
        return self._either(scheduler.key, scheduler.feasibility)[0]

    def infeasibility(self, scheduler: Scheduler) -> Feasibility | None:
        """The verdict, if the scheduler is meant to give equal throughput and does not."""
        verdict = self._either(scheduler.key, scheduler.feasibility)[0]
        return verdict if verdict and not verdict.feasible else None

    def feasible_nearby(self, scheduler: Scheduler) -> OrderET:
        found = self._either(scheduler.key, lambda a: feasible_nearby(a.nsnr, scheduler.order_set))
        return OrderET(found[0])

    @cached_property
    def sets(self) -> tuple[Cloud, GoodSets | None]:
        """All sets, or a selection if they are many, and the good ones."""
        cloud, analysis = self._either(OrderET.key, self._cloud)
        key, pool = digest(analysis.key, "good"), None if self._few_users else SLOW
        return cloud, self.slow(Task(key, pool, GoodSets.of, (analysis.nsnr,)))

    def recommendation(self, good: GoodSets | None) -> Recommendation | None:
        if good is None:
            return None
        requirement = self.state.requirement
        light = self._few_users or (good.front.exhaustive and not requirement.min_user_energy)
        key = digest(self.exact.key, requirement)
        arguments = self.exact.nsnr, requirement, good.front
        return self.slow(Task(key, None if light else SLOW, recommend, arguments))

    def boundary(self, fairness: str | None) -> Boundary | None:
        return self.slow(self.exact.boundary_task(fairness))

    def wait(self, scheduler: Scheduler) -> tuple[float, bool] | None:
        """The longest 99th-percentile wait of any user, and whether it is exact."""
        light = not scheduler.equalises(self.state.n) and not scheduler.needs_solving
        arguments = self.state.scenario, self.rule(scheduler), self.performance(scheduler)
        key = digest(self._chosen.key, scheduler, "wait")
        return self.slow(Task(key, None if light else SLOW, worst_wait, arguments))

    def by_users(self) -> ByUsers | None:
        scenarios = tuple(map(self.state.scenario_among, sweep_counts(self.state.n)))
        light = is_light(scenarios[-1]) and not self.state.scenario.harvester.breaks_w
        key = digest(scenarios, "by users")
        return self.slow(Task(key, None if light else SLOW, by_users, (scenarios,)))

    def slot(self) -> Slot:
        state = self.state
        settings = state.scenario, state.scheduler, state.seed, state.beta
        few = state.slot * max(state.n / LIGHT_USERS, 1) <= _LIGHT_SLOTS
        light = few and (not state.scenario.mixed or is_light(state.scenario))
        run = Run(state.scenario, self.rule(state.scheduler), state.seed, state.beta, False)
        key = digest(settings, state.slot)
        return workers.result(Task(key, None if light else PROMPT, slot_of, (run, state.slot)))

    def paper_figures(self, noise_dbm: float) -> list[PaperFigure]:
        return workers.result(
            Task(digest(noise_dbm, "paper figures"), None, paper_figures, (noise_dbm,))
        )

    def deviation(self) -> float:
        """The largest relative error among the per-user values of the present choice.

        Values below a millionth of their sum are measured against that millionth.
        """
        shown = self.performance(self.state.scheduler)
        exact = self.state.scheduler.performance(self.exact)
        pairs = ((shown.rates, exact.rates), (shown.energies, exact.energies))
        return max(
            float((np.abs(value - true) / np.maximum(true, 1e-6 * true.sum() or 1)).max())
            for value, true in pairs
        )

    @property
    def _few_users(self) -> bool:
        return self.state.n <= ALL_SETS_UP_TO

    def _evaluated(self, scheduler: Scheduler) -> tuple[Performance, CachedAnalysis]:
        if scheduler not in self._performances:
            try:
                found = self._either(scheduler.key, scheduler.performance)
            except UnreachableEnergyError as error:
                nearest = Optimal(error.most, scheduler.kept_fairness)
                found, self.stand_ins[scheduler] = self._evaluated(nearest), nearest
            self._performances[scheduler] = found
        return self._performances[scheduler]

    def _is_solved(self, scheduler: Scheduler) -> bool:
        task = self.exact.solution_task(scheduler.energy_target or 0.0, scheduler.kept_fairness)
        try:
            return self.slow(task) is not None
        except UnreachableEnergyError as error:
            return self._is_solved(Optimal(error.most, scheduler.kept_fairness))

    def _cloud(self, analysis: CachedAnalysis) -> Cloud:
        return workers.result(Task(digest(analysis.key, "cloud"), None, _cloud, (analysis.nsnr,)))

    def _either(
        self, part: str, compute: Callable[[CachedAnalysis], T]
    ) -> tuple[T, CachedAnalysis]:
        try:
            return compute(self._chosen), self._chosen
        except ClosedFormError as error:
            self.fallbacks[part] = error.reason
            return compute(self.exact), self.exact


def _cloud(table: OrderTable) -> Cloud:
    return Cloud.of(table, representative_sets(len(table.rates)))
