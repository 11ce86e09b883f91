"""The points of a sweep, a few to each task, so that they fill in as they arrive."""

from collections.abc import Callable, Sequence
from typing import Any

from swipt_core.analysis import Analysis
from swipt_core.errors import ClosedFormError, UnreachableEnergyError
from swipt_core.schedulers import Optimal, Scheduler
from swipt_core.simulation.run import Run
from swipt_core.sweeps.table import METRICS, rows

from ..figures.style import evenly
from ..state import holding, sweeping
from ..state.view_state import ViewState, state_of
from .analysis import is_light
from .supply import Supply
from .tasks import SWEEP

#: By metric, ``feasible``, and perhaps ``why exact``. None where the scheduler does not apply.
Point = dict[str, Any] | None
#: By value: a point for each scheduler.
Points = dict[float, list[Point]]

_LIGHT_USERS, _LIGHT_POINTS = 12, 25
_SIMULATED_POINTS = 6
SIMULATED_SLOTS = 30_000


def evaluated(state: ViewState, supply: Supply) -> Points:
    values, scenario = sweeping.values(state), state.scenario
    solving = any(isinstance(scheduler, Optimal) for scheduler in sweeping.schedulers(state))
    plain = state.method == "exact" and not scenario.harvester.breaks_w and not solving
    small = is_light(scenario, _LIGHT_USERS) and len(values) <= _LIGHT_POINTS
    light = plain and small and sweeping.swept(state).key != "n"
    tasks = 1 if light else len(values) if solving else -(-len(values) // 4)
    return _gathered(state, supply, light, _evaluate, [values[i::tasks] for i in range(tasks)])


def simulated(state: ViewState, supply: Supply) -> Points:
    values = sweeping.values(state)
    some = [values[place - 1] for place in evenly(len(values), _SIMULATED_POINTS)]
    return _gathered(state, supply, False, _simulate, [[value] for value in some])


def _gathered(
    state: ViewState,
    supply: Supply,
    light: bool,
    work: Callable[..., Point],
    shares: list[list[float]],
) -> Points:
    """Keys leave out the swept number's present value, so moving along the sweep costs nothing."""
    key, points = sweeping.swept(state).key, Points()
    highest = sweeping.values(state)[-1]  # so that lists of users are as long as they get
    base = holding.snapshot(state.changed({key: highest, "sched": "rr"}))
    for values in shares:
        arguments = work, base, key, tuple(values), sweeping.schedulers(state), state.seed
        with supply.optional():
            name = work.__name__, arguments[1:]
            points |= supply.deferred(name, light, _points, *arguments, kind=SWEEP)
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
            work(analysis, scheduler, seed)
            if max(scheduler.rule(state.n).orders) <= state.n
            else None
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
        run = Run(analysis.scenario, scheduler, seed, compiled=False)
    except UnreachableEnergyError:
        return None
    run.advance(SIMULATED_SLOTS)
    result = run.estimate()
    return {key: metric.of(result) for key, metric in METRICS.items()}
