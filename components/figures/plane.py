"""The rate-energy plane, after the paper's Fig. 2."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from swipt_core.arrays import positions
from swipt_core.boundary import Boundary
from swipt_core.results import OrderTable, Performance
from swipt_core.schedulers import SCHEDULERS, OrderET, Scheduler
from swipt_core.sets.cloud import Cloud
from swipt_core.specs import format_orders, format_scheduler

from ..wording import RATE_UNIT, PowerUnit, order_set, scheduler_name
from .style import INK, MUTED, SURFACE, Figure, Trace, axis, colour, figure, marker, padded, scatter

#: The sum rates and the total energies that a plane shows.
Spans = tuple[tuple[float, float], tuple[float, float]]

INFEASIBLE = {"symbol": "x", "color": "var(--infeasible)"}
DOMINATED = {"symbol": "diamond", "color": "var(--dominated)"}


class Plane:
    """Builds the traces of one plane in one unit. A point's ``customdata`` is its scheduler."""

    def __init__(self, unit: PowerUnit) -> None:
        self.unit = unit

    def points(self, name: str, rates: Any, energies: Any, **more: Any) -> Trace:
        if more.get("hoverinfo") != "skip":
            title = "%{hovertext}" if "hovertext" in more else name
            values = f"%{{x:.5~g}} {RATE_UNIT}<br>%{{y:.5~g}} {self.unit.name}"
            more["hovertemplate"] = f"<b>{title}</b><br>{values}<extra></extra>"
        return scatter(name, rates, np.divide(energies, self.unit.watts), **more)

    def point(self, name: str, result: Performance, **more: Any) -> Trace:
        return self.points(name, [result.sum_rate], [result.total_energy], **more)

    def orders(self, key: str, table: OrderTable) -> Trace:
        label, orders = SCHEDULERS[key].label, range(1, len(table.rates) + 1)
        return self.points(
            label,
            table.rates.sum(axis=0),
            table.energies.sum(axis=0),
            mode="lines+markers",
            marker=marker(key, 8 if len(orders) <= 24 else 4.5),
            line={"color": colour(key), "width": 1.5},
            hovertext=[f"{label}, j = {order}" for order in orders],
            customdata=[f"{key}:{order}" for order in orders],
        )

    def scheduler(self, scheduler: Scheduler, result: Performance, name: str = "") -> Trace:
        return self.point(
            name or scheduler_name(scheduler),
            result,
            marker=marker(scheduler.key, 12, line={"color": SURFACE, "width": 1}),
            hovertext=[scheduler_name(scheduler)],
            customdata=[format_scheduler(scheduler)],
        )

    def sets(self, cloud: Cloud, good: Cloud | None) -> list[Trace]:
        """Infeasible, dominated and Pareto-optimal sets. ``good`` is None while it is pending."""
        size = 6 if len(cloud) + len(good or ()) <= 300 else 4.5
        others = cloud.feasible if good is None else cloud.feasible & ~cloud.among(good.members)
        front = self._sets("Pareto-optimal Sₐ", good or cloud[:0], marker(OrderET.key, size + 1.5))
        return [
            self._sets("Infeasible Sₐ", cloud[~cloud.feasible], {**INFEASIBLE, "size": size}),
            self._sets("Other Sₐ", cloud[others], {**DOMINATED, "size": size}),
            {**front, "meta": {"pending": good is None}},
        ]

    def _sets(self, name: str, sets: Cloud, look: dict[str, Any]) -> Trace:
        texts = [set_texts(row.tobytes()) for row in sets.members]
        return self.points(
            name,
            sets.sum_rates,
            sets.total_energies,
            marker=look,
            hovertext=[f"Sₐ = {label}" for label, _ in texts],
            customdata=[spec for _, spec in texts],
        )

    def upper_bound(self, snr: OrderTable, spans: Spans, boundary: Boundary | None) -> Trace:
        """The paper's rectangle, raised where a falling harvester curve lets j = 1 be beaten."""
        rate, energy = snr.rates[:, -1].sum(), snr.energies.sum(axis=0).max()
        energy = max(energy, boundary.total_energies[-1]) if boundary else energy
        return self.points(
            "Upper bound",
            [spans[0][0], rate, rate],
            [energy, energy, spans[1][0]],
            mode="lines",
            line={"color": MUTED, "width": 1, "dash": "dash"},
            hoverinfo="skip",
        )

    def boundary(self, boundary: Boundary | None, remark: str = "") -> Trace:
        points = (boundary.sum_rates, boundary.total_energies) if boundary else ([], [])
        return self.points(
            f"True boundary{remark}",
            *points,
            mode="lines",
            line={"color": INK, "width": 1.2},
            hoverinfo="skip",
            legendgroup="boundary",
            meta={"pending": boundary is None},
        )

    def ring(self, scheduler: Scheduler, result: Performance) -> Trace:
        return self.point(
            "Your choice",
            result,
            marker={"symbol": "circle-open", "size": 22, "color": INK, "line": {"width": 2}},
            hoverinfo="skip",
            meta={"fullName": scheduler_name(scheduler)},
        )

    def figure(self, traces: Sequence[Trace], spans: Spans, **layout: Any) -> Figure:
        energies = [energy / self.unit.watts for energy in spans[1]]
        return figure(
            traces,
            axis(f"Sum rate ({RATE_UNIT})", spans[0]),
            axis(f"Total harvested ({self.unit.name})", energies),
            **layout,
        )


def spans_of(cloud: Cloud, tables: Sequence[OrderTable], boundary: Boundary | None) -> Spans:
    """Room for every choice of j and S_a, so that choosing never moves the axes."""
    rates = np.concatenate([cloud.sum_rates, *(table.rates.sum(axis=0) for table in tables)])
    energies = np.concatenate([cloud.total_energies, *(t.energies.sum(axis=0) for t in tables)])
    if not energies.any():
        return padded(rates), (-1e-7, 1e-6)
    low, high = padded(energies)
    if boundary and boundary.total_energies[-1] > high:
        low, high = padded(np.append(energies, boundary.total_energies[-1]))
    return padded(rates), (low, high)


@lru_cache(maxsize=2**14)
def set_texts(row: bytes) -> tuple[str, str]:
    """A set's label and its scheduler's text. The same thousands return in frame after frame."""
    orders = positions(np.frombuffer(row, dtype=bool))
    return order_set(orders), f"{OrderET.key}:{format_orders(orders)}"
