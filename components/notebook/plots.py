"""The page's plots as ordinary Plotly figures, with a user's own results."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from swipt_core.common.errors import InputError, quoted
from swipt_core.common.formatting import PowerUnit
from swipt_core.common.parameters import as_list, choose
from swipt_core.methods.analysis import Analysis
from swipt_core.methods.optimal.scoring import check_fairness
from swipt_core.methods.performance import Performance
from swipt_core.models.scenario import Scenario
from swipt_core.reporting.naming import scheduler_name
from swipt_core.scheduling.schedulers.base import Scheduler, require_scheduler
from swipt_core.scheduling.schedulers.conventional import RoundRobin
from swipt_core.simulation.estimate import Estimate
from swipt_core.studies.boundary import boundary_of
from swipt_core.studies.sets.cloud import Cloud, GoodSets
from swipt_core.studies.sets.selection import representative_sets

from ..figures import bars
from ..figures.plane import Plane, spans_of
from ..figures.screen import Screen, fully_named, on_screen
from ..figures.style import OTHER_SYMBOLS, Figure, Trace, error_bars, held_line, plain

_BOUND_DASHES = {None: "solid", "access": "dash", "throughput": "dot"}
_MOST_POINTS = 10_000


def plot_plane(
    scenario: Scenario,
    results: Mapping[str, Any] | None = None,
    bounds: Sequence[str | None] = (None, "access", "throughput"),
) -> go.Figure:
    """The rate-energy plane: the paper's schedulers, the bounds, and your results.

    Parameters
    ----------
    scenario : Scenario
        The users, their channels and their harvester.
    results : dict, optional
        By the name that it gets in the legend: a result of `evaluate`, `simulate` or `replay`, or
        a built-in scheduler. A list of them is drawn as a curve. A simulated result has 95 % error
        bars.
    bounds : sequence of None, "access" and "throughput", default all three
        The fairness of each `optimal_boundary` to draw. A fair one takes seconds at many users.

    Returns
    -------
    plotly.graph_objects.Figure
        The sum rate in bit per channel use, against the total energy in the unit on its axis.
        To leave a trace out, use ``update_traces(visible=False, selector={"name": ...})``.

    Examples
    --------
    >>> from swipt_core import OrderET, Rayleigh, simulate
    >>> scenario = Scenario([1e-5, 2e-5, 3e-5], Rayleigh())
    >>> figure = plot_plane(scenario, {"Mine": simulate(scenario, OrderET({1, 2}), 10_000)})
    >>> figure.data[-1].name, figure.layout.yaxis.title.text
    ('Mine', 'Total energy (µW)')
    """
    analysis = Analysis(scenario)
    own = _by_name(analysis, {} if results is None else results)
    single = bounds is None or isinstance(bounds, str)
    kinds = as_list("bounds", [bounds] if single else bounds, 0, len(_BOUND_DASHES))
    for fairness in kinds:
        check_fairness(fairness)
    plane = Plane(PowerUnit.fitting(RoundRobin().performance(analysis).total_energy))
    tables = {"snr": analysis.snr, "nsnr": analysis.nsnr}
    cloud = Cloud.of(analysis.nsnr, representative_sets(scenario.users))
    good = GoodSets.of(analysis.nsnr).shown
    families = plane.families(tables, lambda one: one.performance(analysis)).values()
    points = [
        trace
        for family in (plane.sets(cloud, good), *families)
        for trace in family
        if len(trace["x"])
    ]
    added = [_own_trace(plane, *pair, index) for index, pair in enumerate(own.items())]
    lines = [plane.boundary(boundary_of(analysis, fairness), fairness) for fairness in kinds]
    for line, fairness in zip(lines, kinds, strict=True):
        line["line"]["dash"] = _BOUND_DASHES[fairness]
    rates, energies = (np.concatenate([trace[axis] for trace in points + added]) for axis in "xy")
    spans = spans_of(rates, energies * plane.unit.watts)
    return _as_plotly(plane.figure([*points, *lines, *added], spans))


def plot_users(
    scenario: Scenario, results: Mapping[str, Any], quantity: str = "rates"
) -> go.Figure:
    """What each user gets, in front of what round robin gives it.

    Parameters
    ----------
    scenario : Scenario
        The users, their channels and their harvester.
    results : dict
        By the name that it gets in the legend: a result of `evaluate`, `simulate` or `replay`, or
        a built-in scheduler. The first is drawn as bars, and the others as lines.
    quantity : "rates" or "energies", default "rates"
        Which of the page's two plots: in bit per channel use, or in the unit of power on the axis.

    Returns
    -------
    plotly.graph_objects.Figure
        One value for each user. A simulated result has 95 % error bars.

    Examples
    --------
    >>> from swipt_core import OrderNSNR, Rayleigh
    >>> scenario = Scenario([1e-5, 2e-5, 3e-5], Rayleigh())
    >>> plot_users(scenario, {"Weakest": OrderNSNR(1)}, "energies").layout.yaxis.title.text
    'Energy (µW)'
    """
    analysis = Analysis(scenario)
    baseline, own = RoundRobin().performance(analysis), _by_name(analysis, results)
    options = {"rates": bars.RATE, "energies": bars.energy(baseline.energies.max())}
    plotted = choose("quantity", quantity, options)
    if not own or any(len(some) > 1 for some in own.values()):
        raise InputError("results must hold at least one name, and one result for each name.")
    (name, values), *others = ((name, getattr(one, quantity)) for name, [one] in own.items())
    series = [values, getattr(baseline, quantity), *(other for _, other in others)]
    chosen = plain(name), _own_colour(0)
    ends = bars.limits(series, (0, 0))
    figure = bars.against_round_robin(scenario, chosen, plotted, (values, series[1]), ends, others)
    traces = [trace for trace in figure["data"][1:] if trace.get("showlegend", True)]
    for index, (trace, [one]) in enumerate(zip(traces, own.values(), strict=True)):
        trace["marker"]["color"] = trace.get("line", {})["color"] = _own_colour(index)
        if isinstance(one, Estimate):
            errors = one.rate_errors if quantity == "rates" else one.energy_errors
            trace["error_y"] = error_bars(errors, plotted.scale)
    return _as_plotly(figure)


def _by_name(analysis: Analysis, results: Any) -> dict[str, list[Performance]]:
    if isinstance(results, Scheduler):
        results = {scheduler_name(results): results}
    if not isinstance(results, Mapping):
        raise InputError(
            'results must give each result a name, as in {"Mine": result}, not be a '
            f"{type(results).__name__}."
        )
    return {
        str(name): [
            _performance(analysis, name, one)
            for one in (
                as_list(f"results[{name!r}]", given, 1, _MOST_POINTS)
                if isinstance(given, Iterable)
                else [given]
            )
        ]
        for name, given in results.items()
    }


def _performance(analysis: Analysis, name: object, given: object) -> Performance:
    users = analysis.scenario.users
    if isinstance(given, Scheduler):
        return require_scheduler(given, users).performance(analysis)
    if not isinstance(given, Performance):
        raise InputError(
            f"results[{name!r}] must be a result of evaluate, simulate or replay, or a scheduler, "
            f"not {quoted(given)}."
        )
    if len(given.rates) != users:
        raise InputError(
            f"results[{name!r}] is for {len(given.rates)} users, but the scenario has {users}."
        )
    return given


def _own_colour(index: int) -> str:
    """Those of held scenarios, but not the bounds' black first."""
    return str(held_line(index + 1)["color"])


