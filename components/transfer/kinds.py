"""The kinds of file that can be imported, and the edits that each one offers."""

from collections.abc import Callable
from typing import Any, NamedTuple

from swipt_core.errors import InputError
from swipt_core.files.curves import read_curve
from swipt_core.files.interview import Interview
from swipt_core.files.logs import read_log
from swipt_core.files.scenarios import read_scenario
from swipt_core.files.users import read_users
from swipt_core.fitting import fit_channel
from swipt_core.parameters import to_db

from .. import wording
from ..figures import deployment
from ..frame import Frame
from ..state.links import read_link, write_link, write_values
from ..state.view_state import model_values, scenario_values
from ..widgets.basics import action_button, attributes, element
from ..widgets.containers import scrolling, table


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
    values |= {"n": len(column), "names": users.names}
    return [
        _apply(f"Use these {len(rows)} users", values, className="primary"),
        _box(["User", header], rows),
    ]


def _log(data: bytes, interview: Interview, frame: Frame) -> list[Any]:
    log = read_log(data, interview)
    channel = fit_channel(log.names, log.gains)
    frame.figures["fit"] = deployment.fits(channel)
    users = {
        "profile": "custom",
        "gains": channel.mean_gains,
        "n": len(log.names),
        "names": log.names,
    }
    fits = [
        [
            f"{rank}. {fit.fading.label}",
            "".join(f"{p.symbol} = {fit.shape:.3g}" for p in fit.fading.parameters),
            f"{fit.aic - channel.fits[0].aic:.1f}",
            _apply(
                "Apply",
                users | _rounded(model_values("fading", fit.fading)),
                className="primary" if rank == 1 else "",
                **attributes(aria_label=f"Apply {fit.fading.label}"),
            ),
        ]
        for rank, fit in enumerate(channel.fits, 1)
    ]
    means = [
        [name, f"{len(gains):,}", wording.number(to_db(mean))]
        for name, gains, mean in zip(log.names, log.gains, channel.mean_gains, strict=True)
    ]
    return [
        *(element("p", warning, className="note warn") for warning in channel.warnings),
        table(["Model", "Shape", "AIC above the best", "With these users"], fits),
        _box(["User", "Samples", "Mean gain (dB)"], means),
    ]


def _rounded(values: dict[str, Any]) -> dict[str, Any]:
    """No log pins a shape down to more than four digits."""
    return {k: float(f"{v:.4g}") if isinstance(v, float) else v for k, v in values.items()}


def _curve(data: bytes, interview: Interview, _: Frame) -> list[Any]:
    curve = read_curve(data, interview)
    points = zip(curve.input_dbm, curve.efficiency, strict=True)
    rows = [[wording.number(level), wording.number(100 * share)] for level, share in points]
    button = _apply("Use this curve", model_values("harvester", curve), className="primary")
    return [button, _box(["Input power (dBm)", "Efficiency (%)"], rows)]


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
    button = action_button("Open this scenario", "open", write_link(state), className="primary")
    return [element("p", summary), button]


def _box(headers: list[str], rows: list[list[Any]]) -> Any:
    return scrolling("What was understood", table(headers, rows))


KINDS = {
    "users": Kind(
        "User table",
        "A row for each user: optional names, and a gain, a gain in dB, a path loss in dB or a "
        "distance.",
        _users,
    ),
    "log": Kind(
        "Signal log",
        "Received power in dBm: a user and a value in each row, or a column for each user.",
        _log,
    ),
    "curve": Kind("Harvester curve", "A rectifier's efficiency against input power.", _curve),
    "scenario": Kind("Scenario", "A JSON file saved by Export or by the swipt command.", _scenario),
}
