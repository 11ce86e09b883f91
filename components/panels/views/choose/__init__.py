"""Choose Sₐ: one picture, a line to drag across it, and the set that it recommends."""

from dataclasses import replace

from dash import Input, Output, html
from dash.development.base_component import Component

from swipt_core.scheduling.schedulers.order_based import OrderET

from ....results.choosing.answer import Answer
from ....results.choosing.by_model import answer_by_model
from ....results.choosing.on_log import answer_on_log
from ....results.view_results import Results
from ....state.lessons.parts import PARTS
from ....state.teaching import parts_on_show
from ....state.view_state import ViewState
from ....uploads.log_readings import Summary
from ....widgets.basics import part, screen
from ....widgets.plots import plot_id
from ...callbacks import callback, clientside_callback
from ...drawing import Drawn, from_results, inputs_for_results, outputs_of
from .. import notes
from . import advice, feasibility, good_sets, pair, picture, pins, requirement, survey

# The keys of the parts whose cards are hidden until they are asked for.
_DETAILS = ("table", "advice", "feasibility", "pins", "pinned", "waits")

#: The outputs of `draw_view`.
OUTPUTS = {
    "notes": Output("choose-notes", "children"),
    **requirement.OUTPUTS,
    **picture.OUTPUTS,
    **pair.OUTPUTS,
    **good_sets.OUTPUTS,
    **advice.OUTPUTS,
    **feasibility.OUTPUTS,
    **pins.OUTPUTS,
    **{f"no {name}": Output(name, "hidden") for key in _DETAILS for name in PARTS[key].elements},
}


def layout(state: ViewState) -> list[Component]:
    details = [advice.layout(), good_sets.layout(), feasibility.layout(), pins.table_layout()]
    pick = html.Div(
        [picture.layout(), html.Div(details, className="stack")], className="plots pick"
    )
    costs = html.P(id="cost-story", className="story", hidden=not state.staged)
    return [
        screen(requirement.layout(), costs, pick, pair.layout()),
        html.Div(pins.plots_layout(), className="plots below"),
        part("survey-runner", hidden=True),
    ]


clientside_callback("lightRow", Input(plot_id("choice", "graph"), "hoverData"))


@callback(
    outputs_of("choose", **OUTPUTS, runner=Output("survey-runner", "children")),
    inputs_for_results("choose", **survey.INPUTS),
)
@from_results(when=lambda state: state.screen == "choose")
def draw(results: Results, summary: Summary | None, stored: survey.Stored | None) -> Drawn:
    """Draw the view, and have the log run if that is due. A preview does only the first."""
    log = survey.status(results.state, summary, stored)
    return {**draw_view(results, log), "runner": survey.runner(log)}


def draw_view(results: Results, log: survey.Status) -> Drawn:
    state = results.state
    answer = _answer(results, log)
    shown = _parts_shown(results)
    rivals = advice.best_rivals(results) if state.shows_rivals or "advice" in shown else {}
    drawn = {
        **requirement.draw(results, answer),
        **picture.draw(results, answer, list(rivals), log),
        **pair.draw(results, answer, log),
    }

    for key in _DETAILS:
        drawn |= {f"no {name}": key not in shown for name in PARTS[key].elements}
    if "table" in shown:
        drawn |= good_sets.draw(results, answer)
    if "advice" in shown:
        drawn |= advice.draw(results, answer, rivals)
    if "costs" in shown:
        drawn |= advice.draw_story(results, answer)
    if "feasibility" in shown:
        drawn |= feasibility.draw(results)
    if shown & {"pins", "pinned", "waits"}:
        drawn |= pins.draw(results, with_waits="waits" in shown)

    sets = [OrderET(state.sa)]
    if answer.recommended:
        sets.insert(0, OrderET(answer.recommended.orders))
    return {**drawn, "notes": notes.draw(results, sets)}


def _answer(results: Results, log: survey.Status) -> Answer:
    """Return the log's answer, or else the model's. That judges no set while the log's is due."""
    if log.survey:
        return answer_on_log(results.state, log.survey)
    answer = answer_by_model(results)
    return replace(answer, yours=None, recommended=None) if log.is_due else answer


def _parts_shown(results: Results) -> set[str]:
    """Return the keys of the parts on show. An infeasible set brings the chart that explains it."""
    state = results.state
    shown = set(parts_on_show(state))
    if not state.staged and results.infeasibility(OrderET(state.sa)):
        shown.add("feasibility")
    return shown
