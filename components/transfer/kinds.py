"""The kinds of file that can be imported, and the edits that each one offers."""

from collections.abc import Callable
from typing import Any, NamedTuple

from swipt_core.errors import InputError
from swipt_core.fading import Fading
from swipt_core.files.curves import read_curve
from swipt_core.files.decoding import decode
from swipt_core.files.interview import Interview
from swipt_core.files.logs import read_log
from swipt_core.files.scenarios import read_scenario
from swipt_core.files.users import read_users
from swipt_core.fitting import fit_channel
from swipt_core.parameters import to_db

from .. import wording
from ..figures import fits, harvester
from ..frame import Frame
from ..state.fields import write_values
from ..state.lessons import lesson as lesson_format
from ..state.links import read_link, write_link
from ..state.places import bearing_of
from ..state.view_state import fading_values, model_values, scenario_values
from ..widgets.basics import action_button, attributes, element, help_line
from ..widgets.containers import scrolling, table
from . import checking

_NOT_WORTH_IT = "A law for each user fits a little better, but the users' shapes hardly differ."
_SINGLE_LINK = "This is the log of a single link. It gives a fit, but scheduling needs 2 users."


class Kind(NamedTuple):
    label: str
    help: str
    #: Reads a file, and returns what was understood with the buttons that apply it.
    read: Callable[[bytes, Interview, Frame], list[Any]]


def _apply(label: str, values: dict[str, Any], **props: Any) -> Any:
    return action_button(label, "take", write_values(values), **props)


def _users(data: bytes, interview: Interview, _: Frame) -> list[Any]:
    users = read_users(data, interview)
    values: dict[str, Any]
    if users.distances_m:
        values = {"profile": "distance", "distances": users.distances_m}
        header, column = "Distance (m)", users.distances_m
    else:
        values = {"profile": "custom", "gains": users.mean_gains}
        header, column = "Mean gain (dB)", tuple(map(to_db, users.mean_gains))
    names = users.names or range(1, len(column) + 1)
    rows = [[name, wording.number(value)] for name, value in zip(names, column, strict=True)]
    bearings = [bearing_of(x, y) for x, y in users.positions_m]
    values |= {"n": len(column), "names": users.names, "bearings": bearings}
    return [
        _apply(f"Use these {len(rows)} users", values, className="primary"),
        _box(["User", header], rows),
    ]


def _log(data: bytes, interview: Interview, frame: Frame) -> list[Any]:
    log = read_log(data, interview)
    channel, several = fit_channel(log.names, log.gains), len(log.names) > 1
    frame.figures["fit"] = fits.pooled(channel)
    users = {
        "profile": "custom",
        "gains": channel.mean_gains,
        "n": len(log.names),
        "names": log.names,
    }
    options: list[tuple[str, str, float, Fading | list[Fading]]] = [
        (fit.fading.label, wording.model_name(_rounded(fit.fading)), fit.aic, _rounded(fit.fading))
        for fit in channel.fits
    ]
    if several:
        frame.figures["own-fits"] = fits.per_user(log.names, channel)
        frame.set("own-fits-card", style={"min-height": f"{9 + 3.2 * len(log.names):.1f}rem"})
        frame.extras["log"] = {"names": log.names, "readings": checking.packed(log.gains)}
        own = "a law for each user", "A law for each user", channel.own_aic
        options.insert(
            0 if channel.per_user else len(options), (*own, [*map(_rounded, channel.laws)])
        )
    rows = [
        [
            title + " (recommended)" * (rank == 0),
            f"{aic - options[0][2]:.1f}".replace("-", "−"),
            _apply(
                "Apply",
                users | fading_values(fading),
                className="" if rank else "primary",
                **attributes(aria_label=f"Apply {name}"),
            )
            if several
            else "",
        ]
        for rank, (name, title, aic, fading) in enumerate(options)
    ]
    means = [
        [name, f"{len(gains):,}", wording.number(to_db(mean)), wording.model_name(law)]
        for name, gains, mean, law in zip(
            log.names, log.gains, channel.mean_gains, channel.laws, strict=True
        )
    ]
    warnings = [*channel.warnings, *[_SINGLE_LINK] * (not several)]
    return [
        *(element("p", warning, className="note warn") for warning in warnings),
        table(["Fading", "Misfit (AIC; lower is better)", "Use it" * several], rows),
        help_line(
            _NOT_WORTH_IT * (several and not channel.per_user and channel.own_aic < options[0][2])
        ),
        _box(["User", "Readings", "Mean gain (dB)", "Its own best law"], means),
    ]


def _rounded(law: Fading) -> Fading:
    """No log pins a shape down to more than four digits."""
    return type(law)(*(float(f"{getattr(law, p.name):.4g}") for p in law.parameters))


def _curve(data: bytes, interview: Interview, frame: Frame) -> list[Any]:
    curve = read_curve(data, interview)
    frame.figures["read-curve"] = harvester.measured(curve)
    return [_apply("Use this curve", model_values("harvester", curve), className="primary")]


def _scenario(data: bytes, interview: Interview, _: Frame) -> list[Any]:
    """The file's link restores the page. Its fields win where someone has edited them since."""
    saved = read_scenario(data, interview)
    state, problems = read_link(saved.link)
    if problems:
        raise InputError(f'The "link" in this file is damaged: {problems[0]}')
    state = state.changed(scenario_values(saved.scenario, state.scenario))
    if saved.scheduler:
        state = state.changed(model_values("sched", saved.scheduler))
    scenario = state.scenario
    summary = (
        f"{scenario.users} users, {wording.fading_name(scenario)}, {scenario.harvester.key} "
        f"harvester, {wording.scheduler_name(state.scheduler)}."
    )
    button = action_button("Open this scenario", "load", write_link(state), className="primary")
    return [element("p", summary), button]


def _lesson(data: bytes, interview: Interview, _: Frame) -> list[Any]:
    lesson = lesson_format.from_json(decode(data, interview))
    for number, step in enumerate(lesson.steps, 1):
        if problems := read_link(step.link)[1]:
            raise InputError(f"The link of step {number} is damaged: {problems[0]}")
    count = len(lesson.steps)
    summary = f"{lesson.title or 'A lesson'}, in {count} step{'s' * (count != 1)}."
    button = action_button(
        "Start this lesson", "lesson", lesson_format.pack(lesson), className="primary"
    )
    return [element("p", summary), button]


def _box(headers: list[str], rows: list[list[Any]]) -> Any:
    return scrolling("What was understood", table(headers, rows))


KINDS = {
    "users": Kind(
        "User table",
        "A row for each user: optional names, and a gain, a gain in dB, a path loss in dB or a "
        "distance, or a position as x, y and perhaps z.",
        _users,
    ),
    "log": Kind(
        "Signal log",
        "Received power in dBm: a user and a value in each row, or a column for each user.",
        _log,
    ),
    "curve": Kind(
        "Harvester curve", "A rectifier's efficiency or output against input power.", _curve
    ),
    "scenario": Kind("Scenario", "A JSON file saved by Export or by the swipt command.", _scenario),
    "lesson": Kind("Lesson", "A lesson that was made in this page and saved as a file.", _lesson),
}
