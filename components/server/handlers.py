"""Answers to what the browser asks. Every request carries all the state that it needs."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from swipt_core.errors import InputError
from swipt_core.files.scenarios import ScenarioFile, write_scenario
from swipt_core.parameters import as_list
from swipt_core.sets.selection import ALL_SETS_UP_TO
from swipt_core.simulation.run import SLOTS, Run

from .. import page
from ..cache import ResultCache, digest
from ..frame import Frame
from ..results import Results
from ..state.edits import apply_edit
from ..state.links import read_link, write_link
from ..state.view_state import ViewState
from ..transfer import importing
from ..transfer.snippet import python_snippet
from ..views import explore, verify
from .lanes import FastLane, Lane

T = TypeVar("T")
Message = Mapping[str, Any]

# Such as "(tx_power_w)", which helps a programmer but not a visitor.
_API_NAME = re.compile(r" \([a-z_]+\)(?= must| of)")
_MAX_EDITS = 32
_MAX_PROBLEMS = 6
_FIRST_SLOTS = 50
_MOST_GAINS_PER_STEP = 4_000_000
_LIGHT_UP_TO_USERS, _LIGHT_UP_TO_BREAKS = 32, 32


class Handlers:
    def __init__(self, cache: ResultCache) -> None:
        self._cache = cache
        self._fast = fast = FastLane()
        self._large, self._search, self._finishing = Lane(4, fast), Lane(3, fast), Lane(4, fast)
        self._simulating, self._reading = Lane(4, fast), Lane(2, fast)

    def frame(self, request: Message) -> Message:
        """Apply edits to the state in a link, and draw the result. A bad edit changes nothing."""
        state, problems = read_link(_text(request.get("link")))
        errors = {}
        for edit in as_list("edits", request.get("edits", []), 0, _MAX_EDITS):
            name, text = map(_text, as_list("An edit", edit, 2, 2))
            try:
                state, errors[name] = apply_edit(state, name, text), ""
            except InputError as error:
                errors[name] = _API_NAME.sub("", str(error))
        drawn = self._promptly(state, lambda: page.render(state, self._cache))
        if problems:
            title = "Part of this link could not be used, so defaults stand in for it."
            drawn.write("notice", page.notice(title, problems[:_MAX_PROBLEMS]))
        settings = (state[key] for key in ("method", "slots", "seed", "beta"))
        return {
            **_content(drawn),
            "link": write_link(state),
            "errors": errors,
            "pending": drawn.pending,
            "view": state["view"],
            "present": state["present"] == "1",
            # A simulation belongs to frames with the same key.
            "runKey": digest((state.scenario, state.scheduler, *settings)),
        }

    def finish(self, request: Message) -> Message:
        """Draw a frame again, this time with its slow results."""
        state = _state(request)
        lane = (
            self._finishing if state["n"] <= ALL_SETS_UP_TO and _is_light(state) else self._search
        )
        return _content(lane.run(lambda: page.render(state, self._cache, patient=True)))

    def simulate(self, request: Message) -> Message:
        state = _state(request)
        return self._simulating.run(lambda: self._step(state, request.get("saved")))

    def export(self, request: Message) -> Message:
        state = _state(request)
        simulated = replace(SLOTS, low=0).check(request.get("simulated", 0))
        results = page.results_for(state, self._cache)
        saved = ScenarioFile(state.scenario, state.scheduler, write_link(state))
        return {
            "scenario": write_scenario(saved),
            "python": self._promptly(state, lambda: python_snippet(results, simulated)),
        }

    def upload(self, kind: object, data: bytes, answers: Message) -> Message:
        texts = {key: _text(value) for key, value in answers.items()}
        return _content(self._reading.run(lambda: importing.preview(kind, data, texts)))

    def _promptly(self, state: ViewState, work: Callable[[], T]) -> T:
        return (self._fast if _is_light(state) else self._large).run(work)

    def _step(self, state: ViewState, saved: Any) -> Message:
        """Steps start small, so that the estimates are seen to converge."""
        run = Run(state.scenario, state.scheduler, state["seed"], state["beta"])
        if saved is not None:
            run.restore(saved)
        step = min(max(run.slots // 2, _FIRST_SLOTS), _MOST_GAINS_PER_STEP // state["n"])
        run.advance(min(step, state["slots"] - run.slots))
        results, estimate = Results(state, self._cache), run.estimate()
        verdict, tone = verify.verdict(results, estimate)
        return {
            "saved": run.save(),
            "progress": min(run.slots / state["slots"], 1),
            "marks": explore.simulation_marks(results, estimate),
            "verdict": verdict,
            "tone": tone,
        }


def _is_light(state: ViewState) -> bool:
    """Whether a frame takes a few hundredths of a second at most."""
    users = state["n"] <= (_LIGHT_UP_TO_USERS if state["method"] == "exact" else 8)
    return users and len(state.scenario.harvester.breaks_w) <= _LIGHT_UP_TO_BREAKS


def _content(drawn: Frame) -> Message:
    return {"props": drawn.props, "figures": drawn.figures}


def _state(request: Message) -> ViewState:
    state, problems = read_link(_text(request.get("link")))
    if problems:
        raise InputError(problems[0])
    return state


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise InputError("Links, edits and answers must be text.")
    return value
