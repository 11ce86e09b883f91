"""Every value of the view state, with its URL key, default and text form.

Links leave out values that are at their default, so keys and defaults are part of the link
format. Changing one needs a new version and a migration in `links`.
"""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from swipt_core.analysis import METHODS
from swipt_core.errors import InputError, shown
from swipt_core.fading import FADINGS
from swipt_core.harvesters import HARVESTERS, MeasuredHarvester
from swipt_core.parameters import Parameter, as_list, choose, from_db, to_db
from swipt_core.path_loss import DISTANCE
from swipt_core.scenario import MAX_USERS, USERS, Scenario, check_names
from swipt_core.schedulers import SCHEDULERS, Scheduler
from swipt_core.sets import requirement
from swipt_core.simulation.run import BETA, SEED, SLOTS
from swipt_core.specs import (
    format_number,
    format_orders,
    format_scheduler,
    parse_gain,
    parse_orders,
    parse_scheduler,
)

from .presets import PRESETS
from .profiles import PROFILES

VIEW_KEYS = ("explore", "choose", "compare", "slots", "theory")
SPEEDS = ("1", "10", "100")
MAX_PINS = 4
SORTS = tuple(sign + key for key in ("size", "rate", "energy", "least") for sign in ("", "-"))

#: The bounds of a requirement as the page takes them, each with the size of its unit.
REQUIREMENT = tuple(
    (replace(p, unit="µW", high=p.high * 1e6), 1e-6) if p.unit == "W" else (p, 1.0)
    for p in requirement.PARAMETERS
)

# The view replays the run from its seed for every frame, which this limit keeps quick.
SLOT = replace(SLOTS, name="slot", key="slot", label="Slot", high=10_000, default=1, help="")
PICKED_USER = replace(
    USERS, name="user", key="user", label="Edit user", low=1, default=1, help="Or list all below."
)


@dataclass(frozen=True)
class Field:
    default: Any
    parse: Callable[[str], Any]
    format: Callable[[Any], str] = str
    #: The declaration of a field that holds one number.
    parameter: Parameter | None = None


def _number(parameter: Parameter) -> Field:
    return Field(parameter.check(parameter.default), parameter.parse, format_number, parameter)


def _optional(parameter: Parameter) -> Field:
    return Field(
        None, lambda text: parameter.parse(text) if text.strip() else None, format_number, parameter
    )


def _choice(name: str, options: Iterable[str], default: str) -> Field:
    known = {option: option for option in options}
    return Field(default, lambda text: choose(name, text, known))


def _list(name: str, parse: Callable[[str], Any], write: Callable[[Any], str]) -> Field:
    return Field(
        (),
        lambda text: tuple(map(parse, as_list(name, text.split(","), 2, MAX_USERS))),
        lambda values: ",".join(map(write, values)),
    )


def _format_gain(gain: float) -> str:
    """In dB where that is exact and shorter, as it is for a gain that was set in dB."""
    decibels, linear = round(to_db(gain), 6), format_number(gain)
    in_db = f"{format_number(decibels)}dB"
    return in_db if from_db(decibels) == gain and len(in_db) < len(linear) else linear


def _parse_names(text: str) -> tuple[str, ...]:
    try:
        return check_names(next(csv.reader([text]), []))
    except csv.Error:
        raise InputError(f"names must be a comma-separated line, not {shown(text)}.") from None


def _format_names(names: Sequence[str]) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(names)
    return line.getvalue()


def _parse_curve(text: str) -> MeasuredHarvester:
    try:
        levels, shares = zip(*(map(float, p.split(":")) for p in text.split(",")), strict=True)
    except ValueError:
        raise InputError(f"curve must list points as dBm:efficiency, not {shown(text)}.") from None
    return MeasuredHarvester(levels, shares)


def _format_curve(curve: MeasuredHarvester) -> str:
    points = zip(curve.input_dbm, curve.efficiency, strict=True)
    return ",".join(":".join(map(format_number, point)) for point in points)


def _parse_pins(text: str) -> tuple[Scheduler, ...]:
    return tuple(map(parse_scheduler, as_list("pins", filter(None, text.split(";")), 0, MAX_PINS)))


def _numbers(*owners: Any) -> dict[str, Field]:
    return {p.key: _number(p) for owner in owners for p in owner.parameters}


FIELDS: dict[str, Field] = {
    "view": _choice("view", VIEW_KEYS, "explore"),
    "fig": _choice("fig", ("3", "4", "5"), "3"),
    "present": _choice("present", ("0", "1"), "0"),
    "preset": _choice("preset", PRESETS, ""),
    "sched": _choice("scheduler", SCHEDULERS, "nsnr"),
    **_numbers(*SCHEDULERS.values()),
    "sa": Field((1, 2), parse_orders, format_orders),
    "n": _number(USERS),
    "profile": _choice("profile", PROFILES, "paper"),
    **_numbers(*PROFILES.values()),
    "user": _number(PICKED_USER),
    "fading": _choice("fading", FADINGS, "nakagami"),
    **_numbers(*FADINGS.values(), Scenario),
    "harvester": _choice("harvester", HARVESTERS, "linear"),
    **_numbers(*HARVESTERS.values()),
    "method": _choice("method", METHODS, "exact"),
    **{parameter.key: _number(parameter) for parameter in (SLOTS, SEED, SLOT)},
    BETA.key: _optional(BETA),
    **{parameter.key: _optional(parameter) for parameter, _ in REQUIREMENT},
    "sort": _choice("sort", SORTS, "-energy"),
    "pins": Field((), _parse_pins, lambda pins: ";".join(map(format_scheduler, pins))),
    "speed": _choice("speed", SPEEDS, "1"),
    # These lists may be longer than N, so that lowering N and raising it again loses nothing.
    "gains": _list("gains", parse_gain, _format_gain),
    "distances": _list("distances", DISTANCE.parse, format_number),
    "names": Field((), _parse_names, _format_names),
    "curve": Field(
        MeasuredHarvester((-20, -17, -14, -8), (0.05, 0.2, 0.3, 0.25)), _parse_curve, _format_curve
    ),
}

DEFAULTS = {key: field.default for key, field in FIELDS.items()}
