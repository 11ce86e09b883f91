"""The scheduler, with its order j, its set Sₐ, or its energy."""

from dataclasses import replace

from dash import Output, html
from dash.development.base_component import Component

from swipt_core.methods.optimal.scoring import FAIRNESS
from swipt_core.reporting import naming
from swipt_core.scheduling.orders import ORDER
from swipt_core.scheduling.schedulers import SCHEDULERS
from swipt_core.scheduling.schedulers.optimal import Optimal

from ...figures.plane import rounded_down
from ...results.view_results import Results
from ...state import sliders
from ...state.fields import TARGET
from ...state.view_state import ViewState
from ...widgets.basics import group, help_line, part
from ...widgets.buttons import order_button
from ...widgets.inputs import Option, choice, error_line, field_within, slider, text_box
from ..callbacks import callback
from ..drawing import Drawn, drawn_store, from_results, inputs_for_results, outputs_of
from ..units import total_energy_unit
from .common import number_fields, section

OUTPUTS = {
    "scheduler": Output("scheduler-choice", "children"),
    "no set": Output("field-sa", "hidden"),
    "orders": Output("orders", "children"),
    "shift": Output("shift", "children"),
    "target": Output("target-panel", "children"),
    "fairness": Output("fairness-choice", "children"),
}

_SHIFT = replace(ORDER, label="Shift the set Sₐ to lower or higher orders")
_ORDERS_HELP = (
    "Order 1 is the user who is weakest against its own average. Low orders leave more to harvest."
)
_FAIRNESS_HELP = {
    "throughput": "The highest rate that all get. Near the most energy, some get more.",
    "access": "The highest sum rate with equally many slots for all.",
    "none": "The highest sum rate, whoever gets it.",
}
_FAIRNESS_OPTIONS = {
    key: Option(label=naming.FAIRNESS[key], help=text) for key, text in _FAIRNESS_HELP.items()
}


def layout(state: ViewState) -> Component:
    orders = [
        html.Span("Allowed orders Sₐ", className="name"),
        text_box(state, "sa", "Allowed orders, typed, such as 1,3-5"),
        group("orders", "Allowed orders Sₐ", className="orders"),
        part("shift"),
        help_line(_ORDERS_HELP),
        error_line("toggle"),
        error_line("sa"),
    ]
    return section(
        "scheduler",
        "Scheduler",
        part("scheduler-choice"),
        part("field-sa", orders, className="field", hidden=True),
        part("field-optimal", [part("target-panel"), part("fairness-choice")]),
    )


def draw(state: ViewState) -> Drawn:
    chooser = choice(
        "sched",
        "Scheduler",
        SCHEDULERS,
        state.sched,
        css="schedulers",
        special_edits={Optimal.key: "optimal"},
    )
    drawn: Drawn = {
        "scheduler": [chooser, *number_fields(state, state.scheduler.parameters)],
        "no set": not state.scheduler.order_set,
        "orders": order_buttons(state),
        "shift": [],
        "target": [],
        "fairness": [],
    }
    if state.scheduler.order_set:
        stops = sliders.shift_stops(state)
        drawn["shift"] = list(slider(state, sliders.SHIFT, _SHIFT, shown="Shift", stops=stops))
    if _has_target(state):
        drawn["target"] = [part("target"), drawn_store("target")]  # for `draw_target` to fill
        drawn["fairness"] = choice("fair", "Fairness", _FAIRNESS_OPTIONS, state.fair)
    return drawn


def order_buttons(state: ViewState) -> list[Component]:
    """Return a button for each order, if the scheduler has a set. Choose has buttons of its own."""
    is_in_the_view = state.view == "choose" and not state.staged
    if is_in_the_view or not state.scheduler.order_set:
        return []
    return [order_button("toggle", order, order in state.sa) for order in range(1, state.n + 1)]


def optimal_edit(results: Results, _: str) -> tuple[str, str]:
    """Return the edit of the button Optimal, which starts at the energy of the present choice."""
    scheduler = results.state.scheduler
    if scheduler.energy_target is None:
        energy = rounded_down(results.performance(scheduler).total_energy)
        scheduler = Optimal(energy, FAIRNESS[results.state.fair])
    return "select", scheduler.spec


def _has_target(state: ViewState) -> bool:
    """Return whether the side panel shows the energy that the scheduler must harvest."""
    return state.scheduler.energy_target is not None and "scheduler" not in state.unused_sections


@callback(outputs_of("target", field=Output("target", "children")), inputs_for_results("target"))
@from_results(when=_has_target)
def draw_target(results: Results) -> Drawn:
    """Draw the field of that energy, with a slider that spans the optimal scheduler's curve.

    The curve is a slow result. Until it is there, the energies of N-SNR stand in for it.
    """
    state = results.state
    unit = total_energy_unit(results)
    boundary = results.boundary(FAIRNESS[state.fair])
    reach = boundary.total_energies if boundary else results.table("nsnr").energies.sum(axis=0)
    stops = sliders.stops_around(reach / unit.watts, beyond_top=False)
    return {"field": field_within(state, TARGET, stops, unit.name, optional=False)}
