"""Each user's share of the slots. It is there only for a lesson's step that names it."""

from dash.development.base_component import Component

from ....figures.explore_bars import access
from ....results.view_results import Results
from ....state.view_state import ViewState
from ....widgets.plots import plot_card, plot_outputs, plotted, still_computing
from ...callbacks import callback
from ...drawing import Drawn, drawn_store, from_results, inputs_for_results, outputs_of


def _is_shown(state: ViewState) -> bool:
    return state.screen == "explore" and bool(state.staged and "access" in state.staged.show)


def layout(state: ViewState) -> list[Component]:
    if not _is_shown(state):
        return []
    return [plot_card("access", "Share of the slots per user"), drawn_store("access")]


@callback(outputs_of("access", **plot_outputs("access")), inputs_for_results("access"))
@from_results(when=_is_shown)
def draw(results: Results) -> Drawn:
    if not results.if_ready(results.state.scheduler):
        return still_computing("access")
    return plotted(results.state, "access", access(results))
