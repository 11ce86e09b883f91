"""Compare: the paper's Figs. 3 to 5 for whatever scenario is set, and a sweep of any number."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from dash import html
from dash.development.base_component import Component

from swipt_core.schedulers import (
    EqualThroughput,
    OrderET,
    OrderNSNR,
    OrderSNR,
    RoundRobin,
    Scheduler,
)

from ..controls import Section
from ..figures import bars, curves
from ..figures.style import RAMP_STEPS, evenly
from ..frame import Frame
from ..results import Results
from ..state.view_state import ViewState
from ..widgets.basics import attributes
from ..widgets.containers import plot_card
from ..widgets.inputs import choice, show_choice
from ..wording import RATE_UNIT, order_set
from . import sweep


def _figure_3(frame: Frame, results: Results) -> None:
    table, scheduler = results.table(OrderSNR.key), results.state.scheduler
    chosen = scheduler.order if isinstance(scheduler, OrderSNR) else None
    for quantity in (bars.RATE, bars.energy(table.energies.max())):
        values = getattr(table, quantity.field)
        figure = curves.by_order(results.state.scenario, quantity, values, chosen)
        frame.figures[f"fig3-{quantity.field}"] = figure


def figure_4_settings(results: Results) -> dict[str, tuple[dict[str, Scheduler], Scheduler]]:
    """For each plot, its schedulers by label and its baseline."""
    users = results.state.n
    orders: dict[str, Scheduler] = {f"j = {j}": OrderNSNR(j) for j in evenly(users, RAMP_STEPS)}
    sets: dict[str, Scheduler] = {}
    for pair in (OrderET((j, j + 1)) for j in evenly(users - 1, RAMP_STEPS)):
        feasible = results.feasibility(pair).feasible
        sets[order_set(pair.orders) + ("" if feasible else " infeasible")] = pair
    return {"fig4-nsnr": (orders, RoundRobin()), "fig4-et": (sets, EqualThroughput())}


def _figure_4(frame: Frame, results: Results) -> None:
    state, panels = results.state, figure_4_settings(results)
    in_view = [
        results.performance(s)
        for settings, base in panels.values()
        for s in (*settings.values(), base)
    ]
    for name, (settings, baseline) in panels.items():
        frame.figures[name] = curves.per_user_planes(
            state.scenario,
            {label: (setting, results.performance(setting)) for label, setting in settings.items()},
            (baseline, results.performance(baseline)),
            state.scheduler,
            in_view,
        )
        thinned = f" {len(settings)} settings are shown, evenly spaced." * (state.n > RAMP_STEPS)
        frame.write(f"{name}-note", f"Each point is a user, with the weakest lowest.{thinned}")


def _figure_5(frame: Frame, results: Results) -> None:
    sweep = results.by_users()
    frame.set("fig5", **attributes(aria_busy=sweep is None))
    if sweep is None:
        return
    energy = bars.energy(np.max(list(sweep.total_energies.values())))
    frame.figures["fig5-rates"] = curves.against_users(
        bars.Quantity("rates", "Sum rate", RATE_UNIT), sweep.counts, sweep.sum_rates
    )
    frame.figures["fig5-energies"] = curves.against_users(
        energy._replace(title="Total harvested"), sweep.counts, sweep.total_energies
    )


class _Figure(NamedTuple):
    label: str
    help: str
    plots: dict[str, str]
    render: Callable[[Frame, Results], None]


_FIGURES = {
    "3": _Figure(
        "Every order",
        "SNR scheduling: what each user gets at each order j, as in the paper's Fig. 3.",
        {"fig3-rates": "SNR: rate per user", "fig3-energies": "SNR: harvested per user"},
        _figure_3,
    ),
    "4": _Figure(
        "Every user",
        "The two fair schedulers: each user's own tradeoff, as in the paper's Fig. 4.",
        {"fig4-nsnr": "N-SNR, by order", "fig4-et": "Order ET, by set"},
        _figure_4,
    ),
    "5": _Figure(
        "Every N",
        "N-SNR scheduling by the exact method, with the present profile of gains laid out for each "
        "N. The profile Normalised keeps their average fixed, as in the paper's Fig. 5.",
        {
            "fig5-rates": "N-SNR: sum rate against N",
            "fig5-energies": "N-SNR: total harvested against N",
        },
        _figure_5,
    ),
    "sweep": _Figure(
        "Sweep any number",
        "The present and the pinned schedulers, against one number of the scenario.",
        {},
        sweep.render,
    ),
}


def layout() -> list[Component]:
    pairs = (
        html.Div(
            [plot_card(*plot) for plot in figure.plots.items()],
            id=f"fig{key}",
            className="plots tall",
        )
        for key, figure in _FIGURES.items()
        if figure.plots
    )
    return [
        choice("fig", "Figure", {key: figure.label for key, figure in _FIGURES.items()}),
        *pairs,
        sweep.layout(),
    ]


def ignores(state: ViewState) -> list[Section]:
    """Each figure has its own schedulers."""
    if state.fig == "sweep":
        return []
    return ["scheduler", "method"] if state.fig == "5" else ["scheduler"]


def render(frame: Frame, results: Results) -> None:
    shown = results.state.fig
    show_choice(frame, "fig", _FIGURES, shown)
    for key in _FIGURES:
        frame.show(f"fig{key}", key == shown)
    _FIGURES[shown].render(frame, results)
