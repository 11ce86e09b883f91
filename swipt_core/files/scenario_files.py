"""Scenario files: versioned JSON."""

import json
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, TypeVar

from ..common.errors import InputError, quoted
from ..common.parameters import Model, choose
from ..methods.analysis import require_scenario
from ..models.fading.base import Fading
from ..models.fading.laws import FADINGS
from ..models.harvesters import HARVESTERS
from ..models.scenario import Scenario, for_each_user
from ..scheduling.schedulers.base import Scheduler, require_scheduler
from ..scheduling.specs import parse_scheduler
from .containers.decoding import decode, read_bytes
from .containers.paths import AnyPath, path_text, read_file
from .decisions import Decisions

FORMAT, VERSION = "swipt-scenario", 1

M = TypeVar("M", bound=Model)


@dataclass(frozen=True)
class ScenarioFile:
    scenario: Scenario
    scheduler: Scheduler | None = None
    #: The dashboard's link, for all that is not part of a scenario, such as distances and pins.
    link: str = ""


def load_scenario(path: AnyPath) -> Scenario:
    """The scenario in a file from `save_scenario`, the ``swipt`` command or the dashboard.

    Parameters
    ----------
    path : str or path
        A scenario file.

    Returns
    -------
    Scenario
        As it was saved.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from swipt_core import Rayleigh, Rice
    >>> with TemporaryDirectory() as folder:
    ...     save_scenario(f"{folder}/site.json", Scenario([1e-5, 2e-5], [Rice(10), Rayleigh()]))
    ...     load_scenario(f"{folder}/site.json").fading
    (Rice(k_factor=10.0), Rayleigh())
    """
    return read_file(path, read_scenario, Decisions()).scenario


def load_scheduler(path: AnyPath) -> Scheduler | None:
    """The scheduler in a scenario file, or None if it was saved without one.

    Parameters
    ----------
    path : str or path
        A scenario file.

    Returns
    -------
    scheduler or None
        As it was saved.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from swipt_core import OrderET, Rayleigh
    >>> with TemporaryDirectory() as folder:
    ...     save_scenario(f"{folder}/site.json", Scenario([1e-5] * 3, Rayleigh()), OrderET({1, 2}))
    ...     load_scheduler(f"{folder}/site.json")
    OrderET(orders=(1, 2))
    """
    return read_file(path, read_scenario, Decisions()).scheduler


def save_scenario(path: AnyPath, scenario: Scenario, scheduler: Scheduler | None = None) -> None:
    """Write a scenario file of version 1. It replaces a scenario file, and no other kind.

    Parameters
    ----------
    path : str or path
        Where to write it, as JSON.
    scenario : Scenario
        The users, their channels, the link and the harvester.
    scheduler : scheduler, optional
        To be saved with it, for `load_scheduler`.

    Returns
    -------
    None

    Raises
    ------
    InputError
        If a law, the harvester or the scheduler is your own, since a file holds no code.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from swipt_core import Rayleigh
    >>> scenario = Scenario([1e-5, 2e-5], Rayleigh())
    >>> with TemporaryDirectory() as folder:
    ...     save_scenario(f"{folder}/site.json", scenario)
    ...     load_scenario(f"{folder}/site.json") == scenario
    True
    """
    users = require_scenario(scenario).users
    checked = None if scheduler is None else require_scheduler(scheduler, users)
    save(path_text(path), ScenarioFile(scenario, checked))


def is_scenario_file(path: str) -> bool:
    return Path(path).is_file() and FORMAT.encode() in read_bytes(path)


def save(path: str, saved: ScenarioFile) -> None:
    target = Path(path)
    try:
        if target.is_file() and target.stat().st_size and not is_scenario_file(path):
            raise InputError(f"{path} exists and is not a scenario file. Choose another name.")
        target.write_text(write_scenario(saved), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None


def write_scenario(saved: ScenarioFile) -> str:
    scenario, fading = saved.scenario, saved.scenario.fading
    laws = [fading] if isinstance(fading, Fading) else fading
    for model in (*laws, scenario.harvester, saved.scheduler):
        if model is not None and not model.is_built_in:
            raise InputError(
                f"A scenario file cannot describe {type(model).__name__}, since it holds only the "
                "names and numbers of built-in models, and no code. Nothing was saved."
            )
    content = {
        "format": FORMAT,
        "version": VERSION,
        **vars(scenario),
        "fading": _fields(fading) if isinstance(fading, Fading) else list(map(_fields, fading)),
        "harvester": _fields(scenario.harvester),
        **({"scheduler": saved.scheduler.spec} if saved.scheduler else {}),
        **({"link": saved.link} if saved.link else {}),
    }
    if scenario.knowledge == 1:  # so that earlier releases can read the file too
        del content["knowledge"]
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def _fields(model: Model) -> dict[str, Any]:
    return {"model": model.key, **vars(model)}


def read_versioned(text: str, name: str, version: int, kind: str) -> dict[str, Any]:
    """The fields of a JSON file that says which format it has, apart from those that say so."""
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}: this is not valid JSON ({error.msg}).") from None
    except (RecursionError, ValueError) as error:
        raise InputError(f"This is not a {kind} file: {error}") from None
    if not isinstance(content, dict) or content.pop("format", None) != name:
        raise InputError(f'This is not a {kind} file: it lacks "format": "{name}".')
    if (found := content.pop("version", None)) != version:
        raise InputError(
            f"The file has version {quoted(found)}, but this release reads the number {version}."
        )
    return content


def read_scenario(data: bytes, decisions: Decisions) -> ScenarioFile:
    content = read_versioned(decode(data, decisions), FORMAT, VERSION, "scenario")
    spec, link = content.pop("scheduler", ""), content.pop("link", "")
    if not isinstance(spec, str) or not isinstance(link, str):
        raise InputError('"scheduler" and "link" must be text.')
    content["fading"] = _fading(content.get("fading"))
    if "harvester" in content:
        content["harvester"] = _model("harvester", content["harvester"], HARVESTERS)
    scenario = _build("The scenario", Scenario, content)
    scheduler = require_scheduler(parse_scheduler(spec), scenario.users) if spec else None
    return ScenarioFile(scenario, scheduler, link)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content and content[key] != value:
            raise InputError(f"{quoted(key)} is given twice, with different values.")
        content[key] = value
    return content


def _fading(content: object) -> Fading | list[Fading]:
    if not isinstance(content, list):
        return _model("fading", content, FADINGS)
    return for_each_user(lambda law: _model("fading", law, FADINGS), content)


def _model(name: str, content: object, models: dict[str, type[M]]) -> M:
    if not isinstance(content, dict):
        raise InputError(f'"{name}" must be an object with a "model", not {quoted(content)}.')
    return _build(f'"{name}"', choose(f"{name} model", content.pop("model", None), models), content)


def _build(title: str, model: type[M], content: dict[str, Any]) -> M:
    known = [field.name for field in fields(model)]  # type: ignore[arg-type]
    if unknown := [key for key in content if key not in known]:
        raise InputError(f"{title} has no field {quoted(unknown[0])}. It has: {', '.join(known)}.")
    try:
        return model(**content)
    except TypeError:
        missing = next(key for key in known if key not in content)
        raise InputError(f'{title} lacks the field "{missing}".') from None
