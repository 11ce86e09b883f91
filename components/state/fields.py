"""Every value of the view state, with its type, default and text form. Its name is its URL key.

Links leave out values that are at their default, so keys and defaults are part of the link
format. Changing one needs a new version and a migration in `links`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, get_args
from urllib.parse import parse_qsl, quote, urlencode

from swipt_core.common.parameters import Parameter, by_key, choose, format_number
from swipt_core.methods.analysis import METHODS
from swipt_core.methods.optimal.scoring import FAIRNESS
from swipt_core.models.fading.base import Fading
from swipt_core.models.fading.laws import FADINGS
from swipt_core.models.harvesters import HARVESTERS, MeasuredHarvester
from swipt_core.models.path_loss import DISTANCE
from swipt_core.models.scenario import USERS, Scenario
from swipt_core.scheduling.orders import format_orders, parse_orders
from swipt_core.scheduling.schedulers import SCHEDULERS
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.specs import format_fading, parse_gain
from swipt_core.simulation.lost import MEANINGS
from swipt_core.simulation.replay import DELAY
from swipt_core.simulation.run import BETA, SEED, SLOTS
from swipt_core.site.recording import INTERVAL
from swipt_core.studies.sets import requirement
from swipt_core.studies.sweeps.sweep import METRICS
from swipt_core.studies.sweeps.varying import SWEPT

from . import field_types
from .field_types import Field
from .lessons import library
from .lessons.lesson import MOST_CHOICES, MOST_STEPS
from .lessons.parts import DETAILS
from .presets import PRESETS
from .profiles import PROFILES

View = Literal["explore", "choose", "compare", "slots", "theory"]
Comparison = Literal["3", "4", "5", "sweep"]
Steps = Literal["auto", "linear", "log"]
Speed = Literal["1", "10", "100"]

#: The columns of the table of good sets. A minus sorts downwards.
_SORTS = (
    *("size", "rate", "energy", "least", "wait"),
    *("-size", "-rate", "-energy", "-least", "-wait"),
)
USUAL_SORT = "-energy"
#: It stands in until a measured curve is imported.
_MADE_UP_CURVE = MeasuredHarvester(input_dbm=(-20, -17, -14, -8), efficiency=(0.05, 0.2, 0.3, 0.25))

#: Energies are in µW in a link.
MICROWATT = 1e-6


def _as_linked(bound: Parameter) -> Parameter:
    """Declare a bound on energy in µW. A bound on rate stays as it is."""
    if bound.unit != "W":
        return bound
    return replace(bound, unit="µW", high=bound.high * 1e6)


def _whole_number(key: str, label: str, low: int, high: int, default: int) -> Parameter:
    """Declare a count that has no slider, and so needs no symbol or help."""
    return Parameter(
        name=key,
        key=key,
        label=label,
        symbol="",
        low=low,
        high=high,
        default=default,
        help="",
        integer=True,
    )


#: The bounds of a requirement.
ENERGY, USER_ENERGY, USER_RATE = (_as_linked(bound) for bound in requirement.PARAMETERS)
TARGET = replace(
    ENERGY, key="target", label="Total energy to harvest", help="By all users together."
)
# The view replays the run from its seed for every frame, which this limit keeps quick.
SLOT = replace(SLOTS, name="slot", key="slot", label="Slot", high=10_000, default=1, help="")
PICKED_USER = replace(
    USERS, name="user", key="user", label="Edit user", low=1, default=1, help="Or list all below."
)

#: The ends of a sweep. The number that is swept sets their real limits.
LOW = Parameter(
    name="from", key="low", label="From", symbol="", low=-1e15, high=1e15, default=0, help=""
)
HIGH = replace(LOW, name="to", key="high", label="To")
POINTS = _whole_number("points", "Points", low=2, high=101, default=21)
STEP = _whole_number("step", "The step", low=1, high=MOST_STEPS, default=1)
GUESS = _whole_number("guess", "The guess", low=0, high=MOST_CHOICES, default=0)


def linked(kind: Field) -> Any:
    """Declare a field of `Settings` that links hold under its name."""
    return field(default=kind.default, metadata={"type": kind})


def _declared(*owners: Any) -> list[Parameter]:
    """Return the parameters of several models or profiles in one list."""
    return [parameter for owner in owners for parameter in owner.parameters]


#: The parameters that models declare, by the field that chooses among those models.
_DECLARED = {
    "sched": _declared(*SCHEDULERS.values()),
    "profile": _declared(*PROFILES.values()),
    "fading": _declared(*FADINGS.values(), Scenario),
    "harvester": _declared(*HARVESTERS.values()),
}
_PARAMETERS: dict[str, Parameter] = by_key(*(p for group in _DECLARED.values() for p in group))
#: Their defaults, by key.
NUMBERS = {key: parameter.check(parameter.default) for key, parameter in _PARAMETERS.items()}


@dataclass(frozen=True)
class Settings:
    """All that a link holds, before it is checked as a whole."""

    view: View = linked(field_types.choice("view", get_args(View), "explore"))
    fig: Comparison = linked(field_types.choice("fig", get_args(Comparison), "3"))
    present: bool = linked(field_types.switch("present"))
    preset: str = linked(field_types.choice("preset", PRESETS, ""))
    sched: str = linked(field_types.choice("scheduler", SCHEDULERS, "nsnr"))
    sa: tuple[int, ...] = linked(Field(default=(1, 2), parse=parse_orders, format=format_orders))
    target: float = linked(field_types.number(TARGET))
    fair: str = linked(field_types.choice("fair", FAIRNESS, "throughput"))
    n: int = linked(field_types.number(USERS))
    profile: str = linked(field_types.choice("profile", PROFILES, "paper"))
    user: int = linked(field_types.number(PICKED_USER))
    fading: str = linked(field_types.choice("fading", FADINGS, "nakagami"))
    harvester: str = linked(field_types.choice("harvester", HARVESTERS, "linear"))
    method: str = linked(field_types.choice("method", METHODS, "exact"))
    slots: int = linked(field_types.number(SLOTS))
    seed: int = linked(field_types.number(SEED))
    slot: int = linked(field_types.number(SLOT))
    beta: float | None = linked(field_types.optional(BETA))
    energy: float | None = linked(field_types.optional(ENERGY))
    user_energy: float | None = linked(field_types.optional(USER_ENERGY))
    user_rate: float | None = linked(field_types.optional(USER_RATE))
    sort: str = linked(field_types.choice("sort", _SORTS, USUAL_SORT))
    #: What Choose shows beside its picture. See `ViewState.detail`.
    more: str = linked(field_types.choice("more", ("", "none", *DETAILS), ""))
    pins: tuple[Scheduler, ...] = linked(
        field_types.listed(field_types.parse_pins, field_types.format_pins)
    )
    speed: Speed = linked(field_types.choice("speed", get_args(Speed), "1"))
    hide: tuple[str, ...] = linked(field_types.listed(field_types.parse_hidden, ",".join))
    #: Each is the part of a link that makes up a held scenario and its scheduler.
    held: tuple[str, ...] = linked(field_types.listed(field_types.parse_held, "/".join))
    #: The names that the held scenarios were given, in their order. Any may be empty.
    labels: tuple[str, ...] = linked(
        field_types.listed(field_types.parse_labels, field_types.format_names)
    )
    #: Whether Explore's plane has all schedulers, or few. See `ViewState.shows_all`.
    others: str = linked(field_types.choice("others", ("", "few", "all"), ""))
    #: The ends of the plane's axes, and the tops of the two bar plots. Energies are in watts.
    lock: tuple[float, ...] = linked(
        field_types.listed(field_types.parse_lock, field_types.format_numbers)
    )
    over: str = linked(field_types.choice("over", SWEPT, "p"))
    low: float | None = linked(field_types.optional(LOW))
    high: float | None = linked(field_types.optional(HIGH))
    points: int = linked(field_types.number(POINTS))
    steps: Steps = linked(field_types.choice("steps", get_args(Steps), "auto"))
    metric: str = linked(field_types.choice("metric", METRICS, "sum_rate"))
    dbm: bool = linked(field_types.switch("dbm"))
    relative: bool = linked(field_types.switch("relative"))
    #: For a log: the age of the access point's measurement, and the seconds between readings.
    delay: int | None = linked(field_types.optional(DELAY))
    interval: float | None = linked(field_types.optional(INTERVAL))
    #: What its lost readings were. It is empty until the visitor has been asked.
    lost: str = linked(field_types.choice("lost", ("", "unknown", *MEANINGS), ""))
    #: The fingerprint of the log that the site came from, under which the browser keeps it.
    log: str = linked(Field(default="", parse=field_types.parse_fingerprint))
    verify: bool = linked(field_types.switch("verify"))
    # These lists may be longer than N, so that lowering N and raising it again loses nothing.
    gains: tuple[float, ...] = linked(
        field_types.per_user("gains", parse_gain, field_types.format_gain)
    )
    distances: tuple[float, ...] = linked(
        field_types.per_user("distances", DISTANCE.parse, format_number)
    )
    bearings: tuple[float, ...] = linked(
        field_types.listed(field_types.parse_bearings, field_types.format_numbers)
    )
    laws: tuple[Fading, ...] = linked(field_types.listed(field_types.parse_laws, format_fading))
    names: tuple[str, ...] = linked(
        field_types.listed(field_types.parse_names, field_types.format_names)
    )
    curve: MeasuredHarvester = linked(
        Field(
            default=_MADE_UP_CURVE, parse=field_types.parse_curve, format=field_types.format_curve
        )
    )
    #: The key of a built-in lesson, or a whole lesson as `lessons.lesson.pack` writes it.
    lesson: str = linked(Field(default="", parse=library.checked))
    step: int = linked(field_types.number(STEP))
    reveal: bool = linked(field_types.switch("reveal"))
    #: Which of a question's choices was clicked, from 1.
    guess: int = linked(field_types.number(GUESS))
    author: bool = linked(field_types.switch("author"))
    #: The parameters that models declare, by key.
    numbers: Mapping[str, float] = field(default_factory=NUMBERS.copy)

    def value(self, key: str) -> Any:
        """Return a value by its key, which is all that links and edits know of it."""
        return self.numbers[key] if key in NUMBERS else getattr(self, key)


def _all_fields() -> dict[str, Field]:
    """Return the type of every value by its key.

    They come in the order of a link, where the parameters of a model follow the choice of it.
    """
    settings = {entry.name: entry.metadata["type"] for entry in fields(Settings) if entry.metadata}
    taken = _PARAMETERS.keys() & {*settings, "v", "numbers"}
    if taken:
        key = min(taken)
        raise TypeError(
            f"{_PARAMETERS[key].label!r} has the link key {key!r}, which the page uses already. "
            "Give it another."
        )
    found: dict[str, Field] = {}
    for key, kind in settings.items():
        found[key] = kind
        for parameter in _DECLARED.get(key, ()):
            found[parameter.key] = field_types.number(parameter)
    return found


FIELDS = _all_fields()

#: Some of the settings, by key.
Values = Mapping[str, Any]


def write_values(values: Values, separator: str = "&") -> str:
    """Write values as a URL query.

    With ``;`` as the separator, the text can itself be a value in a link.
    """
    pairs = [(key, FIELDS[key].format(value)) for key, value in values.items()]
    safe = ",:;=/" if separator == "&" else ",:"
    return urlencode(pairs, safe=safe, quote_via=quote).replace("&", separator)


def read_values(query: str, separator: str = "&") -> Values:
    """Read what `write_values` wrote. Unlike `read_link`, it raises at the first bad value."""
    pairs = parse_qsl(query, keep_blank_values=True, separator=separator)
    return {key: choose("setting", key, FIELDS).parse(text) for key, text in pairs}
