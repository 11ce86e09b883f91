"""What the callbacks that draw a panel have in common.

    @callback(outputs_of("name", text=Output("text", "children")), inputs_of("name"))
    @from_state
    def draw(state):
        return {"text": ...}

Outputs that the function leaves out, or that would not change, are not sent: each costs the
browser time. The panel's `drawn_store` remembers what was sent.
"""

import zlib
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
import orjson
from dash import Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from ..figures.screen import Screen
from ..results import workers
from ..results.view_results import Results
from ..state.links import state_in
from ..state.view_state import ViewState
from ..widgets.inputs import FOLLOWING
from ..widgets.plots import for_screen

#: Values for a callback's outputs, by their names.
Drawn = dict[str, Any]
Draw = Callable[..., Drawn]

#: For a callback that draws plots.
SCREEN = Input("screen", "data")

_NO_PROPERTIES = frozenset(vars(html.Div())) - {"children"}  # reading the rest directly is quicker
# Below the time after which proxies give a request up. The page then asks again.
_LONGEST_WAIT_S = 20


def drawn_store(panel: str) -> Component:
    """It belongs in the panel's layout, so that it is forgotten with the panel."""
    return dcc.Store(id={"drawn": panel}, data={})


def outputs_of(panel: str, **outputs: Output) -> dict[str, Output]:
    return {**outputs, "drawn": Output({"drawn": panel}, "data")}


def inputs_of(panel: str, follows: str = "state", **others: Any) -> dict[str, Any]:
    """``follows`` is the store ``state``, or one of `editing.stores` that is set less often."""
    return {"link": Input(follows, "data"), "drawn": State({"drawn": panel}, "data"), **others}


def inputs_for_results(panel: str, **others: Input | State) -> dict[str, Any]:
    """For `from_results`. The browser sets ``edits-paused`` if results are still missing.

    With ``laid_out`` as an input, Dash waits for a view's new cards before it draws them. A drawing
    for the old cards could otherwise arrive late, and mark the empty new ones as filled.
    """
    paused, laid_out = Input("edits-paused", "data"), Input({"drawn": "view"}, "data")
    return inputs_of(panel, "state", paused=paused, laid_out=laid_out, screen=SCREEN, **others)


def from_state(draw: Draw) -> Draw:
    """Let a callback take the `ViewState`."""

    @wraps(draw)
    def with_state(link: str | None, drawn: Drawn, screen: Any = None, **others: Any) -> Drawn:
        if link is None:
            raise PreventUpdate
        return _changes(draw(state_in(link), **others), drawn, screen)

    return with_state


def from_results(when: Callable[[ViewState], bool]) -> Callable[[Draw], Draw]:
    """Let a callback take the `Results` of the states for which its panel is on show.

    After an edit it draws what is ready. When edits pause, it waits for the next slow result.
    """

    def decorate(draw: Draw) -> Draw:
        @wraps(draw)
        def with_results(
            link: str, paused: Any, laid_out: Any, drawn: Drawn, screen: Any, **others: Any
        ) -> Drawn:
            if not when(state := state_in(link)):
                raise PreventUpdate  # the panel is about to go
            values = draw(results := Results(state), **others)
            # Not only if as many are missing: replicas that take turns may lack different ones.
            nothing_new = len(results.missing) >= drawn.get("missing", 0) > 0
            if nothing_new and list(ctx.triggered_prop_ids) == ["edits-paused.data"]:
                workers.wait_for_any(results.missing.values(), _LONGEST_WAIT_S)
                values = draw(results := Results(state), **others)
            failure = next(iter(results.failures), None)
            return _changes(values, drawn, screen, missing=len(results.missing), failure=failure)

        return with_results

    return decorate


def _changes(values: Drawn, drawn: Drawn, screen: Any, **progress: Any) -> Drawn:
    values = for_screen(values, Screen(**screen or {}))
    before = drawn.get("fingerprints", {})
    now = {name: _fingerprint(value) for name, value in values.items()}
    changed = {name: value for name, value in values.items() if now[name] != before.get(name)}
    remembered = {"fingerprints": before | now, **progress}
    return {**dict.fromkeys(ctx.outputs_grouping, no_update), **changed, "drawn": remembered}


def _fingerprint(value: Any) -> int:
    return zlib.crc32(orjson.dumps(value, _without_input_values, orjson.OPT_SERIALIZE_NUMPY))


def _without_input_values(value: Any) -> Any:
    """An input is not redrawn for its value, or the hand that moves it would lose its place."""
    if isinstance(value, np.ndarray):
        return value.tolist()
    props = {name: item for name, item in vars(value).items() if name not in _NO_PROPERTIES}
    if isinstance(name := props.get("id"), dict):
        props.pop(FOLLOWING.get(next(iter(name)), ""), None)
    return type(value).__name__, props