def _own_trace(plane: Plane, name: str, results: list[Performance], index: int) -> Trace:
    line = {"color": _own_colour(index), "width": 1.8}
    symbol = OTHER_SYMBOLS[index % len(OTHER_SYMBOLS)]
    trace = plane.points(
        plain(name),
        [result.sum_rate for result in results],
        [result.total_energy for result in results],
        mode="lines+markers" if len(results) > 1 else "markers",
        line=line,
        marker={"color": line["color"], "symbol": symbol, "size": 9 if len(results) > 1 else 13},
        legendgroup=f"own-{index + 1}",
    )
    if any(isinstance(result, Estimate) for result in results):
        for axis, field, scale in (("x", "sum_rate", 1), ("y", "total_energy", plane.unit.watts)):
            errors = [getattr(result, f"{field}_error", 0.0) for result in results]
            trace[f"error_{axis}"] = error_bars(errors, scale) | {"color": line["color"]}
    return trace


def _as_plotly(figure: Figure) -> go.Figure:
    """In the light theme, and with Plotly's legend in place of the page's buttons."""
    shown = on_screen(fully_named(figure), Screen(webgl=False))
    layout = shown["layout"] | {"showlegend": True, "template": "none"}
    if layout["xaxis"]["tickangle"] == "auto":  # which is the default, and Python's Plotly refuses
        del layout["xaxis"]["tickangle"]
    return go.Figure(shown["data"], layout)
