"""Several schedulers against one varied number, as columns."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ...common.errors import InputError, UnreachableEnergyError
from ...common.parameters import as_list
from ...common.text_tables import Columns
from ...methods.analysis import Analysis, require_scenario
from ...methods.performance import Performance
from ...models.path_loss import PathLoss
from ...models.scenario import Scenario
from ...scheduling.schedulers.base import Scheduler, require_scheduler
from .varying import swept_parameter, varied

#: A sweep is checked whole before it starts, so it must be small enough to list.
MOST_VALUES = 10_000
_MOST_SCHEDULERS = 256


class Metric(NamedTuple):
    """One number that a sweep gives for each result."""

    label: str
    unit: str
    of: Callable[[Performance], float]


#: By the name of each metric's column.
METRICS = {
    "sum_rate": Metric(
        label="Sum rate",
        unit="bit/use",
        of=lambda result: result.sum_rate,
    ),
    "total_energy": Metric(
        label="Total energy",
        unit="W",
        of=lambda result: result.total_energy,
    ),
    "least_rate": Metric(
        label="Least user rate",
        unit="bit/use",
        of=lambda result: float(result.rates.min()),
    ),
    "least_energy": Metric(
        label="Least user energy",
        unit="W",
        of=lambda result: float(result.energies.min()),
    ),
    "fairness": Metric(
        label="Fairness",
        unit="",
        of=lambda result: result.fairness,
    ),
}


def sweep(
    scenario: Scenario,
    schedulers: Scheduler | Iterable[Scheduler],
    over: str,
    values: Iterable[float],
) -> Columns:
    """`evaluate` several schedulers while one number of the scenario varies.

    Parameters
    ----------
    scenario : Scenario
        The users, their channels, the link and the harvester.
    schedulers : scheduler, or a sequence of them
        Built-in ones.
    over : str
        The number to vary, by its name as an argument or by its link key: ``"tx_power_w"`` or
        ``"p"``, ``"noise_dbm"``, ``"m"``, ``"efficiency"`` and so on. Some change the gains. With
        ``"n"`` they keep their pattern, if it is the paper's, normalised, or even in dB; otherwise
        users go from the end, or repeat the last. With ``"level"`` they are all equal, and with
        ``"first"`` or ``"last"`` spread evenly up to the scenario's other end, all in dB. With
        ``"exponent"``, ``"freq"`` in MHz, or ``"gtx"`` or ``"grx"`` in dBi, they belong to the
        distances that give the scenario's gains with the default path loss.
    values : iterable of float
        Up to 10,000, in the unit of that number. All are checked before any is computed.

    Returns
    -------
    dict of lists
        As ``pandas.DataFrame`` takes it, with a row for each value and scheduler. Its keys are
        ``over`` as you gave it, ``scheduler``, ``sum_rate`` and ``least_rate`` in bit per channel
        use, ``total_energy`` and ``least_energy`` in watts, ``fairness`` and ``feasible``. An
        infeasible set gives what its rule really reaches, and an unreachable energy gives NaN.

    Examples
    --------
    >>> from swipt_core import OrderNSNR, Rayleigh
    >>> table = sweep(Scenario([1e-5, 2e-5], Rayleigh()), [OrderNSNR(1)], "p", [1, 2])
    >>> table["p"], [round(watts * 1e6, 2) for watts in table["total_energy"]]
    ([1.0, 2.0], [11.25, 22.5])
    """
    return Columns.of(Plan(scenario, schedulers, over, values, PathLoss.with_defaults()))


class Plan:
    """The rows of a sweep. Making a plan checks everything, and iterating over it does the work."""

    def __init__(
        self, scenario: Scenario, schedulers: Any, over: str, values: Any, path_loss: PathLoss
    ) -> None:
        parameter = swept_parameter("over", over)
        self._over = over
        if isinstance(schedulers, Scheduler):
            schedulers = [schedulers]
        self._schedulers = as_list("schedulers", schedulers, 1, _MOST_SCHEDULERS)
        # Each value, and the scenario that has it.
        self._cases = []
        for given in as_list("values", values, 1, MOST_VALUES):
            value = parameter.check(given)
            try:
                case = varied(require_scenario(scenario), parameter, value, path_loss)
                for scheduler in self._schedulers:
                    require_scheduler(scheduler, case.users)
            except InputError as error:
                raise InputError(f"At {over} = {value:g}: {error}") from None
            self._cases.append((value, case))

    def __len__(self) -> int:
        return len(self._cases) * len(self._schedulers)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for value, case in self._cases:
            for row in rows(Analysis(case), self._schedulers):
                yield {self._over: value, **row}


def rows(analysis: Analysis, schedulers: Sequence[Scheduler]) -> Iterator[dict[str, Any]]:
    """Yield each scheduler's `METRICS`, and whether it is feasible. An unreachable one has NaN."""
    for scheduler in schedulers:
        try:
            result = scheduler.performance(analysis)
        except UnreachableEnergyError:
            metrics = dict.fromkeys(METRICS, math.nan)
            feasible = False
        else:
            metrics = {key: metric.of(result) for key, metric in METRICS.items()}
            verdict = scheduler.feasibility(analysis)
            feasible = verdict is None or verdict.feasible
        yield {"scheduler": scheduler.spec, **metrics, "feasible": feasible}
