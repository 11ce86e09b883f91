"""The paper's Figs. 3 to 5 for whatever scenario is set, each as two figures by name."""

import numpy as np

from swipt_core.common.arrays import pick_evenly
from swipt_core.reporting.naming import order_set
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.conventional import EqualThroughput, RoundRobin
from swipt_core.scheduling.schedulers.order_based import OrderET, OrderNSNR
from swipt_core.studies.sweeps.against_users import ByUsers

from ..results.view_results import Results
from . import bars, curves
from .style import RAMP_STEPS, Figure


def figure_3(results: Results) -> dict[str, Figure]:
    """Draw each user's rate and energy for every SNR order. The chosen order stands out."""
    state = results.state
    table = results.table("snr")
    chosen_order = state.scheduler.highest_order if state.scheduler.order_table == "snr" else None
    figures = {}
    for quantity in (bars.RATE, bars.energy(table.energies.max())):
        values = getattr(table, quantity.field)
        figures[f"fig3-{quantity.field}"] = curves.by_order(
            state.scenario, quantity, values, chosen_order
        )
    return figures


def figure_4_settings(results: Results) -> dict[str, tuple[dict[str, Scheduler], Scheduler]]:
    """Return, for each plot of Fig. 4, its schedulers by label and its baseline.

    There are no more schedulers than colours: some orders j, and some sets of two neighbours.
    """
    users = results.state.n
    orders: dict[str, Scheduler] = {
        f"j = {j}": OrderNSNR(j) for j in pick_evenly(users, RAMP_STEPS)
    }
    sets: dict[str, Scheduler] = {}
    for j in pick_evenly(users - 1, RAMP_STEPS):
        pair = OrderET((j, j + 1))
        label = order_set(pair.orders)
        if not results.feasibility(pair).feasible:
            label += " infeasible"
        sets[label] = pair
    return {"fig4-nsnr": (orders, RoundRobin()), "fig4-et": (sets, EqualThroughput())}


def figure_4(results: Results) -> dict[str, Figure]:
    """Draw each user's energy against its rate, for N-SNR and for Order ET, on the same axes."""
    state = results.state
    plots = figure_4_settings(results)
    in_view = []
    for schedulers, baseline in plots.values():
        in_view += [results.performance(scheduler) for scheduler in schedulers.values()]
        in_view.append(results.performance(baseline))

    figures = {}
    for name, (schedulers, baseline) in plots.items():
        settings = [
            curves.Curve(label=label, scheduler=scheduler, result=results.performance(scheduler))
            for label, scheduler in schedulers.items()
        ]
        baseline_curve = curves.Curve(
            label=baseline.label, scheduler=baseline, result=results.performance(baseline)
        )
        figures[name] = curves.per_user_planes(
            state.scenario, settings, baseline_curve, state.scheduler, in_view
        )
    return figures


def figure_5(sweep: ByUsers) -> dict[str, Figure]:
    """Draw the sum rate and the total energy against the number of users."""
    rate = bars.RATE._replace(title="Sum rate")
    largest_energy = np.max(list(sweep.total_energies.values()))
    energy = bars.energy(largest_energy)._replace(title="Total energy")
    return {
        "fig5-rates": curves.against_users(rate, sweep.counts, sweep.sum_rates),
        "fig5-energies": curves.against_users(energy, sweep.counts, sweep.total_energies),
    }
