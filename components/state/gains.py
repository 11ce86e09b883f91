"""Edits of the users' mean gains and distances."""

import re
from dataclasses import replace

from swipt_core.common.parameters import Parameter, as_list, choose, from_db, split_list
from swipt_core.models.path_loss import DISTANCE
from swipt_core.models.scenario import GAIN_DB, MAX_USERS

from .fields import PICKED_USER, read_values
from .profiles import PROFILES, path_loss
from .view_state import ViewState


def per_user(state: ViewState) -> Parameter:
    """What the sliders of single users set."""
    return DISTANCE if state.profile == "distance" else GAIN_DB


def set_user(state: ViewState, user: str, text: str) -> ViewState:
    index = (replace(PICKED_USER, high=state.n).parse(user) if user else state.user) - 1
    value = per_user(state).parse(text)
    if state.profile == "distance":
        distances = list(state.distances)
        distances[index] = value
        return replace(state, distances=tuple(distances))
    gains = list(state.gains if state.profile == "custom" else state.scenario.mean_gains)
    gains[index] = from_db(value)
    return replace(state, profile="custom", gains=tuple(gains))


def set_all_users(state: ViewState, text: str) -> ViewState:
    parameter = per_user(state)
    # With spaces or semicolons between the values, a comma within one is a decimal comma.
    spaced, text = re.search(r"[\s;]", text.strip()), text.strip(" ,;")
    words = re.split(r",?\s+|;\s*", text) if spaced else split_list(text)
    values = tuple(map(parameter.parse, as_list("The list", words, 2, MAX_USERS)))
    if parameter is DISTANCE:
        return replace(state, distances=values, n=len(values))
    return replace(state, profile="custom", gains=tuple(map(from_db, values)), n=len(values))


def set_profile(state: ViewState, text: str) -> ViewState:
    """A list profile that has no list yet starts from the present gains."""
    key = choose("profile", text, PROFILES).listed_in
    if key is None or state.value(key):
        return replace(state, profile=text)
    values = tuple(state.scenario.mean_gains)
    if key == "distances":
        values = tuple(float(f"{path_loss(state.numbers).distance(gain):.3g}") for gain in values)
    return state.changed({"profile": text, key: values})


def merge(state: ViewState, text: str) -> ViewState:
    """Take what a file gave. Other users do not inherit the laws and places of the present ones."""
    values = read_values(text)
    others = "n" in values and (values["n"], values.get("names")) != (
        state.n,
        state.names[: state.n],
    )
    return state.changed({"laws": (), "bearings": (), **values} if others else values)
