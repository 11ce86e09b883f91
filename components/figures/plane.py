"""The rate-energy plane, after the paper's Fig. 2."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from swipt_core.arrays import Bools, Floats
from swipt_core.equal_throughput import as_orders
from swipt_core.results import OrderTable, Performance
from swipt_core.schedulers import SCHEDULERS, OrderET, Scheduler
from swipt_core.specs import format_orders, format_scheduler

from ..wording import RATE_UNIT, PowerUnit, order_set, scheduler_name
from .style import (
    INK,
    MUTED,
    SURFACE,
    Figure,
    Trace,
    axis,
    colour,
    figure,
    hover,
    marker,
    padded,
    scatter,
)


class Plane:
    """Builds the traces of one plane in one unit. A point's ``customdata`` is its scheduler."""

    def __init__(self, unit: PowerUnit) -> None:
        self.unit = unit

    def points(self, name: str, rates: Any, energies: Any, **more: Any) -> Trace:
        title = "%{hovertext}" if "hovertext" in more else name
        if more.get("hoverinfo") != "skip":
            more["hovertemplate"] = hover(RATE_UNIT, self.unit.name, title)
        return scatter(name, rates, np.divide(energies, self.unit.watts), **more)

    def orders(self, key: str, table: OrderTable) -> Trace:
        label, orders = SCHEDULERS[key].label, range(1, len(table.rates) + 1)
        return self.points(
            label,
            table.rates.sum(axis=0),
            table.energies.sum(axis=0),
            mode="lines+markers",
            marker=marker(key, 8 if len(orders) <= 24 else 5),
            line={"color": colour(key), "width": 1.5},
            hovertext=[f"{label}, j = {order}" for order in orders],
            customdata=[f"{key}:{order}" for order in orders],
        )

    def scheduler(self, scheduler: Scheduler, result: Performance) -> Trace:
        return self.points(
            scheduler.label,
            [result.sum_rate],
            [result.total_energy],
            marker=marker(scheduler.key, 11, line={"color": SURFACE, "width": 1}),
            customdata=[format_scheduler(scheduler)],
        )

    def sets(
        self, name: str, members: Bools, rates: Floats, energies: Floats, **more: Any
    ) -> Trace:
        labels, specs = _set_texts(members.tobytes(), members.shape[1])
        return self.points(name, rates, energies, hovertext=labels, customdata=specs, **more)

    def upper_bound(self, snr: OrderTable, floor: tuple[float, float]) -> Trace:
        rate, energy = snr.rates[:, -1].sum(), snr.energies.sum(axis=0).max()
        return self.points(
            "Upper bound",
            [floor[0], rate, rate],
            [energy, energy, floor[1]],
            mode="lines",
            line={"color": MUTED, "width": 1, "dash": "dash"},
            hoverinfo="skip",
        )

    def ring(self, scheduler: Scheduler, result: Performance) -> Trace:
        return self.points(
            "Your choice",
            [result.sum_rate],
            [result.total_energy],
            marker={"symbol": "circle-open", "size": 22, "color": INK, "line": {"width": 2}},
            hovertext=[scheduler_name(scheduler)],
            hoverinfo="skip",
            showlegend=False,
        )

    def figure(self, traces: Sequence[Trace], spans: "Spans", **layout: Any) -> Figure:
        energies = [energy / self.unit.watts for energy in spans[1]]
        return figure(
            traces,
            axis(f"Sum rate ({RATE_UNIT})", spans[0]),
            axis(f"Total harvested ({self.unit.name})", energies),
            **layout,
        )


#: The sum rates and the total energies that a plane shows.
Spans = tuple[tuple[float, float], tuple[float, float]]


def spans_of(rates: Sequence[Floats], energies: Sequence[Floats]) -> Spans:
    all_rates, all_energies = np.concatenate(rates), np.concatenate(energies)
    energy_span = padded([all_energies.min(), all_energies.max()]) if all_energies.any() else None
    return padded([all_rates.min(), all_rates.max()]), energy_span or (-1e-7, 1e-6)


def set_marker(count: int, **more: Any) -> dict[str, Any]:
    return marker(OrderET.key, 6 if count <= 600 else 4, **more)


def infeasible_marker() -> dict[str, Any]:
    return {"symbol": "x", "size": 6, "color": "var(--infeasible)", "opacity": 0.7}


@lru_cache(maxsize=16)
def _set_texts(members: bytes, users: int) -> tuple[list[str], list[str]]:
    """The same sets return in frame after frame, and naming thousands of them is slow."""
    sets = [as_orders(row) for row in np.frombuffer(members, dtype=bool).reshape(-1, users)]
    return (
        [f"Sₐ = {order_set(orders)}" for orders in sets],
        [f"{OrderET.key}:{format_orders(orders)}" for orders in sets],
    )
