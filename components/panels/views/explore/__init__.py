"""Explore: the rate-energy plane and what the present choice gives each user."""

from dash import Input, Output
from dash.development.base_component import Component

from ....figures.explore_bars import per_user
from ....figures.explore_plane import tradeoff
from ....results.simulating import run_key
from ....results.view_results import Results
from ....state.view_state import ViewState
from ....widgets.basics import part, screen
from ....widgets.plots import plot_card, plot_outputs, plotted, still_computing
from ...callbacks import callback
from ...drawing import Drawn, from_results, inputs_for_results, outputs_of
from .. import notes
from . import access, harvester, headline, holding, verify

OUTPUTS = {
    "notes": Output("explore-notes", "children"),
    **plot_outputs("plane", "rates", "energies"),
    **headline.OUTPUTS,
    **holding.OUTPUTS,
    **verify.OUTPUTS,
    **harvester.OUTPUTS,
}


def layout(state: ViewState) -> list[Component]:
    plots = [
        plot_card("plane", "Rate-energy plane", *holding.tools(), above=holding.layout()),
        plot_card("rates", "Rate per user"),
        plot_card("energies", "Energy per user"),
        *access.layout(state),
    ]
    lead = part("lead", plots, className="plots lead")
    return [screen(*headline.layout(), lead, verify.layout(state)), harvester.layout()]


@callback(
    outputs_of("explore", **OUTPUTS),
    inputs_for_results("explore", marks=Input("marks", "data"), running=Input("running", "data")),
)
@from_results(when=lambda state: state.screen == "explore")
def draw(results: Results, marks: Drawn | None = None, running: str | None = None) -> Drawn:
    """Draw the whole view, with the ``marks`` of a simulation if it is one of this state.

    An optimal scheduler is a slow result. Until it is there, what shows it stays, dimmed.
    """
    state = results.state
    key = run_key(state)
    if not marks or marks["key"] != key:
        marks = {}

    plane, _, plane_note = tradeoff(results)
    figures = {"plane": plane}
    ready = holding.all_ready(results)
    if ready:
        bars, _ = per_user(results)
        figures |= bars

    drawn = still_computing("rates", "energies")  # unless their figures replace this below
    for name, figure in figures.items():
        if "traces" in marks:
            figure["data"] = [*figure["data"], marks["traces"][name]]
        note = plane_note if name == "plane" else ""
        drawn |= plotted(state, name, figure, note)
    return {
        **drawn,
        **headline.draw(results, ready),
        **holding.draw(state, ready),
        **verify.draw(state, marks, is_running=running == key),
        **harvester.draw(state),
        "notes": notes.draw(results),
    }
