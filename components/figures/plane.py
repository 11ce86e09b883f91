"""The rate-energy plane, after the paper's Fig. 2."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from decimal import ROUND_DOWN, Decimal, localcontext
from functools import lru_cache
from typing import Any, NamedTuple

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

from .style import (
    INK,
    LEAST_RELATIVE_WIDTH,
    SURFACE,
    Figure,
    Trace,
    axis,
    colour,
    figure,
    marker,
    scatter,
)

#: The markers of sets that are not good.
INFEASIBLE = {"symbol": "x", "color": "var(--infeasible)"}
DOMINATED = {"symbol": "diamond", "color": "var(--dominated)"}

# With more orders on a curve, or more sets in a plane, the markers are smaller so as not to merge.
_LARGE_ORDERS_UP_TO = 24
_LARGE_SETS_UP_TO = 300

# Values within this share of their size differ only by rounding. The span around them is then
# reckoned from a width of `_COINCIDING_WIDTH` times their size.
_ROUNDING = 1e-9
_COINCIDING_WIDTH = 0.1
# The span of energies, in watts, where nothing is harvested.
_NO_ENERGY_SPAN = (-1e-7, 1e-6)

# The significant digits of an energy that a click chooses. More would only lengthen the link.
_ENERGY_DIGITS = 5

_SCHEDULER_CLASSES: list[Any] = list(SCHEDULERS.values())
# Each of these is a single point of the plane.
_WITHOUT_SETTINGS: list[Scheduler] = [
    kind() for kind in reversed(_SCHEDULER_CLASSES) if not fields(kind)
]

# The name and the line of help of each bound, by the fairness that it keeps.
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
_SETS_HELP = {
    "Infeasible sets": "With these sets of allowed orders Sₐ, some users fall behind the rest.",
    "Other sets": "Order ET with sets Sₐ that another feasible set beats on both counts.",
    "Too little for a user": "Good sets that miss a bound on each user's energy or rate.",
    "Good sets": "Order ET with the sets Sₐ that no other feasible set beats on both counts.",
}


class Spans(NamedTuple):
    """The ends of a plane's axes: sum rates in bit per channel use, and total energies in watts."""

    rates: tuple[float, float]
    energies: tuple[float, float]


class SetTraces(NamedTuple):
    """The sets S_a of a plane, in the order in which they are drawn."""

    infeasible: Trace
    dominated: Trace
    good: Trace


