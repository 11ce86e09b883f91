"""A scenario in a few words: all of it for a caption, or what sets it apart from others."""

from collections import Counter
from collections.abc import Container, Hashable, Sequence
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

#: The keys that say where a scheduler is on its curve.
SETTINGS = frozenset({"j", "sa", "target"})
# The keys whose values are lists, with an entry for each user.
_USER_LISTS = frozenset({"gains", "distances", "laws"})

# The profiles of gains that have no numbers of their own to name.
_PATTERNS = {"paper": "Ωₙ = n·10⁻⁵", "normalised": "Ωₙ ∝ n with mean 10⁻⁵"}
# Where no more users than this differ, a label names them. More would make it too long.
_MOST_NAMED_USERS = 2


def phrases(state: ViewState) -> dict[str, str]:
    """Return a phrase such as "m = 3", by key, for each value in use that is worth a word."""
    found = {key: _phrase(key, value) for key, value in in_use(state).items()}
    return {key: text for key, text in found.items() if text}


def _phrase(key: str, value: Any) -> str:
    """Put one value of the state in words. The text is empty if it goes without saying."""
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
            weakest = formatting.setting(to_db(min(value)))
            strongest = formatting.setting(to_db(max(value)))
            return f"Ω from {weakest} to {strongest} dB"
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
    if not parameter:
        return ""
    return f"{parameter.symbol} = {formatting.setting(value)} {parameter.unit}".rstrip()


def differing(states: Sequence[ViewState]) -> set[str]:
    """Return the keys in use whose values are not the same in all of the states."""
    all_values = [in_use(state) for state in states]
    keys = set()
    for values in all_values:
        for key, value in values.items():
            if any(value != others.get(key) for others in all_values):
                keys.add(key)
    return keys


def labels(states: Sequence[ViewState], of_curves: bool = False, full: bool = False) -> list[str]:
    """Return a label for each state, such as "m = 1".

    A label says what sets its state apart from the last, and the last one's what sets that apart
    from all. If they are ``full``, each has all that differs among any. A curve runs over all of
    its scheduler's settings, so the labels ``of_curves`` name none.
    """
    ignored = SETTINGS if of_curves else frozenset()
    all_values = [_values_without(state, ignored) for state in states]
    texts = []
    for state, values in zip(states, all_values, strict=True):
        is_like_last = values == all_values[-1]
        compared = states if full or is_like_last else [state, states[-1]]
        texts.append(_label(state, compared, of_curves))
    return _numbered_if_ambiguous(texts, [repr(values) for values in all_values])


def _numbered_if_ambiguous(texts: list[str], scenarios: list[str]) -> list[str]:
    """Add a number to each text that stands for more than one of the ``scenarios``.

    Different scenarios can still read alike, as two measured curves do.
    """
    pairs = list(zip(texts, scenarios, strict=True))
    distinct_pairs = list(dict.fromkeys(pairs))
    meanings = Counter(text for text, _ in distinct_pairs)
    numbered = []
    for text, scenario in pairs:
        if meanings[text] == 1:
            numbered.append(text)
        else:
            number = distinct_pairs.index((text, scenario)) + 1
            numbered.append(f"{text} ({number})")
    return numbered


def _label(state: ViewState, compared: Sequence[ViewState], of_curve: bool) -> str:
    """Name the state's values of all that differs among ``compared``, or else its scheduler."""
    keys = differing(compared)
    if of_curve:
        keys -= SETTINGS
    if "n" in keys:  # the lists then differ as a matter of course
        keys -= _USER_LISTS

    said = {key: text for key, text in phrases(state).items() if key in keys}
    have_same_users = all(other.n == state.n for other in compared)
    if keys & _USER_LISTS and have_same_users:
        said = _with_single_users(said, state, compared)
    if "method" in keys:
        said.setdefault("method", "exact")

    if said:
        return ", ".join(said.values())
    return state.scheduler.label if of_curve else naming.scheduler_name(state.scheduler)


def _with_single_users(
    said: dict[str, str], state: ViewState, compared: Sequence[ViewState]
) -> dict[str, str]:
    """Return the phrases with single users in place of a whole list, where only a few differ."""
    said = dict(said)

    users = _users_who_differ([other.scenario.mean_gains for other in compared])
    if 0 < len(users) <= _MOST_NAMED_USERS:
        for key in ("profile", "gains", "distances"):
            said.pop(key, None)
        said["users"] = ", ".join(_gain_phrase(state, user) for user in users)

    users = _users_who_differ([other.scenario.laws for other in compared])
    if state.laws and 0 < len(users) <= _MOST_NAMED_USERS:
        names = naming.user_names(state.scenario)
        said["laws"] = ", ".join(
            f"{names[user]}: {naming.model_name(state.laws[user])}" for user in users
        )
    return said


def _users_who_differ(lists: Sequence[Sequence[Hashable]]) -> list[int]:
    """Return the users, counted from 0, whose entries are not the same in all of the lists."""
    entries_by_user = zip(*lists, strict=True)
    return [user for user, entries in enumerate(entries_by_user) if len(set(entries)) > 1]


def _gain_phrase(state: ViewState, user: int) -> str:
    """Give one user's distance, if the gains follow from distances, or else its mean gain."""
    subscript = formatting.subscript(user + 1)
    if state.profile == "distance":
        return f"d{subscript} = {formatting.setting(state.distances[user])} m"
    return f"Ω{subscript} = {formatting.setting(to_db(state.scenario.mean_gains[user]))} dB"


def share_a_curve(state: ViewState) -> bool:
    """Return whether two scenarios, held or present, differ only in their scheduler's setting."""
    states = [*state.held_states, state]
    curves = {repr(_values_without(other, SETTINGS)) for other in states}
    points = {repr(in_use(other)) for other in states}
    return len(curves) < len(points)


def _values_without(state: ViewState, keys: Container[str]) -> dict[str, Any]:
    """Return the values in use, except for those with these keys."""
    return {key: value for key, value in in_use(state).items() if key not in keys}


def of_held(state: ViewState, of_curves: bool = False) -> list[str]:
    """Return the labels of the held scenarios, and then that of the present one.

    A held scenario that has been given a name has that as its label. With none held, there are no
    labels at all.
    """
    if not state.held:
        return []
    texts = labels([*state.held_states, state], of_curves)
    for index in range(len(state.held)):
        if name := state.label_of(index + 1):
            texts[index] = name
    return texts
