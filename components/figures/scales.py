"""The units and the spans that the plots of Explore and Choose share."""

import numpy as np

from swipt_core.common.arrays import Floats
from swipt_core.common.formatting import PowerUnit
from swipt_core.methods.performance import OrderTable, Performance
from swipt_core.scheduling.schedulers.conventional import RoundRobin
from swipt_core.studies.sets.cloud import Cloud
from swipt_core.studies.sets.front import undominated

from ..results.view_results import Results
from . import bars
from .plane import Plane, Spans, spans_of

#: The schedulers that have an order j, and so a curve.
CURVES = ("snr", "nsnr")
_FEW_SETS = 150


def units_of(results: Results) -> tuple[Plane, tuple[bars.Quantity, bars.Quantity]]:
    """Units follow round robin, so that they stay the same for every choice of scheduler."""
    baseline, state = results.performance(RoundRobin()), results.state
    total, each = baseline.total_energy, baseline.energies.max()
    if state.lock and state.view == "explore":
        total, each = (state.lock[2] + state.lock[3]) / 2, 0.8 * state.lock[5]
    return Plane(PowerUnit.fitting(total)), (bars.RATE, bars.energy(each))


def sums(table: OrderTable) -> Floats:
    """The points of a curve, as (rate or energy, order)."""
    return np.array([table.rates.sum(axis=0), table.energies.sum(axis=0)])


def around_the_front(cloud: Cloud, *others: Performance | None) -> Spans:
    """The cloud's best sets stand in for the front, so that nothing moves when that arrives."""
    sets = cloud[cloud.feasible]
    points = np.array([sets.sum_rates, sets.total_energies])
    extras = [[[other.sum_rate], [other.total_energy]] for other in others if other]
    front = points[:, undominated(*points)] if len(sets) > _FEW_SETS else points
    rates, energies = np.hstack([front, *extras])
    return spans_of(rates, energies, room=0.16)
