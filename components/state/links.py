"""The view state as a URL query, such as ``v=1&sched=order-et&sa=1,2&n=7&fading=rice``."""

from contextlib import suppress
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl

from swipt_core.common.errors import InputError, quoted

from .fields import FIELDS, write_values
from .profiles import PROFILES
from .view_state import ViewState

VERSION = "1"
#: In characters. It has room for a packed lesson beside the state of its step.
MAX_LENGTH = 200_000
#: What the bare address opens: few users and deep fading, so that the tradeoff is plain to see.
#: It is no part of the format, since every link that the page writes has its version.
FIRST_VISIT = "v=1&sched=nsnr&j=1&n=5&m=1"

_START = ViewState()
_ALWAYS_WRITTEN = ("sched", "n", "profile", "fading")
# Mail programs and social sites add these to any link.
_TRACKING = ("utm_", "fbclid", "gclid", "mc_")
#: Values that are valid alone can clash, but only through these choices.
_MAY_CLASH = ("profile", "harvester", "held")
_BOUNDED_BY_N = ("j", "sa", "user", "pins")
#: In characters, for a value in a message.
_LONGEST_QUOTE = 60


def write_link(state: ViewState) -> str:
    """Write a state as a URL query, without most values that are at their defaults."""
    values = {
        key: state.value(key)
        for key, field in FIELDS.items()
        if key in _ALWAYS_WRITTEN or state.value(key) != field.default
    }
    return f"v={VERSION}&{write_values(values)}"


def read_link(query: str) -> tuple[ViewState, list[str]]:
    """Open all of a link that is sound, and list what is not."""
    if len(query) > MAX_LENGTH:
        return _START, [f"The link is longer than the limit of {MAX_LENGTH:,} characters."]
    texts = dict(parse_qsl(query, keep_blank_values=True))
    version = texts.pop("v", VERSION)
    if version != VERSION:
        return _START, [f"v={quoted(version)}: this release reads links of version {VERSION}."]
    _migrate_the_tour(texts)
    values, problems = _parse_each(_settings_of_the_step(texts) | texts)
    problems += _complete_users(values)
    state, clashes = _assemble(values)
    return state, [*problems, *clashes, *_lowered_by_n(values, state)]


def read_address(query: str) -> tuple[ViewState, list[str]]:
    """Read a link as `read_link` does. An address without any setting opens `FIRST_VISIT`."""
    is_bare = all(not part or part.startswith(_TRACKING) for part in query.split("&"))
    return read_link(FIRST_VISIT if is_bare else query)


@lru_cache(maxsize=128)
def state_in(link: str | None) -> ViewState:
    """Return the state in a link that the page wrote. Several callbacks read each one."""
    if link is None:
        raise InputError("The page has no state yet. Reload it.")
    state, problems = read_link(link)
    if problems:
        raise InputError(problems[0])
    return state


def _migrate_the_tour(texts: dict[str, str]) -> None:
    """Fit a link from an earlier release to the steps that the tour has now."""
    if texts.get("lesson") != "tour":
        return
    # In release 1.1 the last step was the fifth.
    if texts.get("step") == "5" and texts.get("view") == "choose":
        texts["step"] = "8"
    # Before release 1.5 the seventh was in Explore. Only an author can leave a step's view.
    if texts.get("step") == "7" and texts.get("author") != "1":
        texts["view"] = "choose"
        texts.setdefault("more", "none")


def _settings_of_the_step(texts: dict[str, str]) -> dict[str, str]:
    """Return the settings of a lesson's step, if the link names only the lesson and the step."""
    if "lesson" not in texts or "sched" in texts:
        return {}
    keys: list[str] = [key for key in ("lesson", "step") if key in texts]
    try:
        place = {key: FIELDS[key].parse(texts[key]) for key in keys}
        step = _START.changed(place).current_step
    except InputError:
        return {}  # it is reported with the link's other problems
    if step is None:
        return {}
    return {key: text for key, text in parse_qsl(step.link) if key != "v"}


def _parse_each(texts: dict[str, str]) -> tuple[dict[str, Any], list[str]]:
    """Return the values that are valid by themselves, and what is wrong with the others."""
    values = {}
    problems = []
    for key, text in texts.items():
        try:
            if key in FIELDS:
                values[key] = FIELDS[key].parse(text)
            elif not key.startswith(_TRACKING):
                raise InputError("There is no such setting.")
        except InputError as error:
            problems.append(f"{quoted(f'{key}={text}')}: {error}")
    return values, problems


def _complete_users(values: dict[str, Any]) -> list[str]:
    """Let a list of gains, distances or laws imply the profile and N, as in a typed link.

    It changes ``values``, and returns the problems that it finds.
    """
    if "profile" not in values:
        for name, profile in PROFILES.items():
            if profile.listed_in in values:
                values["profile"] = name
    key = PROFILES[values.get("profile", _START.profile)].listed_in
    if key is None:
        if len(values.get("laws", ())) < 2:
            return []
        key = "laws"
    if key not in values:
        name = values.pop("profile")
        return [f"profile={name}: the link has no valid list of {key}."]
    listed = len(values[key])
    users = values.setdefault("n", listed)
    if users > listed:
        return [f"n={users}: only {listed} {key} are listed, so the last is repeated."]
    return []


def _assemble(values: dict[str, Any]) -> tuple[ViewState, list[str]]:
    """Make a state of the values. Leave out, and report, each choice that clashes with the rest."""
    with suppress(InputError):
        return _START.changed(values), []
    choices = {key: values[key] for key in _MAY_CLASH if key in values}
    state = _START.changed({key: value for key, value in values.items() if key not in choices})
    problems = []
    for key, choice in choices.items():
        try:
            state = state.changed({key: choice})
        except InputError as error:
            text = FIELDS[key].format(choice)[:_LONGEST_QUOTE]
            problems.append(f"{key}={text}: {error}")
    return state, problems


def _lowered_by_n(values: dict[str, Any], state: ViewState) -> list[str]:
    """Report each value that named an order or a user beyond N, and so was lowered."""
    problems = []
    for key in _BOUNDED_BY_N:
        if key in values and values[key] != state.value(key):
            asked = FIELDS[key].format(values[key])
            used = FIELDS[key].format(state.value(key))
            problems.append(f"{key}={asked}: there are only {state.n} users, so {used} is used.")
    return problems
