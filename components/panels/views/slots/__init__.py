"""Slot by slot: the simulator, slowed down."""

from dash import Output, html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.methods.performance import Performance
from swipt_core.simulation.slot import Slot

from ....figures import bars
from ....figures import slot as figures
from ....figures.style import RAMP_STEPS, explained
from ....results.view_results import Results
from ....state.view_state import ViewState
from ....widgets.basics import flag, part, screen, table_card
from ....widgets.plots import plot_card, plot_outputs, plotted
from ....wording.slots import story
from ...callbacks import callback
from ...drawing import Drawn, from_results, inputs_for_results, outputs_of
from .. import notes
from . import picture, player
from .ranking_table import ranking_table

_ORDERS = "A number above a bar is that user's order."
_SCORES = (
    " A score is the user's rate times its weight, less the price of the energy that it would give "
    "up. Near the most energy, the price is huge."
)
_MEASURED = " Bars go by what the access point measured, and dots by what was true."
# The parts that are dimmed while an optimal scheduler is being solved.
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
    state = results.state
    ready = results.if_ready(state.scheduler)
    drawn = _draw_slot(results) if ready else {}
    return {
        **drawn,
        **{f"{name} busy": flag(not ready) for name in _DIMMED},
        **player.draw(state),
        "notes": notes.draw(results),
    }


def _draw_slot(results: Results) -> Drawn:
    """Draw all that shows the present slot, and the run up to it."""
    state = results.state
    slot = results.slot()
    long_run = results.performance(state.scheduler)
    return {
        **picture.draw(state, slot),
        **_draw_gains(state, slot),
        **_draw_turns(state, slot),
        "story": story(state, slot),
        "table": ranking_table(state.scenario, slot),
        **_draw_averages(state, slot, long_run),
    }


def _draw_gains(state: ViewState, slot: Slot) -> Drawn:
    """Draw what the users are ranked by in this slot."""
    note = _ORDERS
    if state.scenario.knowledge < 1:
        note += _MEASURED
    if slot.ranking == "score":
        note += _SCORES
    figure = figures.gains(state.scenario, state.scheduler, slot)
    return plotted(state, "slot-gains", explained(figure, f"Slot {state.slot:,}. {note}"), note)


def _draw_turns(state: ViewState, slot: Slot) -> Drawn:
    """Draw each user's share of the slots so far."""
    figure = figures.turns(state.scenario, state.scheduler, slot)
    return plotted(state, "turns", explained(figure, f"Over {formatting.slots(state.slot)}."))


def _draw_averages(state: ViewState, slot: Slot, long_run: Performance) -> Drawn:
    """Draw each user's average rate and energy so far, against their long-run values."""
    scenario = state.scenario
    note = "Dotted lines are the long-run values."
    if scenario.users > RAMP_STEPS:
        note += f" {RAMP_STEPS} of the {scenario.users} users are shown."
    energy = bars.energy(long_run.energies.max())
    drawn: Drawn = {}
    for quantity, means, limits in (
        (bars.RATE, slot.mean_rates, long_run.rates),
        (energy, slot.mean_energies, long_run.energies),
    ):
        figure = figures.averages(scenario, quantity, slot.times, means, limits)
        drawn |= plotted(state, f"slot-{quantity.field}", explained(figure, note), note)
    return drawn
