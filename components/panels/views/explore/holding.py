"""The controls for holding scenarios and for locking the axes."""

from collections.abc import Sequence

from dash import Output, html
from dash.development.base_component import Component

from ....figures.explore_bars import per_user
from ....figures.explore_plane import tradeoff
from ....results.view_results import Results
from ....state.field_types import format_numbers
from ....state.view_state import ViewState
from ....widgets.basics import attributes, flag, group
from ....widgets.buttons import button_id, edit_button
from ....wording import scenarios
from ...drawing import Drawn

OUTPUTS = {
    "held": Output("held", "children"),
    "locked": Output(button_id("lock-axes"), "aria-pressed"),
    "no lock": Output(button_id("lock-axes"), "disabled"),
}


def tools() -> list[Component]:
    meaning = "Keep this curve and these bars for comparison"
    return [
        edit_button("Hold", "hold", title=meaning, className="strong"),
        edit_button("Lock axes", "lock-axes", title="Keep the axes as they are", className="lock"),
    ]


def layout() -> Component:
    return group("held", "Held scenarios")


def labels(state: ViewState) -> list[str]:
    """Of the held scenarios and then of the present one, if any is held."""
    return scenarios.labels([*state.held_states, state]) if state.held else []


def all_ready(results: Results) -> bool:
    """Whether the performance of the present and of each held scheduler is there."""
    performances = [one.if_ready(one.state.scheduler) for one in (results, *results.held)]
    return None not in performances


def draw(state: ViewState, labels: Sequence[str], ready: bool) -> Drawn:
    return {
        "held": [_chip(place, label) for place, label in enumerate(labels[:-1], 1)],
        "locked": flag(state.lock),
        "no lock": not (ready or state.lock),
    }


def lock_edit(results: Results, _: str) -> tuple[str, str]:
    """Lock the axes where they now end, or free them."""
    if results.state.lock:
        return "lock", ""
    names = labels(results.state)
    (rates, energies), tops = tradeoff(results, names)[1], per_user(results, names)[1]
    return "lock", format_numbers(float(f"{end:.7g}") for end in (*rates, *energies, *tops))


def _chip(place: int, label: str) -> Component:
    back, away = (attributes(aria_label=f"{verb} {label}") for verb in ("Restore", "Remove"))
    buttons = [
        edit_button(label, "restore", place, title="Go back to this scenario", **back),
        edit_button("×", "release", place, title="Remove", **away),
    ]
    return html.Span(buttons, className="chip")
