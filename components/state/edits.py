"""How one action on the page changes the view state.

An edit is a name and a text. The name is a field's key, or an action declared here. A suffix
after a colon says which user or which unit of power is meant, and the prefix ``slide:`` that the
text is a position.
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

from . import gains, holding, places, sliders, sweeping, teaching, units
from .field_types import MAX_PINS, parse_hidden
from .fields import FIELDS, PICKED_USER, SLOT
from .links import read_link
from .presets import PRESETS
from .profiles import PROFILES
from .view_state import ViewState, scheduler_values

LAW_KEYS = {"fading", *(p.key for model in FADINGS.values() for p in model.parameters)}


def apply_edit(state: ViewState, name: str, text: str) -> ViewState:
    """Return the edited state, or raise `InputError`."""
    if state.laws and name.removeprefix("slide:") in LAW_KEYS:
        return _set_law(state, name, text)
    slid = name.startswith("slide:")
    name, _, suffix = name.removeprefix("slide:").partition(":")
    if name == "each":
        return gains.set_user(state, suffix, text)
    if name == "rename":
        return holding.rename(state, suffix, text)
    if name in ("place", "nudge"):
        return places.move(state, suffix, text, relative=name == "nudge")
    if name in _ACTIONS:
        return _ACTIONS[name](state, text)
    field = choose("setting", name, FIELDS)
    if (parameter := bounded(state, name)) is None or not (slid or text.strip()):
        return state.changed({name: field.parse(text)})
    if slid:
        place = replace(parameter, low=-1e15, high=1e15, integer=False).parse(text)
        text = str(sliders.value_at(parameter, place))
    if name in ("low", "high"):
        return sweeping.with_end(state, name, text)
    if parameter.unit == units.STORED:
        return state.changed({name: units.parse_power(parameter, text, suffix or units.STORED)})
    return state.changed({name: parameter.parse(text)})


def is_fresh_start(name: str, text: str) -> bool:
    """Whether it replaces many settings at once, as a link, a file or a lesson's step does."""
    return name in ("open", "load", "merge", "lesson", "turn", "go") or bool(
        name == "preset" and text
    )


def bounded(state: ViewState, key: str) -> Parameter | None:
    """The declaration of a number, with the upper limit that N sets for some."""
    parameter = FIELDS[key].parameter
    if parameter and key in (ORDER.key, PICKED_USER.key):
        return replace(parameter, high=state.n)
    return parameter


def _set_law(state: ViewState, name: str, text: str) -> ViewState:
    """With a law for each user, the controls of the channel edit the picked user's."""
    laws = list(state.laws)
    laws[state.user - 1] = apply_edit(state.with_picked_law(), name, text).scenario.laws[0]
    return replace(state, laws=tuple(laws))


def _toggle_laws(state: ViewState, _: str) -> ViewState:
    return state.with_picked_law() if state.laws else replace(state, laws=state.scenario.laws)


def _toggle_order(state: ViewState, text: str) -> ViewState:
    orders = set(state.sa) ^ {replace(ORDER, high=state.n).parse(text)}
    if len(orders) < 2:
        raise InputError("Sₐ needs at least 2 orders. Add another before you remove this one.")
    return replace(state, sa=tuple(sorted(orders)))


def _select(state: ViewState, text: str) -> ViewState:
    scheduler = require_scheduler(parse_scheduler(text), state.n)
    return state.changed(scheduler_values(scheduler))


def _load(state: ViewState, link: str) -> ViewState:
    return teaching.carried_over(state, read_link(link)[0])


def _load_preset(state: ViewState, text: str) -> ViewState:
    loaded = _load(state, choose("preset", text, PRESETS).link) if text else state
    return replace(loaded, preset=text)


def _advance(state: ViewState, text: str) -> ViewState:
    slot = state.slot + replace(SLOT, low=-SLOT.high).parse(text)
    return replace(state, slot=int(min(max(slot, SLOT.low), SLOT.high)))


def _switch(state: ViewState, text: str) -> ViewState:
    if text == "others":
        return replace(state, others="few" if state.shows_all else "all")
    now = choose(
        "switch", text, {key: state.value(key) for key in ("present", "verify", "dbm", "relative")}
    )
    return state.changed({text: not now})


def _sort_by(state: ViewState, column: str) -> ViewState:
    """Downwards first, and upwards at the next click."""
    return apply_edit(state, "sort", column if state.sort == f"-{column}" else f"-{column}")


def _toggle_pin(state: ViewState, text: str) -> ViewState:
    scheduler, pins = require_scheduler(parse_scheduler(text), state.n), state.pins
    if scheduler in pins:
        return replace(state, pins=tuple(pin for pin in pins if pin != scheduler))
    if len(pins) == MAX_PINS:
        raise InputError(f"At most {MAX_PINS} schedulers can be pinned. Unpin one first.")
    return replace(state, pins=(*pins, scheduler))


def _toggle_trace(state: ViewState, text: str) -> ViewState:
    keys = set(state.hide) ^ set(parse_hidden(text))
    return replace(state, hide=parse_hidden(",".join(keys)))


def _set_swept(state: ViewState, text: str) -> ViewState:
    """A number of another profile brings that profile, laid over the present gains."""
    parameter, means = choose("over", text, SWEPT), state.scenario.mean_gains
    if parameter in PROFILES["distance"].parameters and state.profile != "distance":
        state = gains.set_profile(replace(state, distances=()), "distance")
    elif parameter in PROFILES["spread"].parameters and state.profile != "spread":
        first, last = (round(to_db(gain), 2) for gain in (means[0], means[-1]))
        state = state.changed({"profile": "spread", "first": first, "last": last})
    return replace(state, over=text, low=None, high=None, steps="auto")


def _set_age(state: ViewState, text: str) -> ViewState:
    """``text`` is a delay in slots and, after a comma, the ρ that a log has at that delay."""
    delay, _, knowledge = text.partition(",")
    return state.changed({"delay": DELAY.parse(delay), "knowledge": KNOWLEDGE.parse(knowledge)})


def _clear_requirement(state: ViewState, _: str) -> ViewState:
    return replace(state, energy=None, user_energy=None, user_rate=None)


_ACTIONS: dict[str, Callable[[ViewState, str], ViewState]] = {
    **teaching.ACTIONS,
    "load": _load,
    "advance": _advance,
    "play": lambda state, _: _advance(state, state.speed),
    "rewind": lambda state, _: replace(state, slot=1),
    "preset": _load_preset,
    "age": _set_age,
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
    "sa": lambda state, text: _select(state, f"{OrderET.key}:{text}"),
    "select": _select,
    "explore": lambda state, text: replace(_select(state, text), view="explore"),
    "switch": _switch,
    "sort-by": _sort_by,
}
