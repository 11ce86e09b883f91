"""The tables of one scenario by one method, each computed once and only when needed."""

from collections.abc import Callable
from typing import Any

from ..common.errors import ClosedFormError, InputError, quoted
from ..common.parameters import choose
from ..models.fading.law_checks import check_law
from ..models.harvester_breaks import find_breaks
from ..models.scenario import Scenario
from . import exact
from .closed_form import nsnr, snr
from .closed_form.common import require_paper_model
from .knowledge import by_order
from .optimal.scoring import Solution
from .optimal.solver import best_rule
from .performance import FullTime, OrderTable


def _table_ii(scenario: Scenario) -> FullTime:
    """Return Table II by its integral, which is equal, faster, and never fails to converge."""
    require_paper_model(scenario)
    return exact.full_time(scenario)


def _snr_table(scenario: Scenario) -> OrderTable:
    """Return the SNR table by the exact method, for any ρ."""
    if scenario.knowledge == 1:
        return exact.snr_table(scenario)
    return by_order.snr_table(scenario)


def _nsnr_table(scenario: Scenario) -> OrderTable:
    """Return the N-SNR table by the exact method, for any ρ."""
    if scenario.knowledge == 1:
        return exact.nsnr_table(scenario)
    return by_order.nsnr_table(scenario)


#: The function that computes each table, by the name of the method and then of the table.
METHODS: dict[str, dict[str, Callable[[Scenario], Any]]] = {
    "exact": {"full_time": exact.full_time, "snr": _snr_table, "nsnr": _nsnr_table},
    "closed_form": {"full_time": _table_ii, "snr": snr.snr_table, "nsnr": nsnr.nsnr_table},
}


class Analysis:
    """The three tables from which schedulers read their results, and the optimal solutions."""

    def __init__(self, scenario: Scenario, method: str = "exact") -> None:
        self.scenario = require_scenario(scenario)
        self.method = method
        self._builders = choose("method", method, METHODS)
        # Not `cached_property`: before Python 3.12 it makes all threads wait on one lock.
        self._tables: dict[str, Any] = {}

    @property
    def full_time(self) -> FullTime:
        """Each user's means without any scheduling."""
        return self._table("full_time")

    @property
    def snr(self) -> OrderTable:
        """The results for every order, with the users ranked by their gains."""
        return self._table("snr")

    @property
    def nsnr(self) -> OrderTable:
        """The results for every order, with the users ranked by their normalised gains."""
        return self._table("nsnr")

    def solution(self, min_total_energy: float, fairness: str | None) -> Solution:
        """Find the best scheduler for this energy in watts. A subclass can put a cache in front."""
        if self.method != "exact":
            raise ClosedFormError(
                "the paper's tables cover only rules that choose by order, and the optimal "
                "scheduler's weights and price must be found numerically"
            )
        return best_rule(self.scenario, min_total_energy, fairness)

    def _table(self, name: str) -> Any:
        if name not in self._tables:
            self._tables[name] = self._compute(name)
        return self._tables[name]

    def _compute(self, name: str) -> Any:
        """Compute one table. A subclass can put a cache in front."""
        return self._builders[name](self.scenario)


def require_scenario(scenario: object) -> Scenario:
    """Return ``scenario`` if it is a `Scenario` with sound models, or raise `InputError`."""
    if not isinstance(scenario, Scenario):
        raise InputError(f"scenario must be a Scenario, not {quoted(scenario)}.")
    for law in {law for law in scenario.laws if not law.smooth}:
        check_law(law)
    if not scenario.harvester.is_built_in:
        find_breaks(scenario.harvester.output)  # which checks the curve
    return scenario
