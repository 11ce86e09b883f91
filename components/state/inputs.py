"""What the page's boxes show of a state. Each is known by the edit that it makes."""

from collections.abc import Sequence

from swipt_core.common import formatting
from swipt_core.common.parameters import choose, format_number, to_db
from swipt_core.models.fading.laws import Rice
from swipt_core.scheduling.orders import format_orders

from . import sweeping, units
from .edits import LAW_KEYS
from .fields import FIELDS
from .lessons.lesson import Step
from .lessons.library import lesson_of
from .teaching import choices_text
from .view_state import ViewState

_DBM_OF_ONE_WATT = 30


def text_of(state: ViewState, name: str) -> str:
    """Return what the box ``name`` holds."""
    match name:
        case "sa":
            return format_orders(state.sa)
        case "all":
            return " ".join(_rounded(value) for value in _per_user(state))
        case "slots":
            return f"{state.slots:,}"
        case "lesson-title":
            return lesson_of(state.lesson).title
        case "step-choices":
            return choices_text(state.current_step or Step())
        case _ if name.startswith("rename:"):
            return state.label_of(int(name.removeprefix("rename:")))
        case _ if name.startswith("step-"):
            return getattr(state.current_step or Step(), name.removeprefix("step-"))
    value = number_of(state, name)
    if value is None:
        return ""
    return _rounded(value) if name.startswith("each") else format_number(value)


def remark_of(state: ViewState, name: str) -> str:
    """Return the value in other terms, for the two inputs that show that beside them."""
    if name == "each" and state.profile == "distance":
        watts = state.scenario.tx_power_w * state.scenario.mean_gains[state.user - 1]
        return f"{formatting.decibels(to_db(watts) + _DBM_OF_ONE_WATT)} dBm"
    if name == Rice.parameters[0].key:
        k_factor = number_of(state, name)
        if k_factor:
            return f" This is {formatting.decibels(to_db(k_factor))} dB."
    return ""


def number_of(state: ViewState, name: str) -> float | None:
    """Return the number behind an input, in that input's unit, or None if it has none."""
    key, _, suffix = name.partition(":")
    if key == "each":
        user = int(suffix or state.user)
        return _per_user(state)[user - 1] if user <= state.n else None
    if key in ("low", "high"):
        low, high = sweeping.ends(state)
        return low if key == "low" else high
    if key in LAW_KEYS:
        state = state.with_picked_law()
    choose("input", key, FIELDS)  # the name comes from the browser
    value = state.value(key)
    if suffix and value:
        return units.converted(value, units.STORED, suffix)
    return value


def _per_user(state: ViewState) -> Sequence[float]:
    """Return each user's distance in metres, or else its mean gain in dB."""
    if state.profile == "distance":
        return state.distances[: state.n]
    return [to_db(gain) for gain in state.scenario.mean_gains]


def _rounded(value: float) -> str:
    """Write a distance or a gain in dB as briefly as a box needs it."""
    decimals = 2 if abs(value) >= 1 else 4
    return f"{round(value, decimals):.10g}"
