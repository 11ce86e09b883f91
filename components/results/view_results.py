"""The core's results for one view state."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from swipt_core.common.arrays import Bools, Floats, positions
from swipt_core.common.errors import ClosedFormError, ConvergenceError, UnreachableEnergyError
from swipt_core.methods.analysis import Analysis
from swipt_core.methods.equal_throughput import Feasibility
from swipt_core.methods.optimal.scoring import Solution
from swipt_core.methods.performance import OrderTable, Performance
from swipt_core.models.scenario import Scenario
from swipt_core.scheduling.rules import Rule
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.optimal import Optimal
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.simulation.run import Run
from swipt_core.simulation.slot import Slot, slot_of
from swipt_core.simulation.worst_wait import worst_wait, worst_waits
from swipt_core.site import sensitivity
from swipt_core.studies.boundary import Boundary
from swipt_core.studies.paper_figures import PaperFigure, paper_figures
from swipt_core.studies.sets.best import Recommendation, recommend
from swipt_core.studies.sets.cloud import Cloud, GoodSets
from swipt_core.studies.sets.nearby import feasible_nearby
from swipt_core.studies.sets.pareto import ParetoSets, pareto_within
from swipt_core.studies.sets.selection import ALL_SETS_UP_TO, representative_sets
from swipt_core.studies.sweeps.against_users import ByUsers, by_users, sweep_counts

from ..state.view_state import ViewState
from . import workers
from .analysis import LIGHT_USERS, CachedAnalysis, is_light
from .cache import digest
from .tasks import PROMPT, SLOW, Task, WorkFailed

T = TypeVar("T")

# A run of up to this many slots is light. Beyond `LIGHT_USERS`, a slot counts as more than one.
_LIGHT_SLOTS = 1000
# In `Results.deviation`, a value counts as at least this share of the users' sum. A large relative
# error in a value that is next to nothing would mislead.
_NEGLIGIBLE_SHARE = 1e-6


class _Computed(NamedTuple, Generic[T]):
    """A result, and the analysis that it came from: the chosen method's, or the exact one."""

    value: T
    analysis: CachedAnalysis


