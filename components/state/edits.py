"""How one action on the page changes the view state.

An edit is a name and a text. The name is a field's key, or an action declared here. A suffix
after a colon says which user or which unit of power is meant, and the prefix ``slide:`` that the
edit is one move of a drag.
"""

from collections.abc import Callable
from dataclasses import replace

from swipt_core.common.errors import InputError
from swipt_core.common.parameters import Parameter, choose, to_db
from swipt_core.models.fading.laws import FADINGS
from swipt_core.models.scenario import KNOWLEDGE
from swipt_core.scheduling.orders import ORDER
from swipt_core.scheduling.schedulers.base import require_scheduler
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.scheduling.specs import parse_scheduler
from swipt_core.simulation.replay import DELAY
from swipt_core.studies.sweeps.varying import SWEPT

from . import gains, holding, places, sweeping, teaching, units
from .field_types import MAX_PINS, parse_hidden
from .fields import FIELDS, PICKED_USER, SLOT
from .links import read_link
from .presets import PRESETS
from .profiles import PROFILES
from .view_state import ViewState, scheduler_values

#: The fields that describe a fading law.
LAW_KEYS = {"fading", *(p.key for model in FADINGS.values() for p in model.parameters)}

#: The edits that replace many settings at once.
_FRESH_STARTS = ("open", "load", "merge", "lesson", "turn", "go")
#: The fields that the edit "switch" turns on and off.
_SWITCHES = ("present", "verify", "dbm", "relative")


def apply_edit(state: ViewState, name: str, text: str) -> ViewState:
    """Return the edited state, or raise `InputError`."""
    target = name.removeprefix("slide:")
    if state.laws and target in LAW_KEYS:
        return _set_law(state, name, text)
    key, _, suffix = target.partition(":")
    if key == "each":
        return gains.set_user(state, suffix, text)
    if key == "rename":
        return holding.rename(state, suffix, text)
    if key in ("place", "nudge"):
        return places.move(state, suffix, text, relative=key == "nudge")
    if key in _ACTIONS:
        return _ACTIONS[key](state, text)
    return _set_field(state, key, text, unit=suffix)


def is_fresh_start(name: str, text: str) -> bool:
    """Say whether an edit replaces many settings at once, as a link, a file or a step does."""
    if name == "preset":
        return bool(text)  # without a text, it only closes the preset's note
    return name in _FRESH_STARTS


def _bounded(state: ViewState, key: str) -> Parameter | None:
    """Return the declaration of a number, with the upper limit that N sets for some."""
    parameter = FIELDS[key].parameter
    if parameter and key in (ORDER.key, PICKED_USER.key):
        return replace(parameter, high=state.n)
    return parameter


def _set_field(state: ViewState, key: str, text: str, unit: str) -> ViewState:
    """Set one field from its text."""
    field = choose("setting", key, FIELDS)
    parameter = _bounded(state, key)
    if parameter is None or not text.strip():
        return state.changed({key: field.parse(text)})
    if key in ("low", "high"):
        return sweeping.with_end(state, key, text)
    if parameter.unit == units.STORED:
        return state.changed({key: units.parse_power(parameter, text, unit or units.STORED)})
    return state.changed({key: parameter.parse(text)})


def _set_law(state: ViewState, name: str, text: str) -> ViewState:
    """Edit the picked user's law, where each user has one."""
    edited = apply_edit(state.with_picked_law(), name, text)
    laws = list(state.laws)
    laws[state.user - 1] = edited.scenario.laws[0]
    return replace(state, laws=tuple(laws))


def _toggle_laws(state: ViewState, _: str) -> ViewState:
    """Give each user a law of its own, or give the picked user's law to all."""
    if state.laws:
        return state.with_picked_law()
    return replace(state, laws=state.scenario.laws)


def _toggle_order(state: ViewState, text: str) -> ViewState:
    """Add an order to Sₐ, or remove it, and choose Order ET."""
    order = replace(ORDER, high=state.n).parse(text)
    orders = set(state.sa) ^ {order}
    if len(orders) < 2:
        raise InputError("Sₐ needs at least 2 orders. Add another before you remove this one.")
    return replace(state, sched=OrderET.key, sa=tuple(sorted(orders)))


def _select(state: ViewState, text: str) -> ViewState:
    """Choose a scheduler with its setting, given as in ``order-et:1,2``."""
    scheduler = require_scheduler(parse_scheduler(text), state.n)
    return state.changed(scheduler_values(scheduler))


def _load(state: ViewState, link: str) -> ViewState:
    """Open the link of a preset or a file."""
    loaded, _ = read_link(link)
    return teaching.carried_over(state, loaded)


def _load_preset(state: ViewState, text: str) -> ViewState:
    """Open a preset. An empty text closes its note, and keeps the settings."""
    if text:
        state = _load(state, choose("preset", text, PRESETS).link)
    return replace(state, preset=text)


