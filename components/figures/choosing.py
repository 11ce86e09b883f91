"""The plots beside Choose's picture: feasibility, and pinned schedulers."""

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

from .bars import SHARE, Quantity, bar, value_labels
from .style import (
    BAD,
    EVERY_TICK_UP_TO,
    INK,
    MUTED,
    REPEAT_DASHES,
    Figure,
    Trace,
    axis,
    colour,
    figure,
    marker,
    named,
    per_user,
    scatter,
    span_of_places,
    user_axis,
)

# A required share of the slots may exceed the possible one by this much, which is only rounding.
_ROUNDING = 1e-12
# With more users, the markers on the line of required shares are smaller so as not to merge.
_LARGE_MARKERS_UP_TO = 32
# In percent. The users may require more than all of the slots.
_SHARES_SPAN = (0, 125)

# With more users, bars side by side would be too thin, and lines take their place.
_BARS_UP_TO = 16
# Each further choice of one scheduler has this share of the opacity of the one before.
_PALER = 0.62
# By this factor the axis reaches beyond the longest wait.
_HEADROOM = 1.08


def feasibility(demand: Floats, possible: Floats, theorem: Floats) -> Figure:
    """Draw the L neediest users' share of the slots: required, possible, and by Theorem 1."""
    group_sizes = np.arange(1, len(demand) + 1)
    too_much = demand > possible + _ROUNDING

    def shares(name: str, x: Any, y: Floats, mode: str = "lines", **more: Any) -> Trace:
        hover = SHARE.hover(f"{name}, L = %{{x}}")
        return scatter(name, x, y / SHARE.scale, mode, hovertemplate=hover, **more)

    traces = [
        shares(
            "The paper's Theorem 1 allows",
            group_sizes,
            theorem,
            line={"color": MUTED, "width": 1.5, "dash": "dash"},
        ),
        shares("They can get", group_sizes, possible, line={"color": INK, "width": 2}),
        shares(
            "They require",
            group_sizes,
            demand,
            mode="lines+markers",
            line={"color": colour(OrderET.key)},
            marker=marker(OrderET.key, size=8 if len(demand) <= _LARGE_MARKERS_UP_TO else 3),
        ),
        shares(
            "Too much",
            group_sizes[too_much],
            demand[too_much],
            mode="markers",
            marker={"color": BAD, "symbol": "x", "size": 11},
        ),
    ]
    x_axis = axis("Number of neediest users L")
    if len(demand) <= EVERY_TICK_UP_TO:
        x_axis["dtick"] = 1
    return figure(traces, x_axis, axis(SHARE.axis_title, _SHARES_SPAN))


def side_by_side(
    scenario: Scenario, quantity: Quantity, choices: Mapping[Scheduler, Performance]
) -> Figure:
    """Draw several choices user by user.

    Choices of one scheduler share its colour. Each further one has paler bars, or other dashes.
    """
    keys = [scheduler.key for scheduler in choices]
    traces = []
    for index, (scheduler, result) in enumerate(choices.items()):
        name = scheduler_name(scheduler)
        values = getattr(result, quantity.field)
        earlier_alike = keys[:index].count(scheduler.key)
        if scenario.users <= _BARS_UP_TO:
            trace = bar(scenario, quantity, name, values, colour(scheduler.key))
            trace["marker"]["opacity"] = _PALER**earlier_alike
        else:
            trace = scatter(
                name,
                y=values / quantity.scale,
                **per_user(scenario),
                mode="lines",
                line={"color": colour(scheduler.key), "dash": REPEAT_DASHES[earlier_alike]},
                hovertemplate=quantity.hover(f"%{{hovertext}} · {name}"),
            )
        traces.append(trace)
    return figure(traces, user_axis(scenario), axis(quantity.axis_title, rangemode="tozero"))


def waits(choices: Mapping[Scheduler, Performance], slots: Sequence[float]) -> Figure:
    """Draw each scheduler's wait in ``slots`` as a bar, labelled with what it harvests."""
    heights = np.nan_to_num(slots, posinf=0)  # an endless wait has only its label
    places = list(range(1, len(slots) + 1))
    bars = {
        "type": "bar",
        **named("Wait"),
        "x": places,
        "y": heights,
        "showlegend": False,
        "marker": {"color": colour(OrderET.key)},
        "hoverinfo": "skip",
    }
    top = _HEADROOM * heights.max()
    if top == 0:
        top = 1
    labels = value_labels(heights, top, len(places))
    labels["text"] = [count(wait) for wait in slots]

    tick_texts = [
        f"{set_or_label(scheduler)}<br>{power(result.total_energy)}"
        for scheduler, result in choices.items()
    ]
    x_axis = axis(
        "",
        span_of_places(len(places)),
        tickvals=places,
        ticktext=tick_texts,
        showgrid=False,
        automargin=True,
    )
    return figure([bars, labels], x_axis, axis("Wait (slots)", (0, top)))
