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
MAX_LENGTH = 200_000
#: What the bare address opens: few users and deep fading, so that the tradeoff is plain to see.
#: It is no part of the format, since every link that the page writes has its version.
FIRST_VISIT = "v=1&sched=nsnr&j=1&n=5&m=1"

_START = ViewState()
_ALWAYS_WRITTEN = ("sched", "n", "profile", "fading")
# Mail programs and social sites add these to any link.
_TRACKING = ("utm_", "fbclid", "gclid", "mc_")


def write_link(state: ViewState) -> str:
    kept = (k for k in FIELDS if k in _ALWAYS_WRITTEN or state.value(k) != FIELDS[k].default)
    return f"v={VERSION}&{write_values({key: state.value(key) for key in kept})}"


def read_link(query: str) -> tuple[ViewState, list[str]]:
    """Open all of a link that is sound, and list what is not."""
    if len(query) > MAX_LENGTH:
        return _START, [f"The link is longer than the limit of {MAX_LENGTH:,} characters."]
    texts = dict(parse_qsl(query, keep_blank_values=True))
    if (version := texts.pop("v", VERSION)) != VERSION:
        return _START, [f"v={quoted(version)}: this release reads links of version {VERSION}."]
    if (texts.get("lesson"), texts.get("step"), texts.get("view")) == ("tour", "5", "choose"):
        texts["step"] = "8"  # where the step of such a link from release 1.1 is now
    texts = _of_the_step(texts) | texts
    values: dict[str, Any] = {}
    problems = []
    for key, text in texts.items():
        try:
            if key in FIELDS:
                values[key] = FIELDS[key].parse(text)
            elif not key.startswith(_TRACKING):
                raise InputError("There is no such setting.")
        except InputError as error:
            problems.append(f"{quoted(f'{key}={text}')}: {error}")
    problems += _complete_users(values)
    state = _assemble(values, problems)
    for key in ("j", "sa", "user", "pins"):
        if key in values and values[key] != state.value(key):
            asked, got = map(FIELDS[key].format, (values[key], state.value(key)))
            problems.append(f"{key}={asked}: there are only {state.n} users, so {got} is used.")
    return state, problems


def read_address(query: str) -> tuple[ViewState, list[str]]:
    """`read_link`, except that an address without any setting opens `FIRST_VISIT`."""
    bare = all(not part or part.startswith(_TRACKING) for part in query.split("&"))
    return read_link(FIRST_VISIT if bare else query)


@lru_cache(maxsize=128)
def state_in(link: str) -> ViewState:
    """The state in a link that the page wrote. Several callbacks read each one."""
    state, problems = read_link(link)
    if problems:
        raise InputError(problems[0])
    return state


def _of_the_step(texts: dict[str, str]) -> dict[str, str]:
    """A link that names only a lesson and a step opens that step as it was set up."""
    if "lesson" not in texts or "sched" in texts:
        return {}
    with suppress(InputError):
        place: dict[str, Any] = {
            key: FIELDS[key].parse(texts[key]) for key in ("lesson", "step") if key in texts
        }
        if step := _START.changed(place).current_step:
            return {key: text for key, text in parse_qsl(step.link) if key != "v"}
    return {}


def _complete_users(values: dict[str, Any]) -> list[str]:
    """Let a list of gains, distances or laws imply the profile and N, as in a typed link."""
    if "profile" not in values:
        values.update(("profile", name) for name, p in PROFILES.items() if p.listed_in in values)
    key = PROFILES[values.get("profile", _START.profile)].listed_in
    if key is None and len(values.get("laws", ())) < 2:
        return []
    key = key or "laws"
    if key not in values:
        return [f"profile={values.pop('profile')}: the link has no valid list of {key}."]
    listed = len(values[key])
    if values.setdefault("n", listed) > listed:
        return [f"n={values['n']}: only {listed} {key} are listed, so the last is repeated."]
    return []


def _assemble(values: dict[str, Any], problems: list[str]) -> ViewState:
    """Values that are valid alone can clash, but only within these choices."""
    choices = {key: values[key] for key in ("profile", "harvester", "held") if key in values}
    with suppress(InputError):
        return _START.changed(values)
    state = _START.changed({key: value for key, value in values.items() if key not in choices})
    for key, choice in choices.items():
        try:
            state = state.changed({key: choice})
        except InputError as error:
            problems.append(f"{key}={FIELDS[key].format(choice)[:60]}: {error}")
    return state
