"""Keeps the boxes, sliders, remarks and error lines on the page in line with the state.

They are not drawn anew after an edit, since a slider would lose the drag and a box its cursor.
Instead `editing.apply` receives what each one shows, and sets only those that have to change.
"""

from typing import Any

from dash import ALL, State, ctx, set_props

from ..state import sliders
from ..state.edits import is_fresh_start
from ..state.inputs import remark_of, text_of
from ..state.view_state import ViewState
from .edit_records import Edit, Window

#: What the inputs show. A callback that calls `update_inputs` must have these states.
STATES = (
    State({"box": ALL}, "value"),
    State({"slider": ALL}, "value"),
    State({"stops": ALL}, "data-stops"),
    State({"window": ALL}, "data-stops"),
    State({"remark": ALL}, "children"),
    State({"error": ALL}, "children"),
)


def update_inputs(before: ViewState, after: ViewState, edit: Edit, error: str) -> bool:
    """Make the inputs show the state ``after`` an edit, and the ``error`` if it was refused.

    Return whether the page has a line for this edit's error.
    """
    box_texts = _update_boxes(before, after, edit, error)
    _update_sliders(before, after, edit, error)
    _update_remarks(after)
    return _update_error_lines(after, edit, error, box_texts)


def moved_windows(state: ViewState) -> dict[str, Window]:
    """Return the new window for each slider of a gain on the page that has another.

    They are not set here, since one of them may be under the pointer by the time of the reply.
    """
    stops = sliders.gain_stops(state)
    text = " ".join(stops)
    return {
        name: Window(stops=text, position=sliders.position_of(state, name, stops))
        for name, shown in _shown_on_page("window").items()
        if shown != text
    }


def _update_boxes(before: ViewState, after: ViewState, edit: Edit, error: str) -> dict[str, Any]:
    """Set the boxes whose value has changed, and return by name what all boxes then hold.

    The box that made the edit is left alone while the user types. Refused text stays in its box
    to be corrected, until the value changes by other means.
    """
    is_fresh = is_fresh_start(edit.name, edit.text)
    box_texts = _shown_on_page("box")
    for name, shown in box_texts.items():
        if name == edit.box:
            follows_state = edit.finished and not error
        elif name == edit.slider:  # it may show a preview
            follows_state = True
        else:
            follows_state = is_fresh or text_of(after, name) != text_of(before, name)
        if not follows_state:
            continue
        text = text_of(after, name)
        if shown != text:
            box_texts[name] = text
            set_props({"box": name}, {"value": text})
    return box_texts


def _update_sliders(before: ViewState, after: ViewState, edit: Edit, error: str) -> None:
    """Move the sliders whose value has changed.

    The slider that made the edit stays where the user has put it, unless that was refused.
    """
    all_stops = _shown_on_page("stops") | _shown_on_page("window")
    for name, shown in _shown_on_page("slider").items():
        stops = all_stops[name].split()
        position = sliders.position_of(after, name, stops)
        if name == edit.slider:
            follows_state = bool(error)
        else:
            follows_state = position != sliders.position_of(before, name, stops)
        if follows_state and shown != position:
            set_props({"slider": name}, {"value": position})


def _update_remarks(after: ViewState) -> None:
    for name, shown in _shown_on_page("remark").items():
        text = remark_of(after, name)
        if shown != text:
            set_props({"remark": name}, {"children": text})


def _update_error_lines(
    after: ViewState, edit: Edit, error: str, box_texts: dict[str, Any]
) -> bool:
    """Show the edit's error under its input, and clear the errors that are out of date.

    An earlier error stays for as long as its box holds the refused text. Return whether the page
    has a line for this edit's error.
    """
    edited_input = edit.box or edit.name.removeprefix("slide:")
    lines = _shown_on_page("error")
    for name, shown in lines.items():
        if name == edited_input:
            if (shown or "") != error:
                set_props({"error": name}, {"children": error})
        elif shown:
            holds_refused_text = name in box_texts and box_texts[name] != text_of(after, name)
            if not holds_refused_text:
                set_props({"error": name}, {"children": ""})
    return edited_input in lines


def _shown_on_page(kind: str) -> dict[str, Any]:
    """Return by name what the page's components of one kind in `STATES` show, such as "box"."""
    shown = {}
    for matches in ctx.states_list:
        # Dash gives a list for a state whose id has a wildcard, and a dictionary for any other.
        if not isinstance(matches, list):
            continue
        for match in matches:
            if kind in match["id"]:
                name = match["id"][kind]
                shown[name] = match.get("value")
    return shown
