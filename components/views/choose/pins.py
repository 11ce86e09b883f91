"""Pinned choices of any scheduler, compared user by user."""

from dash.development.base_component import Component

from swipt_core.specs import format_scheduler

from ... import planes
from ...figures import choosing
from ...frame import Frame
from ...results import Results
from ...state.field_types import MAX_PINS
from ...widgets.basics import attributes, edit_button, error_line, help_line
from ...widgets.containers import plot_card, table, table_card
from ...wording import scheduler_name
from .summary import summary_cells, summary_headers


def layout() -> list[Component]:
    hint = f"Pin up to {MAX_PINS} choices of any scheduler. Your present choice is always shown."
    return [
        table_card("pins", "Pinned choices", help_line(hint), error_line("pin")),
        plot_card("pinned-rates", "Rate per user, pinned choices"),
        plot_card("pinned-energies", "Harvested per user, pinned choices"),
    ]


def render(frame: Frame, results: Results) -> None:
    state = results.state
    choices = {choice: results.performance(choice) for choice in (*state.pins, state.scheduler)}
    rows = []
    for choice in choices:
        verb = "Unpin" if choice in state.pins else "Pin"
        aria = attributes(aria_label=f"{verb} {scheduler_name(choice)}")
        toggle = edit_button(verb, "pin", format_scheduler(choice), **aria)
        rows.append([*summary_cells(results, choice), toggle])
    marked = list(choices).index(state.scheduler)
    frame.write("pins", table([*summary_headers(results), "Pinned"], rows, marked))
    for quantity in planes.scales(results)[1]:
        figure = choosing.side_by_side(state.scenario, quantity, choices)
        frame.figures[f"pinned-{quantity.field}"] = figure
