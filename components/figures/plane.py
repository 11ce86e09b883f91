"""The rate-energy plane, after the paper's Fig. 2."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from decimal import ROUND_DOWN, Decimal, localcontext
from functools import lru_cache
from typing import Any

import numpy as np

from swipt_core.common.arrays import Floats, positions
from swipt_core.common.formatting import RATE_UNIT, PowerUnit
from swipt_core.methods.performance import OrderTable, Performance
from swipt_core.reporting.naming import order_set, scheduler_name
from swipt_core.scheduling.orders import format_orders
from swipt_core.scheduling.schedulers import SCHEDULERS
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.optimal import Optimal
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.studies.boundary import Boundary
from swipt_core.studies.sets.cloud import Cloud

from .style import INK, SURFACE, Figure, Trace, axis, colour, figure, marker, scatter

#: The sum rates and the total energies that a plane shows.
Spans = tuple[tuple[float, float], tuple[float, float]]

INFEASIBLE = {"symbol": "x", "color": "var(--infeasible)"}
DOMINATED = {"symbol": "diamond", "color": "var(--dominated)"}

_KINDS: list[Any] = list(SCHEDULERS.values())
_WITHOUT_SETTINGS: list[Scheduler] = [kind() for kind in reversed(_KINDS) if not fields(kind)]

_BOUNDS = {
    None: ("Best possible", "No scheduler at all gets beyond this line."),
    "access": (
        "Best with equal turns",
        "No scheduler with equal turns does better. An unfair one, such as SNR, can.",
    ),
    "throughput": (
        "Best with equal rates",
        "No scheduler that gives all users one rate does better.",
    ),
}
_SETS = {
    "Infeasible sets": "With these sets of allowed orders Sₐ, some users fall behind the rest.",
    "Other sets": "Order ET with sets Sₐ that another feasible set beats on both counts.",
    "Good sets": "Order ET with the sets Sₐ that no other feasible set beats on both counts.",
}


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

    def orders(self, key: str, table: OrderTable | None) -> Trace:
        """The curve of a scheduler through its orders j. ``table`` is None while it is pending."""
        model, count = SCHEDULERS[key], len(table.rates) if table else 0
        return self.points(
            model.label,
            *((table.rates.sum(axis=0), table.energies.sum(axis=0)) if table else ([], [])),
            mode="lines+markers+text",
            marker=marker(key, 8 if count <= 24 else 4.5),
            line={"color": colour(key), "width": 1.8},
            text=[spaced("j = 1"), *[""] * (count - 2), spaced("j = N")],
            textposition=[*["top right"] * (count - 1), "middle left"],
            textfont={"color": colour(key)},
            cliponaxis=False,
            hovertext=[f"{model.label}, j = {order}" for order in range(1, count + 1)],
            customdata=[f"{key}:{order}" for order in range(1, count + 1)],
            meta={"pending": table is None, "help": f"{model.help} One point for each order j."},
        )

    def scheduler(self, scheduler: Scheduler, result: Performance, name: str = "") -> Trace:
        return self.point(
            name or scheduler_name(scheduler),
            result,
            marker=marker(scheduler.key, 12, line={"color": SURFACE, "width": 1}),
            hovertext=[scheduler_name(scheduler)],
            customdata=[scheduler.spec],
            meta={"help": scheduler.help},
        )

    def sets(self, cloud: Cloud, good: Cloud | None) -> list[Trace]:
        """Infeasible, dominated and good sets. ``good`` is None while it is pending."""
        size = 6 if len(cloud) + len(good or ()) <= 300 else 4.5
        others = cloud.feasible if good is None else cloud.feasible & ~cloud.among(good.members)
        traces = [
            self._sets("Infeasible sets", cloud[~cloud.feasible], {**INFEASIBLE, "size": size}),
            self._sets("Other sets", cloud[others], {**DOMINATED, "size": size}),
            self._sets("Good sets", good or cloud[:0], marker(OrderET.key, size + 1.5)),
        ]
        traces[-1]["meta"]["pending"] = good is None
        return traces

    def families(
        self,
        tables: Mapping[str, OrderTable | None],
        performance: Callable[[Scheduler], Performance],
    ) -> dict[str, list[Trace]]:
        """All that the paper's schedulers without a set reach, by their keys."""
        return {
            **{key: [self.orders(key, table)] for key, table in tables.items()},
            **{one.key: [self.scheduler(one, performance(one))] for one in _WITHOUT_SETTINGS},
        }

    def _sets(self, name: str, sets: Cloud, look: dict[str, Any]) -> Trace:
        texts = [set_texts(row.tobytes()) for row in sets.members]
        return self.points(
            name,
            sets.sum_rates,
            sets.total_energies,
            marker=look,
            hovertext=[f"Sₐ = {label}" for label, _ in texts],
            customdata=[spec for _, spec in texts],
            meta={"help": _SETS[name]},
        )

    def boundary(self, boundary: Boundary | None, fairness: str | None, own: bool = False) -> Trace:
        """A bound or, if it is the chosen scheduler's ``own`` curve, one that can be clicked."""
        name, meaning = _BOUNDS[fairness]
        rates, energies = (
            (boundary.sum_rates, boundary.total_energies) if boundary else np.zeros((2, 0))
        )
        more: Trace = {"line": {"color": INK, "width": 1.2}, "hoverinfo": "skip"}
        if own:
            specs = [Optimal(rounded_down(e), fairness).spec for e in energies]
            more = {"line": {"color": colour(Optimal.key), "width": 2.2}, "customdata": specs}
        meta = {"pending": boundary is None, "help": meaning}
        return self.points(name, rates, energies, mode="lines", meta=meta, **more)

    def ring(self, scheduler: Scheduler, result: Performance) -> Trace:
        name = scheduler_name(scheduler)
        return self.point(
            "Your choice",
            result,
            marker={"symbol": "circle-open", "size": 22, "color": INK, "line": {"width": 2}},
            hoverinfo="skip",
            meta={"fullName": name, "help": f"{name}, as set in the controls."},
        )

    def figure(self, traces: Sequence[Trace], spans: Spans, **layout: Any) -> Figure:
        energies = [energy / self.unit.watts for energy in spans[1]]
        return figure(
            traces,
            axis(f"Sum rate ({RATE_UNIT})", spans[0]),
            axis(f"Total energy ({self.unit.name})", energies),
            hoverdistance=30,
            **layout,
        )


