"""The report on a set: on the imported log while the site is the log's, and else by the model.

The action ``report`` opens it. Its value is the scheduler, or empty for the recommended set.
"""

from typing import Any

from dash import Input, Output, State, dcc, html
from dash.development.base_component import Component

from swipt_core.common.errors import InputError
from swipt_core.reporting import naming
from swipt_core.reporting.site_report.text import (
    USER_TEXT_COLUMNS,
    Section,
    Text,
    leading,
    percentile_csv,
    site_changes,
    text_of,
)
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.specs import parse_scheduler
from swipt_core.site.assessment import Assessment
from swipt_core.site.recording import INTERVAL

from ..figures.tenths import tenths
from ..results.tasks import WorkFailed
from ..state.links import state_in
from ..state.view_state import ViewState
from ..uploads import reporting
from ..uploads.log_readings import Summary, facts_of
from ..widgets.basics import dialog, part, scrolling, table
from ..widgets.buttons import action_button, action_input, action_store, button_id, edit_button
from ..widgets.inputs import named_field, typed_field
from ..widgets.plots import plot_card, plot_outputs, plotted
from . import log_age, messages
from .callbacks import callback, clientside_callback
from .drawing import SCREEN, Drawn, drawn_store, from_state, inputs_of, outputs_of

Pressed = dict[str, str]

_TONES = {"met": "good", "uncertain": "warn", "missed": "bad"}
_LOG = {"summary": State("log-summary", "data"), "readings": State("log-readings", "data")}


def layout() -> Component:
    stores = dcc.Store(id="report-open"), *map(action_store, ("report", "save-report"))
    return dialog("report", "Report", part("report-body", className="contents"), *stores)


clientside_callback("openReport", action_input("report"))


@callback(
    Output("report-body", "children"), Input("report-open", "data"), prevent_initial_call=True
)
def body(is_open: bool) -> list[Component]:
    if not is_open:
        return []
    return [
        part("report-log"),
        part("report-verdict", role="status"),
        plot_card("tenths", "From one tenth of the log to the next", css="short", hidden=True),
        part("report-terms"),
        drawn_store("report-log"),
        drawn_store("report"),
    ]


@callback(
    outputs_of("report-log", log=Output("report-log", "children")),
    inputs_of("report-log", summary=_LOG["summary"]),
)
@from_state
def draw_log(state: ViewState, summary: Summary | None) -> Drawn:
    """What the report needs to know about the log, or why it does not use it."""
    if not summary:
        return {"log": []}
    if change := _site_change(state, summary):
        back = edit_button("Go back to the log's site", "site", summary["site"])
        text = f"The site has changed since the log: {change}. So the log is not used."
        return {"log": html.P([html.Span(text), back], className="note warn")}
    fields = [named_field("age", log_age.QUESTION, log_age.ages(state, summary))]
    if not facts_of(summary).interval_s:
        fields.append(typed_field(state, INTERVAL, "unknown"))
    return {"log": fields}


@callback(
    outputs_of(
        "report",
        verdict=Output("report-verdict", "children"),
        terms=Output("report-terms", "children"),
        no_plot=Output("tenths-card", "hidden"),
        **plot_outputs("tenths"),
    ),
    inputs_of("report", "state", pressed=action_input("report"), screen=SCREEN, **_LOG),
)
@from_state
def draw(state: ViewState, pressed: Pressed, summary: Summary | None, readings: Any) -> Drawn:
    try:
        result = reporting.assessment(_subject(state, pressed, summary, readings))
    except (InputError, WorkFailed) as failure:
        return {"verdict": html.P(str(failure), className="note"), "terms": [], "no_plot": True}
    text, finding = text_of(result), leading(result.outcome)
    drawn = {"verdict": _verdict(state, result, text), "terms": _terms(text), "no_plot": True}
    if result.log and finding.interval and finding.tenths is not None:
        subject = f"{naming.scheduler_name(result.outcome.scheduler)}, on {result.log.facts.source}"
        figure = tenths(finding, finding.interval, finding.tenths, subject)
        drawn |= {"no_plot": False, **plotted(state, "tenths", figure)}
    return drawn


