"""Compare's sweep: its settings and its plot."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from dash import Output, html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.common.errors import InputError
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.studies.sweeps.sweep import METRICS
from swipt_core.studies.sweeps.varying import SWEPT

from ...figures import sweep as figures
from ...results import sweeping as work
from ...results.view_results import Results
from ...state import sweeping
from ...state.fields import HIGH, LOW, POINTS
from ...state.view_state import ViewState
from ...widgets.basics import attributes, card, flag, part
from ...widgets.buttons import button_id, edit_button
from ...widgets.inputs import named_field, select, typed_field
from ...widgets.plots import plot_card, plot_outputs, plotted
from ..callbacks import callback
from ..drawing import Drawn, from_results, inputs_for_results, outputs_of
from . import notes

# Choosing one of these also switches to its profile of gains.
_ALWAYS = ("first", "last", "exponent")
_STEPS = {"linear": "Linear", "log": "Logarithmic"}


def layout() -> Component:
    settings = [part(f"sweep-{name}", className="contents") for name in ("lists", "range", "steps")]
    verify = edit_button("Simulate to verify", "switch", "verify", className="strong")
    problem = html.P(id="sweep-problem", className="error", role="alert")
    pins = html.Div([part("sweep-pins", className="chips"), problem])
    above = card("sweep-settings", settings, "sweep", "Sweep")
    switches = (
        edit_button("Relative to round robin", "switch", "relative"),
        edit_button("Power in dBm", "switch", "dbm"),
    )
    plot = plot_card("sweep", "Sweep", *switches, verify, above=pins)
    return part("figsweep", [above, plot], className="stack")


@callback(
    outputs_of(
        "figsweep",
        lists=Output("sweep-lists", "children"),
        range=Output("sweep-range", "children"),
        steps=Output("sweep-steps", "children"),
        verifying=Output(button_id("switch", "verify"), "aria-pressed"),
        relative=Output(button_id("switch", "relative"), "aria-pressed"),
        dbm=Output(button_id("switch", "dbm"), "aria-pressed"),
        no_powers=Output(button_id("switch", "dbm"), "hidden"),
        pins=Output("sweep-pins", "children"),
        title=Output("sweep-title", "children"),
        problem=Output("sweep-problem", "children"),
        notes=Output("figsweep-notes", "children"),
        **plot_outputs("sweep"),
    ),
    inputs_for_results("figsweep"),
)
@from_results(when=lambda state: state.screen == "figsweep")
def draw(results: Results) -> Drawn:
    state, parameter = results.state, sweeping.swept(results.state)
    ends, log = sweeping.ends(state), sweeping.is_logarithmic(state)
    try:
        for end in ends:
            state.changed({parameter.key: parameter.check(end)})
        points, simulated = work.evaluated(results), work.simulated(results) if state.verify else {}
        problem = ""
    except InputError as error:
        points, simulated, problem = {}, {}, str(error)
    scales = figures.along(state), figures.upwards(state, points)
    figure = figures.plot(state, *scales, figures.lines(state, *scales, points, simulated))
    powers = parameter.unit == "W" or (METRICS[state.metric].unit == "W" and not state.relative)
    numbers = sweeping.options(state) | {key: SWEPT[key] for key in _ALWAYS}
    boxes = *(replace(end, unit=parameter.unit) for end in (LOW, HIGH)), POINTS
    return {
        **plotted(state, "sweep", figure, _note(state, points), busy=bool(results.missing)),
        "lists": [
            _list("metric", "Plot", {key: one.label for key, one in METRICS.items()}, state.metric),
            _list("over", "Against", {key: p.label for key, p in numbers.items()}, parameter.key),
        ],
        "range": [typed_field(state, box) for box in boxes],
        "steps": _list("steps", "Steps", _STEPS, "log" if log else "linear"),
        "verifying": flag(state.verify),
        "relative": flag(state.relative),
        "dbm": flag(state.dbm),
        "no_powers": not powers,
        "pins": [_pin(state, scheduler) for scheduler in sweeping.schedulers(state)],
        "title": sweeping.title(state),
        "problem": problem,
        "notes": notes.draw(results),
    }


def _list(name: str, label: str, labels: Mapping[str, str], chosen: str) -> Component:
    return named_field(name, label, select(label, labels, chosen, name=name))


def _pin(state: ViewState, scheduler: Scheduler) -> Component:
    name, pinned = naming.scheduler_name(scheduler), scheduler in state.pins
    aria = attributes(aria_label=f"{'Unpin' if pinned else 'Pin'} {name}")
    label = f"{name} ×" if pinned else f"+ Pin {name}, then choose another scheduler"
    return html.Span(edit_button(label, "pin", scheduler.spec, **aria), className="chip")


def _note(state: ViewState, points: work.Points) -> str:
    parameter, cells = sweeping.swept(state), [point for row in points.values() for point in row]
    value, ends = state.value(parameter.key), sweeping.ends(state)
    now = f"{parameter.symbol} = {formatting.setting(value, 6)} {parameter.unit}".strip()
    parts = [f"The dotted line is the present {now}."] if min(ends) <= value <= max(ends) else []
    parts.append("Click a point to move there.")
    if None in cells:
        parts.append("A line has a gap where N is below its order.")
    if reason := next(filter(None, (point and point.get("why exact") for point in cells)), ""):
        parts.append(f"Some points are by the exact method: {reason}.")
    if any(point and np.isnan(point["sum_rate"]) for point in cells):
        parts.append("An optimal scheduler has a gap where its energy cannot be had.")
    if state.verify:
        slots = formatting.slots(work.SIMULATED_SLOTS)
        parts.append(f"An open marker is a run of {slots}. A very uncertain run gets none.")
    return " ".join(parts)
