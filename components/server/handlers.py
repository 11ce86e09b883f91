"""Answers to what the browser asks. Every request carries all the state that it needs.

A handler never waits. It raises `NotReady`, and is called again when the workers have delivered.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from swipt_core.errors import InputError
from swipt_core.files.scenarios import ScenarioFile, write_scenario
from swipt_core.parameters import as_list, choose
from swipt_core.reports import per_user
from swipt_core.simulation.run import SLOTS
from swipt_core.tables import as_csv

from .. import page
from ..printing import captions, files, sizes
from ..results import Results
from ..state.edits import apply_edit
from ..state.links import read_link, write_link
from ..state.teaching import without_lesson
from ..state.view_state import ViewState
from ..transfer import checking
from ..transfer.snippet import python_snippet
from ..views import explore
from ..views.explore import verify
from ..work import simulating
from ..work.cache import ResultCache, digest
from ..work.jobs import Jobs
from ..work.supply import Supply
from ..work.tasks import PROMPT, SIMULATION, NotReady, Task

Message = Mapping[str, Any]

# Such as "(tx_power_w)", which helps a programmer but not a visitor.
_API_NAME = re.compile(r" \([a-z_]+\)(?= must| of)")
_MAX_EDITS = 32
_MAX_PROBLEMS = 6


class Handlers:
    def __init__(self, cache: ResultCache, jobs: Jobs) -> None:
        self._cache, self._jobs, self._compiler = cache, jobs, simulating.Compiler(jobs)

    def frame(self, request: Message) -> Message:
        """Apply edits to the state in a link, and draw the result. A bad edit changes nothing."""
        state, problems = read_link(text(request.get("link")))
        errors = {}
        for edit in as_list("edits", request.get("edits", []), 0, _MAX_EDITS):
            name, value = map(text, as_list("An edit", edit, 2, 2))
            try:
                state, errors[name] = apply_edit(state, name, value), ""
            except InputError as error:
                errors[name] = _API_NAME.sub("", str(error))
        supply = self._supply()
        return {
            **_drawn(state, supply),
            "link": write_link(state),
            "errors": errors,
            "problems": problems[:_MAX_PROBLEMS],
            "view": state.view,
            "present": state.present,
            "lesson": "making" if state.author else "playing" * bool(state.taught),
            "hidden": state.hide,
            "names": state.scenario.names,
            # A simulation belongs to frames with the same key. A lock can change their units.
            "runKey": digest(
                state.scenario, state.scheduler, state.method, state.lock, _run_settings(state)
            ),
        }

    def finish(self, request: dict[str, Any]) -> Message:
        """Draw a frame again with its slow results.

        A page that says how many its frame lacks (``pending``) gets one as soon as that changes.
        """
        if request.pop("retry", False):
            self._jobs.forget_failures()
        supply = self._supply()
        drawn, lacking = _drawn(_state(request), supply), request.get("pending")
        if supply.missing and lacking in (None, drawn["pending"]):
            raise NotReady(*supply.missing.values())
        self._jobs.submit(supply.missing.values())
        return drawn

    def simulate(self, request: Message) -> Message:
        state, supply = _state(request), self._supply()
        run = state.scenario, state.scheduler, _run_settings(state), request.get("saved")
        results = Results(state, supply)
        arguments = *run, results.solution(), self._compiler.is_done()
        saved, estimate = supply.result(
            Task(digest(run), SIMULATION, simulating.step, arguments, cached=False)
        )
        verdict, tone = verify.verdict(results, estimate)
        return {
            "saved": saved,
            "progress": min(estimate.slots / state.slots, 1),
            "marks": explore.simulation_marks(results, estimate),
            "verdict": verdict,
            "tone": tone,
        }

    def check(self, request: Message) -> Message:
        state, supply = _state(request), self._supply()
        results = Results(state, supply)
        scheduler = results.reachable(state.scheduler)
        arguments = state.scenario, scheduler, request.get("readings"), request.get("ranking")
        check = supply.result(
            Task(digest(arguments), SIMULATION, checking.check, arguments, cached=False)
        )
        marks = explore.simulation_marks(results, check.replayed, "On the log")
        return {"marks": marks, "verdict": check.message}

    def export(self, request: Message) -> Message:
        state = _state(request)
        simulated = replace(SLOTS, low=0).check(request.get("simulated", 0))
        saved = ScenarioFile(state.scenario, state.scheduler, write_link(without_lesson(state)))
        results = page.results_for(state, self._supply())
        solution = results.solution()
        return {
            "scenario": write_scenario(saved),
            "python": python_snippet(results, simulated),
            "rule": solution
            and as_csv(per_user(state.scenario, state.scheduler, solution).columns),
        }

    def print(self, request: Message) -> Message:
        """A figure that the page has, as a file, and its caption."""
        size, form, title = (text(request.get(key)) for key in ("size", "format", "title"))
        choose("size", size, sizes.SIZES)
        choose("format", form, dict.fromkeys((*sizes.FORMATS, "preview")))
        arguments = request.get("figure"), size, form
        task = Task(digest(arguments), PROMPT, files.printed_file, arguments, cached=False)
        caption = captions.caption(_state(request) if request.get("link") else None, title)
        latex = captions.latex(caption, text(request.get("name", "figure")), wide=size == "page")
        return {**self._supply().result(task), "caption": {"text": caption, "latex": latex}}

    def _supply(self) -> Supply:
        return Supply(self._cache, self._jobs)


def _drawn(state: ViewState, supply: Supply) -> Message:
    content = page.render(state, supply).content()
    return {**content, "pending": len(supply.missing), "failures": supply.failures[:1]}


def _run_settings(state: ViewState) -> tuple[int, int, float | None]:
    return state.slots, state.seed, state.beta


def _state(request: Message) -> ViewState:
    state, problems = read_link(text(request.get("link")))
    if problems:
        raise InputError(problems[0])
    return state


def text(value: object) -> str:
    if not isinstance(value, str):
        raise InputError("Links, edits and answers must be text.")
    return value
