"""Scenarios that are held for comparison while the sliders move on."""

from dataclasses import replace

from swipt_core.common.errors import InputError
from swipt_core.common.parameters import Parameter
from swipt_core.models.scenario import MAX_NAME_LENGTH, Scenario, check_names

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
    held, now = dict(_named(state)), snapshot(state)
    held[now] = held.pop(now, "")
    if len(held) > MAX_HELD:
        raise InputError(f"At most {MAX_HELD} scenarios can be held. Remove one first.")
    return _with_held(state, list(held.items()))


def release(state: ViewState, text: str) -> ViewState:
    held = _named(state)
    del held[_index(state, text)]
    return _with_held(state, held)


def rename(state: ViewState, place: str, text: str) -> ViewState:
    """Without a name, it is labelled by what sets it apart."""
    labels, name = [label for _, label in _named(state)], " ".join(text.split())
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"A name may have at most {MAX_NAME_LENGTH} characters.")
    labels[_index(state, place)] = check_names([name])[0] if name else ""
    return replace(state, labels=tuple(labels) if any(labels) else ())


def _named(state: ViewState) -> list[tuple[str, str]]:
    return [(held, state.label_of(place)) for place, held in enumerate(state.held, 1)]


def _with_held(state: ViewState, named: list[tuple[str, str]]) -> ViewState:
    """Their traces are hidden by their places, which change."""
    held, labels = (tuple(pair[side] for pair in named) for side in (0, 1))
    hide = tuple(key for key in state.hide if ".held-" not in key)
    return replace(state, held=held, labels=labels if any(labels) else (), hide=hide)


def restore(state: ViewState, text: str) -> ViewState:
    return state.changed(in_use(state.held_states[_index(state, text)]))


def _index(state: ViewState, text: str) -> int:
    return int(replace(_PLACE, high=len(state.held)).parse(text)) - 1
