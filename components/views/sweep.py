"""Compare's sweep: its settings and its plot."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from swipt_core.errors import InputError
from swipt_core.schedulers import Scheduler
from swipt_core.specs import format_number, format_scheduler
from swipt_core.sweeps.table import METRICS
from swipt_core.sweeps.varying import SWEPT

from .. import wording
from ..figures import bars
from ..figures import sweep as figures
from ..frame import Frame
from ..results import Results
from ..state import sweeping
from ..state.fields import HIGH, LOW, POINTS
from ..state.view_state import ViewState
from ..widgets.basics import Element, attributes, edit_button, element, error_line
from ..widgets.containers import plot_card
from ..widgets.inputs import number_field, select, show_number, show_select
from ..work import sweeping as work

# Choosing one of these also switches to its profile of gains.
_ALWAYS = ("first", "last", "exponent")
_STEPS = {"linear": "Linear", "log": "Logarithmic"}


def layout() -> Component:
    def pick(name: str, label: str) -> Component:
        parts = [html.Span(label, className="name"), select(name, label), error_line(name)]
        return html.Div(parts, className="field")

    numbers = (number_field(parameter, sliding=False) for parameter in (LOW, HIGH, POINTS))
    settings = [pick("metric", "Plot"), pick("over", "Against"), *numbers, pick("steps", "Steps")]
    verify = edit_button("Simulate to verify", "verify", 1, id="sweep-verify", className="strong")
    pins = html.Div([html.Div(id="sweep-pins", className="chips"), error_line("sweep")])
    return html.Div(
        [
            html.Section(
                settings,
                id="sweep-settings",
                className="card sweep",
                **attributes(aria_label="Sweep"),
            ),
            plot_card("sweep", "Sweep", verify, above=pins),
        ],
        id="figsweep",
        className="stack",
    )


def render(frame: Frame, results: Results) -> None:
    state, parameter = results.state, sweeping.swept(results.state)
    ends, log, missing = (
        sweeping.ends(state),
        sweeping.is_logarithmic(state),
        len(results.supply.missing),
    )
    _settings(frame, state)
    try:
        for end in ends:
            state.changed({parameter.key: parameter.check(end)})
        points = work.evaluated(state, results.supply)
        simulated = work.simulated(state, results.supply) if state.verify else {}
        problem = ""
    except InputError as error:
        points, simulated, problem = {}, {}, str(error)
    metric = METRICS[state.metric]
    quantity = bars.Quantity(state.metric, metric.label, metric.unit)
    if metric.unit == "W":
        found = [point[state.metric] for row in points.values() for point in row if point]
        unit = wording.PowerUnit.fitting(float(np.nan_to_num(np.median(found or 0))))
        quantity = quantity._replace(unit=unit.name, scale=unit.watts)
    traces = figures.lines(sweeping.schedulers(state), quantity, points, simulated)
    now = state.value(parameter.key)
    frame.figures["sweep"] = figures.plot(
        traces, parameter, (min(ends), max(ends)), log, now, quantity
    )
    frame.set("sweep-card", **attributes(aria_busy=len(results.supply.missing) > missing))
    frame.write("sweep-title", sweeping.title(state))
    frame.write("error-sweep", problem)
    frame.write("sweep-note", _note(state, points))


def _settings(frame: Frame, state: ViewState) -> None:
    parameter = sweeping.swept(state)
    options = sweeping.options(state) | {key: SWEPT[key] for key in _ALWAYS}
    show_select(frame, "over", {key: one.label for key, one in options.items()}, parameter.key)
    show_select(frame, "metric", {key: one.label for key, one in METRICS.items()}, state.metric)
    show_select(frame, "steps", _STEPS, "log" if sweeping.is_logarithmic(state) else "linear")
    show_number(frame, POINTS, state.points, sliding=False)
    for field, end in zip((LOW, HIGH), sweeping.ends(state), strict=True):
        show_number(frame, field, end, sliding=False)
        frame.write(f"{field.key}-unit", parameter.unit)
    toggle = attributes(data_value=int(not state.verify), aria_pressed=state.verify)
    frame.set("sweep-verify", **toggle)
    frame.write("sweep-pins", [_pin(state, scheduler) for scheduler in sweeping.schedulers(state)])


def _pin(state: ViewState, scheduler: Scheduler) -> Element:
    name, pinned = wording.scheduler_name(scheduler), scheduler in state.pins
    aria = attributes(aria_label=f"{'Unpin' if pinned else 'Pin'} {name}")
    label = f"{name} ×" if pinned else f"+ Pin {name}, to add another"
    return element(
        "span", edit_button(label, "pin", format_scheduler(scheduler), **aria), className="chip"
    )


def _note(state: ViewState, points: work.Points) -> str:
    parameter, cells = sweeping.swept(state), [point for row in points.values() for point in row]
    now = (
        f"{parameter.symbol} = {format_number(state.value(parameter.key))} {parameter.unit}".strip()
    )
    marked = min(sweeping.ends(state)) <= state.value(parameter.key) <= max(sweeping.ends(state))
    parts = [f"The dotted line is the present {now}. " * marked + "Click a point to move there."]
    if None in cells:
        parts.append("A line has a gap where N is below its order.")
    if reason := next(filter(None, (point and point.get("why exact") for point in cells)), ""):
        parts.append(f"Some points are by the exact method: {reason}.")
    if any(point and np.isnan(point["sum_rate"]) for point in cells):
        parts.append("An optimal scheduler has a gap where its energy cannot be had.")
    if state.verify:
        parts.append(f"Each circle is a run of {work.SIMULATED_SLOTS:,} slots.")
    return " ".join(parts)
