"""What the view shows at each stop of a slider, for the browser to show while that moves.

When a slider is taken, assets/js/previews.mjs asks `send_previews` once. Each preview comes from
the panels' own drawing functions, applied to the state that the slider's edit would give. They are
drawn in a worker process, so that they hold up nobody's edit.
"""

import gc
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from inspect import unwrap
from typing import Any, NamedTuple

import numpy as np
import orjson
from dash import ALL, Input, Output, State, dcc
from dash.development.base_component import Component

from swipt_core.common.errors import InputError
from swipt_core.common.parameters import as_list
from swipt_core.models.scenario import MAX_USERS

from ..figures.screen import Screen
from ..results import workers
from ..results.cache import CACHE, digest
from ..results.tasks import PREVIEW, Busy, Task, WorkFailed
from ..results.view_results import Results
from ..state.edits import apply_edit
from ..state.inputs import remark_of, text_of
from ..state.links import state_in, write_link
from ..state.sliders import position_of
from ..state.view_state import ViewState
from ..uploads.log_readings import Summary
from ..widgets.plots import for_screen, plot_outputs
from .callbacks import callback, clientside_callback
from .controls import channel, scheduler
from .drawing import Drawn, fingerprint
from .edit_records import Outcome
from .editing import base_link
from .views import choose, explore
from .views.choose import survey

# Stops are drawn outwards from the present one, until they have taken so much of the processor's
# time, or have this size before compression. At the others, the slider makes ordinary edits.
_MOST_SECONDS = 0.8
_MOST_BYTES = 2 * 2**20
# After this time in the queue and in the worker, the drag is over.
_LONGEST_WAIT_S = 5
# So many requests may wait for previews, which leaves most of `workers.MOST_WAITING` to edits.
_waiting_places = threading.Semaphore(24)


class _Log(NamedTuple):
    """The content of the stores ``log-summary`` and ``log-survey``, and a digest of both."""

    summary: Summary | None = None
    stored: survey.Stored | None = None
    key: str = ""


class _Panel(NamedTuple):
    outputs: Mapping[str, Output]
    draw: Callable[[Results, _Log], Drawn]


def _draw_choose(results: Results, log: _Log) -> Drawn:
    return choose.draw_view(results, survey.status(results.state, log.summary, log.stored))


# The panels that follow a slider at once, by the names of their `drawn_store`. Any other follows
# when it pauses. `unwrap` gives a callback's function without its decorators.
_PANELS = {
    "explore": _Panel(explore.OUTPUTS, lambda results, _: unwrap(explore.draw)(results)),
    "access": _Panel(
        plot_outputs("access"), lambda results, _: unwrap(explore.access.draw)(results)
    ),
    "curve": _Panel(
        plot_outputs("curve"),
        lambda results, _: unwrap(explore.harvester.draw_curve)(results.state),
    ),
    "choose": _Panel(choose.OUTPUTS, _draw_choose),
    "controls": _Panel(
        scheduler.OUTPUTS, lambda results, _: {"orders": scheduler.order_buttons(results.state)}
    ),
}
_PREVIEWED_VIEWS = ("explore", "choose")


class _Order(NamedTuple):
    """All that the previews of one slider depend on."""

    slider: str
    stops: tuple[str, ...]
    #: The present state, and the one that the slider's edits start from.
    link: str
    start: str
    #: Those of `_PANELS` that are on the page.
    panels: tuple[str, ...]
    screen: Screen
    log: _Log


class _Value(NamedTuple):
    fingerprint: int
    #: Of a figure, this is only the layout.
    json: bytes
    #: The JSON of each of a figure's traces. Many are the same at every stop, and are sent once.
    traces: list[bytes] | None = None


class _Drawing(NamedTuple):
    """One panel for one state."""

    #: By the names of its outputs.
    values: dict[str, _Value]
    #: The keys of the slow results that it was drawn without.
    missing: set[str]


def stores() -> list[Component]:
    """Return the stores for the browser's question, and for the answer of `send_previews`."""
    return [dcc.Store(id="slider-taken"), dcc.Store(id="previews")]


clientside_callback("previewsCame", Input("previews", "data"))


@callback(
    Output("previews", "data"),
    Input("slider-taken", "data"),
    State("state", "data"),
    State("outcome", "data"),
    State("screen", "data"),
    State("running", "data"),
    State({"drawn": ALL}, "id"),
    State("log-summary", "data"),
    State("log-survey", "data"),
    prevent_initial_call=True,
    persistent=True,  # the page does not count as loading while it runs
)
def send_previews(
    taken: dict[str, Any],
    link: str,
    outcome: Outcome,
    screen: dict[str, Any] | None,
    running: str | None,
    store_ids: list[dict[str, str]],
    summary: Summary | None,
    stored: survey.Stored | None,
) -> dict[str, Any]:
    """Return the question's ``number``, and as ``json`` the text of `_draw_all`, or None.

    There are none during a simulation, whose steps would draw over them.
    """
    slider = str(taken["slider"])
    on_page = {store_id["drawn"] for store_id in store_ids}
    order = _Order(
        slider=slider,
        stops=tuple(str(stop) for stop in as_list("The stops", taken["stops"], 1, MAX_USERS)),
        link=link,
        start=base_link(f"slide:{slider}", link, outcome) or link,
        panels=tuple(name for name in _PANELS if name in on_page),
        screen=Screen(**(screen or {})),
        log=_Log(summary=summary, stored=stored, key=digest(summary, stored)),
    )
    has_previews = state_in(link).screen in _PREVIEWED_VIEWS and not running
    return {"number": taken["number"], "json": _from_worker(order) if has_previews else None}


