"""Has the sets run on the site's log, and keeps that survey in the browser.

The readings are large, so the view's own callback never gets them. While the store ``log-survey``
lacks something, the view holds the `drawn_store` of a second panel. That one's callback sends the
readings, waits as for any slow result, and fills the store.
"""

from typing import Any, NamedTuple

from dash import Input, State, set_props
from dash.development.base_component import Component

from swipt_core.common.errors import InputError

from ....results.cache import digest
from ....results.choosing.on_log import Run, Survey
from ....results.view_results import Results
from ....state.view_state import ViewState
from ....uploads import surveying
from ....uploads.log_readings import Summary, facts_of
from ... import site_log
from ...callbacks import callback
from ...drawing import Drawn, drawn_store, from_results, inputs_for_results, outputs_of

#: The content of the store ``log-survey``: the ``key`` of what was run, and then either the fields
#: of a `Survey` or a ``refusal``.
Stored = dict[str, Any]

#: The inputs from which `status` tells what the log has to say.
INPUTS = {"summary": Input("log-summary", "data"), "stored": Input("log-survey", "data")}


class Status(NamedTuple):
    """What the log has to say for a state."""

    survey: Survey | None = None
    #: Why a site that has a log gets the model's answer.
    why_not: str = ""
    #: Whether the survey, or the run of the visitor's set, is still to come.
    is_due: bool = False


def status(state: ViewState, summary: Summary | None, stored: Stored | None) -> Status:
    if not state.has_log or state.staged:
        return Status()
    if not summary or not site_log.is_at_hand(state, summary):
        return Status(why_not="The log is not in this browser.")
    if change := site_log.site_change(state, summary):
        return Status(why_not=f"The site has changed since the log: {change}.")
    if state.delay is None:
        return Status(why_not="For the log's answer, say above how old the measurement is.")
    if not stored or stored["key"] != _key(state):
        return Status(is_due=True)
    if "refusal" in stored:
        return Status(why_not=stored["refusal"])
    yours = _run_of(state.sa, [*stored["runs"], stored["yours"]])
    survey = Survey(runs=stored["runs"], exhaustive=stored["exhaustive"], yours=yours)
    return Status(survey=survey, is_due=yours is None)


def runner(log: Status) -> list[Component]:
    """Return what the view must hold for `run` to be called, which is nothing unless it is due."""
    return [drawn_store("survey")] if log.is_due else []


def _key(state: ViewState) -> str:
    return digest(state.scenario, state.log, state.delay, site_log.meaning_of_lost(state))


def _run_of(orders: tuple[int, ...], runs: list[Run | None]) -> Run | None:
    wanted = list(orders)
    return next((run for run in runs if run and run["orders"] == wanted), None)


@callback(
    outputs_of("survey"),
    inputs_for_results(
        "survey",
        summary=State("log-summary", "data"),
        stored=State("log-survey", "data"),
        readings=State("log-readings", "data"),
    ),
)
@from_results(when=lambda state: state.screen == "choose")
def run(results: Results, summary: Summary, stored: Stored | None, readings: Any) -> Drawn:
    """Fill the store once the runs are there. As an output, it would hold up the view."""
    state = results.state
    log = status(state, summary, stored)
    if not log.is_due:
        return {}
    site = surveying.Site(
        scenario=state.scenario,
        facts=facts_of(summary),
        readings=readings,
        delay=state.delay or 0,
        lost=site_log.meaning_of_lost(state),
    )
    try:
        survey = _completed(results, site, log.survey)
    except InputError as refusal:
        set_props("log-survey", {"data": {"key": _key(state), "refusal": str(refusal)}})
        return {}
    if survey:
        set_props("log-survey", {"data": {"key": _key(state), **survey._asdict()}})
    return {}


def _completed(results: Results, site: surveying.Site, known: Survey | None) -> Survey | None:
    """Return the survey with a run of the visitor's set, or None while either is missing."""
    orders = results.state.sa
    survey = known or results.slow(surveying.survey_task(site))
    if survey is None:
        return None
    yours = _run_of(orders, list(survey.runs)) or results.slow(surveying.run_task(site, orders))
    return survey._replace(yours=yours) if yours else None
