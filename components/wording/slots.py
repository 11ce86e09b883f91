"""Who decodes in a slot, and why."""

import numpy as np

from swipt_core.common import formatting
from swipt_core.common.arrays import Floats
from swipt_core.reporting import naming
from swipt_core.simulation.slot import Slot

from ..state.view_state import ViewState

_RANKED_BY = {"gain": "gain", "mean": "gain over its mean", "percentile": "percentile"}
_NAMED_UP_TO = 4


def story(state: ViewState, slot: Slot) -> str:
    rule, name = state.scheduler.ranking(state.n), naming.user_names(state.scenario)[slot.chosen]
    measured = "measured " if state.scenario.knowledge < 1 else ""
    outcome = f"decodes {formatting.number(slot.slot_rate, 3)} bit"
    if rule and rule.equalises:
        text = f"{_admitted(state, slot)}{name} {_need(state, slot)}, so it {outcome}."
    elif rule:
        why = f"its {measured}{_RANKED_BY[slot.ranking]} has order {rule.orders[0]} of {state.n}"
        text = f"{name} {outcome}, because {why}."
    else:
        why = "it has the highest score" if slot.ranking == "score" else "it is its turn"
        text = f"{name} {outcome}, because {why}."
    if measured and state.scheduler.picks_by_order(state.n):
        text += f" Its true order is {1 + (slot.truly < slot.truly[slot.chosen]).sum()}."
    harvest = formatting.power(slot.slot_harvests.sum(), 3)
    return f"Slot {state.slot:,}: {text} The others harvest {harvest}."


def lags(state: ViewState, slot: Slot) -> list[str]:
    """How far each user was behind the one who had received most, before this slot."""
    amounts, unit = _behind(state, slot)
    level = "in the lead" if amounts.any() else "level"
    return [f"{formatting.number(lag, 3)} {unit} behind" if lag else level for lag in amounts]


def _behind(state: ViewState, slot: Slot) -> tuple[Floats, str]:
    """With a constant β, the rule goes by a smoothed rate and not by a count of bits."""
    gaps = slot.throughput_before.max() - slot.throughput_before
    return (gaps, formatting.RATE_UNIT) if state.beta else (gaps * (state.slot - 1), "bit")


def _admitted(state: ViewState, slot: Slot) -> str:
    if slot.eligible.all():
        return ""
    names, users = naming.user_names(state.scenario), np.flatnonzero(slot.eligible).tolist()
    if len(users) > _NAMED_UP_TO:
        return f"Sₐ admits the {len(users)} users at its orders. Of these, "
    admitted = [f"{names[n]} (order {slot.orders[n]})" for n in sorted(users, key=slot.orders.item)]
    return f"Sₐ admits {formatting.listed(admitted)}. Of these, "


def _need(state: ViewState, slot: Slot) -> str:
    amounts, _ = _behind(state, slot)
    if (amounts[slot.eligible] == amounts[slot.chosen]).sum() > 1:
        return "comes first among those that tie"
    return "is furthest behind"
