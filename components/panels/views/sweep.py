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
from ...figures.style import Figure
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

# These numbers are offered under any profile of gains. Choosing one switches to its own profile.
_ALWAYS_OFFERED = ("first", "last", "exponent")
_STEPS = {"linear": "Linear", "log": "Logarithmic"}


def layout() -> Component:
    settings = [part(f"sweep-{name}", className="contents") for name in ("lists", "range", "steps")]
    verify = edit_button("Simulate to verify", "switch", "verify", className="strong")
    problem = html.P(id="sweep-problem", className="error", role="alert")
    pins = html.Div([part("sweep-pins", className="chips"), problem])
    settings_card = card("sweep-settings", settings, css="sweep", label="Sweep")
    switches = (
        edit_button("Relative to round robin", "switch", "relative"),
        edit_button("Power in dBm", "switch", "dbm"),
    )
    plot = plot_card("sweep", "Sweep", *switches, verify, above=pins)
    return part("figsweep", [settings_card, plot], className="stack")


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
    """Draw the sweep and its settings. If its range is invalid, the plot is empty and says why."""
    state = results.state
    try:
        _check_ends(state)
        points = work.evaluated(results)
        simulated = work.simulated(results) if state.verify else {}
        problem = ""
    except InputError as error:
        points = {}
        simulated = {}
        problem = str(error)
    figure = _figure(state, points, simulated)
    return {
        **plotted(state, "sweep", figure, _note(state, points), busy=bool(results.missing)),
        **_draw_settings(state),
        "problem": problem,
        "notes": notes.draw(results),
    }


def _check_ends(state: ViewState) -> None:
    """Raise `InputError` unless both ends of the sweep give a valid scenario."""
    parameter = sweeping.swept(state)
    for end in sweeping.ends(state):
        state.changed({parameter.key: parameter.check(end)})


def _figure(state: ViewState, points: work.Points, simulated: work.Points) -> Figure:
    x_scale = figures.x_scale(state)
    y_scale = figures.y_scale(state, points)
    traces = figures.lines(state, x_scale, y_scale, points, simulated)
    return figures.plot(state, x_scale, y_scale, traces)


def _draw_settings(state: ViewState) -> Drawn:
    """Draw the inputs, the switches and the title of the sweep."""
    swept = sweeping.swept(state)
    metric_labels = {key: metric.label for key, metric in METRICS.items()}
    offered = sweeping.options(state) | {key: SWEPT[key] for key in _ALWAYS_OFFERED}
    number_labels = {key: parameter.label for key, parameter in offered.items()}
    boxes = [replace(LOW, unit=swept.unit), replace(HIGH, unit=swept.unit), POINTS]
    steps = "log" if sweeping.is_logarithmic(state) else "linear"
    plots_power = METRICS[state.metric].unit == "W" and not state.relative
    has_power_axis = swept.unit == "W" or plots_power
    return {
        "lists": [
            _list_field("metric", "Plot", metric_labels, state.metric),
            _list_field("over", "Against", number_labels, swept.key),
        ],
        "range": [typed_field(state, box) for box in boxes],
        "steps": _list_field("steps", "Steps", _STEPS, steps),
        "verifying": flag(state.verify),
        "relative": flag(state.relative),
        "dbm": flag(state.dbm),
        "no_powers": not has_power_axis,
        "pins": [_pin_chip(state, scheduler) for scheduler in sweeping.schedulers(state)],
        "title": sweeping.title(state),
    }


def _list_field(name: str, label: str, labels: Mapping[str, str], chosen: str) -> Component:
    """Return a labelled drop-down list that makes the edit ``name``."""
    return named_field(name, label, select(label, labels, chosen, name=name))


def _pin_chip(state: ViewState, scheduler: Scheduler) -> Component:
    """Return the button that unpins a pinned scheduler, or pins the present one."""
    name = naming.scheduler_name(scheduler)
    if scheduler in state.pins:
        label = f"{name} ×"
        aria = attributes(aria_label=f"Unpin {name}")
    else:
        label = f"+ Pin {name}, then choose another scheduler"
        aria = attributes(aria_label=f"Pin {name}")
    return html.Span(edit_button(label, "pin", scheduler.spec, **aria), className="chip")


def _note(state: ViewState, points: work.Points) -> str:
    """Explain the plot's dotted line, its gaps and its markers."""
    parameter = sweeping.swept(state)
    value = state.value(parameter.key)
    ends = sweeping.ends(state)
    sentences = []
    if min(ends) <= value <= max(ends):
        setting = f"{parameter.symbol} = {formatting.setting(value, 6)} {parameter.unit}".strip()
        sentences.append(f"The dotted line is the present {setting}.")
    sentences.append("Click a point to move there.")

    all_points = [point for row in points.values() for point in row]
    if None in all_points:
        sentences.append("A line has a gap where N is below its order.")
    evaluated = [point for point in all_points if point]
    reasons = [point["why exact"] for point in evaluated if point.get("why exact")]
    if reasons:
        sentences.append(f"Some points are by the exact method: {reasons[0]}.")
    if any(np.isnan(point["sum_rate"]) for point in evaluated):
        sentences.append("An optimal scheduler has a gap where its energy cannot be had.")
    if state.verify:
        slots = formatting.slots(work.SIMULATED_SLOTS)
        sentences.append(f"An open marker is a run of {slots}. A very uncertain run gets none.")
    return " ".join(sentences)
