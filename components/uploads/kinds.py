"""The kinds of file that can be imported, and the edits that each one offers."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from swipt_core.common import formatting
from swipt_core.common.errors import InputError
from swipt_core.common.parameters import to_db
from swipt_core.files.containers.bundles import File, only_file
from swipt_core.files.containers.decoding import decode
from swipt_core.files.curves.curve import read_curve
from swipt_core.files.decisions import Decisions
from swipt_core.files.scenario_files import read_scenario
from swipt_core.files.users.user_table import read_users
from swipt_core.reporting import naming

from ..figures import harvester
from ..state.fields import write_values
from ..state.lessons.lesson import from_json, pack
from ..state.links import MAX_LENGTH, read_link, write_link
from ..state.places import bearing_of
from ..state.view_state import model_values, scenario_values, scheduler_values
from .found import Found
from .log_fits import read_and_fit

# A curve may take half of a link's characters, which leaves room for the rest of the state.
_LONGEST_CURVE_EDIT = MAX_LENGTH / 2


class Kind(NamedTuple):
    """A kind of file, with its label in the dialog and its reader."""

    label: str
    read: Callable[[Sequence[File], Decisions], Found]


def _read_users(files: Sequence[File], decisions: Decisions) -> Found:
    """Read a table of users, who are given by distance or by mean gain."""
    users = read_users(only_file(files).data, decisions)
    values: dict[str, Any]
    if users.distances_m:
        values = {"profile": "distance", "distances": users.distances_m}
        header = "Distance (m)"
        numbers = users.distances_m
    else:
        values = {"profile": "custom", "gains": users.mean_gains}
        header = "Mean gain (dB)"
        numbers = tuple(to_db(gain) for gain in users.mean_gains)
    count = len(numbers)
    labels = users.names if users.names else range(1, count + 1)
    rows = [[label, formatting.number(value)] for label, value in zip(labels, numbers, strict=True)]
    values |= {
        "n": count,
        "names": users.names,
        "bearings": [bearing_of(x, y) for x, y in users.positions_m],
    }
    return Found(
        offer=(f"Use these {count} users", "merge", write_values(values)),
        table=[["User", header], *rows],
    )


def _read_curve(files: Sequence[File], decisions: Decisions) -> Found:
    """Read a harvester's measured curve, unless it is too long for a link."""
    curve = read_curve(only_file(files).data, decisions)
    edit = write_values(model_values("harvester", curve))
    if len(edit) > _LONGEST_CURVE_EDIT:
        raise InputError(
            f"This curve needs {len(curve.input_dbm):,} points, which is more than a link can "
            "hold. Smooth it, or use it with the swipt command."
        )
    return Found(
        offer=("Use this curve", "merge", edit),
        figures={"read-curve": harvester.measured(curve)},
    )


def _read_scenario(files: Sequence[File], decisions: Decisions) -> Found:
    """Read a scenario file.

    Its link restores the page. Its other fields win, since someone may have edited them.
    """
    saved = read_scenario(only_file(files).data, decisions)
    state, problems = read_link(saved.link)
    if problems:
        raise InputError(f'The "link" in this file is damaged: {problems[0]}')
    state = state.changed(scenario_values(saved.scenario, state.scenario))
    if saved.scheduler:
        state = state.changed(scheduler_values(saved.scheduler))
    scenario = state.scenario
    summary = (
        f"{scenario.users} users, {naming.fading_name(scenario)}, {scenario.harvester.key} "
        f"harvester, {naming.scheduler_name(state.scheduler)}."
    )
    return Found(summary=summary, offer=("Open this scenario", "load", write_link(state)))


def _read_lesson(files: Sequence[File], decisions: Decisions) -> Found:
    """Read a lesson, and check the link of each of its steps."""
    lesson = from_json(decode(only_file(files).data, decisions))
    for number, step in enumerate(lesson.steps, 1):
        _, problems = read_link(step.link)
        if problems:
            raise InputError(f"The link of step {number} is damaged: {problems[0]}")
    title = lesson.title or "A lesson"
    count = len(lesson.steps)
    steps = "step" if count == 1 else "steps"
    return Found(
        summary=f"{title}, in {count} {steps}.",
        offer=("Start this lesson", "lesson", pack(lesson)),
    )


KINDS = {
    "users": Kind(label="A table of users", read=_read_users),
    "log": Kind(label="A signal log", read=read_and_fit),
    "curve": Kind(label="A harvester curve", read=_read_curve),
    "scenario": Kind(label="A scenario", read=_read_scenario),
    "lesson": Kind(label="A lesson", read=_read_lesson),
}
