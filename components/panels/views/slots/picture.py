"""The system in one slot: who decodes, what the others collect, and what is given up."""

import numpy as np
from dash import Output, html
from dash.development.base_component import Component

from swipt_core.common import formatting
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
_ORDERS = " Its number is the user's order in this slot, from 1 for the lowest."
_SET = " Sₐ admits those with a ring. “Behind” is against the user who has had most so far."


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
    scenario = state.scenario
    full_gain, on_offer = _FULL_FADE * max(scenario.mean_gains), scenario.harvest(slot.gains)
    full_harvest = max(scenario.harvest(np.array([full_gain]))[0], on_offer.max()) or 1
    by_order = state.scheduler.picks_by_order(state.n) or slot.ranking == "score"
    equalises = state.scheduler.equalises(state.n)
    by_set, lags = by_order and equalises, slots.lags(state, slot) if equalises else []
    looks = [
        Look(
            strength=min(slot.gains[n] / full_gain, 1),
            fill=on_offer[n] / full_harvest,
            order=int(slot.orders[n]) if by_order else 0,
            remark=lags[n] if lags else _remark(slot, n, on_offer[n]),
            role=_role(slot, n, on_offer[n], by_set),
        )
        for n in range(state.n)
    ]
    so_far = formatting.percent(slot.forgone_share)
    lost, total = on_offer[slot.chosen], on_offer.sum()
    story: list[Component | str] = ["Nothing can be harvested in this slot."]
    if total:
        story = [
            f"Harvested: {formatting.power(total - lost, 3)}. ",
            html.B(f"Given up by the user who decodes: {formatting.percent(lost / total)}"),
            f" of what was on offer, and {so_far} over all slots so far.",
        ]
    picture, scale = scene(state, looks)
    return {
        "colour": {"--data": colour(state.sched)},
        "scene": picture,
        "scale": scale,
        "strip": _strip(on_offer.tolist(), slot.chosen),
        "energy story": story,
        "key": _KEY + _ORDERS * (by_order and state.n <= LABELLED_UP_TO) + _SET * by_set,
    }


def _role(slot: Slot, user: int, on_offer: float, by_set: bool) -> str:
    if user == slot.chosen:
        return "decodes"
    admission = ("admitted" if slot.eligible[user] else "barred") if by_set else ""
    return admission if on_offer else f"{admission} dark"


def _remark(slot: Slot, user: int, on_offer: float) -> str:
    if user == slot.chosen and slot.ranking == "score":
        return "decodes: best score"
    if user == slot.chosen:
        return f"decodes {formatting.number(slot.slot_rate, 3)} bit"
    return formatting.power(on_offer, 2)


def _strip(on_offer: list[float], chosen: int) -> list[Component]:
    """All the power on offer, with the decoding user's share last."""
    total, others = sum(on_offer) or 1, [n for n in range(len(on_offer)) if n != chosen]
    return [
        html.I(
            className="decodes" if n == chosen else "",
            style={"flexGrow": f"{100 * on_offer[n] / total:.2f}"},
        )
        for n in (*others, chosen)
    ]
