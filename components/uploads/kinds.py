"""The kinds of file that can be imported, and the edits that each one offers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from swipt_core.common import formatting
from swipt_core.common.errors import InputError, first_few
from swipt_core.common.parameters import to_db
from swipt_core.files.containers.bundles import File, only
from swipt_core.files.containers.decoding import decode
from swipt_core.files.curves.curve import read_curve
from swipt_core.files.decisions import Decisions
from swipt_core.files.logs import read_logs
from swipt_core.files.scenario_files import read_scenario
from swipt_core.files.users.user_table import read_users
from swipt_core.models.fading.base import Fading
from swipt_core.reporting import naming
from swipt_core.site.likelihood import fit_channel
from swipt_core.site.recording import Recording

from ..figures import fits, harvester
from ..figures.style import Figure
from ..state.fields import write_values
from ..state.lessons.lesson import from_json, pack
from ..state.links import MAX_LENGTH, read_link, write_link
from ..state.places import bearing_of
from ..state.view_state import fading_values, model_values, scenario_values, scheduler_values
from .log_readings import for_the_browser

_NOT_WORTH_IT = "A law for each user fits a little better, but the users' shapes hardly differ."
_SINGLE_LINK = "This is the log of a single link. It gives a fit, but scheduling needs 2 users."
# What was said about an earlier log does not hold for this one.
_ASK_AGAIN = "&delay=&interval="

#: A button's label, and the name and the text of the edit that it makes.
Offer = tuple[str, str, str]


@dataclass
class Found:
    """What was understood of a file."""

    warnings: Sequence[str] = ()
    summary: str = ""
    offer: Offer | None = None
    #: For a log, best first: each law's title, its misfit, and the offer to apply it, if any.
    laws: Sequence[tuple[str, str, Offer | None]] = ()
    remark: str = ""
    #: The headers of a table, and then its rows.
    table: Sequence[Sequence[Any]] = ()
    figures: dict[str, Figure] = field(default_factory=dict)
    #: The ``summary`` and the ``readings`` of a log, for the report.
    log: dict[str, Any] | None = None


class Kind(NamedTuple):
    label: str
    read: Callable[[Sequence[File], Decisions], Found]


def _users(files: Sequence[File], decisions: Decisions) -> Found:
    users = read_users(only(files).data, decisions)
    values: dict[str, Any]
    if users.distances_m:
        values = {"profile": "distance", "distances": users.distances_m}
        header, column = "Distance (m)", users.distances_m
    else:
        values = {"profile": "custom", "gains": users.mean_gains}
        header, column = "Mean gain (dB)", tuple(map(to_db, users.mean_gains))
    names = users.names or range(1, len(column) + 1)
    rows = [[name, formatting.number(value)] for name, value in zip(names, column, strict=True)]
    bearings = [bearing_of(x, y) for x, y in users.positions_m]
    values |= {"n": len(column), "names": users.names, "bearings": bearings}
    offer = f"Use these {len(rows)} users", "merge", write_values(values)
    return Found(offer=offer, table=[["User", header], *rows])


def _log(files: Sequence[File], decisions: Decisions) -> Found:
    log = read_logs(files, decisions)
    channel, several = fit_channel(log.names, log.gains), len(log.names) > 1
    found = Found(channel.warnings if several else [*channel.warnings, _SINGLE_LINK])
    found.figures["fit"] = fits.pooled(channel)
    users = {
        "profile": "custom",
        "gains": channel.mean_gains,
        "n": len(log.names),
        "names": log.names,
    }
    options: list[tuple[str, str, float, Fading | list[Fading]]] = [
        (fit.fading.label, naming.model_name(_rounded(fit.fading)), fit.aic, _rounded(fit.fading))
        for fit in channel.fits
    ]
    if several:
        found.figures["own-fits"] = fits.per_user(log.names, channel)
        own = "a law for each user", "A law for each user", channel.own_aic
        options.insert(
            0 if channel.per_user else len(options), (*own, [*map(_rounded, channel.laws)])
        )
        if not channel.per_user and channel.own_aic < options[0][2]:
            found.remark = _NOT_WORTH_IT
        source = first_few([file.name for file in files if file.name], 2) or "imported"
        recording = Recording.of(log, range(len(log.names)), source)
        found.log = for_the_browser(recording, write_values(users | fading_values(options[0][3])))
        found.summary = recording.facts.summary
    found.laws = [
        (
            title if rank else f"{title} (recommended)",
            f"{aic - options[0][2]:.1f}".replace("-", "−"),
            (f"Apply {name}", "merge", write_values(users | fading_values(law)) + _ASK_AGAIN)
            if several
            else None,
        )
        for rank, (name, title, aic, law) in enumerate(options)
    ]
    means = [
        [name, f"{len(gains):,}", formatting.number(to_db(mean)), naming.model_name(law)]
        for name, gains, mean, law in zip(
            log.names, log.gains, channel.mean_gains, channel.laws, strict=True
        )
    ]
    found.table = [["User", "Readings", "Mean gain (dB)", "Its own best law"], *means]
    return found


def _rounded(law: Fading) -> Fading:
    """No log pins a shape down to more than four digits."""
    return type(law)(*(float(f"{getattr(law, p.name):.4g}") for p in law.parameters))


def _curve(files: Sequence[File], decisions: Decisions) -> Found:
    curve = read_curve(only(files).data, decisions)
    offer = "Use this curve", "merge", write_values(model_values("harvester", curve))
    if len(offer[2]) > MAX_LENGTH / 2:
        raise InputError(
            f"This curve needs {len(curve.input_dbm):,} points, which is more than a link can "
            "hold. Smooth it, or use it with the swipt command."
        )
    return Found(offer=offer, figures={"read-curve": harvester.measured(curve)})


def _scenario(files: Sequence[File], decisions: Decisions) -> Found:
    """The file's link restores the page. Its fields win where someone has edited them since."""
    saved = read_scenario(only(files).data, decisions)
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


def _lesson(files: Sequence[File], decisions: Decisions) -> Found:
    lesson = from_json(decode(only(files).data, decisions))
    for number, step in enumerate(lesson.steps, 1):
        if problems := read_link(step.link)[1]:
            raise InputError(f"The link of step {number} is damaged: {problems[0]}")
    count = len(lesson.steps)
    summary = f"{lesson.title or 'A lesson'}, in {count} {'step' if count == 1 else 'steps'}."
    return Found(summary=summary, offer=("Start this lesson", "lesson", pack(lesson)))


KINDS = {
    "users": Kind("A table of users", _users),
    "log": Kind("A signal log", _log),
    "curve": Kind("A harvester curve", _curve),
    "scenario": Kind("A scenario", _scenario),
    "lesson": Kind("A lesson", _lesson),
}
