"""One slot of a simulation, and the running averages up to it."""

import numpy as np

from swipt_core.common.arrays import Floats, Ints, evenly
from swipt_core.common.formatting import RATE_UNIT
from swipt_core.models.scenario import Scenario
from swipt_core.reporting.naming import user_names
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.simulation.slot import Slot

from .bars import SHARE, Quantity, bar
from .style import (
    INK,
    RAMP_STEPS,
    SURFACE,
    Figure,
    axis,
    colour,
    figure,
    per_user,
    plain,
    ramp,
    scatter,
    user_axis,
)


def gains(scenario: Scenario, scheduler: Scheduler, slot: Slot) -> Figure:
    """What the users are ranked by, with each one's order above its bar."""
    name, unit, scale, usual = {
        "percentile": ("Percentile", "%", 0.01, 100.0),
        "score": ("Score", RATE_UNIT, 1.0, 0.0),
        "mean": ("Relative gain", "h/Ω", 1.0, 3.0),
        "gain": ("Relative gain", "h/max Ω", max(scenario.mean_gains), 2.0),
    }[slot.ranking]
    quantity, values, true = Quantity("", name, unit), slot.ranked / scale, slot.truly / scale
    decodes = np.arange(scenario.users) == slot.chosen
    roles = [
        ("Decodes", decodes, colour(scheduler.key)),
        ("Admitted, harvests", slot.eligible & ~decodes, "var(--faint)"),
        (
            "Not admitted, harvests" if scheduler.order_set else "Harvests",
            ~slot.eligible,
            "var(--baseline)",
        ),
    ]
    traces = [
        bar(scenario, quantity, name, np.where(among, values, np.nan), fill)
        for name, among, fill in roles
        if among.any()
    ]
    if scenario.knowledge < 1:
        dots = {"color": INK, "symbol": "circle", "line": {"color": SURFACE, "width": 1}}
        hover = quantity.hover("%{hovertext} · true")
        traces.append(
            scatter("True value", y=true, **per_user(scenario), marker=dots, hovertemplate=hover)
        )
    lowest, highest = np.minimum(values, true), np.maximum(values, true)
    bottom, top = 1.15 * min(0, lowest.min()), 1.15 * max(usual, highest.max(), 0)
    top = max(1.15 * np.ceil(top / 1.15) if top > 1 else top, -0.15 * bottom) or 1
    if scenario.users <= 24:
        traces.append(
            scatter(
                "Order",
                np.arange(1, scenario.users + 1),
                highest.clip(0) + 0.06 * (top - bottom),
                mode="text",
                text=slot.orders,
                textfont={"color": INK},
                hoverinfo="skip",
                showlegend=False,
                meta={"decoration": True},
            )
        )
    return figure(
        traces, user_axis(scenario), axis(quantity.axis_title, (bottom, top)), barmode="overlay"
    )


def turns(scenario: Scenario, scheduler: Scheduler, slot: Slot) -> Figure:
    """The share of the slots so far in which each user has decoded."""
    other = slot.access_by_mean
    name = "Served" if other is None else "Served, by percentile"
    traces = [bar(scenario, SHARE, name, slot.access, colour(scheduler.key))]
    top = 110 * max(slot.access.max(), 2 / scenario.users, 0 if other is None else other.max())
    if other is not None:
        traces.append(bar(scenario, SHARE, "If ranked by gain over mean", other, "var(--faint)"))
    return figure(traces, user_axis(scenario), axis(SHARE.axis_title, (0, top)))


def averages(
    scenario: Scenario, quantity: Quantity, times: Ints, means: Floats, theory: Floats
) -> Figure:
    """Running averages (solid) that approach the theory (dotted), for a few users at most."""
    users, names = evenly(scenario.users, RAMP_STEPS), user_names(scenario)
    ends = [times[0], max(times[-1], 10)]
    traces = []
    for index, user in enumerate(users):
        name, shade = plain(names[user - 1]), ramp(index, len(users))
        shared = {"legendgroup": str(user), "hovertemplate": quantity.hover("%{fullData.name}")}
        traces += [
            scatter(
                f"{name}, theory", ends, [theory[user - 1] / quantity.scale] * 2, "lines",
                line={"color": shade, "width": 1.2, "dash": "dot"}, showlegend=False, **shared,
            ),
            scatter(
                name, times, means[:, user - 1] / quantity.scale,
                "lines" if len(times) > 1 else "lines+markers",
                line={"color": shade, "width": 1.8}, marker={"color": shade, "symbol": "circle"},
                **shared,
            ),
        ]  # fmt: skip
    ticks = [k * 10**power for power in range(5) for k in (1, 3)]
    ticks = [tick for tick in ticks if ends[0] <= tick <= ends[1]]
    x = axis("Slots so far", type="log", tickvals=ticks, ticktext=[f"{tick:,}" for tick in ticks])
    highest = means[:, np.subtract(users, 1)].max()
    top = max(1.5 * theory.max(), 1.06 * highest) / quantity.scale or 1
    return figure(
        traces, x, axis(quantity.axis_title, (min(0, 1.1 * theory.min() / quantity.scale), top))
    )
