"""Answers to what the browser asks. Every request carries all the state that it needs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from swipt_core.errors import InputError
from swipt_core.files.scenarios import ScenarioFile, write_scenario
from swipt_core.parameters import as_list
from swipt_core.simulation.run import SLOTS, Run

from . import page
from .cache import ResultCache, digest
from .results import Results
from .state.edits import apply_edit
from .state.links import read_link, write_link
from .state.view_state import ViewState
from .transfer import importing
from .transfer.snippet import python_snippet
from .views import explore, verify

Message = Mapping[str, Any]

_MAX_EDITS = 32
_MAX_PROBLEMS = 6
_FIRST_SLOTS = 50
_MOST_GAINS_PER_STEP = 4_000_000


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
    drawn = page.render(state, cache)
    if problems:
        title = "Part of this link could not be used, so defaults stand in for it."
        drawn.write("notice", page.notice(title, problems[:_MAX_PROBLEMS]))
    settings = (state[key] for key in ("method", "slots", "seed", "beta"))
    return {
        "link": write_link(state),
        "props": drawn.props,
        "figures": drawn.figures,
        "errors": errors,
        "pending": drawn.pending,
        "view": state["view"],
        "present": state["present"] == "1",
        # A simulation belongs to frames with the same key.
        "runKey": digest((state.scenario, state.scheduler, *settings)),
    }


def finish(request: Message, cache: ResultCache) -> Message:
    """Draw a frame again, this time with its slow results."""
    drawn = page.render(_state(request), cache, patient=True)
    return {"props": drawn.props, "figures": drawn.figures}


def simulate(request: Message, cache: ResultCache) -> Message:
    """Take one step of a run. Steps start small, so that the estimates are seen to converge."""
    state = _state(request)
    run = Run(state.scenario, state.scheduler, state["seed"], state["beta"])
    if request.get("saved") is not None:
        run.restore(request["saved"])
    step = min(max(run.slots // 2, _FIRST_SLOTS), _MOST_GAINS_PER_STEP // state["n"])
    run.advance(min(step, state["slots"] - run.slots))
    results, estimate = Results(state, cache), run.estimate()
    verdict, tone = verify.verdict(results, estimate)
    return {
        "saved": run.save(),
        "progress": min(run.slots / state["slots"], 1),
        "marks": explore.simulation_marks(results, estimate),
        "verdict": verdict,
        "tone": tone,
    }


def export(request: Message, cache: ResultCache) -> Message:
    state = _state(request)
    simulated = replace(SLOTS, low=0).check(request.get("simulated", 0))
    return {
        "scenario": write_scenario(
            ScenarioFile(state.scenario, state.scheduler, write_link(state))
        ),
        "python": python_snippet(page.results_for(state, cache), simulated),
    }


def upload(kind: object, data: bytes, answers: Message) -> Message:
    drawn = importing.preview(kind, data, {key: _text(value) for key, value in answers.items()})
    return {"props": drawn.props, "figures": drawn.figures}


def _state(request: Message) -> ViewState:
    state, problems = read_link(_text(request.get("link")))
    if problems:
        raise InputError(problems[0])
    return state


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise InputError("Links, edits and answers must be text.")
    return value.encode(errors="replace").decode()
