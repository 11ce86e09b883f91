"""Choose Sₐ: from a requirement to a recommended set."""

from dash import Input, Output, html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.scheduling.schedulers.order_based import OrderET

from ....figures.choose_plane import choice
from ....results.view_results import Results
from ....state.view_state import ViewState
from ....widgets.basics import screen
from ....widgets.plots import plot_card, plot_id, plot_outputs, plotted
from ....wording.sets import sets_note
from ...callbacks import callback, clientside_callback
from ...drawing import Drawn, from_results, inputs_for_results, outputs_of
from .. import notes
from . import advice, feasibility, good_sets, pins, requirement

OUTPUTS = {
    "notes": Output("choose-notes", "children"),
    **plot_outputs("choice"),
    **feasibility.OUTPUTS,
    **requirement.OUTPUTS,
    **advice.OUTPUTS,
    **good_sets.OUTPUTS,
    **pins.OUTPUTS,
}


def layout(state: ViewState) -> list[Component]:
    beside = html.Div([advice.layout(), good_sets.layout()], className="stack")
    plane = plot_card("choice", "Sets of allowed orders Sₐ", draggable_lines=True)
    pick = html.Div([plane, beside], className="plots pick")
    costs = html.P(id="cost-story", className="story", hidden=not state.staged)
    return [
        screen(requirement.layout(), costs, pick),
        html.Div([feasibility.layout(), *pins.layout()], className="plots"),
    ]


clientside_callback("lightRow", Input(plot_id("choice", "graph"), "hoverData"))


@callback(outputs_of("choose", **OUTPUTS), inputs_for_results("choose"))
@from_results(when=lambda state: state.screen == "choose")
def draw(results: Results) -> Drawn:
    """Draw the whole view. The good sets and the recommendation are None until they are ready."""
    state = results.state
    cloud, good = results.sets
    best = results.recommendation(good)
    rivals = advice.best_rivals(results)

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
        **feasibility.draw(results, best),
        "notes": notes.draw(results, OrderET(best.orders) if best else None),
    }
