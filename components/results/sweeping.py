"""The points of a sweep, a few to each task, so that they fill in as they arrive."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from swipt_core.common.arrays import evenly
from swipt_core.common.errors import ClosedFormError, UnreachableEnergyError
from swipt_core.methods.analysis import Analysis
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.conventional import RoundRobin
from swipt_core.simulation.run import Run, rule_of
from swipt_core.studies.sweeps.sweep import METRICS, rows

from ..state import holding, sweeping
from ..state.view_state import state_of
from .analysis import is_light
from .cache import digest
from .tasks import SWEEP, Task
from .view_results import Results

#: By metric, ``feasible``, and perhaps ``why exact``. None where the scheduler does not apply.
Point = dict[str, Any] | None
#: By value: a point for each scheduler.
Points = dict[float, list[Point]]

_LIGHT_USERS, _LIGHT_POINTS = 12, 25
_SIMULATED_POINTS = 6
# A simulated value is shown if it is so many times its standard error.
_SURE = 10
SIMULATED_SLOTS = 30_000


def evaluated(results: Results) -> Points:
    state = results.state
    values, scenario = sweeping.values(state), state.scenario
    solving = any(scheduler.needs_solving for scheduler in sweeping.schedulers(state))
    plain = state.method == "exact" and not scenario.harvester.breaks_w and not solving
    small = is_light(scenario, _LIGHT_USERS) and len(values) <= _LIGHT_POINTS
    light = plain and small and sweeping.swept(state).key != "n"
    tasks = 1 if light else len(values) if solving else -(-len(values) // 4)
    return _gathered(results, light, _evaluate, [values[i::tasks] for i in range(tasks)])


def simulated(results: Results) -> Points:
    values = sweeping.values(results.state)
    some = [values[place - 1] for place in evenly(len(values), _SIMULATED_POINTS)]
    return _gathered(results, False, _simulate, [[value] for value in some])


def _gathered(
    results: Results, light: bool, work: Callable[..., Point], shares: list[list[float]]
) -> Points:
    """Keys leave out the swept number's present value, so moving along the sweep costs nothing."""
    state = results.state
    key, points = sweeping.swept(state).key, Points()
    highest = sweeping.values(state)[-1]  # so that lists of users are as long as they get
    base = holding.snapshot(state.changed({key: highest, "sched": "rr"}))
    # For relative results, round robin comes last in each row.
    schedulers = (*sweeping.schedulers(state), *[RoundRobin()] * state.relative)
    for values in shares:
        arguments = work, base, key, tuple(values), schedulers, state.seed
        task = Task(
            digest(work.__name__, arguments[1:]), None if light else SWEEP, _points, arguments
        )
        points |= results.slow(task) or {}
    return dict(sorted(points.items()))


def _points(
    work: Callable[..., Point],
    base: str,
    key: str,
    values: Sequence[float],
    schedulers: Sequence[Scheduler],
    seed: int,
) -> Points:
    points = Points()
    for value in values:
        state = state_of(base).changed({key: value})
        analysis = Analysis(state.scenario, state.method)
        points[value] = [
            work(analysis, scheduler, seed) if scheduler.highest_order <= state.n else None
            for scheduler in schedulers
        ]
    return points


def _evaluate(analysis: Analysis, scheduler: Scheduler, _: int) -> Point:
    try:
        return next(rows(analysis, [scheduler]))
    except ClosedFormError as error:
        return {**next(rows(Analysis(analysis.scenario), [scheduler])), "why exact": error.reason}


def _simulate(analysis: Analysis, scheduler: Scheduler, seed: int) -> Point:
    try:
        run = Run(analysis.scenario, rule_of(analysis.scenario, scheduler), seed, compiled=False)
    except UnreachableEnergyError:
        return None
    run.advance(SIMULATED_SLOTS)
    result = run.estimate()
    least, slowest = result.energies.argmin(), result.rates.argmin()
    errors = {
        "total_energy": result.total_energy_error,
        "least_energy": result.energy_errors[least],
        "least_rate": result.rate_errors[slowest],
    }
    # A value that rests on a few lucky slots, or on none, would seem to refute its line.
    values = {key: metric.of(result) for key, metric in METRICS.items()}
    return {key: v if v > _SURE * errors.get(key, 0) else math.nan for key, v in values.items()}
