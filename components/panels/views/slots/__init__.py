"""Slot by slot: the simulator, slowed down."""

import numpy as np
from dash import Output, html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.common.parameters import to_db
from swipt_core.models.scenario import Scenario
from swipt_core.reporting import naming
from swipt_core.simulation.slot import Slot

from ....figures import bars
from ....figures import slot as figures
from ....figures.style import RAMP_STEPS, explained
from ....results.view_results import Results
from ....state.view_state import ViewState
from ....widgets.basics import flag, part, screen, table, table_card
from ....widgets.plots import plot_card, plot_outputs, plotted
from ....wording.slots import story
from ...callbacks import callback
from ...drawing import Drawn, from_results, inputs_for_results, outputs_of
from .. import notes
from . import picture, player

_ORDERS = "A number above a bar is that user's order."
_SCORES = (
    " A score is the user's rate times its weight, less the price of the energy that it would give "
    "up. Near the most energy, the price is huge."
)
_MEASURED = " Bars go by what the access point measured, and dots by what was true."
_DIMMED = ("slot-story", "slot-parts", "slot-details")


def layout(state: ViewState) -> list[Component]:
    averages = [
        picture.layout(),
        plot_card("slot-rates", "Average rate so far"),
        plot_card("slot-energies", "Average energy so far"),
    ]
    details = [
        plot_card("slot-gains", "What the users are ranked by in this slot"),
        plot_card("turns", "Turns so far"),
        table_card("slot-table", "Users, from the highest order down"),
    ]
    return [
        screen(
            player.layout(state),
            html.P(id="slot-story", className="story"),
            part("slot-parts", averages, className="plots lead"),
        ),
        part("slot-details", details, className="plots details"),
    ]


@callback(
    outputs_of(
        "slots",
        story=Output("slot-story", "children"),
        table=Output("slot-table", "children"),
        notes=Output("slots-notes", "children"),
        **{f"{name} busy": Output(name, "aria-busy") for name in _DIMMED},
        **plot_outputs("slot-gains", "turns", "slot-rates", "slot-energies"),
        **picture.OUTPUTS,
        **player.OUTPUTS,
    ),
    inputs_for_results("slots"),
)
@from_results(when=lambda state: state.screen == "slots")
def draw(results: Results) -> Drawn:
    ready = results.if_ready(results.state.scheduler)
    return {
        **(_slot(results) if ready else {}),
        **{f"{name} busy": flag(not ready) for name in _DIMMED},
        **player.draw(results.state),
        "notes": notes.draw(results),
    }


def _slot(results: Results) -> Drawn:
    state, scenario, slot = results.state, results.state.scenario, results.slot()
    theory = results.performance(state.scheduler)
    when = f"Slot {state.slot:,}."
    ranking = _ORDERS + _MEASURED * (scenario.knowledge < 1) + _SCORES * (slot.ranking == "score")
    gains = explained(figures.gains(scenario, state.scheduler, slot), f"{when} {ranking}")
    turns = explained(
        figures.turns(scenario, state.scheduler, slot), f"Over {formatting.slots(state.slot)}."
    )
    drawn = {
        **picture.draw(state, slot),
        **plotted(state, "slot-gains", gains, ranking),
        **plotted(state, "turns", turns),
        "story": story(state, slot),
        "table": _table(state, slot),
    }
    note = "Dotted lines are the long-run values."
    if scenario.users > RAMP_STEPS:
        note += f" {RAMP_STEPS} of the {scenario.users} users are shown."
    for quantity, means in (
        (bars.RATE, slot.mean_rates),
        (bars.energy(theory.energies.max()), slot.mean_energies),
    ):
        limits = getattr(theory, quantity.field)
        figure = figures.averages(scenario, quantity, slot.times, means, limits)
        drawn |= plotted(state, f"slot-{quantity.field}", explained(figure, note), note)
    return drawn


def _table(state: ViewState, slot: Slot) -> Component:
    columns = {
        "Order": slot.orders.tolist(),
        "User": list(naming.user_names(state.scenario)),
        **_gain_columns(state.scenario, slot),
        **_reason_columns(slot),
    }
    falling = np.argsort(-slot.orders).tolist()
    rows = [[column[n] for column in columns.values()] for n in falling]
    return table(list(columns), rows, marked=falling.index(slot.chosen), text_columns=(1,))


def _gain_columns(scenario: Scenario, slot: Slot) -> dict[str, list[str]]:
    """A gain that is known exactly gives way to the terms of a score."""
    if scenario.knowledge < 1:
        gains = {"Measured (dB)": slot.measured * scenario.mean_gains, "True (dB)": slot.gains}
    else:
        gains = {} if slot.ranking == "score" else {"Gain (dB)": slot.gains}
    return {
        title: [formatting.decibels(to_db(gain)) for gain in own] for title, own in gains.items()
    }


def _reason_columns(slot: Slot) -> dict[str, list[str]]:
    """Why one user decodes: the terms of each score, or who is admitted and how far behind."""
    if slot.rate_terms is not None and slot.energy_terms is not None:
        terms = {
            "For its rate": slot.rate_terms,
            "For its energy": -slot.energy_terms,
            "Score": slot.ranked,
        }
        return {
            f"{name} ({formatting.RATE_UNIT})": [formatting.number(term, 5) for term in own]
            for name, own in terms.items()
        }
    roles = ["admitted" if eligible else "harvests" for eligible in slot.eligible]
    roles[slot.chosen] = "decodes"
    so_far = list(map(formatting.number, slot.throughput_before))
    return {f"So far ({formatting.RATE_UNIT})": so_far, "Role": roles}
