"""Slot by slot: the simulator, slowed down."""

import numpy as np
from dash import Output, html
from dash.development.base_component import Component

from swipt_core import wording
from swipt_core.arrays import positions
from swipt_core.parameters import to_db
from swipt_core.simulation.slot import Slot

from ....figures import bars
from ....figures import slot as figures
from ....figures.style import RAMP_STEPS
from ....results.view_results import Results
from ....state.view_state import ViewState
from ....widgets.basics import flag, part, screen, table, table_card
from ....widgets.plots import plot_card, plot_outputs, plotted
from ...callbacks import callback
from ...drawing import Drawn, from_results, inputs_with_rest, outputs_of
from .. import notes
from . import picture, player

_RANKED_BY = {"gain": "gain", "mean": "gain over its mean", "percentile": "percentile"}
_MEASURED = "Bars go by what the access point measured, and dots by what was true."
_DIMMED = ("slot-story", "slot-parts", "slot-details")


def layout(state: ViewState) -> list[Component]:
    averages = [
        picture.layout(),
        plot_card("slot-rates", "Average rate so far"),
        plot_card("slot-energies", "Average harvest so far"),
    ]
    details = [
        plot_card("slot-gains", "What the users are ranked by in this slot"),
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
        **plot_outputs("slot-gains", "slot-rates", "slot-energies"),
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
    measured = _MEASURED if scenario.knowledge < 1 else ""
    drawn = {
        **picture.draw(state, slot),
        **plotted(state, "slot-gains", figures.gains(scenario, state.scheduler, slot), measured),
        "story": _story(state, slot),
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
        drawn |= plotted(state, f"slot-{quantity.field}", figure, note)
    return drawn


def _story(state: ViewState, slot: Slot) -> str:
    rule, name = state.scheduler.ranking(state.n), wording.user_names(state.scenario)[slot.chosen]
    least = slot.throughput_before[slot.eligible] == slot.throughput_before[slot.chosen]
    need = "has received least so far"
    as_known = "measured " if state.scenario.knowledge < 1 else ""
    if least.sum() > 1:
        need += " (a tie, which goes to the first)"
    if slot.ranking == "score":
        why = "it has the highest score"
    elif not rule:
        why = "it is its turn"
    elif len(rule.orders) == 1:
        why = f"its {as_known}{_RANKED_BY[slot.ranking]} has order {rule.orders[0]} of {state.n}"
    elif slot.eligible.all():
        why = f"it {need}"
    else:
        eligible = f"{len(rule.orders)} users"
        if len(rule.orders) <= 6:
            eligible = wording.user_list(state.scenario, positions(slot.eligible))
        why = f"among those whose {as_known}order is in Sₐ ({eligible}) it {need}"
    if as_known and rule and len(rule.orders) < state.n:
        why += f". Its true order is {1 + (slot.truly < slot.truly[slot.chosen]).sum()}"
    return (
        f"Slot {state.slot:,}: {name} decodes {wording.number(slot.slot_rate)} bit, because "
        f"{why}. The others harvest {wording.power(slot.slot_harvests.sum())}."
    )


def _table(state: ViewState, slot: Slot) -> Component:
    names, falling = wording.user_names(state.scenario), np.argsort(-slot.orders).tolist()
    rows = [
        [
            int(slot.orders[n]),
            names[n],
            _decibels(slot.gains[n]),
            wording.number(slot.throughput_before[n]),
            "decodes" if n == slot.chosen else "eligible" if slot.eligible[n] else "harvests",
        ]
        for n in falling
    ]
    headers = ["Order", "User", "Gain (dB)", "So far (bit/use)", "Role"]
    if slot.rate_terms is not None and slot.energy_terms is not None:
        headers[2:] = ["For its rate", "For its energy", "Score"]
        terms = np.array([slot.rate_terms, -slot.energy_terms, slot.ranked])
        for row, n in zip(rows, falling, strict=True):
            row[2:] = (wording.number(term, 5) for term in terms[:, n])
    if state.scenario.knowledge < 1:
        end = 3 if "Gain (dB)" in headers else 2
        headers[2:end], measured = (
            ["Measured (dB)", "True (dB)"],
            slot.measured * state.scenario.mean_gains,
        )
        for row, n in zip(rows, falling, strict=True):
            row[2:end] = map(_decibels, (measured[n], slot.gains[n]))
    return table(headers, rows, marked=falling.index(slot.chosen), text_columns=(1,))


def _decibels(gain: float) -> str:
    return f"{to_db(gain):.1f}".replace("-", "−")
