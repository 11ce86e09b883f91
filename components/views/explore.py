"""Explore: the rate-energy plane and what the present choice gives each user."""

from dash import html
from dash.development.base_component import Component

from swipt_core.results import Performance
from swipt_core.schedulers import SCHEDULERS, OrderET, RoundRobin
from swipt_core.sets.cloud import Cloud, GoodSets
from swipt_core.simulation.estimate import Estimate

from ..figures import bars, marks
from ..figures.style import Trace
from ..frame import Frame
from ..results import Results
from ..widgets.containers import plot_card
from . import harvester, headline, planes, verify

# Schedulers without a setting are single points.
_FIXED = [model() for model in SCHEDULERS.values() if not model.parameters and model is not OrderET]


def layout() -> list[Component]:
    plots = [
        plot_card("plane", "Rate-energy plane"),
        plot_card("rates", "Rate per user"),
        plot_card("energies", "Harvested per user"),
    ]
    return [
        *headline.layout(),
        html.Div(plots, id="lead", className="plots lead"),
        verify.layout(),
        harvester.layout(),
    ]


def render(frame: Frame, results: Results) -> None:
    shown, baseline = map(results.performance, (results.state.scheduler, RoundRobin()))
    cloud, good = results.sets()
    headline.render(frame, results, shown, baseline)
    _plane(frame, results, shown, cloud, good)
    _bars(frame, results, shown, baseline, cloud)
    verify.render(frame, results)
    harvester.render(frame, results.state)


def simulation_marks(
    results: Results, result: Estimate, name: str = "Simulated (95 %)"
) -> dict[str, list[Trace]]:
    """Traces to lay over the plots, by plot."""
    plane, quantities = planes.scales(results)
    traces = {q.field: [marks.on_bars(results.state.scenario, q, result, name)] for q in quantities}
    return {"plane": [marks.on_plane(plane, result, name)], **traces}


def _plane(
    frame: Frame, results: Results, shown: Performance, cloud: Cloud, good: GoodSets | None
) -> None:
    plane, boundary = planes.scales(results)[0], results.boundary()
    spans = planes.spans(results, cloud, boundary)
    traces = [
        *plane.sets(cloud, good.shown if good else None),
        *(plane.orders(key, results.table(key)) for key in planes.CURVES),
        *(plane.scheduler(fixed, results.performance(fixed)) for fixed in reversed(_FIXED)),
        plane.upper_bound(results.table("snr"), spans, boundary),
        plane.boundary(boundary, "" if results.state.method == "exact" else " (exact)"),
        plane.ring(results.state.scheduler, shown),
    ]
    frame.figures["plane"] = plane.figure(traces, spans)
    note = planes.sets_note(results.state.n, cloud, good)
    frame.write("plane-note", f"{note} Click a point to choose it; drag to zoom.")


def _bars(
    frame: Frame, results: Results, shown: Performance, baseline: Performance, cloud: Cloud
) -> None:
    scenario, scheduler = results.state.scenario, results.state.scheduler
    table = results.table(scheduler.key if scheduler.key in planes.CURVES else "nsnr")
    rate_span = (table.rates.min(), table.rates.max())
    if isinstance(scheduler, OrderET):
        rate_span = (0, cloud.top_rates.max())
    spans = rate_span, (table.energies.min(), table.full_harvest.max())
    for quantity, span in zip(planes.scales(results)[1], spans, strict=True):
        values, reference = (getattr(result, quantity.field) for result in (shown, baseline))
        frame.figures[quantity.field] = bars.against_round_robin(
            scenario, scheduler, quantity, values, reference, span
        )
