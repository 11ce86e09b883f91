"""Who decodes in a slot, and why."""

import numpy as np

from swipt_core.common import formatting
from swipt_core.common.arrays import Floats
from swipt_core.reporting import naming
from swipt_core.simulation.slot import Slot

from ..state.view_state import ViewState

# The words for each `Slot.ranking` that gives the users an order.
_RANKED_BY = {"gain": "gain", "mean": "gain over its mean", "percentile": "percentile"}
# Up to so many admitted users are named. More are counted, which keeps the sentence short.
_NAMED_UP_TO = 4


def story(state: ViewState, slot: Slot) -> str:
    """Say who decodes in the slot and why, and what the others harvest."""
    rule = state.scheduler.ranking(state.n)
    name = naming.user_names(state.scenario)[slot.chosen]
    is_measured = state.scenario.knowledge < 1
    decodes = f"decodes {formatting.number(slot.slot_rate, digits=3)} bit"

    if rule and rule.equalises:
        text = f"{_admitted(state, slot)}{name} {_why_first(state, slot)}, so it {decodes}."
    elif rule:
        ranked_by = _RANKED_BY[slot.ranking]
        if is_measured:
            ranked_by = f"measured {ranked_by}"
        text = f"{name} {decodes}, because its {ranked_by} has order {rule.orders[0]} of {state.n}."
    elif slot.ranking == "score":
        text = f"{name} {decodes}, because it has the highest score."
    else:
        text = f"{name} {decodes}, because it is its turn."

    if is_measured and state.scheduler.picks_by_order(state.n):
        true_order = 1 + (slot.true_ranked < slot.true_ranked[slot.chosen]).sum()
        text += f" Its true order is {true_order}."
    harvest = formatting.power(slot.slot_harvests.sum(), digits=3)
    return f"Slot {state.slot:,}: {text} The others harvest {harvest}."


def against_its_own(slot: Slot, user: int) -> str:
    """Say how a user's signal compares with its usual one, if that is what it is ranked by."""
    if slot.ranking == "mean":
        return f"{slot.ranked[user]:.2f}×"
    if slot.ranking == "percentile":
        return f"{100 * slot.ranked[user]:.0f} %"
    return ""


def lags(state: ViewState, slot: Slot) -> list[str]:
    """Say for each user how far it was behind the one who had received most, before this slot."""
    amounts, unit = _amounts_behind(state, slot)
    not_behind = "in the lead" if amounts.any() else "level"
    return [
        f"{formatting.number(amount, digits=3)} {unit} behind" if amount else not_behind
        for amount in amounts
    ]


def _amounts_behind(state: ViewState, slot: Slot) -> tuple[Floats, str]:
    """Return how far each user was behind the leader before this slot, and the unit of that.

    With a constant β, the rule goes by a smoothed rate and not by a count of bits.
    """
    gaps = slot.throughput_before.max() - slot.throughput_before
    if state.beta:
        return gaps, formatting.RATE_UNIT
    earlier_slots = state.slot - 1
    return gaps * earlier_slots, "bit"


def _admitted(state: ViewState, slot: Slot) -> str:
    """Say whom the set admits, and begin the next sentence. Say nothing if it admits everyone."""
    if slot.eligible.all():
        return ""
    users = np.flatnonzero(slot.eligible).tolist()
    if len(users) > _NAMED_UP_TO:
        return f"Sₐ admits the {len(users)} users at its orders. Of these, "
    names = naming.user_names(state.scenario)
    users.sort(key=lambda user: slot.orders[user])
    admitted = [f"{names[user]} (order {slot.orders[user]})" for user in users]
    return f"Sₐ admits {formatting.listed(admitted)}. Of these, "


def _why_first(state: ViewState, slot: Slot) -> str:
    """Say what puts the chosen user first among those admitted."""
    amounts, _ = _amounts_behind(state, slot)
    equally_behind = amounts[slot.eligible] == amounts[slot.chosen]
    if equally_behind.sum() > 1:
        return "comes first among those that tie"
    return "is furthest behind"
