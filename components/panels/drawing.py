"""What the callbacks that draw a panel have in common.

Such a callback takes the state, or its results, and returns values by the names of its outputs::

    @callback(outputs_of("name", text=Output("text", "children")), inputs_of("name"))
    @from_state
    def draw(state):
        return {"text": ...}

Outputs that the function leaves out, or that would not change, are not sent: each costs the
browser time. To know what would change, the panel's `drawn_store` keeps a fingerprint of each
value that is on screen.
"""

import zlib
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
import orjson
from dash import Input, Output, Patch, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from ..figures.screen import Screen
from ..results import workers
from ..results.view_results import Results
from ..state.links import state_in
from ..state.view_state import ViewState
from ..widgets.inputs import SYNCED_PROPERTY
from ..widgets.plots import for_screen

#: Values for a callback's outputs, by their names.
Drawn = dict[str, Any]
Draw = Callable[..., Drawn]
#: The content of a `drawn_store`.
Remembered = dict[str, Any]

#: The input that a callback needs if it draws plots.
SCREEN = Input("screen", "data")

# The attributes that Dash keeps on every component for itself. All others are the component's
# properties, and reading them with `vars` is quicker than asking Dash for them.
_DASH_ATTRIBUTES = frozenset(vars(html.Div())) - {"children"}
# How long a request waits for a slow result. It is below the time after which proxies give a
# request up. The page then asks again.
_LONGEST_WAIT_S = 20


def drawn_store(panel: str) -> Component:
    """Return the store that remembers what a panel shows.

    It belongs in the panel's layout, so that it is forgotten with the panel. It holds:

    - ``fingerprints``: by the name of each output, a checksum of its value. Whoever sets an
      output, a callback or a preview, sets its fingerprint with it and leaves the others alone.
    - ``missing``: with `from_results`, how many slow results the panel still lacks.
    - ``failure``: with `from_results`, why a result will not come, or None.
    """
    return dcc.Store(id={"drawn": panel}, data={"fingerprints": {}})


def outputs_of(panel: str, **outputs: Output) -> dict[str, Output]:
    """Return the outputs of a panel's callback: those given, and its `drawn_store`."""
    return {**outputs, "drawn": Output({"drawn": panel}, "data")}


def inputs_of(panel: str, follows: str = "state", **others: Any) -> dict[str, Any]:
    """Return the inputs of a callback that uses `from_state`.

    ``follows`` is the store ``state``, or one of `editing.stores` that is set less often. The
    ``others`` reach the callback as keyword arguments.
    """
    return {
        "link": Input(follows, "data"),
        "drawn": State({"drawn": panel}, "data"),
        **others,
    }


def inputs_for_results(panel: str, **others: Input | State) -> dict[str, Any]:
    """Return the inputs of a callback that uses `from_results`."""
    return inputs_of(
        panel,
        follows="state",
        # The browser sets this when edits have paused and results are still missing.
        paused=Input("edits-paused", "data"),
        # With this input, Dash waits for a view's new cards before it draws them. A drawing for
        # the old cards could otherwise arrive late, and mark the empty new ones as filled.
        laid_out=Input({"drawn": "view"}, "data"),
        screen=SCREEN,
        **others,
    )


def from_state(draw: Draw) -> Draw:
    """Turn a function that draws a `ViewState` into a callback for `inputs_of`."""

    @wraps(draw)
    def with_state(link: str | None, drawn: Remembered, screen: Any = None, **others: Any) -> Drawn:
        if link is None:
            raise PreventUpdate  # the first edit is still to come
        values = draw(state_in(link), **others)
        return _changed_outputs(values, drawn, screen)

    return with_state


def from_results(when: Callable[[ViewState], bool]) -> Callable[[Draw], Draw]:
    """Turn a function that draws `Results` into a callback for `inputs_for_results`.

    ``when`` says for which states the panel is on show. After an edit the callback draws what is
    ready. When edits pause, it waits for the next slow result and draws that too.
    """

    def decorate(draw: Draw) -> Draw:
        @wraps(draw)
        def with_results(
            link: str, paused: Any, laid_out: Any, drawn: Remembered, screen: Any, **others: Any
        ) -> Drawn:
            state = state_in(link)
            if not when(state):
                raise PreventUpdate  # the panel is about to go

            # Drawing is also how we learn which slow results the panel needs.
            results = Results(state)
            values = draw(results, **others)
            if _should_wait(results, drawn):
                workers.wait_for_any(results.missing.values(), _LONGEST_WAIT_S)
                results = Results(state)
                values = draw(results, **others)

            failure = results.failures[0] if results.failures else None
            return _changed_outputs(
                values, drawn, screen, missing=len(results.missing), failure=failure
            )

        return with_results

    return decorate


def _should_wait(results: Results, drawn: Remembered) -> bool:
    """Return whether the browser asks only for slow results, and there is no new one to send."""
    missing_before = drawn.get("missing", 0)
    # More can be missing than before, since replicas that take turns may lack different results.
    nothing_new = 0 < missing_before <= len(results.missing)
    return nothing_new and list(ctx.triggered_prop_ids) == ["edits-paused.data"]


def _changed_outputs(values: Drawn, drawn: Remembered, screen: Any, **progress: Any) -> Drawn:
    """Return a value for every output, with `no_update` for those that stay as they are.

    ``screen`` holds the fields of `Screen`, or is None. The ``progress`` goes into the panel's
    `drawn_store`, beside the fingerprints.
    """
    values = for_screen(values, Screen(**(screen or {})))
    outputs: Drawn = dict.fromkeys(ctx.outputs_grouping, no_update)
    changed = {}
    for name, value in values.items():
        checksum = fingerprint(value)
        if checksum != drawn["fingerprints"].get(name):
            outputs[name] = value
            changed[name] = checksum

    # A patch, since a preview may change other outputs while this reply is on its way.
    remembered = Patch()
    remembered["fingerprints"].update(changed)
    remembered.update(progress)
    outputs["drawn"] = remembered
    return outputs


def fingerprint(value: Any) -> int:
    """Return a checksum of an output's value, which may hold components and arrays."""
    # The keys are sorted, since the order of a component's properties differs between processes.
    options = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_SORT_KEYS
    serialised = orjson.dumps(value, default=_as_plain_data, option=options)
    return zlib.crc32(serialised)


def _as_plain_data(value: Any) -> Any:
    """Convert what orjson cannot write by itself: a component, or a non-contiguous array.

    What `input_sync` keeps up to date is left out, such as the value of a box or a slider.
    If an input were drawn anew for its value, the user who drags or types would lose their place.
    """
    if isinstance(value, np.ndarray):
        return value.tolist()
    props = {name: item for name, item in vars(value).items() if name not in _DASH_ATTRIBUTES}
    component_id = props.get("id")
    if isinstance(component_id, dict):
        kind = next(iter(component_id))
        if kind in SYNCED_PROPERTY:
            props.pop(SYNCED_PROPERTY[kind], None)
    return type(value).__name__, props
