"""Edits of the users' mean gains and distances."""

import re
from dataclasses import replace

from swipt_core.common.parameters import Parameter, as_list, choose, from_db, split_list
from swipt_core.models.path_loss import DISTANCE
from swipt_core.models.scenario import GAIN_DB, KNOWLEDGE, MAX_USERS

from .fields import PICKED_USER, read_values
from .profiles import PROFILES, path_loss
from .view_state import ViewState

#: The values that say nothing about a log.
WITHOUT_A_LOG = {"log": "", "delay": None, "interval": None, "lost": ""}


def per_user(state: ViewState) -> Parameter:
    """Return what the sliders of single users set: a distance, or a gain in dB."""
    return DISTANCE if state.profile == "distance" else GAIN_DB


def set_user(state: ViewState, user: str, text: str) -> ViewState:
    """Set the distance or the gain of a user, counted from 1, or else of the picked user."""
    number = replace(PICKED_USER, high=state.n).parse(user) if user else state.user
    value = per_user(state).parse(text)
    if state.profile == "distance":
        distances = list(state.distances)
        distances[number - 1] = value
        return replace(state, distances=tuple(distances))
    gains = list(state.gains if state.profile == "custom" else state.scenario.mean_gains)
    gains[number - 1] = from_db(value)
    return replace(state, profile="custom", gains=tuple(gains))


def set_all_users(state: ViewState, text: str) -> ViewState:
    """Set N, and every user's distance or gain, from a typed list."""
    parameter = per_user(state)
    words = as_list("The list", _split_typed_list(text), 2, MAX_USERS)
    values = tuple(parameter.parse(word) for word in words)
    if parameter is DISTANCE:
        return replace(state, distances=values, n=len(values))
    gains = tuple(from_db(value) for value in values)
    return replace(state, profile="custom", gains=gains, n=len(values))


def _split_typed_list(text: str) -> list[str]:
    """Cut a list into its values.

    With spaces or semicolons between the values, a comma within one is a decimal comma.
    """
    trimmed = text.strip(" ,;")
    if re.search(r"[\s;]", text.strip()):
        return re.split(r",?\s+|;\s*", trimmed)
    return split_list(trimmed)


def set_profile(state: ViewState, text: str) -> ViewState:
    """Choose a profile. One that needs a list, and has none yet, starts from the present gains."""
    key = choose("profile", text, PROFILES).listed_in
    if key is None or state.value(key):
        return replace(state, profile=text)
    values = tuple(state.scenario.mean_gains)
    if key == "distances":
        model = path_loss(state.numbers)
        values = tuple(float(f"{model.distance(gain):.3g}") for gain in values)
    return state.changed({"profile": text, key: values})


def merge(state: ViewState, text: str) -> ViewState:
    """Take what a file gave.

    Other users do not inherit the laws, the places or the log of the present ones, and another log
    does not inherit what was said about the last.
    """
    values = read_values(text)
    if "n" in values:
        are_same_users = values["n"] == state.n and values.get("names") == state.names[: state.n]
        if not are_same_users:
            values = {"laws": (), "bearings": (), "log": "", **values}
    if values.get("log", state.log) != state.log:
        values = {**WITHOUT_A_LOG, "knowledge": KNOWLEDGE.default, **values}
    return state.changed(values)