def spaced(label: str) -> str:
    """With room on either side for the ring around a chosen point."""
    return f"\u2003{label}\u2003"


def unclickable(trace: Trace) -> Trace:
    """For a trace that would catch the clicks meant for the good sets beside it."""
    ignored = ("hovertemplate", "customdata")
    return {**{key: trace[key] for key in trace if key not in ignored}, "hoverinfo": "skip"}


def rounded_down(watts: float) -> float:
    """To five digits, so that an energy that can be had still can."""
    with localcontext(prec=5, rounding=ROUND_DOWN):
        return float(+Decimal(repr(float(watts))))


def spans_of(rates: Floats, energies: Floats, room: float = 0.08) -> Spans:
    """Around the points, and with a width even if they all coincide."""

    def around(values: Floats) -> tuple[float, float]:
        low, high = float(values.min()), float(values.max())
        width = high - low if high - low > 1e-9 * abs(high) else 0.1 * abs(high)
        margin = room * max(width, 1e-6 * abs(high)) or 1
        return low - margin, high + margin

    return around(rates), around(energies) if energies.any() else (-1e-7, 1e-6)


@lru_cache(maxsize=2**14)
def set_texts(row: bytes) -> tuple[str, str]:
    """A set's label and its scheduler's text. The same thousands return in frame after frame."""
    orders = positions(np.frombuffer(row, dtype=bool))
    return order_set(orders), f"{OrderET.key}:{format_orders(orders)}"