class Results:
    """Results by the chosen method. Where it has none, the exact ones stand in, with a note.

    A method whose result may be None does not wait: a slow result is None until it is ready, and
    its task is noted in `missing`. All others wait for whatever they need.
    """

    def __init__(self, state: ViewState) -> None:
        self.state = state
        #: Whether the view on show has no use for the choice of a method.
        self.exact_only = "method" in state.unused_sections
        self.exact = CachedAnalysis(state.scenario, "exact")
        if state.method == "exact" or self.exact_only:
            self._chosen = self.exact
        else:
            self._chosen = CachedAnalysis(state.scenario, state.method)
        self._performances: dict[Scheduler, _Computed[Performance]] = {}
        #: Why the closed form was not used, for each scheduler that it was not used for.
        self.fallbacks: dict[str, str] = {}
        #: For a scheduler whose energy is out of reach, the one at the most that can be had.
        self.stand_ins: dict[Scheduler, Optimal] = {}
        #: The slow results that were asked for and are there, by key.
        self.found: dict[str, Any] = {}
        #: The slow results that were asked for and are not there yet, by key.
        self.missing: dict[str, Task[Any]] = {}
        #: Why others will not come.
        self.failures: list[str] = []

    @cached_property
    def held(self) -> list["Results"]:
        """The results of the held states. Their slow results are noted here."""
        held = [Results(state) for state in self.state.held_states]
        for other in held:
            other.found = self.found
            other.missing = self.missing
            other.failures = self.failures
        return held

    def slow(self, task: Task[T]) -> T | None:
        """Return a task's result if it is ready, or is prompt enough to be waited for.

        Otherwise return None, and note the task in `missing` or its failure in `failures`.
        """
        try:
            value = workers.result(task) if task.pool is PROMPT else workers.if_ready(task)
        except (WorkFailed, ConvergenceError) as failure:
            self.failures.append(str(failure))
            return None
        if value is None:
            self.missing[task.key] = task
        elif task.pool:
            self.found[task.key] = value
        return value

    def performance(self, scheduler: Scheduler) -> Performance:
        """Return a scheduler's performance, or its stand-in's if its energy is out of reach."""
        return self._evaluate(scheduler).value

    def if_ready(self, scheduler: Scheduler) -> Performance | None:
        """Return the `performance`, or None for an optimal scheduler that is not solved yet."""
        if scheduler.needs_solving and not self._is_solved(scheduler):
            return None
        return self.performance(scheduler)

    def method(self, scheduler: Scheduler) -> str:
        """Return the method that `performance` uses for this scheduler."""
        return self._evaluate(scheduler).analysis.method

    def reachable(self, scheduler: Scheduler) -> Scheduler:
        """Return the scheduler that `performance` is really about: this one, or its stand-in."""
        self.performance(scheduler)  # which finds out whether it needs one
        return self.stand_ins.get(scheduler, scheduler)

    def solution(self) -> Solution | None:
        """Return the rule of the present choice, if that is an optimal one."""
        result = self.performance(self.state.scheduler)
        return result if isinstance(result, Solution) else None

    def table(self, key: str) -> OrderTable:
        """Return the table of the scheduler ``snr`` or ``nsnr``."""
        return self._with_fallback(key, lambda analysis: getattr(analysis, key)).value

    def slow_table(self, key: str) -> OrderTable | None:
        """Return that `table` if it is ready, without waiting for it."""

        def table_if_ready(analysis: CachedAnalysis) -> OrderTable | None:
            return self.slow(analysis.table_task(key, SLOW))

        return self._with_fallback(key, table_if_ready).value

    def rule(self, scheduler: Scheduler) -> Rule:
        """Return the rule by which the simulator runs a scheduler, or its stand-in."""
        reachable = self.reachable(scheduler) if scheduler.needs_solving else scheduler
        return reachable.rule(self.exact)

    def feasibility(self, scheduler: OrderET) -> Feasibility:
        """Return the verdict on whether a set of orders gives equal throughput."""
        return self._with_fallback(scheduler.key, scheduler.feasibility).value

    def infeasibility(self, scheduler: Scheduler) -> Feasibility | None:
        """Return the verdict, if the scheduler is meant to give equal throughput and does not."""
        verdict = self._with_fallback(scheduler.key, scheduler.feasibility).value
        if verdict and not verdict.feasible:
            return verdict
        return None

    def feasible_nearby(self, scheduler: Scheduler) -> OrderET:
        """Return Order ET with a feasible set that is close to the scheduler's."""
        orders = self._with_fallback(
            scheduler.key, lambda analysis: feasible_nearby(analysis.nsnr, scheduler.order_set)
        ).value
        return OrderET(orders)

    @cached_property
    def sets(self) -> tuple[Cloud, GoodSets | None]:
        """All sets, or a selection if they are many, and the good ones if those are ready."""
        cloud, analysis = self._with_fallback(OrderET.key, _cached_cloud)
        task = Task(
            key=digest(analysis.key, "good"),
            pool=None if self._has_few_users else SLOW,
            function=GoodSets.of,
            arguments=(analysis.nsnr,),
        )
        return cloud, self.slow(task)

    def recommendation(self, good: GoodSets | None) -> Recommendation | None:
        """Return the best set for the state's requirement, once it and the good sets are ready."""
        if good is None:
            return None
        requirement = self.state.requirement
        # With a bound on each user's energy, the best set need not lie on the front.
        front_suffices = good.front.exhaustive and not requirement.min_user_energy
        light = self._has_few_users or front_suffices
        task = Task(
            key=digest(self.exact.key, requirement),
            pool=None if light else SLOW,
            function=recommend,
            arguments=(self.exact.nsnr, requirement, good.front),
        )
        return self.slow(task)

    def front_within(self, good: GoodSets) -> ParetoSets | None:
        """Return the good sets among those that give each user the energy required, if ready."""
        bound = self.state.requirement.min_user_energy
        if not bound:
            return good.front
        task = Task(
            key=digest(self.exact.key, bound, "front within"),
            pool=None if self._has_few_users else SLOW,
            function=pareto_within,
            arguments=(self.exact.nsnr, good.front, bound),
        )
        return self.slow(task)

    def waits_of(self, sets: Cloud) -> list[float] | None:
        """Return the slots of `longest_wait` for each of many sets, if they are ready."""
        task = Task(
            key=digest(self.exact.key, sets.members.tobytes(), "waits"),
            pool=SLOW,
            function=_waits_of,
            arguments=(self.state.scenario, sets.members),
        )
        return self.slow(task)

    def boundary(self, fairness: str | None) -> Boundary | None:
        """Return the boundary of all schedulers with this fairness, if it is ready."""
        return self.slow(self.exact.boundary_task(fairness))

    def longest_wait(self, scheduler: Scheduler) -> tuple[float, bool] | None:
        """Return the longest 99th-percentile wait of any user in slots, and whether it is exact."""
        may_need_a_run = scheduler.equalises(self.state.n) or scheduler.needs_solving
        task = Task(
            key=digest(self._chosen.key, scheduler, "wait"),
            pool=SLOW if may_need_a_run else None,
            function=worst_wait,
            arguments=(self.state.scenario, self.rule(scheduler), self.performance(scheduler)),
        )
        return self.slow(task)

    def below_sensitivity(self, scheduler: Scheduler) -> sensitivity.BelowSensitivity | None:
        """Return what a real harvester would leave, if that is ready and differs much."""
        scenario = self.state.scenario
        if not sensitivity.may_matter(scenario):
            return None
        task = Task(
            key=digest(self.exact.key, scheduler, "below the sensitivity"),
            pool=None if is_light(sensitivity.with_real_harvester(scenario)) else SLOW,
            function=_below_sensitivity,
            arguments=(scenario, scheduler),
        )
        [below] = self.slow(task) or [None]
        return below

    def by_users(self) -> ByUsers | None:
        """Return the results of three N-SNR orders against the number of users, if ready."""
        state = self.state
        scenarios = tuple(state.scenario_among(users) for users in sweep_counts(state.n))
        largest = scenarios[-1]
        light = is_light(largest) and not state.scenario.harvester.breaks_w
        task = Task(
            key=digest(scenarios, "by users"),
            pool=None if light else SLOW,
            function=by_users,
            arguments=(scenarios,),
        )
        return self.slow(task)

    def slot(self) -> Slot:
        """Simulate up to the state's slot, with the plain loop, and return that slot in detail."""
        state = self.state
        scenario = state.scenario
        scheduler = state.scheduler
        cost_per_slot = max(state.n / LIGHT_USERS, 1)
        is_short = state.slot * cost_per_slot <= _LIGHT_SLOTS
        # With mixed laws, a run must first tabulate the quantiles of each.
        light = is_short and (not scenario.mixed or is_light(scenario))
        run = Run(scenario, self.rule(scheduler), seed=state.seed, beta=state.beta, compiled=False)
        task = Task(
            key=digest((scenario, scheduler, state.seed, state.beta), state.slot),
            pool=None if light else PROMPT,
            function=slot_of,
            arguments=(run, state.slot),
        )
        return workers.result(task)

    def paper_figures(self, noise_dbm: float) -> list[PaperFigure]:
        """Return the numbers that the paper prints, each with its exact value at this noise."""
        task = Task(
            key=digest(noise_dbm, "paper figures"),
            pool=None,
            function=paper_figures,
            arguments=(noise_dbm,),
        )
        return workers.result(task)

    def deviation(self) -> float:
        """Return the largest relative error of any user's rate or energy, for the present choice.

        It compares the chosen method with the exact one.
        """
        shown = self.performance(self.state.scheduler)
        exact = self.state.scheduler.performance(self.exact)
        return max(
            _largest_relative_error(shown.rates, exact.rates),
            _largest_relative_error(shown.energies, exact.energies),
        )

    @property
    def _has_few_users(self) -> bool:
        """Whether there are so few users that all their sets are listed on the spot."""
        return self.state.n <= ALL_SETS_UP_TO

    def _evaluate(self, scheduler: Scheduler) -> _Computed[Performance]:
        """Evaluate a scheduler once. If its energy is out of reach, note and use a stand-in."""
        if scheduler not in self._performances:
            try:
                computed = self._with_fallback(scheduler.key, scheduler.performance)
            except UnreachableEnergyError as error:
                stand_in = Optimal(error.most, scheduler.kept_fairness)
                computed = self._evaluate(stand_in)
                self.stand_ins[scheduler] = stand_in
            self._performances[scheduler] = computed
        return self._performances[scheduler]

    def _is_solved(self, scheduler: Scheduler) -> bool:
        """Say whether an optimal scheduler, or its stand-in, is solved. If not, ask for it."""
        energy = scheduler.energy_target or 0.0
        task = self.exact.solution_task(energy, scheduler.kept_fairness)
        try:
            return self.slow(task) is not None
        except UnreachableEnergyError as error:
            return self._is_solved(Optimal(error.most, scheduler.kept_fairness))

    def _with_fallback(
        self, scheduler_key: str, compute: Callable[[CachedAnalysis], T]
    ) -> _Computed[T]:
        """Compute by the chosen method, or else exactly, and then note why in `fallbacks`."""
        try:
            return _Computed(value=compute(self._chosen), analysis=self._chosen)
        except ClosedFormError as error:
            self.fallbacks[scheduler_key] = error.reason
            return _Computed(value=compute(self.exact), analysis=self.exact)


