"""Families of curves, after the paper's Figs. 3 to 5."""

from collections.abc import Mapping, Sequence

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

_OWN_LINE_UP_TO = 12


def by_order(scenario: Scenario, quantity: Quantity, table: Floats, chosen: int | None) -> Figure:
    """Fig. 3: a line across the users for each SNR order. Many orders share a few colours."""
    users, few = scenario.users, scenario.users <= _OWN_LINE_UP_TO
    bands = np.array_split(np.arange(1, users + 1), users if few else RAMP_STEPS)
    across = np.append(np.arange(1.0, users + 1), [] if few else np.nan)
    traces = []
    for index, orders in enumerate(bands):
        values = np.full((len(orders), len(across)), np.nan)
        values[:, :users] = table[:, orders - 1].T / quantity.scale
        shade = ramp(index, len(bands))
        traces.append(
            scatter(
                f"j = {orders[0]}" if len(orders) == 1 else f"j = {orders[0]}–{orders[-1]}",
                np.tile(across, len(orders)),
                values.ravel(),
                mode="lines+markers" if few else "lines",
                line={"color": shade, "width": (4 if chosen in orders else 1.8) if few else 1},
                marker={"color": shade, "size": 7, "symbol": "circle"},
                hovertext=[f"j = {order}" for order in orders for _ in across],
                customdata=[f"snr:{orders[0]}"] * users if few else None,
                hovertemplate=quantity.hover("%{hovertext}, user %{x}"),
            )
        )
    return figure(traces, user_axis(scenario), axis(quantity.axis_title, rangemode="tozero"))


def per_user_planes(
    scenario: Scenario,
    curves: Mapping[str, tuple[Scheduler, Performance]],
    baseline: tuple[Scheduler, Performance],
    chosen: Scheduler,
    in_view: Sequence[Performance],
) -> Figure:
    """Fig. 4: a curve through the users for each setting, and the best and worst user's paths.

    The axes cover ``in_view``, so that the two plots of the figure can be compared.
    """
    rising, names = np.argsort(scenario.mean_gains), user_names(scenario)
    plane = Plane(PowerUnit.fitting(max(result.energies.max() for result in in_view)))
    traces = []
    for user, title, dash in ((rising[-1], "Best", "dash"), (rising[0], "Worst", "dot")):
        results = [result for _, result in curves.values()]
        traces.append(
            plane.points(
                f"{title}: {plain(names[user])}",
                [result.rates[user] for result in results],
                [result.energies[user] for result in results],
                mode="lines",
                line={"color": INK, "width": 1.5, "dash": dash},
                hoverinfo="skip",
                legendgroup=title.lower(),
            )
        )
    shades = [*(ramp(i, len(curves)) for i in range(len(curves))), colour(baseline[0].key)]
    for shade, (name, (scheduler, result)) in zip(
        shades, {**curves, baseline[0].label: baseline}.items(), strict=True
    ):
        traces.append(
            plane.points(
                name,
                result.rates[rising],
                result.energies[rising],
                mode="lines+markers" if scenario.users <= 32 else "lines",
                line={
                    "color": shade,
                    "width": 4 if scheduler == chosen else 1.8,
                    "dash": "dash" if scheduler == baseline[0] else None,
                },
                marker={**marker(scheduler.key, 7), "color": shade},
                hovertext=[f"{plain(names[user])}, {name}" for user in rising],
                customdata=[scheduler.spec] * scenario.users,
            )
        )
    rates = padded(np.array([result.rates for result in in_view]))
    energies = padded(np.array([result.energies for result in in_view]) / plane.unit.watts)
    return figure(
        traces, axis(f"Rate ({RATE_UNIT})", rates), axis(f"Energy ({plane.unit.name})", energies)
    )


def against_users(quantity: Quantity, counts: Ints, lines: Mapping[str, Floats]) -> Figure:
    """Fig. 5: a sum against N."""
    traces = [
        scatter(
            name,
            counts,
            np.divide(values, quantity.scale),
            mode="lines+markers",
            line={"color": ramp(index, len(lines)), "width": 2},
            marker={**marker("nsnr", 7), "color": ramp(index, len(lines))},
            hovertemplate=quantity.hover(f"{name}, N = %{{x}}"),
        )
        for index, (name, values) in enumerate(lines.items())
    ]
    return figure(traces, axis("Number of users N"), axis(quantity.axis_title))
