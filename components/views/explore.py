"""Explore: the rate-energy plane and what the present choice gives each user."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from swipt_core.results import Performance
from swipt_core.schedulers import SCHEDULERS, OrderET, RoundRobin
from swipt_core.sets.selection import count_sets

from ..figures import bars
from ..figures.plane import Plane, infeasible_marker, set_marker, spans_of
from ..frame import Frame
from ..results import Cloud, Results
from ..widgets import plot_card
from ..wording import PowerUnit
from . import headline

LABEL = "Explore"

_CURVES = ("snr", "nsnr")


def layout() -> list[Component]:
    plots = [
        plot_card("plane", "Rate-energy plane"),
        plot_card("rates", "Rate per user"),
        plot_card("energies", "Harvested per user"),
    ]
    return [*headline.layout(), html.Div(plots, className="plots lead")]


def render(frame: Frame, results: Results) -> None:
    shown, baseline = (
        results.performance(results.state.scheduler),
        results.performance(RoundRobin()),
    )
    cloud = results.cloud()
    headline.render(frame, results, shown, baseline)
    _plane(frame, results, shown, cloud)
    _bars(frame, results, shown, baseline, cloud)


def _plane(frame: Frame, results: Results, shown: Performance, cloud: Cloud) -> None:
    tables = {key: results.table(key) for key in _CURVES}
    fixed = [
        model() for model in SCHEDULERS.values() if not model.parameters and model is not OrderET
    ]
    points = {scheduler: results.performance(scheduler) for scheduler in fixed}
    spans = spans_of(
        [cloud.sum_rates, np.array([point.sum_rate for point in points.values()])]
        + [table.rates.sum(axis=0) for table in tables.values()],
        [cloud.total_energies, *(table.energies.sum(axis=0) for table in tables.values())],
    )
    plane = Plane(PowerUnit.fitting(spans[1][1]))
    kinds = [
        ("Sets Sₐ", cloud.feasible, set_marker(len(cloud.members), opacity=0.55)),
        ("Infeasible Sₐ", ~cloud.feasible, infeasible_marker()),
    ]
    traces = [
        plane.upper_bound(tables["snr"], (spans[0][0], spans[1][0])),
        *(
            plane.sets(
                name, cloud.members[i], cloud.sum_rates[i], cloud.total_energies[i], marker=m
            )
            for name, i, m in kinds
        ),
        *(plane.orders(key, table) for key, table in tables.items()),
        *(plane.scheduler(scheduler, point) for scheduler, point in reversed(points.items())),
        plane.ring(results.state.scheduler, shown),
    ]
    frame.figures["plane"] = plane.figure(traces, spans)
    total, drawn = count_sets(results.state["n"]), len(cloud.members)
    sets = f"All {total:,} sets Sₐ." if drawn == total else f"A selection of {drawn} sets Sₐ."
    frame.write("plane-note", f"{sets} Click a point to choose it.")


def _bars(
    frame: Frame, results: Results, shown: Performance, baseline: Performance, cloud: Cloud
) -> None:
    scenario, scheduler = results.state.scenario, results.state.scheduler
    table = results.table(scheduler.key if scheduler.key in _CURVES else "nsnr")
    rate_span = (table.rates.min(), table.rates.max())
    if isinstance(scheduler, OrderET):
        rate_span = (0, cloud.top_user_rate)
    energy_span = (table.energies.min(), table.full_harvest.max())
    for quantity, span in ((bars.RATE, rate_span), (bars.energy(energy_span[1]), energy_span)):
        values, reference = (getattr(result, quantity.field) for result in (shown, baseline))
        frame.figures[quantity.field] = bars.against_round_robin(
            scenario, scheduler, quantity, values, reference, span
        )
