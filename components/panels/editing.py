"""The state, and the one callback that changes it.

The browser turns each use of an input into an edit, and puts the edits into the store ``edit`` one
at a time: the next goes when the panels have drawn the last. So none is lost, and a drag paints on
a slow network too, where Dash would drop each reply for the request after it.
"""

import re
from collections.abc import Callable
from typing import Any

from dash import ALL, Input, Output, State, ctx, dcc, no_update, set_props
from dash.development.base_component import Component

from swipt_core.common.errors import InputError

from ..results import workers
from ..results.view_results import Results
from ..state.edits import apply_edit, is_fresh_start
from ..state.inputs import position_of, remark_of, text_of
from ..state.links import read_address, state_in, write_link
from ..state.view_state import ViewState
from ..widgets.buttons import button_id
from . import controls, messages
from .callbacks import callback, clientside_callback
from .controls.channel import density_style
from .controls.scheduler import optimal_edit
from .views.choose.requirement import dragged_edit
from .views.explore.holding import lock_edit

# Such as "(tx_power_w)", which helps a programmer but not a visitor.
_API_NAME = re.compile(r" \([a-z_]+\)(?= must| of| is)")
_MAX_PROBLEMS = 6
_BROKEN_LINK = "Part of this link could not be used, so defaults stand in for it."
#: Edits that depend on what is plotted. Each stands for the ordinary edit that it returns.
_FROM_RESULTS: dict[str, Callable[[Results, str], tuple[str, str]]] = {
    "optimal": optimal_edit,
    "lock-axes": lock_edit,
    "drag-line": dragged_edit,
}


def stores() -> list[Component]:
    """Beside ``edit``, these are:

    - ``state``: the link of the view state.
    - ``settings``: the same, but set only when the side panel needs other controls.
    - ``outline``: the same, but set only when the page needs other panels.
    - ``outcome``: what the browser has to know about the last edit.
    - ``edits-paused``: set when edits have paused, for the panels to wait for slow results.
    """
    names = "edit", "state", "settings", "outline", "outcome", "edits-paused"
    return [dcc.Store(id=name) for name in names]


clientside_callback("clicked", Input(button_id(ALL, ALL, ALL, ALL), "n_clicks"))
clientside_callback("slid", Input({"slider": ALL}, "value"))
# Dash calls this when no callback that sets one of its inputs is still at work.
clientside_callback("drawn", Input("outcome", "data"), Input({"drawn": ALL}, "data"))


@callback(
    Output("state", "data"),
    Output("settings", "data"),
    Output("outline", "data"),
    Output("density", "style"),
    Output("outcome", "data"),
    Input("edit", "data"),
    State("state", "data"),
    State({"box": ALL}, "value"),
    State({"slider": ALL}, "value"),
    State({"remark": ALL}, "children"),
    State({"error": ALL}, "children"),
    prevent_initial_call=True,
)
def apply(edit: dict[str, Any], link: str | None, *_: Any) -> tuple[Any, ...]:
    """An edit that is refused changes nothing.

    An edit has a ``name``, a ``text`` and a ``number``. It may name the ``slider`` or the ``box``
    that made it, say that typing has ``finished``, and start from another link, its ``base``.
    """
    name, text = edit.get("name"), edit.get("text")
    if not (isinstance(name, str) and isinstance(text, str)):
        raise InputError("An edit's name and value must be text.")
    before = after = state_in(link or "")
    error, problems = "", list[str]()
    try:
        after, problems = _edited(state_in(edit.get("base") or link or ""), name, text)
    except InputError as refusal:
        error = _API_NAME.sub("", str(refusal))
    if not _update_inputs(before, after, edit, error) and error:
        messages.say(error)
    link, listed = write_link(after), "\n".join(problems[:_MAX_PROBLEMS])
    outcome = {
        "number": edit.get("number"),
        "name": name,
        "link": link,
        "refused": bool(error),
        "notice": {"title": _BROKEN_LINK, "text": listed} if problems else None,
        "fresh": is_fresh_start(name, text),
        "view": after.view,
        "present": after.present,
        "lesson": "making" if after.author else "playing" if after.taught else "",
    }

    def if_changed(aspect: Callable[[ViewState], object], value: Any) -> Any:
        return value if name in ("open", "retry") or aspect(before) != aspect(after) else no_update

    density = if_changed(lambda state: state.scenario.laws[state.user - 1], density_style(after))
    return link, if_changed(controls.depends_on, link), if_changed(_outline, link), density, outcome


def _edited(state: ViewState, name: str, text: str) -> tuple[ViewState, list[str]]:
    """The new state, and what was wrong with a link that was opened."""
    if name == "open":
        return read_address(text)
    if name == "retry":
        workers.forget_failures()
    if name in ("retry", "discard"):
        return state, []
    if name in _FROM_RESULTS:
        name, text = _FROM_RESULTS[name](Results(state), text)
    return apply_edit(state, name, text), []


def _outline(state: ViewState) -> tuple[object, ...]:
    lesson = state.lesson, state.step, state.reveal, state.guess, state.author
    return state.view, state.fig, state.present, lesson, state.scheduler.needs_solving


def _update_inputs(before: ViewState, after: ViewState, edit: dict[str, Any], error: str) -> bool:
    """Bring the inputs on the page into line with the state. Return whether one shows the error.

    The input that made the edit is left to the hand. Refused text stays in its box to be corrected,
    until the value changes by other means.
    """
    fresh = is_fresh_start(edit["name"], edit["text"])
    texts = _on_the_page("box")
    for name, shown in texts.items():
        if name == edit.get("box"):
            follows = edit.get("finished") and not error
        else:
            follows = fresh or text_of(after, name) != text_of(before, name)
        if follows and shown != (text := text_of(after, name)):
            texts[name] = text
            set_props({"box": name}, {"value": text})
    for name, shown in _on_the_page("slider").items():
        position = position_of(after, name)
        follows = error if name == edit.get("slider") else position != position_of(before, name)
        if follows and shown != position:
            set_props({"slider": name}, {"value": position})
    for name, shown in _on_the_page("remark").items():
        if shown != (text := remark_of(after, name)):
            set_props({"remark": name}, {"children": text})
    own, lines = edit.get("box") or edit["name"].removeprefix("slide:"), _on_the_page("error")
    for name, shown in lines.items():
        stays = shown and name != own and name in texts and texts[name] != text_of(after, name)
        if not stays and (shown or "") != (message := error if name == own else ""):
            set_props({"error": name}, {"children": message})
    return own in lines


def _on_the_page(kind: str) -> dict[str, Any]:
    """By name, the values of the callback's states whose ids have this key."""
    states = (one for matches in ctx.states_list[1:] for one in matches)
    return {one["id"][kind]: one.get("value") for one in states if kind in one["id"]}
