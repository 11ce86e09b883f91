"""Pinned schedulers, compared user by user."""

from dash import Output
from dash.development.base_component import Component

from swipt_core.reporting.naming import scheduler_name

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
    "no waits": Output("waits-card", "hidden"),
}
_WAITS = (
    "Every user gets 99 % of its turns within so many slots. Under each bar is the total energy."
)


def layout() -> list[Component]:
    hint = (
        f"Pin up to {MAX_PINS} schedulers beside your present one. They follow the sliders, so all "
        "meet the same scenario. To keep a whole scenario as it is, hold it in Explore."
    )
    return [
        table_card("pins", "Pinned schedulers", help_line(hint), error_line("pin")),
        plot_card("pinned-rates", "Rate per user, pinned schedulers"),
        plot_card("pinned-energies", "Energy per user, pinned schedulers"),
        plot_card("waits", "Wait for a turn, pinned schedulers", hidden=True),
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
        "no waits": not (state.staged and "waits" in state.staged.show),
    }
    if not drawn["no waits"]:
        waits = {one: results.wait(one) for one in choices}
        slots = [wait[0] for wait in waits.values() if wait]
        known = len(slots) == len(choices)
        drawn |= (
            plotted(state, "waits", explained(choosing.waits(choices, slots), _WAITS), _WAITS)
            if known
            else still_computing("waits")
        )
    for quantity in units_of(results)[1]:
        figure = choosing.side_by_side(state.scenario, quantity, choices)
        drawn |= plotted(state, f"pinned-{quantity.field}", figure)
    return drawn
