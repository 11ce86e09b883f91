"""Scenarios that are held for comparison while the sliders move on."""

from dataclasses import replace

from swipt_core.common.errors import InputError
from swipt_core.common.parameters import Parameter
from swipt_core.models.scenario import MAX_NAME_LENGTH, Scenario, check_names

from .field_types import MAX_HELD
from .fields import FIELDS, Values, write_values
from .profiles import PROFILES
from .view_state import ViewState, fading_values, model_values, scheduler_values

_PLACE = Parameter(
    name="held",
    key="held",
    label="The held scenario",
    symbol="",
    low=1,
    high=MAX_HELD,
    default=1,
    help="",
    integer=True,
)


def in_use(state: ViewState) -> Values:
    """Return the values that the present scenario and scheduler are made of, and no others."""
    profile = PROFILES[state.profile]
    list_keys = [profile.listed_in, "names"] if profile.listed_in else ["names"]
    if state.profile == "distance":
        list_keys.append("bearings")
    parameters = (*profile.parameters, *Scenario.parameters)
    return {
        **scheduler_values(state.scheduler),
        "n": state.n,
        "profile": state.profile,
        **{key: state.value(key)[: state.n] for key in list_keys},
        **fading_values(state.scenario.fading),
        **{parameter.key: state.numbers[parameter.key] for parameter in parameters},
        **model_values("harvester", state.scenario.harvester),
        "method": state.method,
    }


def snapshot(state: ViewState) -> str:
    """Write what is `in_use` as a short text. It names the scheduler, and so is never empty."""
    values = {
        key: value
        for key, value in in_use(state).items()
        if key == "sched" or value != FIELDS[key].default
    }
    return write_values(values, ";")


def hold(state: ViewState, _: str) -> ViewState:
    """Hold the present scenario. One that is held already moves to the end, with its name."""
    labels = dict(_with_labels(state))
    present = snapshot(state)
    label = labels.pop(present, "")
    labels[present] = label
    if len(labels) > MAX_HELD:
        raise InputError(f"At most {MAX_HELD} scenarios can be held. Remove one first.")
    return _with_held(state, list(labels.items()))


def release(state: ViewState, place: str) -> ViewState:
    """Remove a held scenario."""
    held = _with_labels(state)
    del held[_index(state, place)]
    return _with_held(state, held)


def rename(state: ViewState, place: str, text: str) -> ViewState:
    """Name a held scenario. Without a name, it is labelled by what sets it apart."""
    name = " ".join(text.split())
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"A name may have at most {MAX_NAME_LENGTH} characters.")
    labels = [label for _, label in _with_labels(state)]
    labels[_index(state, place)] = check_names([name])[0] if name else ""
    return replace(state, labels=tuple(labels) if any(labels) else ())


def restore(state: ViewState, place: str) -> ViewState:
    """Make a held scenario the present one."""
    held = state.held_states[_index(state, place)]
    return state.changed(in_use(held))


def _with_labels(state: ViewState) -> list[tuple[str, str]]:
    """Return the snapshot of each held scenario, with its name."""
    return [(held, state.label_of(place)) for place, held in enumerate(state.held, 1)]


def _with_held(state: ViewState, labelled: list[tuple[str, str]]) -> ViewState:
    """Replace the held scenarios and their names.

    All of their traces are shown again, since a hidden one is known by its place, which changes.
    """
    held = tuple(text for text, _ in labelled)
    labels = tuple(label for _, label in labelled)
    hide = tuple(key for key in state.hide if ".held-" not in key)
    return replace(state, held=held, labels=labels if any(labels) else (), hide=hide)


def _index(state: ViewState, place: str) -> int:
    """Turn the place of a held scenario, counted from 1, into its index."""
    return int(replace(_PLACE, high=len(state.held)).parse(place)) - 1
