"""The paper's Figs. 3 to 5 for whatever scenario is set, each as two figures by name."""

import numpy as np

from swipt_core.common.arrays import evenly
from swipt_core.common.formatting import RATE_UNIT
from swipt_core.reporting.naming import order_set
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.conventional import EqualThroughput, RoundRobin
from swipt_core.scheduling.schedulers.order_based import OrderET, OrderNSNR, OrderSNR
from swipt_core.studies.sweeps.against_users import ByUsers

from ..results.view_results import Results
from . import bars, curves
from .style import RAMP_STEPS, Figure


def figure_3(results: Results) -> dict[str, Figure]:
    table, scheduler = results.table(OrderSNR.key), results.state.scheduler
    chosen = scheduler.order if isinstance(scheduler, OrderSNR) else None
    return {
        f"fig3-{quantity.field}": curves.by_order(
            results.state.scenario, quantity, getattr(table, quantity.field), chosen
        )
        for quantity in (bars.RATE, bars.energy(table.energies.max()))
    }


def figure_4_settings(results: Results) -> dict[str, tuple[dict[str, Scheduler], Scheduler]]:
    """For each plot, its schedulers by label and its baseline."""
    users = results.state.n
    orders: dict[str, Scheduler] = {f"j = {j}": OrderNSNR(j) for j in evenly(users, RAMP_STEPS)}
    sets: dict[str, Scheduler] = {}
    for pair in (OrderET((j, j + 1)) for j in evenly(users - 1, RAMP_STEPS)):
        feasible = results.feasibility(pair).feasible
        sets[order_set(pair.orders) + ("" if feasible else " infeasible")] = pair
    return {"fig4-nsnr": (orders, RoundRobin()), "fig4-et": (sets, EqualThroughput())}


def figure_4(results: Results) -> dict[str, Figure]:
    state, plots = results.state, figure_4_settings(results)
    in_view = [
        results.performance(s)
        for settings, base in plots.values()
        for s in (*settings.values(), base)
    ]
    return {
        name: curves.per_user_planes(
            state.scenario,
            {label: (setting, results.performance(setting)) for label, setting in settings.items()},
            (baseline, results.performance(baseline)),
            state.scheduler,
            in_view,
        )
        for name, (settings, baseline) in plots.items()
    }


def figure_5(sweep: ByUsers) -> dict[str, Figure]:
    rate = bars.Quantity("rates", "Sum rate", RATE_UNIT)
    energy = bars.energy(np.max(list(sweep.total_energies.values())))
    energy = energy._replace(title="Total energy")
    return {
        "fig5-rates": curves.against_users(rate, sweep.counts, sweep.sum_rates),
        "fig5-energies": curves.against_users(energy, sweep.counts, sweep.total_energies),
    }
