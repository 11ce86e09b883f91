"""The controls for holding scenarios and for locking the axes."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from ...frame import Frame
from ...state.field_types import format_numbers
from ...state.view_state import ViewState
from ...widgets.basics import Element, attributes, edit_button, element


def tools() -> list[Component]:
    return [
        edit_button(
            "Hold",
            "hold",
            "",
            title="Keep this curve and these bars for comparison",
            className="strong",
        ),
        edit_button("Lock axes", "lock", "", id="lock", title="Keep the axes as they are"),
    ]


def layout() -> Component:
    return html.Div(id="held", role="group", **attributes(aria_label="Held scenarios"))


def render(frame: Frame, state: ViewState, labels: Sequence[str], ends: Sequence[float]) -> None:
    """``ends`` are those of the axes on show, and lack the bars' while these are pending."""
    frame.write("held", [_chip(place, label) for place, label in enumerate(labels[:-1], 1)])
    value = "" if state.lock else format_numbers(float(f"{end:.7g}") for end in ends)
    pressed = attributes(data_value=value, aria_pressed=bool(state.lock))
    frame.set("lock", disabled=len(ends) < 6 and not state.lock, **pressed)


def _chip(place: int, label: str) -> Element:
    back, away = (attributes(aria_label=f"{verb} {label}") for verb in ("Restore", "Remove"))
    buttons = [
        edit_button(label, "restore", place, title="Go back to this scenario", **back),
        edit_button("×", "release", place, title="Remove", **away),
    ]
    return element("span", buttons, className="chip")
