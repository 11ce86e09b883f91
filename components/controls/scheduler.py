"""The scheduler, with its order j or its set S_a."""

from dash import html
from dash.development.base_component import Component

from swipt_core.optimal.scoring import FAIRNESS
from swipt_core.schedulers import SCHEDULERS, Optimal, OrderET
from swipt_core.specs import format_orders, format_scheduler

from .. import planes, wording
from ..figures.plane import rounded_down
from ..frame import Frame
from ..results import Results
from ..state.fields import TARGET
from ..state.view_state import ViewState
from ..widgets.basics import attributes, edit_button, error_line, help_line
from ..widgets.inputs import Option, choice, number_field, show_choice, show_within, text_box
from .common import model_controls, section, show_model

_FAIRNESS = {
    key: Option(wording.FAIRNESS[key], text)
    for key, text in {
        "throughput": "The highest rate that every user gets.",
        "access": "The highest sum rate with equally many slots for all.",
        "none": "The highest sum rate, whoever gets it.",
    }.items()
}


def layout() -> Component:
    orders = html.Div(
        [
            html.Span("Allowed orders Sₐ", className="name"),
            text_box("sa", "Allowed orders, typed, such as 1,3-5"),
            html.Div(id="orders", role="group", **attributes(aria_label="Allowed orders Sₐ")),
            help_line(
                "The ranks that may be served, 1 the weakest. Low ones leave more to harvest."
            ),
            error_line("toggle"),
            error_line("sa"),
        ],
        id="field-sa",
        className="field",
    )
    fairness = choice("fair", "Fairness", {key: option.label for key, option in _FAIRNESS.items()})
    optimal = html.Div([number_field(TARGET), fairness], id="field-optimal")
    return section(
        "scheduler",
        "Scheduler",
        *model_controls("sched", "Scheduler", SCHEDULERS, "schedulers"),
        orders,
        optimal,
    )


def render(frame: Frame, state: ViewState) -> None:
    show_model(frame, state, "sched", SCHEDULERS)
    frame.show("field-sa", isinstance(state.scheduler, OrderET))
    if isinstance(state.scheduler, OrderET):
        frame.set("type:sa", value=format_orders(state.sa))
        frame.write("orders", [_toggle(j, j in state.sa) for j in range(1, state.n + 1)])


def render_optimal(frame: Frame, results: Results) -> None:
    """Its button starts it at the present energy. Its slider spans what its curve reaches."""
    state, chosen = results.state, results.state.scheduler
    frame.show("field-optimal", isinstance(chosen, Optimal))
    if isinstance(chosen, Optimal):
        bound, unit = results.boundary(chosen.fairness), planes.scales(results)[0].unit
        reach = bound.total_energies if bound else results.table("nsnr").energies.sum(axis=0)
        show_within(frame, TARGET, state.target, reach / unit.watts, unit.name, beyond=False)
        show_choice(frame, "fair", _FAIRNESS, state.fair)
    else:
        energy = rounded_down(results.performance(chosen).total_energy)
        chosen = Optimal(energy, FAIRNESS[state.fair])
    frame.set(
        "sched-optimal", **attributes(data_edit="select", data_value=format_scheduler(chosen))
    )


def _toggle(order: int, pressed: bool) -> Component:
    aria = attributes(aria_pressed=pressed, aria_label=f"Order {order}")
    return edit_button(order, "toggle", order, **aria)
