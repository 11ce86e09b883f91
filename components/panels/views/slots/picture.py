"""The system in one slot: who decodes, what the others collect, and what is given up."""

import numpy as np
from dash import Output, html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.common.arrays import Floats
from swipt_core.simulation.slot import Slot

from ....figures.style import colour
from ....state.view_state import ViewState
from ....widgets.basics import attributes, card, group, help_line, part
from ....widgets.scene import LABELLED_UP_TO, Look, scene
from ....wording import slots
from ...drawing import Drawn

OUTPUTS = {
    "colour": Output("picture-card", "style"),
    "scene": Output("scene", "children"),
    "scale": Output("scene", "style"),
    "strip": Output("energy-strip", "children"),
    "energy story": Output("energy-story", "children"),
    "key": Output("scene-key", "children"),
}

# The strongest user's disc and link are full at this many times its mean.
_FULL_FADE = 2.0
_KEY = "The access point is in the middle. A larger disc has more power to harvest."
_KEY_TO_ORDERS = " Its number is the user's order in this slot, from 1 for the lowest."
_KEY_TO_STANDING = {
    "mean": " That goes by the factor after its name: its signal over its own average.",
    "percentile": " That goes by the percentile after its name, among its own slots.",
}
_KEY_TO_SET = " Sₐ admits those with a ring. “Behind” is against the user who has had most so far."


def layout() -> Component:
    parts = [
        html.Header(html.H2("The system in this slot")),
        group("scene", "The access point and its users in this slot", className="scene"),
        part("energy-strip", **attributes(aria_hidden=True)),
        html.P(id="energy-story"),
        help_line(id="scene-key"),
    ]
    return card("picture-card", parts)


def draw(state: ViewState, slot: Slot) -> Drawn:
    # The power in watts that each user could harvest in this slot, if it did not decode.
    on_offer = state.scenario.harvest(slot.gains)
    shows_orders = state.scheduler.picks_by_order(state.n) or slot.ranking == "score"
    shows_set = shows_orders and state.scheduler.equalises(state.n)
    picture, scale = scene(state, _looks(state, slot, on_offer, shows_orders, shows_set))

    key = _KEY
    if shows_orders and state.n <= LABELLED_UP_TO:
        key += _KEY_TO_ORDERS + _KEY_TO_STANDING.get(slot.ranking, "")
    if shows_set:
        key += _KEY_TO_SET
    return {
        "colour": {"--data": colour(state.sched)},
        "scene": picture,
        "scale": scale,
        "strip": _strip(on_offer.tolist(), slot.chosen),
        "energy story": _energy_story(slot, on_offer),
        "key": key,
    }


def _looks(
    state: ViewState, slot: Slot, on_offer: Floats, shows_orders: bool, shows_set: bool
) -> list[Look]:
    """Return how each user looks: its link follows its gain, and its disc the power on offer."""
    scenario = state.scenario
    full_gain = _FULL_FADE * max(scenario.mean_gains)
    harvest_at_full_gain = scenario.harvest(np.array([full_gain]))[0]
    full_harvest = max(harvest_at_full_gain, on_offer.max()) or 1  # never 0, since it divides
    if state.scheduler.equalises(state.n):
        remarks = slots.lags(state, slot)
    else:
        remarks = [_remark(slot, n, on_offer[n]) for n in range(state.n)]
    return [
        Look(
            strength=min(slot.gains[n] / full_gain, 1),
            fill=on_offer[n] / full_harvest,
            order=int(slot.orders[n]) if shows_orders else 0,
            standing=slots.against_its_own(slot, n) if shows_orders else "",
            remark=remarks[n],
            role=_role(slot, n, on_offer[n], shows_set),
        )
        for n in range(state.n)
    ]


def _role(slot: Slot, user: int, on_offer: float, shows_set: bool) -> str:
    """Return a user's CSS classes. One who can harvest nothing is dark."""
    if user == slot.chosen:
        return "decodes"
    admission = ""
    if shows_set:
        admission = "admitted" if slot.eligible[user] else "barred"
    return admission if on_offer else f"{admission} dark"


def _remark(slot: Slot, user: int, on_offer: float) -> str:
    """Say what a user decodes or harvests in this slot."""
    if user != slot.chosen:
        return formatting.power(on_offer, 2)
    if slot.ranking == "score":
        return "decodes: best score"
    return f"decodes {formatting.number(slot.slot_rate, 3)} bit"


def _energy_story(slot: Slot, on_offer: Floats) -> list[Component | str]:
    """Say how much is harvested in this slot, and how much the user who decodes gives up."""
    total = on_offer.sum()
    if not total:
        return ["Nothing can be harvested in this slot."]
    given_up = on_offer[slot.chosen]
    so_far = formatting.percent(slot.forgone_share)
    return [
        f"Harvested: {formatting.power(total - given_up, 3)}. ",
        html.B(f"Given up by the user who decodes: {formatting.percent(given_up / total)}"),
        f" of what was on offer, and {so_far} over all slots so far.",
    ]


def _strip(on_offer: list[float], chosen: int) -> list[Component]:
    """Return a bar of all the power on offer, split by user, with the one who decodes last."""
    total = sum(on_offer) or 1  # never 0, since it divides
    harvesting = [n for n in range(len(on_offer)) if n != chosen]
    return [
        html.I(
            className="decodes" if n == chosen else "",
            style={"flexGrow": f"{100 * on_offer[n] / total:.2f}"},
        )
        for n in (*harvesting, chosen)
    ]
