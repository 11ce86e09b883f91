"""Answers to what the browser asks. Every request carries all the state that it needs."""

from collections.abc import Mapping
from typing import Any

from swipt_core.errors import InputError
from swipt_core.parameters import as_list

from . import page
from .cache import ResultCache
from .results import Results
from .state.edits import apply_edit
from .state.links import read_link, write_link

Message = Mapping[str, Any]

_MAX_EDITS = 32
_MAX_PROBLEMS = 6


def frame(request: Message, cache: ResultCache) -> Message:
    """Apply edits to the state in a link, and draw the result. A bad edit changes nothing."""
    state, problems = read_link(_text(request.get("link")))
    errors = {}
    for edit in as_list("edits", request.get("edits", []), 0, _MAX_EDITS):
        name, text = map(_text, as_list("An edit", edit, 2, 2))
        try:
            state, errors[name] = apply_edit(state, name, text), ""
        except InputError as error:
            errors[name] = str(error)
    drawn = page.render(Results(state, cache))
    if problems:
        title = "Part of this link could not be used, so defaults stand in for it."
        drawn.write("notice", page.notice(title, problems[:_MAX_PROBLEMS]))
    return {
        "link": write_link(state),
        "props": drawn.props,
        "figures": drawn.figures,
        "errors": errors,
    }


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise InputError("Links and edits must be text.")
    return value.encode(errors="replace").decode()
