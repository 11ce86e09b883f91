"""The report on a set: on the imported log while the site is the log's, and else by the model.

The action ``report`` opens it. Its value is the scheduler, which then stays whatever is changed.
"""

from typing import Any

from dash import Input, Output, State, dcc, html
from dash.development.base_component import Component

from swipt_core.common.errors import InputError
from swipt_core.reporting import naming
from swipt_core.reporting.site_report.advice import advised_instead
from swipt_core.reporting.site_report.findings import tightest_finding
from swipt_core.reporting.site_report.tables import USER_TEXT_COLUMNS, percentile_csv
from swipt_core.reporting.site_report.text import Section, Text, text_of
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
from . import messages, site_log
from .callbacks import callback, clientside_callback
from .drawing import SCREEN, Drawn, drawn_store, from_state, inputs_of, outputs_of

#: What an action's store holds: the ``value`` of the button that was pressed.
Pressed = dict[str, str]

_LOG_SUMMARY = Input("log-summary", "data")
_LOG_READINGS = State("log-readings", "data")


def layout() -> Component:
    return dialog(
        "report",
        "Report",
        part("report-body", className="contents"),
        dcc.Store(id="report-open"),
        action_store("report"),
        action_store("save-report"),
    )


clientside_callback("openReport", action_input("report"))


@callback(
    Output("report-body", "children"), Input("report-open", "data"), prevent_initial_call=True
)
def draw_body(is_open: bool) -> list[Component]:
    """Lay out the dialog's parts while it is open. Their own callbacks then fill them."""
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
    inputs_of("report-log", summary=_LOG_SUMMARY),
)
@from_state
def draw_log(state: ViewState, summary: Summary | None) -> Drawn:
    """Ask what the report needs to know about the log, or offer a way to bring the log back."""
    if not state.has_log:
        return {"log": []}
    if not summary or not site_log.is_at_hand(state, summary):
        return {"log": site_log.import_button("report")}
    if site_log.site_change(state, summary):
        return {"log": edit_button("Go back to the log's site", "site", summary["site"])}
    fields = [named_field("age", site_log.AGE_QUESTION, site_log.age_select(state, summary))]
    if summary["heard"] < 1:
        meanings = site_log.lost_select(state, summary)
        fields.append(named_field("lost", site_log.LOST_QUESTION, meanings))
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
    inputs_of(
        "report",
        "state",
        pressed=action_input("report"),
        screen=SCREEN,
        summary=_LOG_SUMMARY,
        readings=_LOG_READINGS,
    ),
)
@from_state
def draw(state: ViewState, pressed: Pressed, summary: Summary | None, readings: Any) -> Drawn:
    """Draw the report or, if it cannot be made, the reason."""
    try:
        result = reporting.assessment(_subject(state, pressed, summary, readings))
    except (InputError, WorkFailed) as failure:
        return {"verdict": html.P(str(failure), className="note"), "terms": [], "no_plot": True}

    text = text_of(result)
    sections = [element for section in text.sections for element in _section(section)]
    drawn = {"verdict": _verdict(state, result, text), "terms": sections, "no_plot": True}
    finding = tightest_finding(result.outcome)
    if result.log and finding.interval and finding.tenths is not None:
        subject = f"{naming.scheduler_name(result.outcome.scheduler)}, on {result.log.facts.source}"
        figure = tenths(finding, finding.interval, finding.tenths, subject)
        drawn |= {"no_plot": False, **plotted(state, "tenths", figure)}
    return drawn


@callback(
    action_input("save-report"),
    State("state", "data"),
    State("action-report", "data"),
    State("log-summary", "data"),
    _LOG_READINGS,
    prevent_initial_call=True,
)
def save(
    kind: Pressed, link: str, pressed: Pressed, summary: Summary | None, readings: Any
) -> None:
    """Download the PDF or the percentile tables. The server keeps no report, so it is made anew."""
    try:
        subject = _subject(state_in(link), pressed, summary, readings)
        if kind["value"] == "pdf":
            content, warning = reporting.pdf(subject)
            messages.download("swipt-report.pdf", content, base64=True)
            messages.say(warning)
        else:
            result = reporting.assessment(subject)
            messages.download("swipt-percentiles.csv", percentile_csv(result))
    except (InputError, WorkFailed) as failure:
        messages.say(str(failure))


def _subject(
    state: ViewState, pressed: Pressed, summary: Summary | None, readings: Any
) -> reporting.Subject:
    """Return what the report is about. It includes the log only while the site is the log's."""
    subject = reporting.Subject(
        scheduler=parse_scheduler(pressed["value"]).fitted(state.n),
        scenario=state.scenario,
        requirement=state.requirement,
    )
    if not state.has_log:
        return subject
    if not summary or not site_log.is_at_hand(state, summary):
        return subject._replace(
            why_no_log=f"{site_log.ABSENT} Import its file for a verdict on it."
        )
    if change := site_log.site_change(state, summary):
        why = f"The site has changed since the log: {change}. So the log is not used."
        return subject._replace(why_no_log=why)
    if state.delay is None:
        raise InputError("Say above how old the measurement is, and the set is run on the log.")
    facts = facts_of(summary).with_interval(state.interval)
    lost = site_log.meaning_of_lost(state)
    return subject._replace(facts=facts, readings=readings, delay=state.delay, lost=lost)


def _verdict(state: ViewState, result: Assessment, text: Text) -> list[Component]:
    """Return the headline, the verdicts, the advice, the buttons and the evidence."""
    headers, *rows = text.verdicts
    buttons = [
        *_other_report_buttons(state, result),
        action_button("Save as PDF", "save-report", "pdf", className="primary"),
        action_button("Save the percentile tables as CSV", "save-report", "csv"),
    ]
    if result.log:
        buttons.append(site_log.forget_button("report"))
    return [
        html.P(text.headline, id="report-headline", className=f"note {text.tone}"),
        *(html.P(caution, className="note warn") for caution in text.cautions),
        scrolling("The verdicts", table(headers, rows)),
        *(html.P(paragraph) for paragraph in text.advice),
        html.Div(buttons, className="toolbar"),
        *(html.P(paragraph) for paragraph in text.evidence),
    ]


def _other_report_buttons(state: ViewState, result: Assessment) -> list[Component]:
    """Offer reports on the advised set, the user's choice and the model's, each only once."""
    buttons: list[Component] = []
    covered = {result.outcome.scheduler}
    if result.log and result.log.alternative:
        advised = result.log.alternative.scheduler
        label = f"Use Sₐ = {naming.order_set(advised.order_set)}"
        # This button also applies its set, before it opens the report.
        button = button_id(edit="select", value=advised.spec, action="report")
        buttons.append(html.Button(label, id=button, className="primary"))
        covered.add(advised)

    # If the two are the same, the later entry replaces the earlier.
    choices: dict[Scheduler, str] = {
        state.scheduler: "your choice",
        result.recommended.scheduler: "the model's choice",
    }
    if advised_scheduler := advised_instead(result):
        choices.setdefault(advised_scheduler, "the advice")
    for scheduler, whose in choices.items():
        if scheduler not in covered:
            label = f"Report on {whose}: {naming.scheduler_name(scheduler)}"
            buttons.append(action_button(label, "report", scheduler.spec))
    return buttons


def _section(section: Section) -> list[Component]:
    """Return the heading of a section, its lines and its table."""
    elements: list[Component] = [html.H3(section.title)]
    if section.note:
        elements.append(html.P(section.note, className="note warn"))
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
