"""Compare: the paper's Figs. 3 to 5 for whatever scenario is set, and a sweep of any number."""

from dash import Output
from dash.development.base_component import Component

from ...figures import compare as figures
from ...figures.style import RAMP_STEPS, Figure
from ...results.view_results import Results
from ...state.view_state import ViewState
from ...widgets.basics import part
from ...widgets.inputs import Option, choice
from ...widgets.plots import plot_card, plot_outputs, plotted, still_computing
from ..callbacks import callback
from ..drawing import Drawn, from_results, inputs_for_results, outputs_of
from . import notes, sweep

_FIGURES = {
    "3": Option(
        label="Every order",
        help="SNR scheduling: what each user gets at each order j, as in the paper's Fig. 3.",
    ),
    "4": Option(
        label="Every user",
        help="The two fair schedulers: each user's own tradeoff, as in the paper's Fig. 4.",
    ),
    "5": Option(
        label="Every N",
        help=(
            "N-SNR scheduling by the exact method, with the present profile of gains laid out for "
            "each N. The profile Normalised keeps their average fixed, as in the paper's Fig. 5."
        ),
    ),
    "sweep": Option(
        label="Sweep any number",
        help="The present and the pinned schedulers, against one number of the scenario.",
    ),
}
# For each of the paper's figures, the titles of its two plots by their names.
_PLOTS = {
    "fig3": {"fig3-rates": "SNR: rate per user", "fig3-energies": "SNR: energy per user"},
    "fig4": {"fig4-nsnr": "N-SNR, by order", "fig4-et": "Order ET, by set"},
    "fig5": {
        "fig5-rates": "N-SNR: sum rate against N",
        "fig5-energies": "N-SNR: total energy against N",
    },
}


def layout(state: ViewState) -> list[Component]:
    chooser = choice("fig", "Figure", _FIGURES, state.fig)
    if state.fig == "sweep":
        return [chooser, sweep.layout()]
    cards = [plot_card(name, title) for name, title in _PLOTS[state.screen].items()]
    return [chooser, part(state.screen, cards, className="plots tall")]


def _outputs(screen: str) -> dict[str, Output]:
    """Return the outputs of the callback that draws one of the paper's figures."""
    return outputs_of(
        screen,
        notes=Output(f"{screen}-notes", "children"),
        **plot_outputs(*_PLOTS[screen]),
    )


def _draw_plots(results: Results, plots: dict[str, Figure], note: str = "") -> Drawn:
    """Draw a figure's plots with the same ``note`` under each, and the notes above the view."""
    drawn: Drawn = {}
    for name, figure in plots.items():
        drawn |= plotted(results.state, name, figure, note)
    return drawn | {"notes": notes.draw(results)}


@callback(_outputs("fig3"), inputs_for_results("fig3"))
@from_results(when=lambda state: state.screen == "fig3")
def draw_figure_3(results: Results) -> Drawn:
    return _draw_plots(results, figures.figure_3(results))


@callback(_outputs("fig4"), inputs_for_results("fig4"))
@from_results(when=lambda state: state.screen == "fig4")
def draw_figure_4(results: Results) -> Drawn:
    note = "Each point is a user, with the weakest lowest."
    if results.state.n > RAMP_STEPS:
        note += f" {RAMP_STEPS} settings are shown, evenly spaced."
    return _draw_plots(results, figures.figure_4(results), note)


@callback(_outputs("fig5"), inputs_for_results("fig5"))
@from_results(when=lambda state: state.screen == "fig5")
def draw_figure_5(results: Results) -> Drawn:
    if by_users := results.by_users():
        return _draw_plots(results, figures.figure_5(by_users))
    return {**still_computing(*_PLOTS["fig5"]), "notes": notes.draw(results)}
