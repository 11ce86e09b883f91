"""The scheduler, with its order j, its set Sₐ, or its energy."""

from dash import Output, html
from dash.development.base_component import Component

from swipt_core.methods.optimal.scoring import FAIRNESS
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers import SCHEDULERS
from swipt_core.scheduling.schedulers.optimal import Optimal

from ...figures.plane import rounded_down
from ...figures.scales import units_of
from ...results.view_results import Results
from ...state.fields import TARGET
from ...state.view_state import ViewState
from ...widgets.basics import attributes, group, help_line, part
from ...widgets.buttons import edit_button
from ...widgets.inputs import Option, choice, error_line, field_within, text_box
from ..callbacks import callback
from ..drawing import Drawn, drawn_store, from_results, inputs_for_results, outputs_of
from .common import number_fields, section

OUTPUTS = {
    "scheduler": Output("scheduler-choice", "children"),
    "no set": Output("field-sa", "hidden"),
    "orders": Output("orders", "children"),
    "target": Output("target-panel", "children"),
    "fairness": Output("fairness-choice", "children"),
}

_FAIRNESS = {
    key: Option(naming.FAIRNESS[key], text)
    for key, text in {
        "throughput": "The highest rate that all get. Near the most energy, some get more.",
        "access": "The highest sum rate with equally many slots for all.",
        "none": "The highest sum rate, whoever gets it.",
    }.items()
}


def layout(state: ViewState) -> Component:
    orders = [
        html.Span("Allowed orders Sₐ", className="name"),
        text_box(state, "sa", "Allowed orders, typed, such as 1,3-5"),
        group("orders", "Allowed orders Sₐ"),
        help_line("The ranks that may be served, 1 the weakest. Low ones leave more to harvest."),
        error_line("toggle"),
        error_line("sa"),
    ]
    by_set = part("field-sa", orders, className="field", hidden=True)
    optimal = part("field-optimal", [part("target-panel"), part("fairness-choice")])
    return section("scheduler", "Scheduler", part("scheduler-choice"), by_set, optimal)


def draw(state: ViewState) -> Drawn:
    by_set = bool(state.scheduler.order_set)
    chooser = choice(
        "sched", "Scheduler", SCHEDULERS, state.sched, "schedulers", {Optimal.key: "optimal"}
    )
    return {
        "scheduler": [chooser, *number_fields(state, state.scheduler.parameters)],
        "no set": not by_set,
        "orders": [_toggle(j, j in state.sa) for j in range(1, state.n + 1)] if by_set else [],
        "target": [part("target"), drawn_store("target")] if _has_target(state) else [],
        "fairness": choice("fair", "Fairness", _FAIRNESS, state.fair) if _has_target(state) else [],
    }


def optimal_edit(results: Results, _: str) -> tuple[str, str]:
    """The button Optimal starts it at the present energy."""
    chosen = results.state.scheduler
    if chosen.energy_target is None:
        energy = rounded_down(results.performance(chosen).total_energy)
        chosen = Optimal(energy, FAIRNESS[results.state.fair])
    return "select", chosen.spec


def _has_target(state: ViewState) -> bool:
    return state.scheduler.energy_target is not None and "scheduler" not in state.unused_sections


@callback(outputs_of("target", field=Output("target", "children")), inputs_for_results("target"))
@from_results(when=_has_target)
def draw_target(results: Results) -> Drawn:
    """Its slider spans what the optimal scheduler's curve reaches."""
    state, unit = results.state, units_of(results)[0].unit
    bound = results.boundary(FAIRNESS[state.fair])
    reach = bound.total_energies if bound else results.table("nsnr").energies.sum(axis=0)
    return {"field": field_within(state, TARGET, reach / unit.watts, unit.name, optional=False)}


def _toggle(order: int, pressed: bool) -> Component:
    aria = attributes(aria_pressed=pressed, aria_label=f"Order {order}")
    return edit_button(order, "toggle", order, **aria)
