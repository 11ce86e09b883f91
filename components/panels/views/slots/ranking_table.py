"""The users of one slot as a table, with the reason why one of them decodes."""

import numpy as np
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.common.arrays import Floats
from swipt_core.common.parameters import to_db
from swipt_core.models.scenario import Scenario
from swipt_core.reporting import naming
from swipt_core.simulation.slot import Slot

from ....widgets.basics import table

#: By the title of each column, its cell for each user.
Columns = dict[str, list[str]]


def ranking_table(scenario: Scenario, slot: Slot) -> Component:
    """Return a row for each user, from the highest order down. The one who decodes is marked."""
    columns = {
        "Order": slot.orders.tolist(),
        "User": list(naming.user_names(scenario)),
        **_gain_columns(scenario, slot),
        **_reason_columns(slot),
    }
    users = np.argsort(-slot.orders).tolist()
    rows = [[column[user] for column in columns.values()] for user in users]
    return table(list(columns), rows, marked=users.index(slot.chosen), text_columns=(1,))


def _gain_columns(scenario: Scenario, slot: Slot) -> Columns:
    """Return the users' gains. Those that are known exactly give way to the terms of a score."""
    if scenario.knowledge < 1:
        return {
            "Measured (dB)": _in_decibels(slot.measured * scenario.mean_gains),
            "True (dB)": _in_decibels(slot.gains),
        }
    if slot.ranking == "score":
        return {}
    return {"Gain (dB)": _in_decibels(slot.gains)}


def _in_decibels(gains: Floats) -> list[str]:
    return [formatting.decibels(to_db(gain)) for gain in gains]


def _reason_columns(slot: Slot) -> Columns:
    """Return why one user decodes: the terms of each score, or who is admitted and has had what."""
    if slot.rate_terms is not None and slot.energy_terms is not None:
        terms = {
            "For its rate": slot.rate_terms,
            "For its energy": -slot.energy_terms,
            "Score": slot.ranked,
        }
        return {
            f"{name} ({formatting.RATE_UNIT})": [formatting.number(value, 5) for value in values]
            for name, values in terms.items()
        }
    roles = ["admitted" if eligible else "harvests" for eligible in slot.eligible]
    roles[slot.chosen] = "decodes"
    so_far = [formatting.number(throughput) for throughput in slot.throughput_before]
    return {f"So far ({formatting.RATE_UNIT})": so_far, "Role": roles}
