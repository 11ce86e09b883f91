"""Slot by slot: the simulator, slowed down."""

from typing import get_args

import numpy as np
from dash import html
from dash.development.base_component import Component

from swipt_core.arrays import positions
from swipt_core.parameters import to_db
from swipt_core.simulation.slot import Slot

from ... import wording
from ...figures import bars
from ...figures import slot as figures
from ...figures.style import RAMP_STEPS
from ...frame import Frame
from ...results import Results
from ...state.fields import SLOT, Speed
from ...state.view_state import ViewState
from ...widgets.basics import Element, action_button, edit_button
from ...widgets.containers import plot_card, screen, table, table_card
from ...widgets.inputs import Option, choice, number_field, show_choice, show_number
from . import picture

_RANKED_BY = {"gain": "gain", "mean": "gain over its mean", "percentile": "percentile"}
_SPEEDS = {speed: Option(f"×{speed}") for speed in get_args(Speed)}


def layout() -> list[Component]:
    toolbar = [
        action_button("Play", "play", id="play", className="primary"),
        edit_button("Step", "advance", 1),
        edit_button("Step back", "advance", -1),
        action_button("Reset", "rewind"),
        choice("speed", "Slots played at a time", {key: o.label for key, o in _SPEEDS.items()}),
        number_field(SLOT, sliding=False),
    ]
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
            html.Div(toolbar, id="player", className="toolbar"),
            html.P(id="slot-story", className="story"),
            html.Div(averages, id="slot-parts", className="plots lead"),
        ),
        html.Div(details, id="slot-details", className="plots details"),
    ]


def render(frame: Frame, results: Results) -> None:
    show_choice(frame, "speed", _SPEEDS, results.state.speed)
    show_number(frame, SLOT, results.state.slot, sliding=False)
    with results.later(frame, "slot-story", "slot-parts", "slot-details"):
        _render(frame, results)


def _render(frame: Frame, results: Results) -> None:
    state, scenario, slot = results.state, results.state.scenario, results.slot()
    theory = results.performance(state.scheduler)
    picture.render(frame, state, slot)
    frame.write("slot-story", _story(state, slot))
    frame.write("slot-table", _table(state, slot))
    frame.figures["slot-gains"] = figures.gains(scenario, state.scheduler, slot)
    some = f" {RAMP_STEPS} of the {scenario.users} users are shown." * (scenario.users > RAMP_STEPS)
    for quantity, means in (
        (bars.RATE, slot.mean_rates),
        (bars.energy(theory.energies.max()), slot.mean_energies),
    ):
        name, limits = f"slot-{quantity.field}", getattr(theory, quantity.field)
        frame.figures[name] = figures.averages(scenario, quantity, slot.times, means, limits)
        frame.write(f"{name}-note", f"Dotted lines are the long-run values.{some}")


def _story(state: ViewState, slot: Slot) -> str:
    rule, name = state.scheduler.rule(state.n), wording.user_names(state.scenario)[slot.chosen]
    least = slot.throughput_before[slot.eligible] == slot.throughput_before[slot.chosen]
    need = "has received least so far" + " (a tie, which goes to the first)" * int(least.sum() > 1)
    if rule.in_turn:
        why = "it is its turn"
    elif slot.ranking == "score":
        why = "it has the highest score"
    elif len(rule.orders) == 1:
        why = f"its {_RANKED_BY[slot.ranking]} has order {rule.orders[0]} of {state.n}"
    elif slot.eligible.all():
        why = f"it {need}"
    else:
        eligible = f"{len(rule.orders)} users"
        if len(rule.orders) <= 6:
            eligible = wording.user_list(state.scenario, positions(slot.eligible))
        why = f"among those whose order is in Sₐ ({eligible}) it {need}"
    return (
        f"Slot {state.slot:,}: {name} decodes {wording.number(slot.slot_rate)} bit, because "
        f"{why}. The others harvest {wording.power(slot.slot_harvests.sum())}."
    )


def _table(state: ViewState, slot: Slot) -> Element:
    names, falling = wording.user_names(state.scenario), np.argsort(-slot.orders).tolist()
    rows = [
        [
            int(slot.orders[n]),
            names[n],
            f"{to_db(slot.gains[n]):.1f}".replace("-", "−"),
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
    return table(headers, rows, marked=falling.index(slot.chosen), text_columns=(1,))
