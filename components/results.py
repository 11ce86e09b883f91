"""The core's results for one view state, through the cache."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from swipt_core.analysis import Analysis
from swipt_core.arrays import Bools, Floats
from swipt_core.equal_throughput import Feasibility, judge, outcomes
from swipt_core.errors import ClosedFormError
from swipt_core.results import OrderTable, Performance
from swipt_core.scenario import Scenario
from swipt_core.schedulers import OrderET, Scheduler
from swipt_core.sets.selection import representative_sets

from .cache import ResultCache, digest
from .state.view_state import ViewState

T = TypeVar("T")


class CachedAnalysis(Analysis):
    def __init__(self, cache: ResultCache, scenario: Scenario, method: str) -> None:
        super().__init__(scenario, method)
        self._cache, self.key = cache, digest((scenario, method))

    def _compute(self, name: str) -> Any:
        compute = super()._compute
        return self._cache.fetch((self.key, name), lambda: compute(name))


@dataclass(frozen=True, eq=False)
class Cloud:
    """Sets S_a as points of the rate-energy plane."""

    members: Bools
    feasible: Bools
    sum_rates: Floats
    total_energies: Floats
    #: The most that any one user gets from any of the sets.
    top_user_rate: float


class Results:
    """Results by the chosen method. Where it has none, the exact ones stand in, with a note."""

    def __init__(self, state: ViewState, cache: ResultCache) -> None:
        self.state, self._cache = state, cache
        self.exact = CachedAnalysis(cache, state.scenario, "exact")
        self._chosen = self.exact
        if state["method"] != "exact":
            self._chosen = CachedAnalysis(cache, state.scenario, state["method"])
        #: Why the closed form was not used, for each part that it was not used for.
        self.fallbacks: dict[str, str] = {}

    def performance(self, scheduler: Scheduler) -> Performance:
        return self._either(scheduler.key, scheduler.performance)

    def method(self, scheduler: Scheduler) -> str:
        """The method that `performance` uses for this scheduler."""
        return self._either(scheduler.key, lambda a: (scheduler.performance(a), a.method))[1]

    def table(self, key: str) -> OrderTable:
        """The table of the scheduler ``snr`` or ``nsnr``."""
        return self._either(key, lambda analysis: getattr(analysis, key))

    def feasibility(self, scheduler: OrderET) -> Feasibility:
        return self._either(scheduler.key, lambda analysis: judge(analysis.nsnr, scheduler.orders))

    def cloud(self) -> Cloud:
        return self._either(
            OrderET.key, lambda a: self._cache.fetch((a.key, "cloud"), lambda: _cloud(a.nsnr))
        )

    def deviation(self) -> float:
        """The largest relative error among the per-user values shown.

        Values below a millionth of their sum are measured against that millionth.
        """
        shown = self.performance(self.state.scheduler)
        exact = self.state.scheduler.performance(self.exact)
        pairs = ((shown.rates, exact.rates), (shown.energies, exact.energies))
        return max(
            float((np.abs(value - true) / np.maximum(true, 1e-6 * true.sum() or 1)).max())
            for value, true in pairs
        )

    def _either(self, part: str, compute: Callable[[CachedAnalysis], T]) -> T:
        try:
            return compute(self._chosen)
        except ClosedFormError as error:
            self.fallbacks[part] = error.reason
            return compute(self.exact)


def _cloud(table: OrderTable) -> Cloud:
    sets = outcomes(table, representative_sets(len(table.rates)))
    sums = sets.rates.sum(axis=1), sets.energies.sum(axis=1)
    return Cloud(sets.members, sets.feasible, *sums, float(sets.rates.max()))
