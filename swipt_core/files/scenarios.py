"""Scenario files: versioned JSON."""

import json
from dataclasses import dataclass, fields
from typing import Any, TypeVar

from ..errors import InputError, shown
from ..fading import FADINGS
from ..harvesters import HARVESTERS
from ..parameters import Model, choose
from ..scenario import Scenario
from ..schedulers import Scheduler, require_scheduler
from ..specs import format_scheduler, parse_scheduler
from .decoding import decode
from .interview import Interview

FORMAT, VERSION = "swipt-scenario", 1

M = TypeVar("M", bound=Model)


@dataclass(frozen=True)
class ScenarioFile:
    scenario: Scenario
    scheduler: Scheduler | None = None
    #: The dashboard's link, for all that is not part of a scenario, such as distances and pins.
    link: str = ""


def write_scenario(saved: ScenarioFile) -> str:
    scenario = saved.scenario
    content = {
        "format": FORMAT,
        "version": VERSION,
        **vars(scenario),
        "fading": {"model": scenario.fading.key, **vars(scenario.fading)},
        "harvester": {"model": scenario.harvester.key, **vars(scenario.harvester)},
        **({"scheduler": format_scheduler(saved.scheduler)} if saved.scheduler else {}),
        **({"link": saved.link} if saved.link else {}),
    }
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def read_scenario(data: bytes, interview: Interview) -> ScenarioFile:
    text = decode(data, interview)
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}: this is not valid JSON ({error.msg}).") from None
    except (RecursionError, ValueError) as error:
        raise InputError(f"This is not a scenario file: {error}") from None
    if not isinstance(content, dict) or content.pop("format", None) != FORMAT:
        raise InputError(f'This is not a scenario file: it lacks "format": "{FORMAT}".')
    if (version := content.pop("version", None)) != VERSION:
        raise InputError(
            f"The file has version {shown(version)}, but this release reads the number {VERSION}."
        )
    spec, link = content.pop("scheduler", ""), content.pop("link", "")
    if not isinstance(spec, str) or not isinstance(link, str):
        raise InputError('"scheduler" and "link" must be text.')
    content["fading"] = _model("fading", content.get("fading"), FADINGS)
    if "harvester" in content:
        content["harvester"] = _model("harvester", content["harvester"], HARVESTERS)
    scenario = _build("The scenario", Scenario, content)
    scheduler = require_scheduler(parse_scheduler(spec), scenario.users) if spec else None
    return ScenarioFile(scenario, scheduler, link)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content and content[key] != value:
            raise InputError(f"{shown(key)} is given twice, with different values.")
        content[key] = value
    return content


def _model(name: str, content: object, models: dict[str, type[M]]) -> M:
    if not isinstance(content, dict):
        raise InputError(f'"{name}" must be an object with a "model", not {shown(content)}.')
    return _build(f'"{name}"', choose(f"{name} model", content.pop("model", None), models), content)


def _build(title: str, model: type[M], content: dict[str, Any]) -> M:
    known = [field.name for field in fields(model)]  # type: ignore[arg-type]
    if unknown := [key for key in content if key not in known]:
        raise InputError(f"{title} has no field {shown(unknown[0])}. It has: {', '.join(known)}.")
    try:
        return model(**content)
    except TypeError:
        missing = next(key for key in known if key not in content)
        raise InputError(f'{title} lacks the field "{missing}".') from None
