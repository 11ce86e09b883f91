"""Simulated estimates with 95 % error bars, to lay over the Explore plots."""

from typing import Any

from swipt_core.common.arrays import Floats
from swipt_core.models.scenario import Scenario
from swipt_core.simulation.estimate import Estimate

from ..results.view_results import Results
from .bars import Quantity
from .plane import Plane
from .scales import units_of
from .style import INK, SURFACE, Trace, error_bars, per_user, scatter

_META = {"help": "Averages over slots run one by one, with 95 % error bars."}

# With more users, the markers on the bars are smaller, since the bars are narrow.
_LARGE_MARKERS_UP_TO = 32


def by_plot(results: Results, estimate: Estimate, name: str) -> dict[str, Trace]:
    """Return a trace called ``name`` for each of the plots plane, rates and energies."""
    scenario = results.state.scenario
    plane, (rate, energy) = units_of(results)
    return {
        "plane": _on_plane(plane, estimate, name),
        "rates": _on_bars(scenario, rate, name, estimate.rates, estimate.rate_errors),
        "energies": _on_bars(scenario, energy, name, estimate.energies, estimate.energy_errors),
    }


def _marker(size: float) -> dict[str, Any]:
    """Return a dot with a rim, which shows on a bar of any colour."""
    return {"color": INK, "size": size, "symbol": "circle", "line": {"color": SURFACE, "width": 1}}


def _on_plane(plane: Plane, estimate: Estimate, name: str) -> Trace:
    """Return the estimate's sum rate and total energy as a point."""
    return plane.point(
        name,
        estimate,
        marker=_marker(size=7),
        meta=_META,
        error_x=error_bars(estimate.sum_rate_error),
        error_y=error_bars(estimate.total_energy_error, plane.unit.watts),
    )


def _on_bars(
    scenario: Scenario, quantity: Quantity, name: str, values: Floats, standard_errors: Floats
) -> Trace:
    """Return each user's value as a point."""
    return scatter(
        name,
        y=values / quantity.scale,
        **per_user(scenario),
        marker=_marker(size=7 if scenario.users <= _LARGE_MARKERS_UP_TO else 4),
        meta=_META,
        error_y=error_bars(standard_errors, quantity.scale),
        hovertemplate=quantity.hover(f"%{{hovertext}} · {name}", " ± %{error_y.array:.2~g}"),
    )
