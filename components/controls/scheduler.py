"""The scheduler, with its order j or its set S_a."""

from dash import html
from dash.development.base_component import Component

from swipt_core.schedulers import SCHEDULERS, OrderET
from swipt_core.specs import format_orders

from ..frame import Frame
from ..state.view_state import ViewState
from ..widgets.basics import attributes, edit_button, error_line, help_line
from ..widgets.inputs import text_box
from .common import model_controls, section, show_model


def layout() -> Component:
    orders = html.Div(
        [
            html.Span("Allowed orders Sₐ", className="name"),
            text_box("sa", "Allowed orders, typed, such as 1,3-5"),
            html.Div(id="orders", role="group", **attributes(aria_label="Allowed orders Sₐ")),
            help_line("Pick two or more. Low orders save energy; high ones raise the rate."),
            error_line("toggle"),
            error_line("sa"),
        ],
        id="field-sa",
        className="field",
    )
    return section(
        "Scheduler", *model_controls("sched", "Scheduler", SCHEDULERS, "schedulers"), orders
    )


def render(frame: Frame, state: ViewState) -> None:
    show_model(frame, state, "sched", SCHEDULERS)
    frame.show("field-sa", isinstance(state.scheduler, OrderET))
    if isinstance(state.scheduler, OrderET):
        frame.set("type:sa", value=format_orders(state.sa))
        frame.write("orders", [_toggle(j, j in state.sa) for j in range(1, state.n + 1)])


def _toggle(order: int, pressed: bool) -> Component:
    aria = attributes(aria_pressed=pressed, aria_label=f"Order {order}")
    return edit_button(order, "toggle", order, **aria)
