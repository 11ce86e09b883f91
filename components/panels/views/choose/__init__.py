"""Choose Sₐ: from a requirement to a recommended set."""

from dash import Input, Output, html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.methods.equal_throughput import access_bound, group_demand, theorem_1_bound
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.studies.sets.best import Recommendation

from ....figures import choosing
from ....figures.choose_plane import choice
from ....results.view_results import Results
from ....state.view_state import ViewState
from ....widgets.basics import screen
from ....widgets.plots import plot_card, plot_id, plot_outputs, plotted, still_computing
from ....wording.sets import sets_note, starved
from ...callbacks import callback, clientside_callback
from ...drawing import Drawn, from_results, inputs_for_results, outputs_of
from .. import notes
from . import advice, good_sets, pins, requirement


def layout(state: ViewState) -> list[Component]:
    beside = html.Div([advice.layout(), good_sets.layout()], className="stack")
    plane = plot_card("choice", "Sets of allowed orders Sₐ", draggable_lines=True)
    pick = html.Div([plane, beside], className="plots pick")
    feasibility = plot_card("feasibility", "Can the neediest users be served enough?")
    costs = html.P(id="cost-story", className="story", hidden=not state.staged)
    return [
        screen(requirement.layout(), costs, pick),
        html.Div([feasibility, *pins.layout()], className="plots"),
    ]


clientside_callback("lightRow", Input(plot_id("choice", "graph"), "hoverData"))


@callback(
    outputs_of(
        "choose",
        notes=Output("choose-notes", "children"),
        **plot_outputs("choice", "feasibility"),
        **requirement.OUTPUTS,
        **advice.OUTPUTS,
        **good_sets.OUTPUTS,
        **pins.OUTPUTS,
    ),
    inputs_for_results("choose"),
)
@from_results(when=lambda state: state.screen == "choose")
def draw(results: Results) -> Drawn:
    state, (cloud, good) = results.state, results.sets
    best, rivals = results.recommendation(good), advice.rivals(results)
    note = f"{sets_note(state.n, cloud, good)} Drag a blue line to set a requirement."
    plane, outside = choice(results, best, list(rivals))
    if outside:
        note += f" Beyond the axes: {formatting.listed(outside)}."
    return {
        **requirement.draw(results, cloud),
        **advice.draw(results, best, rivals),
        **good_sets.draw(results, good, best),
        **pins.draw(results),
        **plotted(state, "choice", plane, note),
        **_feasibility(results, best),
        "notes": notes.draw(results),
    }


def _feasibility(results: Results, best: Recommendation | None) -> Drawn:
    """Of the present set, or else of the recommended one."""
    state = results.state
    if state.scheduler.order_set:
        scheduler, owner = OrderET(state.sa), "Your"
    elif best:
        scheduler, owner = OrderET(best.orders), "The recommended"
    else:
        return still_computing("feasibility")
    verdict, sizes = results.feasibility(scheduler), (state.n, len(scheduler.orders))
    curves = group_demand(verdict.required_access), access_bound(*sizes), theorem_1_bound(*sizes)
    figure = choosing.feasibility(*curves)
    outcome = "is feasible: no group requires more than it can get"
    if not verdict.feasible:
        outcome = (
            f"is infeasible, and starves {starved(state.scenario, results.performance(scheduler))}"
        )
    note = f"{owner} set {naming.order_set(scheduler.orders)} {outcome}."
    if not verdict.feasible:
        worst = int((curves[0] - curves[1]).argmax())
        need, most, allowed = (formatting.percent(curve[worst], 3) for curve in curves)
        group = f"The {worst + 1} neediest require" if worst else "The neediest requires"
        note += f" {group} {need} of the slots, and can get {most}. Theorem 1 allows {allowed}."
    elif len(scheduler.orders) == 2:
        note += " For two orders, Theorem 1 gives the same line."
    return plotted(state, "feasibility", figure, note)