def _advance(state: ViewState, text: str) -> ViewState:
    """Go so many slots forwards, or backwards, and stop at either end."""
    distance = replace(SLOT, low=-SLOT.high).parse(text)
    slot = min(max(state.slot + distance, SLOT.low), SLOT.high)
    return replace(state, slot=int(slot))


def _switch(state: ViewState, key: str) -> ViewState:
    """Turn a setting with two values to the other one."""
    if key == "others":
        return replace(state, others="few" if state.shows_all else "all")
    switches = {name: state.value(name) for name in _SWITCHES}
    is_on = choose("switch", key, switches)
    return state.changed({key: not is_on})


def _sort_by(state: ViewState, column: str) -> ViewState:
    """Sort the good sets by a column: downwards first, and upwards at the next click."""
    downwards = f"-{column}"
    state = replace(state, more=state.more or "sets")  # it stays open in any order
    return apply_edit(state, "sort", column if state.sort == downwards else downwards)


def _toggle_detail(state: ViewState, text: str) -> ViewState:
    """Open one of Choose's details in place of any other, or close it."""
    return apply_edit(state, "more", "none" if text == state.detail else text)


def _toggle_pin(state: ViewState, text: str) -> ViewState:
    """Pin a scheduler for comparison, or unpin it."""
    scheduler = require_scheduler(parse_scheduler(text), state.n)
    if scheduler in state.pins:
        return replace(state, pins=tuple(pin for pin in state.pins if pin != scheduler))
    if len(state.pins) == MAX_PINS:
        raise InputError(f"At most {MAX_PINS} schedulers can be pinned. Unpin one first.")
    return replace(state, pins=(*state.pins, scheduler))


def _toggle_trace(state: ViewState, text: str) -> ViewState:
    """Hide a trace of a plot, or show it again."""
    keys = set(state.hide) ^ set(parse_hidden(text))
    return replace(state, hide=parse_hidden(",".join(keys)))


def _set_swept(state: ViewState, text: str) -> ViewState:
    """Choose the number to sweep.

    A number of another profile brings that profile, laid over the present gains.
    """
    parameter = choose("over", text, SWEPT)
    if parameter in PROFILES["distance"].parameters and state.profile != "distance":
        state = gains.set_profile(replace(state, distances=()), "distance")
    elif parameter in PROFILES["spread"].parameters and state.profile != "spread":
        first = round(to_db(state.scenario.mean_gains[0]), 2)
        last = round(to_db(state.scenario.mean_gains[-1]), 2)
        state = state.changed({"profile": "spread", "first": first, "last": last})
    return replace(state, over=text, low=None, high=None, steps="auto")


def _set_age(state: ViewState, text: str) -> ViewState:
    """Set the age of a measurement, from a delay in slots and, after a comma, a log's ρ at it."""
    delay, _, knowledge = text.partition(",")
    return state.changed({"delay": DELAY.parse(delay), "knowledge": KNOWLEDGE.parse(knowledge)})


def _set_lost(state: ViewState, text: str) -> ViewState:
    """Say what lost readings were and, after a comma, the ρ that the log then has, if known."""
    meaning, _, knowledge = text.partition(",")
    state = replace(state, lost=FIELDS["lost"].parse(meaning))
    return state.changed({"knowledge": KNOWLEDGE.parse(knowledge)}) if knowledge else state


def _clear_requirement(state: ViewState, _: str) -> ViewState:
    return replace(state, energy=None, user_energy=None, user_rate=None)


#: The edits that do more than set one field, by name.
_ACTIONS: dict[str, Callable[[ViewState, str], ViewState]] = {
    **teaching.ACTIONS,
    "load": _load,
    "advance": _advance,
    "play": lambda state, _: _advance(state, state.speed),
    "rewind": lambda state, _: replace(state, slot=1),
    "preset": _load_preset,
    "age": _set_age,
    "lost": _set_lost,
    "without-log": lambda state, _: state.changed(gains.WITHOUT_A_LOG),
    "clear": _clear_requirement,
    "own-laws": _toggle_laws,
    "hold": holding.hold,
    "release": holding.release,
    "restore": holding.restore,
    "over": _set_swept,
    "steps": sweeping.with_steps,
    "at": lambda state, text: apply_edit(state, sweeping.swept(state).key, text),
    "pin": _toggle_pin,
    "trace": _toggle_trace,
    "merge": gains.merge,
    "site": gains.merge,  # the same, but as a plain edit and not a fresh start
    "all": gains.set_all_users,
    "profile": gains.set_profile,
    "toggle": _toggle_order,
    "order": _toggle_order,  # the same outside the side panel, away from its line for errors
    "detail": _toggle_detail,
    "sa": lambda state, text: _select(state, f"{OrderET.key}:{text}"),
    "select": _select,
    "explore": lambda state, text: replace(_select(state, text), view="explore"),
    "switch": _switch,
    "sort-by": _sort_by,
}
