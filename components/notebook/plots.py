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
# The most results in one curve. The limit also stops an endless iterable.
_MOST_POINTS = 10_000


def plot_plane(
    scenario: Scenario,
    results: Mapping[str, Any] | None = None,
    bounds: Sequence[str | None] = (None, "access", "throughput"),
) -> go.Figure:
    """Plot the rate-energy plane: the paper's schedulers, the bounds, and your results.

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
    results_by_name = _by_name(analysis, {} if results is None else results)
    fairnesses = _checked_bounds(bounds)
    plane = Plane(PowerUnit.fitting(RoundRobin().performance(analysis).total_energy))

    built_in = _built_in_traces(plane, analysis)
    added = [
        _added_trace(plane, name, curve, index)
        for index, (name, curve) in enumerate(results_by_name.items())
    ]
    bound_lines = []
    for fairness in fairnesses:
        line = plane.boundary(boundary_of(analysis, fairness), fairness)
        line["line"]["dash"] = _BOUND_DASHES[fairness]
        bound_lines.append(line)

    # The bounds may leave the frame.
    rates = np.concatenate([trace["x"] for trace in built_in + added])
    energies = np.concatenate([trace["y"] for trace in built_in + added])
    spans = spans_of(rates, energies * plane.unit.watts)
    return _as_plotly(plane.figure([*built_in, *bound_lines, *added], spans))


def plot_users(
    scenario: Scenario, results: Mapping[str, Any], quantity: str = "rates"
) -> go.Figure:
    """Plot what each user gets, in front of what round robin gives it.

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
    round_robin = RoundRobin().performance(analysis)
    results_by_name = _by_name(analysis, results)
    options = {"rates": bars.RATE, "energies": bars.energy(round_robin.energies.max())}
    plotted = choose("quantity", quantity, options)
    if not results_by_name or any(len(curve) > 1 for curve in results_by_name.values()):
        raise InputError("results must hold at least one name, and one result for each name.")

    names = list(results_by_name)
    performances = [curve[0] for curve in results_by_name.values()]
    series = [getattr(performance, quantity) for performance in performances]
    baseline = getattr(round_robin, quantity)
    figure = bars.against_round_robin(
        scenario,
        plotted,
        name=plain(names[0]),
        fill=_added_colour(0),
        values=series[0],
        baseline=baseline,
        ends=bars.limits([series[0], baseline, *series[1:]], span=(0, 0)),
        held=list(zip(names[1:], series[1:], strict=True)),
    )

    # Round robin comes first, and the values on the bars are not in the legend.
    traces = [trace for trace in figure["data"][1:] if trace.get("showlegend", True)]
    for index, (trace, performance) in enumerate(zip(traces, performances, strict=True)):
        trace["marker"]["color"] = _added_colour(index)
        if "line" in trace:
            trace["line"]["color"] = _added_colour(index)
        if isinstance(performance, Estimate):
            errors = performance.rate_errors if quantity == "rates" else performance.energy_errors
            trace["error_y"] = error_bars(errors, plotted.scale)
    return _as_plotly(figure)


def _checked_bounds(bounds: object) -> list[str | None]:
    """Return the fairness of each bound. A single one may be given without a list."""
    if bounds is None or isinstance(bounds, str):
        bounds = [bounds]
    fairnesses = as_list("bounds", bounds, 0, len(_BOUND_DASHES))
    for fairness in fairnesses:
        check_fairness(fairness)
    return fairnesses


def _by_name(analysis: Analysis, results: Any) -> dict[str, list[Performance]]:
    """Check a user's results, and return a list of them for each name."""
    if isinstance(results, Scheduler):
        results = {scheduler_name(results): results}
    if not isinstance(results, Mapping):
        raise InputError(
            'results must give each result a name, as in {"Mine": result}, not be a '
            f"{type(results).__name__}."
        )
    by_name = {}
    for name, given in results.items():
        if isinstance(given, Iterable):
            items = as_list(f"results[{name!r}]", given, 1, _MOST_POINTS)
        else:
            items = [given]
        by_name[str(name)] = [_performance(analysis, name, item) for item in items]
    return by_name


def _performance(analysis: Analysis, name: object, given: object) -> Performance:
    """Evaluate a scheduler, or check that a result suits the scenario."""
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


def _built_in_traces(plane: Plane, analysis: Analysis) -> list[Trace]:
    """Return the traces of the paper's schedulers, leaving out those without a point."""
    tables = {"snr": analysis.snr, "nsnr": analysis.nsnr}
    cloud = Cloud.of(analysis.nsnr, representative_sets(analysis.scenario.users))
    good = GoodSets.of(analysis.nsnr).shown
    without_sets = plane.without_sets(tables, lambda scheduler: scheduler.performance(analysis))
    traces = [*plane.sets(cloud, good), *without_sets.values()]
    return [trace for trace in traces if len(trace["x"])]


def _added_colour(index: int) -> str:
    """Return the colour of a user's result.

    These are the colours of held scenarios, from the second on: the first is the bounds' black.
    """
    return str(held_line(index + 1)["color"])


def _added_trace(plane: Plane, name: str, results: list[Performance], index: int) -> Trace:
    """Return a user's results as a point or a curve, with error bars if any was simulated."""
    colour = _added_colour(index)
    symbol = OTHER_SYMBOLS[index % len(OTHER_SYMBOLS)]
    is_curve = len(results) > 1
    trace = plane.points(
        plain(name),
        [result.sum_rate for result in results],
        [result.total_energy for result in results],
        mode="lines+markers" if is_curve else "markers",
        line={"color": colour, "width": 1.8},
        marker={"color": colour, "symbol": symbol, "size": 9 if is_curve else 13},
        legendgroup=f"own-{index + 1}",
    )
    if any(isinstance(result, Estimate) for result in results):
        rate_errors = [getattr(result, "sum_rate_error", 0.0) for result in results]
        energy_errors = [getattr(result, "total_energy_error", 0.0) for result in results]
        trace["error_x"] = error_bars(rate_errors) | {"color": colour}
        trace["error_y"] = error_bars(energy_errors, plane.unit.watts) | {"color": colour}
    return trace


def _as_plotly(figure: Figure) -> go.Figure:
    """Return a Plotly object in the light theme, with a legend in place of the page's buttons."""
    shown = on_screen(fully_named(figure), Screen(webgl=False))
    layout = shown["layout"] | {"showlegend": True, "template": "none"}
    # This is the default, and Plotly's Python package refuses it as a value.
    if layout["xaxis"]["tickangle"] == "auto":
        del layout["xaxis"]["tickangle"]
    return go.Figure(shown["data"], layout)
