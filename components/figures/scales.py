"""The units and the spans that the plots of Explore and Choose share."""

from typing import NamedTuple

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

# Up to so many feasible sets are all kept in the frame. Of more, only the best ones are.
_FEW_SETS = 150
# The room at each end of a frame around sets, as a share of its width.
_ROOM_AROUND_SETS = 0.16
# On a locked axis, the unit is chosen for a bar that fills this share of it.
_TYPICAL_FILL = 0.8


class Lock(NamedTuple):
    """The numbers of `ViewState.lock` by name. Energies are in watts."""

    #: The ends of the plane's axes.
    left: float
    right: float
    bottom: float
    top: float
    #: The tops of the two bar plots.
    top_rate: float
    top_energy: float

    @property
    def spans(self) -> Spans:
        return Spans(rates=(self.left, self.right), energies=(self.bottom, self.top))


def units_of(results: Results) -> tuple[Plane, tuple[bars.Quantity, bars.Quantity]]:
    """Return the plane, and the bars' rate and energy, each in a unit that suits the results.

    Units follow round robin, so that they stay the same for every choice of scheduler. Locked axes
    keep units of their own.
    """
    state = results.state
    baseline = results.performance(RoundRobin())
    total_energy = baseline.total_energy
    user_energy = baseline.energies.max()
    if state.lock and state.view == "explore":
        lock = Lock(*state.lock)
        total_energy = (lock.bottom + lock.top) / 2
        user_energy = _TYPICAL_FILL * lock.top_energy
    return Plane(PowerUnit.fitting(total_energy)), (bars.RATE, bars.energy(user_energy))


def curve_points(table: OrderTable) -> Floats:
    """Return a row of sum rates and a row of total energies, with a column for each order."""
    return np.array([table.rates.sum(axis=0), table.energies.sum(axis=0)])


def result_point(result: Performance) -> Floats:
    """Return a result's sum rate and total energy, as a column like those of `curve_points`."""
    return np.array([[result.sum_rate], [result.total_energy]])


def around_the_front(cloud: Cloud, *others: Performance | None) -> Spans:
    """Return spans around the good sets, and around those ``others`` that are not None.

    The cloud's best sets stand in for the front, so that nothing moves when that arrives.
    """
    feasible = cloud[cloud.feasible]
    points = np.array([feasible.sum_rates, feasible.total_energies])
    if len(feasible) > _FEW_SETS:
        points = points[:, undominated(*points)]
    other_points = [result_point(other) for other in others if other]
    rates, energies = np.hstack([points, *other_points])
    return spans_of(rates, energies, room=_ROOM_AROUND_SETS)
