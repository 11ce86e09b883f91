"""The plane's own controls: holding scenarios, drawing all schedulers, and locking the axes."""

from dash import Output, html
from dash.development.base_component import Component

from ....figures.explore_bars import per_user
from ....figures.explore_plane import tradeoff
from ....results.view_results import Results
from ....state.field_types import format_numbers
from ....state.view_state import ViewState
from ....widgets.basics import attributes, flag, group, part
from ....widgets.buttons import button_id, edit_button
from ....widgets.inputs import named_field, text_box
from ....wording import scenarios
from ...drawing import Drawn

OUTPUTS = {
    "held": Output("held", "children"),
    "held names": Output("held-names", "children"),
    "nothing held": Output("held-bar", "hidden"),
    "all shown": Output(button_id("switch", "others"), "aria-pressed"),
    "comparing": Output(button_id("switch", "others"), "hidden"),
    "locked": Output(button_id("lock-axes"), "aria-pressed"),
    "no lock": Output(button_id("lock-axes"), "disabled"),
}

# The ends of locked axes go into the link with so many significant digits.
_LOCK_DIGITS = 7


def tools() -> list[Component]:
    """Return the buttons for the header of the plane's card."""
    meaning = "Keep a copy of every setting, which stays as it is while the sliders move on"
    return [
        edit_button("Hold this scenario", "hold", title=meaning, className="strong"),
        edit_button(
            "All schedulers",
            "switch",
            "others",
            title="Draw them all, with every set Sₐ",
            className="plane-tool",
        ),
        edit_button(
            "Lock axes", "lock-axes", title="Keep the axes as they are", className="plane-tool"
        ),
    ]


def layout() -> Component:
    """Return the bar above the plane that lists the held scenarios."""
    names = part("held-names", className="popup")
    renaming = html.Details([html.Summary("Rename"), names], className="fold plane-tool")
    return part("held-bar", [group("held", "Held scenarios"), renaming], hidden=True)


def all_ready(results: Results) -> bool:
    """Return whether the performance of the present and of each held scheduler is there."""
    # All are asked for, even after one that is missing, so that each missing one is noted.
    performances = [each.if_ready(each.state.scheduler) for each in (results, *results.held)]
    return None not in performances


def draw(state: ViewState, ready: bool) -> Drawn:
    """Draw the held scenarios and the buttons. Axes can be locked once the bars are ``ready``."""
    labels = scenarios.of_held(state)[:-1]  # the last label is that of the present scenario
    return {
        "held": [_chip(place, label) for place, label in enumerate(labels, 1)],
        "held names": [_name_field(state, place) for place in range(1, len(labels) + 1)],
        "nothing held": not labels,
        "all shown": flag(state.shows_all),
        "comparing": bool(labels),
        "locked": flag(state.lock),
        "no lock": not (ready or state.lock),
    }


def lock_edit(results: Results, _: str) -> tuple[str, str]:
    """Return the edit that locks the axes where they now end, or that frees them."""
    if results.state.lock:
        return "lock", ""
    rate_span, energy_span = tradeoff(results)[1]
    bar_tops = per_user(results)[1]
    ends = (*rate_span, *energy_span, *bar_tops)
    return "lock", format_numbers(float(f"{end:.{_LOCK_DIGITS}g}") for end in ends)


def _chip(place: int, label: str) -> Component:
    """Return the buttons that restore and remove a held scenario, counted from 1."""
    restore_aria = attributes(aria_label=f"Restore {label}")
    remove_aria = attributes(aria_label=f"Remove {label}")
    buttons = [
        edit_button(label, "restore", place, title="Go back to this scenario", **restore_aria),
        edit_button("×", "release", place, title="Remove", **remove_aria),
    ]
    return html.Span(buttons, className="chip")


def _name_field(state: ViewState, place: int) -> Component:
    """Return the box that renames a held scenario, counted from 1."""
    name = f"rename:{place}"
    label = f"Name of held scenario {place}"
    return named_field(name, label, text_box(state, name, label))