@callback(
    action_input("save-report"),
    State("state", "data"),
    State("action-report", "data"),
    *_LOG.values(),
    prevent_initial_call=True,
)
def save(
    kind: Pressed, link: str, pressed: Pressed, summary: Summary | None, readings: Any
) -> None:
    try:
        subject = _subject(state_in(link), pressed, summary, readings)
        if kind["value"] == "pdf":
            content, warning = reporting.pdf(subject)
            messages.download("swipt-report.pdf", content, base64=True)
            messages.say(warning)
        else:
            messages.download(
                "swipt-percentiles.csv", percentile_csv(reporting.assessment(subject))
            )
    except (InputError, WorkFailed) as failure:
        messages.say(str(failure))


def _site_change(state: ViewState, summary: Summary) -> str:
    if not log_age.has_its_users(state, summary):
        return "it has other users"
    return site_changes(state.scenario, facts_of(summary))


def _subject(
    state: ViewState, pressed: Pressed, summary: Summary | None, readings: Any
) -> reporting.Subject:
    scheduler = parse_scheduler(pressed["value"]).fitted(state.n) if pressed["value"] else None
    subject = reporting.Subject(state.scenario, state.requirement, scheduler)
    if not summary or _site_change(state, summary):
        return subject
    if state.delay is None:
        raise InputError("Answer the question above, and the set is run on the log.")
    facts = facts_of(summary).timed(state.interval)
    return subject._replace(facts=facts, readings=readings, delay=state.delay)


def _verdict(state: ViewState, result: Assessment, text: Text) -> list[Component]:
    asked = any(finding.verdict for finding in result.outcome.findings)
    tone = _TONES[result.outcome.verdict] if asked else ""
    saves = [
        action_button("Save as PDF", "save-report", "pdf", className="primary"),
        action_button("Save the percentile tables as CSV", "save-report", "csv"),
    ]
    return [
        html.P(text.headline, id="report-headline", className=f"note {tone}"),
        scrolling("The verdicts", table(text.verdicts[0], text.verdicts[1:])),
        *map(html.P, text.advice),
        html.Div([*_other_subjects(state, result), *saves], className="toolbar"),
        *map(html.P, text.evidence),
    ]


def _other_subjects(state: ViewState, result: Assessment) -> list[Component]:
    """The set that is offered is applied too."""
    buttons, seen = [], {result.outcome.scheduler}
    if offered := result.log and result.log.alternative:
        label = f"Use Sₐ = {naming.order_set(offered.scheduler.order_set)}"
        name = button_id("select", offered.scheduler.spec, "report")
        buttons.append(html.Button(label, id=name, className="primary"))
        seen.add(offered.scheduler)
    others: dict[Scheduler, str] = {
        state.scheduler: "your choice",
        result.recommended.scheduler: "the model's choice",
    }
    return buttons + [
        action_button(f"Report on {whose}: {naming.scheduler_name(one)}", "report", one.spec)
        for one, whose in others.items()
        if one not in seen
    ]


def _terms(text: Text) -> list[Component]:
    return [element for section in text.sections for element in _section(section)]


def _section(section: Section) -> list[Component]:
    """Return the heading of a section, its lines and its table."""
    elements: list[Component] = [html.H3(section.title)]
    if section.style == "bullets":
        elements.append(html.Ul([html.Li(line) for line in section.lines]))
    elif section.style == "steps":
        elements.append(html.Ol([html.Li(line) for line in section.lines]))
    else:
        elements += [html.P(line) for line in section.lines]
    if section.user_table:
        headers, *rows = section.user_table
        users = table(headers, rows, text_columns=USER_TEXT_COLUMNS)
        elements.append(scrolling("The users", users))
    return elements
