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


def tools() -> list[Component]:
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
    names = part("held-names", className="popup")
    renaming = html.Details([html.Summary("Rename"), names], className="fold plane-tool")
    return part("held-bar", [group("held", "Held scenarios"), renaming], hidden=True)


def all_ready(results: Results) -> bool:
    """Whether the performance of the present and of each held scheduler is there."""
    performances = [one.if_ready(one.state.scheduler) for one in (results, *results.held)]
    return None not in performances


def draw(state: ViewState, ready: bool) -> Drawn:
    labels = dict(enumerate(scenarios.of_held(state)[:-1], 1))
    names = {f"rename:{place}": f"Name of held scenario {place}" for place in labels}
    return {
        "held": [_chip(place, label) for place, label in labels.items()],
        "held names": [named_field(*pair, text_box(state, *pair)) for pair in names.items()],
        "nothing held": not labels,
        "all shown": flag(state.shows_all),
        "comparing": bool(labels),
        "locked": flag(state.lock),
        "no lock": not (ready or state.lock),
    }


def lock_edit(results: Results, _: str) -> tuple[str, str]:
    """Lock the axes where they now end, or free them."""
    if results.state.lock:
        return "lock", ""
    (rates, energies), tops = tradeoff(results)[1], per_user(results)[1]
    return "lock", format_numbers(float(f"{end:.7g}") for end in (*rates, *energies, *tops))


def _chip(place: int, label: str) -> Component:
    back, away = (attributes(aria_label=f"{verb} {label}") for verb in ("Restore", "Remove"))
    buttons = [
        edit_button(label, "restore", place, title="Go back to this scenario", **back),
        edit_button("×", "release", place, title="Remove", **away),
    ]
    return html.Span(buttons, className="chip")
