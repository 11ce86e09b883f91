"""A scenario in a few words: all of it for a caption, or what sets it apart from others."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from swipt_core import wording
from swipt_core.fading import FADINGS
from swipt_core.harvesters import HARVESTERS
from swipt_core.parameters import to_db
from swipt_core.schedulers import SCHEDULERS

from ..state.fields import FIELDS, MICROWATT
from ..state.holding import in_use
from ..state.view_state import ViewState

_PATTERNS = {"paper": "Ωₙ = n·10⁻⁵", "normalised": "Ωₙ ∝ n with mean 10⁻⁵"}
_NAMED_USERS, _MOST_PHRASES = 2, 3


def phrases(state: ViewState) -> dict[str, str]:
    """By key, for the settings that are in use."""
    found = {key: _phrase(key, value) for key, value in in_use(state).items()}
    return {key: text for key, text in found.items() if text}


def _phrase(key: str, value: Any) -> str:
    match key:
        case "sched":
            return SCHEDULERS[value].label
        case "sa":
            return f"Sₐ = {wording.order_set(value)}"
        case "target":
            return f"E = {wording.power(value * MICROWATT)}"
        case "fair":
            return wording.FAIRNESS[value].lower()
        case "profile":
            return _PATTERNS.get(value, "")
        case "gains":
            return f"Ω from {_number(to_db(min(value)))} to {_number(to_db(max(value)))} dB"
        case "distances":
            return f"distances of {_number(min(value))} to {_number(max(value))} m"
        case "fading":
            return f"{FADINGS[value].label} fading"
        case "laws":
            return "a fading law for each user" if value else ""
        case "harvester":
            return f"{HARVESTERS[value].label.lower()} harvester"
        case "method":
            return "" if value == "exact" else "closed form"
    parameter = FIELDS[key].parameter
    return f"{parameter.symbol} = {_number(value)} {parameter.unit}".rstrip() if parameter else ""


def _number(value: float) -> str:
    return f"{value:.4g}".replace("-", "−")


def differing(states: Sequence[ViewState]) -> set[str]:
    used = list(map(in_use, states))
    return {key for one in used for key in one if any(one[key] != o.get(key) for o in used)}


def labels(states: Sequence[ViewState]) -> list[str]:
    """What sets each apart from the last, and the last from all, such as "m = 1"."""
    *others, last = states
    texts = [*(_label(state, [state, last]) for state in others), _label(last, states)]
    # One that equals the last has the last one's label.
    used = list(map(in_use, states))
    texts = [texts[-1] if own == used[-1] else text for own, text in zip(used, texts, strict=True)]
    # Different scenarios can still read alike, as two measured curves do.
    pairs = list(zip(texts, map(repr, used), strict=True))
    kinds = list(dict.fromkeys(pairs))
    alike = Counter(text for text, _ in kinds)
    return [
        text if alike[text] == 1 else f"{text} ({kinds.index((text, own)) + 1})"
        for text, own in pairs
    ]


def _label(state: ViewState, states: Sequence[ViewState]) -> str:
    keys = differing(states)
    if "n" in keys:
        keys -= {"gains", "distances", "laws"}
    said = {key: text for key, text in phrases(state).items() if key in keys}
    if keys & {"gains", "distances", "laws"} and len({other.n for other in states}) == 1:
        said |= _single_users(state, states, said)
    if "method" in keys:
        said.setdefault("method", "exact")
    parts = list(filter(None, said.values()))
    if len(parts) > _MOST_PHRASES:
        parts[_MOST_PHRASES:] = ["…"]
    return ", ".join(parts) or wording.scheduler_name(state.scheduler)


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
        found["users"] = ", ".join(
            f"d{wording.subscript(n + 1)} = {_number(state.distances[n])} m"
            if by_distance
            else f"Ω{wording.subscript(n + 1)} = {_number(to_db(state.scenario.mean_gains[n]))} dB"
            for n in gains
        )
    if state.laws and 0 < len(laws) <= _NAMED_USERS:
        names = wording.user_names(state.scenario)
        found["laws"] = ", ".join(f"{names[n]}: {wording.model_name(state.laws[n])}" for n in laws)
    return found
