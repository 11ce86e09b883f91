"""The core's results for one view state, through the cache."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from swipt_core.analysis import Analysis
from swipt_core.boundary import Boundary, boundary_of
from swipt_core.equal_throughput import Feasibility, judge
from swipt_core.errors import ClosedFormError
from swipt_core.printed import PrintedFigure, printed_figures
from swipt_core.results import OrderTable, Performance
from swipt_core.scenario import Scenario
from swipt_core.schedulers import OrderET, Scheduler
from swipt_core.sets.best import Recommendation, recommend
from swipt_core.sets.cloud import Cloud, thinned
from swipt_core.sets.pareto import ParetoSets, pareto_of
from swipt_core.sets.selection import ALL_SETS_UP_TO, representative_sets
from swipt_core.sweep import Sweep, sweep, sweep_counts

from .cache import ResultCache, digest
from .state.view_state import ViewState

T = TypeVar("T")

_MOST_GOOD_SETS = 400


class CachedAnalysis(Analysis):
    def __init__(self, cache: ResultCache, scenario: Scenario, method: str) -> None:
        super().__init__(scenario, method)
        self._cache, self.key = cache, digest((scenario, method))

    def _compute(self, name: str) -> Any:
        compute = super()._compute
        return self._cache.fetch((self.key, name), lambda: compute(name))


@dataclass(frozen=True, eq=False)
class GoodSets:
    """The Pareto front, and as much of it as is drawn."""

    front: ParetoSets
    shown: Cloud


class Results:
    """Results by the chosen method. Where it has none, the exact ones stand in, with a note.

    Unless ``patient``, a slow result that is not cached is None and sets `pending`.
    """

    def __init__(
        self, state: ViewState, cache: ResultCache, patient: bool = False, exact_only: bool = False
    ) -> None:
        self.state, self._cache, self._patient = state, cache, patient
        self.exact = self._chosen = CachedAnalysis(cache, state.scenario, "exact")
        if state["method"] != "exact" and not exact_only:
            self._chosen = CachedAnalysis(cache, state.scenario, state["method"])
        self.exact_only, self.pending = exact_only, False
        self._performances: dict[Scheduler, tuple[Performance, CachedAnalysis]] = {}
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

    def sets(self) -> tuple[Cloud, GoodSets | None]:
        """All sets, or a selection if they are many, and the good ones."""
        cloud, analysis = self._either(OrderET.key, self._cloud)

        def good_sets() -> GoodSets:
            front = pareto_of(analysis.nsnr)
            return GoodSets(front, Cloud.of(analysis.nsnr, thinned(front, _MOST_GOOD_SETS)))

        return cloud, self._slow((analysis.key, "good"), good_sets, self._few_users)

    def recommendation(self, good: GoodSets | None) -> Recommendation | None:
        requirement = self.state.requirement
        if good is None:
            return None
        return self._slow(
            (self.exact.key, requirement),
            lambda: recommend(self.exact.nsnr, requirement, good.front),
            quick=self._few_users or not requirement.min_user_energy,
        )

    def boundary(self) -> Boundary | None:
        return self._slow((self.exact.key, "boundary"), lambda: boundary_of(self.exact))

    def sweep(self) -> Sweep | None:
        state = self.state
        scenarios = tuple(
            replace(state.scenario, mean_gains=state.profile.gains(state.values, count), names=())
            for count in sweep_counts(state["n"])
        )
        quick = not state.scenario.harvester.breaks_w
        return self._slow((scenarios, "sweep"), lambda: sweep(scenarios), quick)

    def printed(self, noise_dbm: float) -> list[PrintedFigure]:
        return self._cache.fetch((noise_dbm, "printed"), lambda: printed_figures(noise_dbm))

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
        return self.state.scenario.users <= ALL_SETS_UP_TO

    def _evaluated(self, scheduler: Scheduler) -> tuple[Performance, CachedAnalysis]:
        if scheduler not in self._performances:
            self._performances[scheduler] = self._either(scheduler.key, scheduler.performance)
        return self._performances[scheduler]

    def _cloud(self, analysis: CachedAnalysis) -> Cloud:
        return self._cache.fetch(
            (analysis.key, "cloud"),
            lambda: Cloud.of(analysis.nsnr, representative_sets(self.state["n"])),
        )

    def _slow(
        self, key: tuple[object, ...], compute: Callable[[], T], quick: bool = False
    ) -> T | None:
        value = self._cache.fetch(key, compute) if quick or self._patient else self._cache.peek(key)
        self.pending |= value is None
        return value

    def _either(
        self, part: str, compute: Callable[[CachedAnalysis], T]
    ) -> tuple[T, CachedAnalysis]:
        try:
            return compute(self._chosen), self._chosen
        except ClosedFormError as error:
            self.fallbacks[part] = error.reason
            return compute(self.exact), self.exact
