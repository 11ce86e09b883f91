"""Simulated estimates with 95 % error bars, to lay over the Explore plots."""

from typing import Any

from swipt_core.models.scenario import Scenario
from swipt_core.simulation.estimate import Estimate

from ..results.view_results import Results
from .bars import Quantity
from .plane import Plane
from .scales import units_of
from .style import INK, SURFACE, Trace, error_bars, per_user, scatter

_META = {"help": "Averages over slots run one by one, with 95 % error bars."}


def by_plot(results: Results, result: Estimate, name: str) -> dict[str, Trace]:
    plane, quantities = units_of(results)
    traces = {q.field: _on_bars(results.state.scenario, q, result, name) for q in quantities}
    return {"plane": _on_plane(plane, result, name), **traces}


def _marker(size: float) -> dict[str, Any]:
    return {"color": INK, "size": size, "symbol": "circle", "line": {"color": SURFACE, "width": 1}}


def _on_plane(plane: Plane, result: Estimate, name: str) -> Trace:
    return plane.point(
        name,
        result,
        marker=_marker(7),
        meta=_META,
        error_x=error_bars(result.sum_rate_error),
        error_y=error_bars(result.total_energy_error, plane.unit.watts),
    )


def _on_bars(scenario: Scenario, quantity: Quantity, result: Estimate, name: str) -> Trace:
    errors = {"rates": result.rate_errors, "energies": result.energy_errors}[quantity.field]
    return scatter(
        name,
        y=getattr(result, quantity.field) / quantity.scale,
        **per_user(scenario),
        marker=_marker(7 if scenario.users <= 32 else 4),
        meta=_META,
        error_y=error_bars(errors, quantity.scale),
        hovertemplate=quantity.hover(f"%{{hovertext}} · {name}", " ± %{error_y.array:.2~g}"),
    )
