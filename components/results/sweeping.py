"""The points of a sweep, a few to each task, so that they fill in as they arrive."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from swipt_core.common.arrays import pick_evenly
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
#: Works out one point from an analysis, a scheduler and a seed.
_PointFunction = Callable[[Analysis, Scheduler, int], Point]

# A plain sweep of up to this size is quick enough to be computed in the callback itself.
_LIGHT_USERS = 12
_LIGHT_POINTS = 25
# More values to a task would save on tasks, but the curve would fill in less often.
_VALUES_PER_TASK = 4

# A sweep is simulated at so many of its values, and for so many slots. Both are small, since these
# runs use the plain loop.
_SIMULATED_POINTS = 6
SIMULATED_SLOTS = 30_000
# A simulated value is shown only if it is more than so many times its standard error. One that
# rests on a few lucky slots, or on none, would seem to refute its line.
_LEAST_STANDARD_ERRORS = 10


def evaluated(results: Results) -> Points:
    """Return those points of the state's sweep that are ready, and ask for the others."""
    state = results.state
    values = sweeping.values(state)
    scenario = state.scenario
    needs_solving = any(scheduler.needs_solving for scheduler in sweeping.schedulers(state))
    is_plain = state.method == "exact" and not scenario.harvester.breaks_w and not needs_solving
    is_small = is_light(scenario, _LIGHT_USERS) and len(values) <= _LIGHT_POINTS
    # In a sweep over N, the present number of users says nothing about the size.
    light = is_plain and is_small and sweeping.swept(state).key != "n"
    if light:
        task_count = 1
    elif needs_solving:
        task_count = len(values)
    else:
        task_count = math.ceil(len(values) / _VALUES_PER_TASK)
    # Each task's values are spread over the whole range, so that the first gives the curve's shape.
    values_by_task = [values[first::task_count] for first in range(task_count)]
    return _ready_points(results, _evaluate_point, values_by_task, light=light)


def simulated(results: Results) -> Points:
    """Return those simulated points of the sweep that are ready, and ask for the others."""
    values = sweeping.values(results.state)
    positions = pick_evenly(len(values), _SIMULATED_POINTS)
    values_by_task = [[values[position - 1]] for position in positions]
    return _ready_points(results, _simulate_point, values_by_task, light=False)


def _ready_points(
    results: Results, work_out: _PointFunction, values_by_task: list[list[float]], *, light: bool
) -> Points:
    """Ask for one task for each list of values. Return the points that are ready, by rising value.

    The tasks' keys leave out the swept number's present value, so moving along the sweep costs
    nothing.
    """
    state = results.state
    swept_key = sweeping.swept(state).key
    highest = sweeping.values(state)[-1]  # so that lists of users are as long as they get
    base_snapshot = holding.snapshot(state.changed({swept_key: highest, "sched": "rr"}))
    schedulers = sweeping.schedulers(state)
    if state.relative:  # round robin, which the results are relative to, comes last in each row
        schedulers = (*schedulers, RoundRobin())
    points: Points = {}
    for values in values_by_task:
        inputs = (base_snapshot, swept_key, tuple(values), schedulers, state.seed)
        task = Task(
            key=digest(work_out.__name__, inputs),
            pool=None if light else SWEEP,
            function=_compute_points,
            arguments=(work_out, *inputs),
        )
        if ready := results.slow(task):
            points.update(ready)
    return dict(sorted(points.items()))


def _compute_points(
    work_out: _PointFunction,
    base_snapshot: str,
    swept_key: str,
    values: Sequence[float],
    schedulers: Sequence[Scheduler],
    seed: int,
) -> Points:
    """Work out each scheduler's point at each of the values. This is the body of a task."""
    points: Points = {}
    for value in values:
        state = state_of(base_snapshot).changed({swept_key: value})
        analysis = Analysis(state.scenario, state.method)
        points[value] = [
            work_out(analysis, scheduler, seed) if scheduler.highest_order <= state.n else None
            for scheduler in schedulers
        ]
    return points


def _evaluate_point(analysis: Analysis, scheduler: Scheduler, _seed: int) -> Point:
    """Evaluate a scheduler by the chosen method, or exactly if the closed form does not apply."""
    try:
        return next(rows(analysis, [scheduler]))
    except ClosedFormError as error:
        exact_point = next(rows(Analysis(analysis.scenario), [scheduler]))
        return {**exact_point, "why exact": error.reason}


def _simulate_point(analysis: Analysis, scheduler: Scheduler, seed: int) -> Point:
    """Simulate a scheduler. A metric that the run leaves too uncertain is NaN."""
    scenario = analysis.scenario
    try:
        rule = rule_of(scenario, scheduler)
    except UnreachableEnergyError:
        return None
    run = Run(scenario, rule, seed, compiled=False)
    run.advance(SIMULATED_SLOTS)
    result = run.estimate()
    errors = {
        "total_energy": result.total_energy_error,
        "least_energy": result.energy_errors[result.energies.argmin()],
        "least_rate": result.rate_errors[result.rates.argmin()],
    }
    point = {}
    for key, metric in METRICS.items():
        value = metric.of(result)
        is_certain = value > _LEAST_STANDARD_ERRORS * errors.get(key, 0)
        point[key] = value if is_certain else math.nan
    return point
