"""What the Choose view adds: the requirement on the plane, feasibility, and pinned schedulers."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from swipt_core.common.arrays import Floats
from swipt_core.common.formatting import count, power
from swipt_core.methods.performance import Performance
from swipt_core.models.scenario import Scenario
from swipt_core.reporting.naming import scheduler_name, set_or_label
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.studies.sets.requirement import Requirement

from .bars import SHARE, Quantity, bar, value_labels
from .plane import Plane, Spans
from .style import (
    INK,
    MUTED,
    Figure,
    Trace,
    axis,
    colour,
    figure,
    marker,
    named,
    per_user,
    scatter,
    user_axis,
)

_BARS_UP_TO = 16


def requirement_layers(
    plane: Plane, spans: Spans, requirement: Requirement, users: int
) -> tuple[Trace, dict[str, Any]]:
    """Shading over what misses the requirement, and a layout with its two draggable edges."""
    (left, right), (bottom, top) = spans
    rate = float(np.clip((requirement.min_user_rate or 0) * users, left, right))
    energy = float(np.clip(requirement.min_total_energy or 0, bottom, top))
    shade = plane.points(
        "Misses the requirement",
        [left, right, right, rate, rate, left, left],
        [bottom, bottom, energy, energy, top, top, bottom],
        mode="none",
        fill="toself",
        fillcolor="var(--shade)",
        hoverinfo="skip",
        showlegend=False,
        meta={"decoration": True},
    )
    # An edge that is not set, or lies beyond the axes, waits just inside them to be picked up.
    x = _inside(rate, left, right)
    y = _inside(energy, bottom, top) / plane.unit.watts
    shapes = [
        _edge(energy == requirement.min_total_energy, xref="paper", x0=0, x1=1, y0=y, y1=y),
        _edge(
            rate == (requirement.min_user_rate or -1) * users, yref="paper", y0=0, y1=1, x0=x, x1=x
        ),
    ]
    return shade, {"shapes": shapes}


def _inside(value: float, low: float, high: float) -> float:
    return min(max(value, low + 0.02 * (high - low)), high - 0.02 * (high - low))


def _edge(is_bound: bool, **place: Any) -> dict[str, Any]:
    line = {"color": "var(--accent)", "width": 2, "dash": "solid" if is_bound else "dot"}
    return {"type": "line", "line": line, "name": "" if is_bound else "handle", **place}


def feasibility(demand: Floats, possible: Floats, theorem: Floats) -> Figure:
    """Access for the L neediest users: what they require, can get, and get by Theorem 1."""
    groups, share = np.arange(1, len(demand) + 1), SHARE

    def line(name: str, x: Any, y: Floats, mode: str = "lines", **more: Any) -> Trace:
        hover = share.hover(f"{name}, L = %{{x}}")
        return scatter(name, x, y / share.scale, mode, hovertemplate=hover, **more)

    over = demand > possible + 1e-12
    dashed = {"color": MUTED, "width": 1.5, "dash": "dash"}
    diamonds = marker(OrderET.key, 8 if len(groups) <= 32 else 3)
    crosses = {"color": "var(--bad)", "symbol": "x", "size": 11}
    green = {"color": colour(OrderET.key)}
    traces = [
        line("The paper's Theorem 1 allows", groups, theorem, line=dashed),
        line("They can get", groups, possible, line={"color": INK, "width": 2}),
        line("They require", groups, demand, "lines+markers", line=green, marker=diamonds),
        line("Too much", groups[over], demand[over], "markers", marker=crosses),
    ]
    ticks = {"dtick": 1} if len(groups) <= _BARS_UP_TO else {}
    return figure(
        traces, axis("Number of neediest users L", None, **ticks), axis(share.axis_title, (0, 125))
    )


def side_by_side(
    scenario: Scenario, quantity: Quantity, choices: Mapping[Scheduler, Performance]
) -> Figure:
    """Choices user by user. Those of one scheduler share its colour, each paler than the last."""
    traces, keys = [], [scheduler.key for scheduler in choices]
    for index, (scheduler, result) in enumerate(choices.items()):
        name, values = scheduler_name(scheduler), getattr(result, quantity.field)
        repeat, shade = keys[:index].count(scheduler.key), colour(scheduler.key)
        if scenario.users <= _BARS_UP_TO:
            traces.append(bar(scenario, quantity, name, values, shade))
            traces[-1]["marker"]["opacity"] = 0.62**repeat
        else:
            dash = ("solid", "dash", "dot", "dashdot", "longdash")[repeat]
            traces.append(
                scatter(
                    name, y=values / quantity.scale, **per_user(scenario), mode="lines",
                    line={"color": shade, "dash": dash},
                    hovertemplate=quantity.hover(f"%{{hovertext}} · {name}"),
                )
            )  # fmt: skip
    return figure(traces, user_axis(scenario), axis(quantity.axis_title, rangemode="tozero"))


def waits(choices: Mapping[Scheduler, Performance], slots: Sequence[float]) -> Figure:
    """A bar for each scheduler, labelled with what it harvests."""
    heights, places = np.nan_to_num(slots, posinf=0), list(range(1, len(slots) + 1))
    ticks = [f"{set_or_label(one)}<br>{power(own.total_energy)}" for one, own in choices.items()]
    trace = {
        "type": "bar", **named("Wait"), "x": places, "y": heights, "showlegend": False,
        "marker": {"color": colour(OrderET.key)}, "hoverinfo": "skip",
    }  # fmt: skip
    top = 1.08 * heights.max() or 1
    labels = value_labels(heights, top, len(places)) | {"text": list(map(count, slots))}
    x = axis(
        "",
        (0.4, len(places) + 0.6),
        tickvals=places,
        ticktext=ticks,
        showgrid=False,
        automargin=True,
    )
    return figure([trace, labels], x, axis("Wait (slots)", (0, top)))
