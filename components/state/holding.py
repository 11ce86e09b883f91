"""Scenarios that are held for comparison while the sliders move on."""

from dataclasses import replace

from swipt_core.errors import InputError
from swipt_core.parameters import Parameter
from swipt_core.scenario import Scenario

from .field_types import MAX_HELD
from .fields import FIELDS, Values, write_values
from .profiles import PROFILES
from .view_state import ViewState, fading_values, model_values, scheduler_values

_PLACE = Parameter("held", "held", "The held scenario", "", 1, MAX_HELD, 1, "", integer=True)


def in_use(state: ViewState) -> Values:
    """The values that the present scenario and scheduler are made of, and no others."""
    scenario, profile = state.scenario, PROFILES[state.profile]
    lists = profile.listed_in, "names", "bearings" if state.profile == "distance" else None
    listed = {key: state.value(key)[: state.n] for key in lists if key}
    numbers = {p.key: state.numbers[p.key] for p in (*profile.parameters, *Scenario.parameters)}
    return {
        **scheduler_values(state.scheduler),
        "n": state.n,
        "profile": state.profile,
        **listed,
        **fading_values(scenario.fading),
        **numbers,
        **model_values("harvester", scenario.harvester),
        "method": state.method,
    }


def snapshot(state: ViewState) -> str:
    """A short text for what is `in_use`."""
    values = in_use(state).items()
    return write_values({k: v for k, v in values if k == "sched" or v != FIELDS[k].default}, ";")


def hold(state: ViewState, _: str) -> ViewState:
    others = [held for held in state.held if held != snapshot(state)]
    if len(others) == MAX_HELD:
        raise InputError(f"At most {MAX_HELD} scenarios can be held. Remove one first.")
    return _with_held(state, (*others, snapshot(state)))


def release(state: ViewState, text: str) -> ViewState:
    index = _index(state, text)
    return _with_held(state, state.held[:index] + state.held[index + 1 :])


def _with_held(state: ViewState, held: tuple[str, ...]) -> ViewState:
    """Their traces are hidden by their places, which change."""
    return replace(state, held=held, hide=tuple(key for key in state.hide if ".held-" not in key))


def restore(state: ViewState, text: str) -> ViewState:
    return state.changed(in_use(state.held_states[_index(state, text)]))


def _index(state: ViewState, text: str) -> int:
    return int(replace(_PLACE, high=len(state.held)).parse(text)) - 1
