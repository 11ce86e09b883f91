"""A scenario in a few words: all of it for a caption, or what sets it apart from others."""

from collections import Counter
from collections.abc import Container, Sequence
from typing import Any

from swipt_core.common import formatting
from swipt_core.common.parameters import to_db
from swipt_core.models.fading.laws import FADINGS
from swipt_core.models.harvesters import HARVESTERS
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers import SCHEDULERS

from ..state.fields import FIELDS, MICROWATT
from ..state.holding import in_use
from ..state.view_state import ViewState

_PATTERNS = {"paper": "Ωₙ = n·10⁻⁵", "normalised": "Ωₙ ∝ n with mean 10⁻⁵"}
_NAMED_USERS = 2
#: The keys that say where a scheduler is on its curve.
SETTINGS = frozenset({"j", "sa", "target"})


def phrases(state: ViewState) -> dict[str, str]:
    """By key, for the settings that are in use."""
    found = {key: _phrase(key, value) for key, value in in_use(state).items()}
    return {key: text for key, text in found.items() if text}


def _phrase(key: str, value: Any) -> str:
    match key:
        case "sched":
            return SCHEDULERS[value].label
        case "sa":
            return f"Sₐ = {naming.order_set(value)}"
        case "target":
            return f"E = {formatting.power(value * MICROWATT)}"
        case "fair":
            return naming.FAIRNESS[value].lower()
        case "profile":
            return _PATTERNS.get(value, "")
        case "gains":
            low, high = (formatting.setting(to_db(end(value))) for end in (min, max))
            return f"Ω from {low} to {high} dB"
        case "distances":
            nearest = formatting.setting(min(value))
            farthest = formatting.setting(max(value))
            return f"distances of {nearest} to {farthest} m"
        case "fading":
            return f"{FADINGS[value].label} fading"
        case "laws":
            return "a fading law for each user" if value else ""
        case "harvester":
            return f"{HARVESTERS[value].label.lower()} harvester"
        case "method":
            return "" if value == "exact" else "closed form"
    parameter = FIELDS[key].parameter
    return (
        f"{parameter.symbol} = {formatting.setting(value)} {parameter.unit}".rstrip()
        if parameter
        else ""
    )


def differing(states: Sequence[ViewState]) -> set[str]:
    used = list(map(in_use, states))
    return {key for one in used for key in one if any(one[key] != o.get(key) for o in used)}


def labels(states: Sequence[ViewState], of_curves: bool = False, full: bool = False) -> list[str]:
    """What sets each apart from the last, and the last from all, such as "m = 1".

    A curve runs over all of its scheduler's settings, so the labels ``of_curves`` name none. If
    they are ``full``, each has all that differs among any.
    """
    unsaid, last = SETTINGS if of_curves else frozenset(), states[-1]
    used = [_without(state, unsaid) for state in states]
    texts = [
        _label(state, states if full or own == used[-1] else [state, last], unsaid)
        for state, own in zip(states, used, strict=True)
    ]
    # Different scenarios can still read alike, as two measured curves do.
    pairs = list(zip(texts, map(repr, used), strict=True))
    kinds = list(dict.fromkeys(pairs))
    alike = Counter(text for text, _ in kinds)
    return [
        text if alike[text] == 1 else f"{text} ({kinds.index((text, own)) + 1})"
        for text, own in pairs
    ]


def _label(state: ViewState, states: Sequence[ViewState], unsaid: frozenset[str]) -> str:
    keys = differing(states) - unsaid
    if "n" in keys:
        keys -= {"gains", "distances", "laws"}
    said = {key: text for key, text in phrases(state).items() if key in keys}
    if keys & {"gains", "distances", "laws"} and len({other.n for other in states}) == 1:
        said |= _single_users(state, states, said)
    if "method" in keys:
        said.setdefault("method", "exact")
    alone = state.scheduler.label if unsaid else naming.scheduler_name(state.scheduler)
    return ", ".join(filter(None, said.values())) or alone


def share_a_curve(state: ViewState) -> bool:
    """Whether a held scenario differs from another, or from the present one, only in a setting."""
    states = [*state.held_states, state]
    curves, points = ({repr(_without(one, keys)) for one in states} for keys in (SETTINGS, ()))
    return len(curves) < len(points)


def _without(state: ViewState, keys: Container[str]) -> dict[str, Any]:
    return {key: value for key, value in in_use(state).items() if key not in keys}


def of_held(state: ViewState, of_curves: bool = False) -> list[str]:
    """The labels of the held scenarios, or their own names, and then that of the present one."""
    if not state.held:
        return []
    *held, now = labels([*state.held_states, state], of_curves)
    return [*(state.label_of(place) or label for place, label in enumerate(held, 1)), now]


def _single_users(
    state: ViewState, states: Sequence[ViewState], said: dict[str, str]
) -> dict[str, str]:
    """Where only a user or two differ, name them in place of the whole list."""
    found = {}
    gains = [n for n in range(state.n) if len({s.scenario.mean_gains[n] for s in states}) > 1]
    laws = [n for n in range(state.n) if len({s.scenario.laws[n] for s in states}) > 1]
    if 0 < len(gains) <= _NAMED_USERS:
        by_distance = state.profile == "distance"
        found = dict.fromkeys(said.keys() & {"profile", "gains", "distances"}, "")
        symbol, unit = ("d", "m") if by_distance else ("Ω", "dB")
        values = state.distances if by_distance else list(map(to_db, state.scenario.mean_gains))
        found["users"] = ", ".join(
            f"{symbol}{formatting.subscript(n + 1)} = {formatting.setting(values[n])} {unit}"
            for n in gains
        )
    if state.laws and 0 < len(laws) <= _NAMED_USERS:
        names = naming.user_names(state.scenario)
        found["laws"] = ", ".join(f"{names[n]}: {naming.model_name(state.laws[n])}" for n in laws)
    return found