def _below_sensitivity(
    scenario: Scenario, scheduler: Scheduler
) -> list[sensitivity.BelowSensitivity | None]:
    """Return `sensitivity.by_model` in a list, since the result of a task is never None."""
    return [sensitivity.by_model(scenario, scheduler)]


def _waits_of(scenario: Scenario, members: Bools) -> list[float]:
    analysis = Analysis(scenario)
    return worst_waits(scenario, [OrderET(positions(row)).rule(analysis) for row in members])


def _cached_cloud(analysis: CachedAnalysis) -> Cloud:
    task = Task(
        key=digest(analysis.key, "cloud"),
        pool=None,
        function=_representative_cloud,
        arguments=(analysis.nsnr,),
    )
    return workers.result(task)


def _representative_cloud(table: OrderTable) -> Cloud:
    """Evaluate all sets of the N-SNR table's orders, or a selection if they are many."""
    users = len(table.rates)
    return Cloud.of(table, representative_sets(users))


def _largest_relative_error(values: Floats, exact: Floats) -> float:
    least_scale = _NEGLIGIBLE_SHARE * exact.sum()
    if least_scale == 0:  # all exact values are zero, so the errors stay absolute
        least_scale = 1
    return float((np.abs(values - exact) / np.maximum(exact, least_scale)).max())
