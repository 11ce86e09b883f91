"""The stores that hold the state, and `apply`, the one callback that changes it.

An edit goes round like this:

1. The browser turns the use of an input into an `Edit`, and puts it into the store ``edit``.
2. `apply` writes the edited state into the store ``state``, and an `Outcome` into ``outcome``.
3. The panels that follow ``state`` draw it.
4. Dash calls the browser's function ``drawn``, which reads the outcome and sends the next edit.

So only one edit is under way at a time, and none is lost. A drag also paints on a slow network,
where Dash would otherwise drop each reply in favour of the request after it.
"""

import re
from collections.abc import Callable
from typing import Any

from dash import ALL, Input, Output, State, dcc, no_update
from dash.development.base_component import Component

from swipt_core.common.errors import InputError

from ..results import workers
from ..results.view_results import Results
from ..state.edits import apply_edit, is_fresh_start
from ..state.links import read_address, state_in, write_link
from ..state.view_state import ViewState
from ..widgets.buttons import button_id
from . import controls, input_sync, messages
from .callbacks import callback, clientside_callback
from .controls.channel import density_style, picked_law
from .controls.scheduler import optimal_edit
from .edit_records import Edit, Outcome
from .views.explore.holding import lock_edit

# A name such as "(tx_power_w)" in an error message, which helps a programmer but not a visitor.
_API_NAME = re.compile(r" \([a-z_]+\)(?= must| of| is)")
_BROKEN_LINK = "Part of this link could not be used, so defaults stand in for it."
# The notice about a broken link lists only so many problems, to leave room for the plots.
_MAX_PROBLEMS = 6
# The edit that the slider of N makes.
_SLIDE_USERS = "slide:n"
# After these edits every panel is drawn, even if the state is the same: the page may be empty.
_DRAW_EVERYTHING = ("open", "retry")
# Edits that depend on what is plotted. Each function returns an ordinary edit's name and text.
_FROM_RESULTS: dict[str, Callable[[Results, str], tuple[str, str]]] = {
    "optimal": optimal_edit,
    "lock-axes": lock_edit,
}


def stores() -> list[Component]:
    """Return the stores through which edits and the state pass.

    - ``edit``: the `Edit` that is under way.
    - ``state``: the link of the view state.
    - ``settings``: the same, but set only when the side panel needs other controls.
    - ``outline``: the same, but set only when the page needs other panels.
    - ``outcome``: the `Outcome` of the last edit.
    - ``edits-paused``: set when edits have paused, for the panels to wait for slow results.
    """
    names = ("edit", "state", "settings", "outline", "outcome", "edits-paused")
    return [dcc.Store(id=name) for name in names]


clientside_callback("clicked", Input(button_id(ALL, ALL, ALL, ALL), "n_clicks"))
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
    State("outcome", "data"),
    *input_sync.STATES,
    prevent_initial_call=True,
)
def apply(
    data: dict[str, Any], link: str | None, last_outcome: Outcome | None, *_: Any
) -> tuple[Any, ...]:
    """Apply an edit to the state, and bring the inputs on the page into line with the result.

    An edit that is refused changes nothing. The reason appears under its input, or as a message
    if it has no place there.
    """
    edit = Edit.from_store(data)
    before = state_in(link or "")
    base = base_link(edit.name, link or "", last_outcome)

    try:
        start = state_in(base) if base else before
        after, problems = _edited(start, edit.name, edit.text)
        error = ""
    except InputError as refusal:
        after = before
        problems = []
        error = _API_NAME.sub("", str(refusal))

    has_error_line = input_sync.update_inputs(before, after, edit, error)
    if error and not has_error_line:
        messages.say(error)

    new_link = write_link(after)
    outcome = Outcome(
        number=edit.number,
        name=edit.name,
        link=new_link,
        base=base,
        refused=bool(error),
        windows=input_sync.moved_windows(after),
        notice=_notice(problems),
        fresh=is_fresh_start(edit.name, edit.text),
        view=after.view,
        log=after.log,
        present=after.present,
        lesson=_lesson_mode(after),
    )

    shows_other_state = edit.previewed is not None and (edit.previewed != edit.text or bool(error))

    def if_changed(aspect: Callable[[ViewState], object], value: Any) -> Any:
        """Return the value of an output that depends only on this aspect of the state."""
        if edit.name in _DRAW_EVERYTHING or shows_other_state or aspect(before) != aspect(after):
            return value
        return no_update

    density = if_changed(picked_law, density_style(after))
    settings = if_changed(controls.depends_on, new_link)
    outline = if_changed(_outline, new_link)
    return new_link, settings, outline, density, outcome


def base_link(edit_name: str, link: str, last_outcome: Outcome | None) -> str:
    """Return the link that a move of the slider of N starts from, and "" for any other edit.

    Lowering N squeezes j and the set Sₐ. Each move in an unbroken run starts from the state before
    the first, so that they come back when N is raised again.
    """
    if edit_name != _SLIDE_USERS:
        return ""
    if last_outcome and last_outcome.get("base"):
        return last_outcome["base"]
    return link


def _edited(state: ViewState, name: str, text: str) -> tuple[ViewState, list[str]]:
    """Return the new state, and what was wrong with a link that was opened."""
    if name == "open":
        return read_address(text)
    if name == "retry":
        workers.forget_failures()
        return state, []
    if name == "discard":  # Escape in a box, which then shows the state's value again
        return state, []
    if name in _FROM_RESULTS:
        name, text = _FROM_RESULTS[name](Results(state), text)
    return apply_edit(state, name, text), []


def _notice(problems: list[str]) -> dict[str, str] | None:
    """Return the notice about the problems of a link, if it has any."""
    if not problems:
        return None
    return {"title": _BROKEN_LINK, "text": "\n".join(problems[:_MAX_PROBLEMS])}


def _lesson_mode(state: ViewState) -> str:
    if state.author:
        return "making"
    if state.taught:
        return "playing"
    return ""


def _outline(state: ViewState) -> tuple[object, ...]:
    """Return all that decides which panels the page has."""
    lesson = (state.lesson, state.step, state.reveal, state.guess, state.author)
    return state.view, state.fig, state.present, lesson, state.scheduler.needs_solving
