"""Pinned choices of any scheduler, compared user by user."""

from dash import Output
from dash.development.base_component import Component

from swipt_core.wording import scheduler_name

from ....figures import choosing
from ....figures.scales import units_of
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
    **plot_outputs("pinned-rates", "pinned-energies"),
}


def layout() -> list[Component]:
    hint = f"Pin up to {MAX_PINS} choices of any scheduler. Your present choice is always shown."
    return [
        table_card("pins", "Pinned choices", help_line(hint), error_line("pin")),
        plot_card("pinned-rates", "Rate per user, pinned choices"),
        plot_card("pinned-energies", "Harvested per user, pinned choices"),
    ]


def draw(results: Results) -> Drawn:
    state = results.state
    schedulers = *state.pins, state.scheduler
    choices = {one: ready for one in schedulers if (ready := results.if_ready(one))}
    if choices.keys() != set(schedulers):
        return still_computing("pins", "pinned-rates", "pinned-energies")
    rows = []
    for choice in choices:
        verb = "Unpin" if choice in state.pins else "Pin"
        aria = attributes(aria_label=f"{verb} {scheduler_name(choice)}")
        toggle = edit_button(verb, "pin", choice.spec, **aria)
        rows.append([*summary_cells(results, choice, "pins"), toggle])
    marked = list(choices).index(state.scheduler)
    drawn = {
        "pins": table([*summary_headers(results), "Pinned"], rows, marked),
        "pins busy": flag(False),
    }
    for quantity in units_of(results)[1]:
        figure = choosing.side_by_side(state.scenario, quantity, choices)
        drawn |= plotted(state, f"pinned-{quantity.field}", figure)
    return drawn
