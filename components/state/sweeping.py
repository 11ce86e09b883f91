"""The sweep that a view state asks for: which number, and over which values."""

from dataclasses import replace

from swipt_core.common.errors import InputError
from swipt_core.common.parameters import Parameter
from swipt_core.models.scenario import NOISE, TX_POWER, USERS, Scenario
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.studies.sweeps.sweep import METRICS
from swipt_core.studies.sweeps.varying import spaced

from .fields import FIELDS
from .profiles import PROFILES
from .view_state import ViewState

#: A sweep of N goes at least this far unless it is told otherwise.
_USUAL_MOST_USERS = 20.0
#: A number on a logarithmic scale goes from a hundredth of its default to ten times it.
_FACTOR_BELOW = 100
_FACTOR_ABOVE = 10
#: Noise matters only far above its default, where the SNR gets low.
_NOISE_DB_BELOW = 20
_NOISE_DB_ABOVE = 80
#: To either side of the default, for any other number in decibels.
_DB_AROUND = 12
#: Any other number goes from its lowest value to so many times its default.
_LINEAR_FACTOR = 4


def options(state: ViewState) -> dict[str, Parameter]:
    """Return the numbers that the scenario is made of, by key."""
    scenario = state.scenario
    of_the_fading = () if state.laws else scenario.laws[0].parameters
    parameters = (
        *Scenario.parameters,
        *of_the_fading,
        *scenario.harvester.parameters,
        USERS,
        *PROFILES[state.profile].parameters,
    )
    return {parameter.key: parameter for parameter in parameters}


def swept(state: ViewState) -> Parameter:
    """Return the number that is swept, or the transmit power if the scenario lacks that number."""
    return options(state).get(state.over, TX_POWER)


def title(state: ViewState) -> str:
    """Return the sweep's title, such as "Sum rate against transmit power"."""
    metric = METRICS[state.metric].label
    if state.relative:
        metric += ", relative to round robin,"
    label = swept(state).label
    is_named_after_a_person = label.startswith(state.scenario.laws[0].label)
    if not is_named_after_a_person:
        label = label[0].lower() + label[1:]
    return f"{metric} against {label}"


def schedulers(state: ViewState) -> tuple[Scheduler, ...]:
    """Return the chosen scheduler and the pinned ones, each once."""
    return tuple(dict.fromkeys((state.scheduler, *state.pins)))


def ends(state: ViewState) -> tuple[float, float]:
    """Return the ends of the sweep: those that are set, or else the usual ones."""
    parameter = swept(state)
    low, high = _usual_ends(state, parameter)
    if parameter.key == state.over:  # otherwise they were set for another number
        low = low if state.low is None else state.low
        high = high if state.high is None else state.high
    return _within_limits(parameter, low), _within_limits(parameter, high)


def _usual_ends(state: ViewState, parameter: Parameter) -> tuple[float, float]:
    """Return a span around a parameter's default that shows its effect."""
    default = parameter.default
    if parameter is USERS:
        fewest = float(max(2, *(scheduler.highest_order for scheduler in schedulers(state))))
        return fewest, max(_USUAL_MOST_USERS, min(2 * fewest, USERS.high))
    if parameter.log:
        return default / _FACTOR_BELOW, default * _FACTOR_ABOVE
    if parameter is NOISE:
        return default - _NOISE_DB_BELOW, default + _NOISE_DB_ABOVE
    if parameter.unit.startswith("dB"):
        return default - _DB_AROUND, default + _DB_AROUND
    return parameter.low, min(_LINEAR_FACTOR * default, parameter.high)


def _within_limits(parameter: Parameter, value: float) -> float:
    return min(max(value, parameter.low), parameter.high)


def is_logarithmic(state: ViewState) -> bool:
    """Say whether the values are spaced by ratios, which needs both ends above zero."""
    wanted = swept(state).log if state.steps == "auto" else state.steps == "log"
    return wanted and min(ends(state)) > 0


def values(state: ViewState) -> list[float]:
    """Return the values of the swept number, rising."""
    low, high = sorted(ends(state))  # so that either end can be typed first
    return spaced(swept(state), low, high, state.points, is_logarithmic(state))


def with_end(state: ViewState, name: str, text: str) -> ViewState:
    """Set ``low`` or ``high``, within the limits of the number that is swept."""
    parameter = swept(state)
    low, high = ends(state)
    with_both_ends = replace(state, over=parameter.key, low=low, high=high)
    return with_both_ends.changed({name: parameter.parse(text)})


def with_steps(state: ViewState, text: str) -> ViewState:
    """Choose between linear and logarithmic steps."""
    state = state.changed({"steps": FIELDS["steps"].parse(text)})
    if state.steps == "log" and not is_logarithmic(state):
        raise InputError("Logarithmic steps need a range above zero.")
    return state
