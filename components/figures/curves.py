"""Families of curves, after the paper's Figs. 3 to 5."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from swipt_core.common.arrays import Floats, Ints
from swipt_core.common.formatting import RATE_UNIT, PowerUnit
from swipt_core.methods.performance import Performance
from swipt_core.models.scenario import Scenario
from swipt_core.reporting.naming import user_names
from swipt_core.scheduling.schedulers.base import Scheduler

from .bars import Quantity
from .plane import Plane
from .style import (
    INK,
    RAMP_STEPS,
    Figure,
    Trace,
    axis,
    colour,
    figure,
    marker,
    padded,
    plain,
    ramp,
    scatter,
    user_axis,
)

# Up to so many orders have an entry in the legend each. More share the colours of the ramp.
_OWN_LINE_UP_TO = 12
# Up to so many users have markers on a curve. More would merge.
_MARKED_UP_TO = 32

# The widths of lines, in pixels.
_CHOSEN_WIDTH = 4
_USUAL_WIDTH = 1.8
_BAND_WIDTH = 1


class Curve(NamedTuple):
    """One scheduler of Fig. 4, with its name in the legend."""

    label: str
    scheduler: Scheduler
    result: Performance


def by_order(scenario: Scenario, quantity: Quantity, table: Floats, chosen: int | None) -> Figure:
    """Draw Fig. 3: a line across the users for each SNR order. ``table`` is (user, order − 1).

    With many users, each trace is a band of neighbouring orders in one colour. With few, a click
    chooses an order, and the ``chosen`` one is drawn thicker.
    """
    users = scenario.users
    has_few_users = users <= _OWN_LINE_UP_TO
    bands = np.array_split(np.arange(1, users + 1), users if has_few_users else RAMP_STEPS)
    places = np.arange(1.0, users + 1)
    if not has_few_users:
        places = np.append(places, np.nan)  # the gap ends one order's line within a band

    traces = []
    for index, orders in enumerate(bands):
        values = np.full((len(orders), len(places)), np.nan)
        values[:, :users] = table[:, orders - 1].T / quantity.scale
        name = f"j = {orders[0]}" if len(orders) == 1 else f"j = {orders[0]}–{orders[-1]}"
        band_colour = ramp(index, len(bands))
        if not has_few_users:
            width: float = _BAND_WIDTH
        elif chosen in orders:
            width = _CHOSEN_WIDTH
        else:
            width = _USUAL_WIDTH
        trace = scatter(
            name,
            np.tile(places, len(orders)),
            values.ravel(),
            mode="lines+markers" if has_few_users else "lines",
            line={"color": band_colour, "width": width},
            marker={"color": band_colour, "size": 7, "symbol": "circle"},
            hovertext=[f"j = {order}" for order in orders for _ in places],
            customdata=[f"snr:{orders[0]}"] * users if has_few_users else None,
            hovertemplate=quantity.hover("%{hovertext}, user %{x}"),
        )
        traces.append(trace)
    return figure(traces, user_axis(scenario), axis(quantity.axis_title, rangemode="tozero"))


def per_user_planes(
    scenario: Scenario,
    settings: Sequence[Curve],
    baseline: Curve,
    chosen: Scheduler,
    in_view: Sequence[Performance],
) -> Figure:
    """Draw Fig. 4: a curve through the users for each setting, and two users' paths across them.

    The axes cover ``in_view``, so that the two plots of the figure can be compared.
    """
    by_gain = np.argsort(scenario.mean_gains)
    names = [plain(name) for name in user_names(scenario)]
    largest_energy = max(result.energies.max() for result in in_view)
    plane = Plane(PowerUnit.fitting(largest_energy))

    def path_of(user: int, title: str, dash: str) -> Trace:
        return plane.points(
            f"{title}: {names[user]}",
            [curve.result.rates[user] for curve in settings],
            [curve.result.energies[user] for curve in settings],
            mode="lines",
            line={"color": INK, "width": 1.5, "dash": dash},
            hoverinfo="skip",
            legendgroup=title.lower(),
        )

    def through_users(curve: Curve, line_colour: str, dash: str | None = None) -> Trace:
        width = _CHOSEN_WIDTH if curve.scheduler == chosen else _USUAL_WIDTH
        return plane.points(
            curve.label,
            curve.result.rates[by_gain],
            curve.result.energies[by_gain],
            mode="lines+markers" if scenario.users <= _MARKED_UP_TO else "lines",
            line={"color": line_colour, "width": width, "dash": dash},
            marker=marker(curve.scheduler.key, size=7, color=line_colour),
            hovertext=[f"{names[user]}, {curve.label}" for user in by_gain],
            customdata=[curve.scheduler.spec] * scenario.users,
        )

    traces = [path_of(by_gain[-1], "Best", "dash"), path_of(by_gain[0], "Worst", "dot")]
    for index, curve in enumerate(settings):
        traces.append(through_users(curve, ramp(index, len(settings))))
    traces.append(through_users(baseline, colour(baseline.scheduler.key), dash="dash"))

    rates = np.array([result.rates for result in in_view])
    energies = np.array([result.energies for result in in_view]) / plane.unit.watts
    x_axis = axis(f"Rate ({RATE_UNIT})", padded(rates))
    y_axis = axis(f"Energy ({plane.unit.name})", padded(energies))
    return figure(traces, x_axis, y_axis)


def against_users(quantity: Quantity, counts: Ints, lines: Mapping[str, Floats]) -> Figure:
    """Draw Fig. 5: a sum over the users against their number N, with a line for each name."""
    traces = []
    for index, (name, values) in enumerate(lines.items()):
        line_colour = ramp(index, len(lines))
        trace = scatter(
            name,
            counts,
            np.divide(values, quantity.scale),
            mode="lines+markers",
            line={"color": line_colour, "width": 2},
            marker=marker("nsnr", size=7, color=line_colour),
            hovertemplate=quantity.hover(f"{name}, N = %{{x}}"),
        )
        traces.append(trace)
    return figure(traces, axis("Number of users N"), axis(quantity.axis_title))
