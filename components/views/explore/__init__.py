"""Explore: the rate-energy plane and what the present choice gives each user."""

from dash import html
from dash.development.base_component import Component

from swipt_core.schedulers import OrderET, RoundRobin
from swipt_core.simulation.estimate import Estimate

from ... import planes
from ...figures import bars, marks
from ...figures.style import Trace
from ...frame import Frame
from ...results import Results
from ...widgets.containers import plot_card, screen
from ...wording import scenarios
from . import harvester, headline, holding, tradeoff, verify


def layout() -> list[Component]:
    plots = [
        plot_card("plane", "Rate-energy plane", *holding.tools(), above=holding.layout()),
        plot_card("rates", "Rate per user"),
        plot_card("energies", "Harvested per user"),
    ]
    lead = html.Div(plots, id="lead", className="plots lead")
    return [screen(*headline.layout(), lead, verify.layout()), harvester.layout()]


def render(frame: Frame, results: Results) -> None:
    state, tops = results.state, []
    labels = scenarios.labels([*state.held_states, state]) if state.held else []
    spans = tradeoff.render(frame, results, labels)
    with results.later(frame, "stats", "sentence", "rates-card", "energies-card"):
        headline.render(frame, results)
        tops = _bars(frame, results, labels)
    holding.render(frame, state, labels, (*spans[0], *spans[1], *tops))
    verify.render(frame, results)
    harvester.render(frame, state)


def simulation_marks(
    results: Results, result: Estimate, name: str = "Simulated (95 %)"
) -> dict[str, list[Trace]]:
    """Traces to lay over the plots, by plot."""
    plane, quantities = planes.scales(results)
    traces = {q.field: [marks.on_bars(results.state.scenario, q, result, name)] for q in quantities}
    return {"plane": [marks.on_plane(plane, result, name)], **traces}


def _bars(frame: Frame, results: Results, labels: list[str]) -> list[float]:
    """Return the tops of the two axes."""
    state, scheduler, tops = results.state, results.state.scheduler, []
    shown = results.performance(scheduler), results.performance(RoundRobin())
    held = [other.performance(other.state.scheduler) for other in results.held]
    table = results.table(scheduler.key if scheduler.key in planes.CURVES else "nsnr")
    rate_span = (table.rates.min(), table.rates.max())
    if isinstance(scheduler, OrderET):
        rate_span = (0, results.sets[0].top_rates.max())
    spans = rate_span, (table.energies.min(), table.full_harvest.max())
    for index, quantity in enumerate(planes.scales(results)[1]):
        values, baseline, *others = (getattr(result, quantity.field) for result in (*shown, *held))
        low, high = bars.limits([values, baseline, *others], spans[index])
        tops.append(state.lock[4 + index] if state.lock else high or quantity.scale)
        frame.figures[quantity.field] = bars.against_round_robin(
            state.scenario, scheduler, quantity, (values, baseline), (low, tops[-1]),
            list(zip(labels, others, strict=False)),
        )  # fmt: skip
    return tops