class Plane:
    """Builds the traces of one plane in one unit of power.

    A point's ``customdata`` is the `spec` of its scheduler, which a click on it chooses. A trace is
    *pending* while its result is being computed: it has no points, but is in the legend.
    """

    def __init__(self, unit: PowerUnit) -> None:
        self.unit = unit

    def points(self, name: str, rates: Any, energies: Any, **more: Any) -> Trace:
        """Return a trace through points whose energies are given in watts."""
        if more.get("hoverinfo") != "skip":
            title = "%{hovertext}" if "hovertext" in more else name
            values = f"%{{x:.5~g}} {RATE_UNIT}<br>%{{y:.5~g}} {self.unit.name}"
            more["hovertemplate"] = f"<b>{title}</b><br>{values}<extra></extra>"
        return scatter(name, rates, np.divide(energies, self.unit.watts), **more)

    def point(self, name: str, result: Performance, **more: Any) -> Trace:
        """Return a trace with one point, at a result's sum rate and total energy."""
        return self.points(name, [result.sum_rate], [result.total_energy], **more)

    def orders(self, key: str, table: OrderTable | None) -> Trace:
        """Return a scheduler's curve through its orders j. ``table`` is None while pending."""
        model = SCHEDULERS[key]
        rates = table.rates.sum(axis=0) if table else []
        energies = table.energies.sum(axis=0) if table else []
        count = len(rates)
        orders = range(1, count + 1)
        unlabelled = [""] * (count - 2)
        return self.points(
            model.label,
            rates,
            energies,
            mode="lines+markers+text",
            marker=marker(key, size=8 if count <= _LARGE_ORDERS_UP_TO else 4.5),
            line={"color": colour(key), "width": 1.8},
            text=[spaced("j = 1"), *unlabelled, spaced("j = N")],
            textposition=["top right"] * (count - 1) + ["middle left"],
            textfont={"color": colour(key)},
            cliponaxis=False,
            hovertext=[f"{model.label}, j = {order}" for order in orders],
            customdata=[f"{key}:{order}" for order in orders],
            meta={"pending": table is None, "help": f"{model.help} One point for each order j."},
        )

    def scheduler(self, scheduler: Scheduler, result: Performance, name: str = "") -> Trace:
        """Return a scheduler's point, under its own name unless another is given."""
        own_name = scheduler_name(scheduler)
        return self.point(
            name if name else own_name,
            result,
            marker=marker(scheduler.key, size=12, line={"color": SURFACE, "width": 1}),
            hovertext=[own_name],
            customdata=[scheduler.spec],
            meta={"help": scheduler.help},
        )

    def sets(self, cloud: Cloud, good: Cloud | None) -> SetTraces:
        """Return the infeasible, dominated and good sets. ``good`` is None while pending."""
        is_dominated = cloud.feasible
        if good is not None:
            is_dominated = cloud.feasible & ~cloud.among(good.members)
        good_sets = good if good else cloud[:0]
        size = 6 if len(cloud) + len(good_sets) <= _LARGE_SETS_UP_TO else 4.5
        traces = SetTraces(
            infeasible=self.one_kind(
                "Infeasible sets", cloud[~cloud.feasible], {**INFEASIBLE, "size": size}
            ),
            dominated=self.one_kind("Other sets", cloud[is_dominated], {**DOMINATED, "size": size}),
            good=self.one_kind("Good sets", good_sets, marker(OrderET.key, size + 1.5)),
        )
        traces.good["meta"]["pending"] = good is None
        return traces

    def one_kind(self, name: str, sets: Cloud, look: dict[str, Any]) -> Trace:
        """Return one kind of set, with ``look`` as its marker."""
        texts = [set_texts(row.tobytes()) for row in sets.members]
        return self.points(
            name,
            sets.sum_rates,
            sets.total_energies,
            marker=look,
            hovertext=[f"Sₐ = {label}" for label, _ in texts],
            customdata=[spec for _, spec in texts],
            meta={"help": _SETS_HELP[name]},
        )

    def without_sets(
        self,
        tables: Mapping[str, OrderTable | None],
        performance: Callable[[Scheduler], Performance],
    ) -> dict[str, Trace]:
        """Return all that the paper's schedulers without a set reach, by their keys.

        That is a curve for each of the tables, and a point for each scheduler that has no setting.
        """
        traces = {key: self.orders(key, table) for key, table in tables.items()}
        for scheduler in _WITHOUT_SETTINGS:
            traces[scheduler.key] = self.scheduler(scheduler, performance(scheduler))
        return traces

    def boundary(
        self, boundary: Boundary | None, fairness: str | None, clickable: bool = False
    ) -> Trace:
        """Return the bound for a fairness. ``boundary`` is None while pending.

        A ``clickable`` one is drawn as the curve of the optimal scheduler.
        """
        name, help_text = _BOUNDS[fairness]
        rates = boundary.sum_rates if boundary else np.zeros(0)
        energies = boundary.total_energies if boundary else np.zeros(0)
        look: Trace
        if clickable:
            specs = [Optimal(rounded_down(energy), fairness).spec for energy in energies]
            look = {"line": {"color": colour(Optimal.key), "width": 2.2}, "customdata": specs}
        else:
            look = {"line": {"color": INK, "width": 1.2}, "hoverinfo": "skip"}
        meta = {"pending": boundary is None, "help": help_text}
        return self.points(name, rates, energies, mode="lines", meta=meta, **look)

    def ring(self, scheduler: Scheduler, result: Performance) -> Trace:
        """Return the ring that marks the present choice."""
        name = scheduler_name(scheduler)
        return self.point(
            "Your choice",
            result,
            marker={"symbol": "circle-open", "size": 22, "color": INK, "line": {"width": 2}},
            hoverinfo="skip",
            meta={"fullName": name, "help": f"{name}, as set in the controls."},
        )

    def figure(self, traces: Sequence[Trace], spans: Spans, **layout: Any) -> Figure:
        """Put the traces on the plane's axes."""
        energies = [energy / self.unit.watts for energy in spans.energies]
        return figure(
            traces,
            axis(f"Sum rate ({RATE_UNIT})", spans.rates),
            axis(f"Total energy ({self.unit.name})", energies),
            hoverdistance=30,
            **layout,
        )


def spaced(label: str) -> str:
    """Put an em space on either side of a label, as room for the ring around a chosen point."""
    return f"\u2003{label}\u2003"


def unclickable(trace: Trace) -> Trace:
    """Return a copy of a trace that the pointer ignores.

    It is for a trace that would catch the clicks meant for the good sets beside it.
    """
    kept = {key: item for key, item in trace.items() if key not in ("hovertemplate", "customdata")}
    return {**kept, "hoverinfo": "skip"}


def rounded_down(watts: float) -> float:
    """Round an energy to five digits, downwards so that one that can be had still can."""
    with localcontext(prec=_ENERGY_DIGITS, rounding=ROUND_DOWN) as context:
        return float(context.plus(Decimal(repr(float(watts)))))  # `plus` only rounds


def spans_of(rates: Floats, energies: Floats, room: float = 0.08) -> Spans:
    """Return spans around the points, with ``room`` at each end as a share of their width."""
    return Spans(
        rates=_span_around(rates, room),
        energies=_span_around(energies, room) if energies.any() else _NO_ENERGY_SPAN,
    )


def _span_around(values: Floats, room: float) -> tuple[float, float]:
    """Return a span around the values, which has a width even if they all coincide."""
    low = float(values.min())
    high = float(values.max())
    differ = high - low > _ROUNDING * abs(high)
    width = high - low if differ else _COINCIDING_WIDTH * abs(high)
    margin = room * max(width, LEAST_RELATIVE_WIDTH * abs(high))
    if margin == 0:
        margin = 1
    return low - margin, high + margin


@lru_cache(maxsize=2**14)
def set_texts(row: bytes) -> tuple[str, str]:
    """Return a set's label and its scheduler's `spec`, given its row of `Cloud.members`.

    They are cached, since the same thousands return in frame after frame of a drag.
    """
    orders = positions(np.frombuffer(row, dtype=bool))
    return order_set(orders), f"{OrderET.key}:{format_orders(orders)}"
