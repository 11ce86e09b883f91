"""Slot by slot: the simulator, slowed down."""

import numpy as np
from dash import Output, html
from dash.development.base_component import Component

from swipt_core import wording
from swipt_core.parameters import to_db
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
from ...drawing import Drawn, from_results, inputs_with_rest, outputs_of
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
    inputs_with_rest("slots"),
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
        figures.turns(scenario, state.scheduler, slot), f"Over {wording.slots(state.slot)}."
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
    names, falling = wording.user_names(state.scenario), np.argsort(-slot.orders).tolist()
    rows = [
        [
            int(slot.orders[n]),
            names[n],
            wording.decibels(to_db(slot.gains[n])),
            wording.number(slot.throughput_before[n]),
            "decodes" if n == slot.chosen else "admitted" if slot.eligible[n] else "harvests",
        ]
        for n in falling
    ]
    headers = ["Order", "User", "Gain (dB)", "So far (bit/use)", "Role"]
    if slot.rate_terms is not None and slot.energy_terms is not None:
        headers[2:] = (
            f"{name} ({wording.RATE_UNIT})" for name in ("For its rate", "For its energy", "Score")
        )
        terms = np.array([slot.rate_terms, -slot.energy_terms, slot.ranked])
        for row, n in zip(rows, falling, strict=True):
            row[2:] = (wording.number(term, 5) for term in terms[:, n])
    if state.scenario.knowledge < 1:
        end = 2 if slot.ranking == "score" else 3
        headers[2:end], measured = (
            ["Measured (dB)", "True (dB)"],
            slot.measured * state.scenario.mean_gains,
        )
        for row, n in zip(rows, falling, strict=True):
            row[2:end] = (wording.decibels(to_db(gain)) for gain in (measured[n], slot.gains[n]))
    return table(headers, rows, marked=falling.index(slot.chosen), text_columns=(1,))