def _from_worker(order: _Order) -> str | None:
    """Have the previews drawn, or return None if the server has no time for them."""
    if not _waiting_places.acquire(blocking=False):
        return None
    try:
        known = _slow_results_on_screen(order)
        task = Task(
            key=digest(order, sorted(known)),
            pool=PREVIEW,
            function=_draw_all,
            arguments=(order, known),
            cached=False,  # the worker caches each drawing, where it displaces no result
        )
        return workers.result_within(task, _LONGEST_WAIT_S)
    except (Busy, WorkFailed):
        return None
    finally:
        _waiting_places.release()


def _slow_results_on_screen(order: _Order) -> dict[str, Any]:
    """Return the slow results of the present state, by key.

    The worker computes none. With these, a bound stays on screen while the order j moves.
    """
    results = Results(state_in(order.link))
    for panel in order.panels:
        _PANELS[panel].draw(results, order.log)
    return results.found


def warm_up() -> None:
    """Draw one state in a new worker, so that the first drag need not wait for its imports."""
    _drawing("explore", Results(ViewState()), "", Screen(), _Log())
    gc.freeze()  # or each full collection would walk through all of Dash


def _draw_all(order: _Order, known: dict[str, Any]) -> str:
    """Return the previews as JSON, in the form of ``Previews`` in assets/js/types.d.ts.

    As one text, they cost the server's own process next to nothing to pass on.
    """
    for key, value in known.items():
        CACHE.set(key, value)
    outputs = {panel: _described(_PANELS[panel].outputs) for panel in order.panels}
    previews = []
    traces: dict[bytes, int] = {}
    size = 0
    deadline = time.process_time() + _MOST_SECONDS
    for stop, state in _states(order):
        link = write_link(state)
        results = Results(state)
        panels = {}
        for panel in order.panels:
            drawing = _drawing(panel, results, link, order.screen, order.log)
            size += _add_versions(outputs[panel], traces, drawing)
            fingerprints = {name: value.fingerprint for name, value in drawing.values.items()}
            panels[panel] = {"fingerprints": fingerprints, "missing": len(drawing.missing)}
        beside = _beside_slider(state, order.slider)
        previews.append({"stop": stop, "link": link, "panels": panels, "beside": beside})
        if size > _MOST_BYTES or time.process_time() > deadline:
            break
    shared = [orjson.Fragment(trace) for trace in traces]
    return orjson.dumps({"outputs": outputs, "traces": shared, "previews": previews}).decode()


def _states(order: _Order) -> Iterator[tuple[str | None, ViewState]]:
    """Yield the present state without a stop, and then each stop with its state, nearest first.

    The browser goes back to the first if an edit fails. A stop that is refused is left out.
    """
    present = state_in(order.link)
    yield None, present
    start = state_in(order.start)
    position = position_of(present, order.slider, list(order.stops))
    for index in sorted(range(len(order.stops)), key=lambda index: abs(index - position)):
        stop = order.stops[index]
        with suppress(InputError):
            yield stop, apply_edit(start, f"slide:{order.slider}", stop)


def _drawing(panel: str, results: Results, link: str, screen: Screen, log: _Log) -> _Drawing:
    """Draw a panel, unless the cache has a drawing that lacks no result which has come since."""
    key = digest(panel, link, screen, log.key, "preview")
    cached: _Drawing | None = CACHE.get(key)
    if cached and not any(CACHE.get(missing) for missing in cached.missing):
        return cached
    results.missing.clear()  # those of the panel before
    drawn = for_screen(_PANELS[panel].draw(results, log), screen)
    values = {name: _packed(name, value) for name, value in drawn.items()}
    drawing = _Drawing(values=values, missing=set(results.missing))
    CACHE.set(key, drawing)
    return drawing


def _packed(name: str, value: Any) -> _Value:
    if not name.endswith(" figure"):
        return _Value(fingerprint=fingerprint(value), json=_as_json(value))
    traces = [_as_json(trace) for trace in value["data"]]
    return _Value(fingerprint=fingerprint(value), json=_as_json(value["layout"]), traces=traces)


def _described(outputs: Mapping[str, Output]) -> dict[str, dict[str, Any]]:
    """Return each output's component and property, with an empty place for its ``versions``."""
    return {
        name: {"id": output.component_id, "property": output.component_property, "versions": {}}
        for name, output in outputs.items()
    }


def _add_versions(
    outputs: dict[str, dict[str, Any]], traces: dict[bytes, int], drawing: _Drawing
) -> int:
    """Add the values and the traces that no earlier stop had, and return their size in bytes.

    ``traces`` gives each trace its place in the list that all figures share.
    """
    size = 0
    for name, value in drawing.values.items():
        versions = outputs[name]["versions"]
        if str(value.fingerprint) in versions:
            continue
        version: Any = orjson.Fragment(value.json)
        size += len(value.json)
        if value.traces is not None:
            size += sum(len(trace) for trace in value.traces if trace not in traces)
            places = [traces.setdefault(trace, len(traces)) for trace in value.traces]
            version = {"data": places, "layout": version}
        versions[str(value.fingerprint)] = version
    return size


def _beside_slider(state: ViewState, slider: str) -> list[dict[str, Any]]:
    """Return what `editing.apply` sets by itself, as components with their properties."""
    return [
        {"id": {"box": slider}, "property": "value", "value": text_of(state, slider)},
        {"id": {"remark": slider}, "property": "children", "value": remark_of(state, slider)},
        {"id": "density", "property": "style", "value": channel.density_style(state)},
    ]


def _as_json(value: Any) -> bytes:
    """Write an output's value as Dash would."""

    def as_plain_data(item: Any) -> Any:
        return item.tolist() if isinstance(item, np.ndarray) else item.to_plotly_json()

    return orjson.dumps(value, default=as_plain_data, option=orjson.OPT_SERIALIZE_NUMPY)
