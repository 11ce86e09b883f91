"""Pinned schedulers, compared user by user."""

from dash import Output
from dash.development.base_component import Component

from swipt_core.methods.performance import Performance
from swipt_core.reporting.naming import scheduler_name
from swipt_core.scheduling.schedulers.base import Scheduler

from ....figures import choosing
from ....figures.scales import units_of
from ....figures.style import explained
from ....results.view_results import Results
from ....state.field_types import MAX_PINS
from ....widgets.basics import attributes, flag, help_line, table, table_card
from ....widgets.buttons import edit_button
from ....widgets.inputs import error_line
from ....widgets.plots import plot_card, plot_outputs, plotted, still_computing
from ...drawing import Drawn
from .summary import summary_cells, summary_headers

OUTPUTS = {
    "pins": Output("pins", "children"),
    "pins busy": Output("pins-card", "aria-busy"),
    **plot_outputs("pinned-rates", "pinned-energies", "waits"),
}
_WAITS_NOTE = (
    "Every user gets 99 % of its turns within so many slots. Under each bar is the total energy."
)


def table_layout() -> Component:
    hint = (
        f"Pin up to {MAX_PINS} schedulers beside your present one. Their figures are the model's, "
        "and follow the sliders. To keep a whole scenario as it is, hold it in Explore."
    )
    return table_card("pins", "Pinned schedulers", help_line(hint), error_line("pin"), hidden=True)


def plots_layout() -> list[Component]:
    return [
        plot_card("pinned-rates", "Rate per user, pinned schedulers", hidden=True),
        plot_card("pinned-energies", "Energy per user, pinned schedulers", hidden=True),
        plot_card("waits", "Wait for a turn, pinned schedulers", hidden=True),
    ]


def draw(results: Results, with_waits: bool) -> Drawn:
    """Draw the pinned schedulers and the present one, once all their results are there."""
    state = results.state
    schedulers = (*state.pins, state.scheduler)
    performances = {}
    for scheduler in schedulers:
        if performance := results.if_ready(scheduler):
            performances[scheduler] = performance
    if performances.keys() != set(schedulers):
        return still_computing("pins", "pinned-rates", "pinned-energies")

    drawn = {"pins": _table(results, list(performances)), "pins busy": flag(False)}
    if with_waits:
        drawn |= _draw_waits(results, performances)
    _, quantities = units_of(results)
    for quantity in quantities:
        figure = choosing.side_by_side(state.scenario, quantity, performances)
        drawn |= plotted(state, f"pinned-{quantity.field}", figure)
    return drawn


def _table(results: Results, schedulers: list[Scheduler]) -> Component:
    """Return a row for each scheduler, with a button that pins or unpins it."""
    state = results.state
    rows = []
    for scheduler in schedulers:
        verb = "Unpin" if scheduler in state.pins else "Pin"
        aria = attributes(aria_label=f"{verb} {scheduler_name(scheduler)}")
        toggle = edit_button(verb, "pin", scheduler.spec, **aria)
        rows.append([*summary_cells(results, scheduler, place="pins"), toggle])
    headers = [*summary_headers(results), "Pinned"]
    return table(headers, rows, marked=schedulers.index(state.scheduler))


def _draw_waits(results: Results, performances: dict[Scheduler, Performance]) -> Drawn:
    """Draw each scheduler's wait for a turn, once all the waits are known."""
    waits = [results.longest_wait(scheduler) for scheduler in performances]
    slots = [wait[0] for wait in waits if wait]
    if len(slots) < len(waits):
        return still_computing("waits")
    figure = explained(choosing.waits(performances, slots), _WAITS_NOTE)
    return plotted(results.state, "waits", figure, _WAITS_NOTE)
