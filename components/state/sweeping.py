"""The sweep that a view state asks for: which number, and over which values."""

from dataclasses import replace

from swipt_core.common.errors import InputError
from swipt_core.common.parameters import Parameter
from swipt_core.models.scenario import NOISE, USERS, Scenario
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.studies.sweeps.sweep import METRICS
from swipt_core.studies.sweeps.varying import spaced

from .fields import FIELDS
from .profiles import PROFILES
from .view_state import ViewState


def options(state: ViewState) -> dict[str, Parameter]:
    """The numbers that the scenario is made of."""
    scenario = state.scenario
    fading = () if state.laws else scenario.laws[0].parameters
    owned = (*Scenario.parameters, *fading, *scenario.harvester.parameters, USERS)
    return {p.key: p for p in (*owned, *PROFILES[state.profile].parameters)}


def swept(state: ViewState) -> Parameter:
    """The transmit power stands in for a number that the scenario no longer has."""
    return options(state).get(state.over, Scenario.parameters[0])


def title(state: ViewState) -> str:
    label = swept(state).label
    named = label.startswith(state.scenario.laws[0].label)  # after a person
    metric = METRICS[state.metric].label + ", relative to round robin," * state.relative
    return f"{metric} against {label if named else label[0].lower() + label[1:]}"


def schedulers(state: ViewState) -> tuple[Scheduler, ...]:
    return tuple(dict.fromkeys((state.scheduler, *state.pins)))


def ends(state: ViewState) -> tuple[float, float]:
    """Those that are set, or else a span around the default that shows its effect."""
    parameter = swept(state)
    default = parameter.default
    if parameter is USERS:
        low, high = float(max(2, *(one.highest_order for one in schedulers(state)))), 20.0
        high = max(high, min(2 * low, USERS.high))
    elif parameter.log:
        low, high = default / 100, default * 10
    elif parameter.unit.startswith("dB"):
        low, high = (
            (default - 20, default + 80) if parameter is NOISE else (default - 12, default + 12)
        )
    else:
        low, high = parameter.low, min(4 * default, parameter.high)
    own = (state.low, state.high) if parameter.key == state.over else (None, None)
    low, high = (usual if end is None else end for usual, end in zip((low, high), own, strict=True))
    low, high = (min(max(end, parameter.low), parameter.high) for end in (low, high))
    return low, high


def is_logarithmic(state: ViewState) -> bool:
    wanted = swept(state).log if state.steps == "auto" else state.steps == "log"
    return wanted and min(ends(state)) > 0


def values(state: ViewState) -> list[float]:
    low, high = sorted(ends(state))  # so that either end can be typed first
    return spaced(swept(state), low, high, state.points, is_logarithmic(state))


def with_end(state: ViewState, name: str, text: str) -> ViewState:
    """Set ``low`` or ``high``, within the limits of the number that is swept."""
    parameter, (low, high) = swept(state), ends(state)
    return replace(state, over=parameter.key, low=low, high=high).changed(
        {name: parameter.parse(text)}
    )


def with_steps(state: ViewState, text: str) -> ViewState:
    state = state.changed({"steps": FIELDS["steps"].parse(text)})
    if state.steps == "log" and not is_logarithmic(state):
        raise InputError("Logarithmic steps need a range above zero.")
    return state
