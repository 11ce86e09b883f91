"""The core's results for one view state."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from swipt_core.analysis import METHODS, Analysis
from swipt_core.boundary import Boundary, optimal_boundary
from swipt_core.equal_throughput import Feasibility, judge
from swipt_core.errors import ClosedFormError
from swipt_core.printed import PrintedFigure, printed_figures
from swipt_core.results import OrderTable, Performance
from swipt_core.scenario import Scenario
from swipt_core.schedulers import OrderET, Scheduler
from swipt_core.sets.best import Recommendation, recommend
from swipt_core.sets.cloud import Cloud, GoodSets
from swipt_core.sets.nearby import feasible_nearby
from swipt_core.sets.selection import ALL_SETS_UP_TO, representative_sets
from swipt_core.simulation.run import Run
from swipt_core.simulation.slot import Slot, slot_of
from swipt_core.sweep import Sweep, sweep, sweep_counts

from .state.view_state import ViewState
from .work.cache import digest
from .work.supply import Supply

T = TypeVar("T")

# Up to these sizes, a result takes about a hundredth of a second at most.
_LIGHT_USERS, _LIGHT_BREAKS, _LIGHT_SLOTS = 32, 16, 1000


def _is_light(scenario: Scenario) -> bool:
    """With breaks each user has a grid of its own, and with mixed laws its own quantiles."""
    breaks = len(scenario.harvester.breaks_w)
    weight = (2 if breaks else 1) * (4 if scenario.mixed else 1)
    return scenario.users * weight <= _LIGHT_USERS and breaks <= _LIGHT_BREAKS


class SuppliedAnalysis(Analysis):
    def __init__(self, supply: Supply, scenario: Scenario, method: str) -> None:
        super().__init__(scenario, method)
        self._supply, self.key = supply, digest(scenario, method)

    def _compute(self, name: str) -> Any:
        light = self.method == "exact" and _is_light(self.scenario)
        build = METHODS[self.method][name]
        return self._supply.needed((self.key, name), light, build, self.scenario)


class Results:
    """Results by the chosen method. Where it has none, the exact ones stand in, with a note.

    A slow result is None until it is ready.
    """

    def __init__(self, state: ViewState, supply: Supply, exact_only: bool = False) -> None:
        self.state, self._supply = state, supply
        self.exact = self._chosen = SuppliedAnalysis(supply, state.scenario, "exact")
        if state.method != "exact" and not exact_only:
            self._chosen = SuppliedAnalysis(supply, state.scenario, state.method)
        self.exact_only = exact_only
        self._performances: dict[Scheduler, tuple[Performance, SuppliedAnalysis]] = {}
        #: Why the closed form was not used, for each scheduler that it was not used for.
        self.fallbacks: dict[str, str] = {}

    def performance(self, scheduler: Scheduler) -> Performance:
        return self._evaluated(scheduler)[0]

    def method(self, scheduler: Scheduler) -> str:
        """The method that `performance` uses for this scheduler."""
        return self._evaluated(scheduler)[1].method

    def table(self, key: str) -> OrderTable:
        """The table of the scheduler ``snr`` or ``nsnr``."""
        return self._either(key, lambda analysis: getattr(analysis, key))[0]

    def feasibility(self, scheduler: OrderET) -> Feasibility:
        return self._either(scheduler.key, lambda a: judge(a.nsnr, scheduler.orders))[0]

    def feasible_nearby(self, scheduler: OrderET) -> OrderET:
        found = self._either(scheduler.key, lambda a: feasible_nearby(a.nsnr, scheduler.orders))
        return OrderET(found[0])

    def sets(self) -> tuple[Cloud, GoodSets | None]:
        """All sets, or a selection if they are many, and the good ones."""
        cloud, analysis = self._either(OrderET.key, self._cloud)
        key = analysis.key, "good"
        return cloud, self._supply.slow(key, self._few_users, GoodSets.of, analysis.nsnr)

    def recommendation(self, good: GoodSets | None) -> Recommendation | None:
        if good is None:
            return None
        requirement = self.state.requirement
        light = self._few_users or (good.front.exhaustive and not requirement.min_user_energy)
        arguments = self.exact.nsnr, requirement, good.front
        return self._supply.slow((self.exact.key, requirement), light, recommend, *arguments)

    def boundary(self) -> Boundary | None:
        key = self.exact.key, "boundary"
        return self._supply.slow(key, False, optimal_boundary, self.state.scenario)

    def sweep(self) -> Sweep | None:
        state = self.state
        scenarios = tuple(map(state.scenario_among, sweep_counts(state.n)))
        light = _is_light(scenarios[-1]) and not state.scenario.harvester.breaks_w
        return self._supply.slow((scenarios, "sweep"), light, sweep, scenarios)

    def slot(self) -> Slot:
        state = self.state
        settings = state.scenario, state.scheduler, state.seed, state.beta
        few = state.slot * max(state.n / _LIGHT_USERS, 1) <= _LIGHT_SLOTS
        light = few and (not state.scenario.mixed or _is_light(state.scenario))
        run = Run(*settings, compiled=False)
        return self._supply.needed((settings, state.slot), light, slot_of, run, state.slot)

    def printed(self, noise_dbm: float) -> list[PrintedFigure]:
        return self._supply.needed((noise_dbm, "printed"), True, printed_figures, noise_dbm)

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

    def _evaluated(self, scheduler: Scheduler) -> tuple[Performance, SuppliedAnalysis]:
        if scheduler not in self._performances:
            self._performances[scheduler] = self._either(scheduler.key, scheduler.performance)
        return self._performances[scheduler]

    def _cloud(self, analysis: SuppliedAnalysis) -> Cloud:
        return self._supply.needed(
            (analysis.key, "cloud"),
            True,
            lambda: Cloud.of(analysis.nsnr, representative_sets(self.state.n)),
        )

    def _either(
        self, part: str, compute: Callable[[SuppliedAnalysis], T]
    ) -> tuple[T, SuppliedAnalysis]:
        try:
            return compute(self._chosen), self._chosen
        except ClosedFormError as error:
            self.fallbacks[part] = error.reason
            return compute(self.exact), self.exact
