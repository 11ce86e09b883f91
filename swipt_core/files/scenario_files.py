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
from .containers.bundles import read_bytes
from .containers.decoding import decode
from .containers.paths import AnyPath, path_text, read_file
from .decisions import Decisions

FORMAT = "swipt-scenario"
VERSION = 1

M = TypeVar("M", bound=Model)


@dataclass(frozen=True)
class ScenarioFile:
    """All that a scenario file holds."""

    scenario: Scenario
    scheduler: Scheduler | None = None
    #: The dashboard's link, for all that is not part of a scenario, such as distances and pins.
    link: str = ""


def load_scenario(path: AnyPath) -> Scenario:
    """Return the scenario in a file from `save_scenario`, the ``swipt`` command or the dashboard.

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
    """Return the scheduler in a scenario file, or None if it was saved without one.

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
    save(path_text(path), ScenarioFile(scenario=scenario, scheduler=checked))


def is_scenario_file(path: str) -> bool:
    """Return whether a file exists and names this format. It need not be valid."""
    return Path(path).is_file() and FORMAT.encode() in read_bytes(path)


def save(path: str, saved: ScenarioFile) -> None:
    """Write a scenario file, unless that would replace a file of another kind."""
    target = Path(path)
    try:
        if target.is_file() and target.stat().st_size and not is_scenario_file(path):
            raise InputError(f"{path} exists and is not a scenario file. Choose another name.")
        target.write_text(write_scenario(saved), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None


def write_scenario(saved: ScenarioFile) -> str:
    """Return the text of a scenario file."""
    scenario = saved.scenario
    fading = scenario.fading
    laws = [fading] if isinstance(fading, Fading) else fading
    for model in (*laws, scenario.harvester, saved.scheduler):
        if model is not None and not model.is_built_in:
            raise InputError(
                f"A scenario file cannot describe {type(model).__name__}, since it holds only the "
                "names and numbers of built-in models, and no code. Nothing was saved."
            )
    content: dict[str, Any] = {"format": FORMAT, "version": VERSION, **vars(scenario)}
    if isinstance(fading, Fading):
        content["fading"] = _as_json(fading)
    else:
        content["fading"] = [_as_json(law) for law in fading]
    content["harvester"] = _as_json(scenario.harvester)
    if saved.scheduler:
        content["scheduler"] = saved.scheduler.spec
    if saved.link:
        content["link"] = saved.link
    if scenario.knowledge == 1:  # so that earlier releases can read the file too
        del content["knowledge"]
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def _as_json(model: Model) -> dict[str, Any]:
    """Return a model's key and parameters, as the fields of a JSON object."""
    return {"model": model.key, **vars(model)}


def read_versioned(text: str, name: str, version: int, kind: str) -> dict[str, Any]:
    """Check the "format" and the "version" of a JSON file, and return its other fields.

    ``name`` is the format that is expected, and ``kind`` is what messages call such a file.
    """
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}: this is not valid JSON ({error.msg}).") from None
    except (RecursionError, ValueError) as error:
        raise InputError(f"This is not a {kind} file: {error}") from None
    if not isinstance(content, dict) or content.pop("format", None) != name:
        raise InputError(f'This is not a {kind} file: it lacks "format": "{name}".')
    found = content.pop("version", None)
    if found != version:
        raise InputError(
            f"The file has version {quoted(found)}, but this release reads the number {version}."
        )
    return content


def read_scenario(data: bytes, decisions: Decisions) -> ScenarioFile:
    """Return what the bytes of a scenario file describe."""
    content = read_versioned(decode(data, decisions), FORMAT, VERSION, "scenario")
    spec = content.pop("scheduler", "")
    link = content.pop("link", "")
    if not isinstance(spec, str) or not isinstance(link, str):
        raise InputError('"scheduler" and "link" must be text.')
    content["fading"] = _read_fading(content.get("fading"))
    if "harvester" in content:
        content["harvester"] = _read_model("harvester", content["harvester"], HARVESTERS)
    scenario = _build("The scenario", Scenario, content)
    scheduler = require_scheduler(parse_scheduler(spec), scenario.users) if spec else None
    return ScenarioFile(scenario=scenario, scheduler=scheduler, link=link)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return the fields of a JSON object, and refuse one that is given two different values."""
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content and content[key] != value:
            raise InputError(f"{quoted(key)} is given twice, with different values.")
        content[key] = value
    return content


def _read_fading(content: object) -> Fading | list[Fading]:
    """Return the law that all users share, or a list with a law for each."""
    if not isinstance(content, list):
        return _read_model("fading", content, FADINGS)
    return for_each_user(lambda law: _read_model("fading", law, FADINGS), content)


def _read_model(name: str, content: object, models: dict[str, type[M]]) -> M:
    """Build the one of ``models`` that the field ``name`` describes."""
    if not isinstance(content, dict):
        raise InputError(f'"{name}" must be an object with a "model", not {quoted(content)}.')
    model = choose(f"{name} model", content.pop("model", None), models)
    return _build(f'"{name}"', model, content)


def _build(title: str, model: type[M], content: dict[str, Any]) -> M:
    """Build a dataclass from its fields, and name any field that is unknown or missing."""
    known = [field.name for field in fields(model)]  # type: ignore[arg-type]
    if unknown := [key for key in content if key not in known]:
        raise InputError(f"{title} has no field {quoted(unknown[0])}. It has: {', '.join(known)}.")
    try:
        return model(**content)
    except TypeError:
        missing = next(key for key in known if key not in content)
        raise InputError(f'{title} lacks the field "{missing}".') from None
