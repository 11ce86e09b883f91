"""One slot of a simulation, and the running averages up to it."""

from typing import NamedTuple

import numpy as np

from swipt_core.common.arrays import Floats, Ints, pick_evenly
from swipt_core.common.formatting import RATE_UNIT
from swipt_core.models.scenario import Scenario
from swipt_core.reporting.naming import user_names
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.simulation.slot import Slot

from .bars import BARS_UP_TO, SHARE, Quantity, bar, hover_mode, outline
from .style import (
    BASELINE,
    FAINT,
    INK,
    RAMP_STEPS,
    SURFACE,
    Figure,
    Trace,
    axis,
    colour,
    figure,
    per_user,
    plain,
    ramp,
    scatter,
    user_axis,
)

# With more users, the bars are too narrow for the orders above them.
_NUMBERED_UP_TO = 24
# The axis of the gains reaches this factor beyond the bars, which leaves room for their orders.
_GAINS_HEADROOM = 1.15
# If all bars are negative, it still reaches above zero by this share of its depth.
_ROOM_ABOVE_ZERO = 0.15
# The gap between a bar and its order, as a share of the axis's height.
_ORDER_GAP = 0.06

# The top of the axis of turns, in percent of the largest share.
_TURNS_HEADROOM_PERCENT = 110

# The axis of time reaches at least to this slot, so that it has a width from the first one on.
_FEWEST_SLOTS = 10
_SLOT_TICKS = (1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000)
# The axis of the averages reaches these factors beyond the largest value of the theory, the
# largest average, and a negative value of the theory, as the closed form can give.
_THEORY_HEADROOM = 1.5
_AVERAGES_HEADROOM = 1.06
_NEGATIVE_HEADROOM = 1.1


class _Ranking(NamedTuple):
    """How the values that users are ranked by are shown."""

    quantity: Quantity
    #: In the quantity's unit. The axis holds at least this, so that it seldom moves between slots.
    usual_top: float


def _ranking(scenario: Scenario, slot: Slot) -> _Ranking:
    """Return the quantity that suits `Slot.ranking`."""
    match slot.ranking:
        case "percentile":
            return _Ranking(Quantity(title="Percentile", unit="%", scale=0.01), usual_top=100.0)
        case "score":
            return _Ranking(Quantity(title="Score", unit=RATE_UNIT), usual_top=0.0)
        case "mean":
            return _Ranking(Quantity(title="Relative gain", unit="h/Ω"), usual_top=3.0)
    best_mean = max(scenario.mean_gains)
    return _Ranking(Quantity(title="Relative gain", unit="h/max Ω", scale=best_mean), usual_top=2.0)


def gains(scenario: Scenario, scheduler: Scheduler, slot: Slot) -> Figure:
    """Draw what the users are ranked by, with each one's order above its bar.

    If the access point does not know the gains exactly, dots show the true values.
    """
    quantity, usual_top = _ranking(scenario, slot)
    traces = _bars_by_role(scenario, scheduler, slot, quantity)
    values = slot.ranked / quantity.scale
    true_values = slot.true_ranked / quantity.scale
    if scenario.knowledge < 1:
        dots = scatter(
            "True value",
            y=true_values,
            **per_user(scenario),
            marker={"color": INK, "symbol": "circle", "line": {"color": SURFACE, "width": 1}},
            hovertemplate=quantity.hover("%{hovertext} · true"),
        )
        traces.append(dots)

    lowest = np.minimum(values, true_values)
    highest = np.maximum(values, true_values)
    bottom, top = _gains_span(lowest.min(), max(usual_top, highest.max()))
    if scenario.users <= _NUMBERED_UP_TO:
        orders = scatter(
            "Order",
            np.arange(1, scenario.users + 1),
            highest.clip(0) + _ORDER_GAP * (top - bottom),
            mode="text",
            text=slot.orders,
            textfont={"color": INK},
            hoverinfo="skip",
            showlegend=False,
            meta={"decoration": True},
        )
        traces.append(orders)
    y_axis = axis(quantity.axis_title, (bottom, top))
    return figure(traces, user_axis(scenario), y_axis, barmode="overlay")


def _bars_by_role(
    scenario: Scenario, scheduler: Scheduler, slot: Slot, quantity: Quantity
) -> list[Trace]:
    """Return a trace of bars for each role that some user has in the slot."""
    decodes = np.arange(scenario.users) == slot.chosen
    not_admitted = "Not admitted, harvests" if scheduler.order_set else "Harvests"
    roles = [
        ("Decodes", decodes, colour(scheduler.key)),
        ("Admitted, harvests", slot.eligible & ~decodes, FAINT),
        (not_admitted, ~slot.eligible, BASELINE),
    ]
    return [
        bar(scenario, quantity, name, np.where(has_role, slot.ranked, np.nan), fill)
        for name, has_role, fill in roles
        if has_role.any()
    ]


def _gains_span(lowest: float, highest: float) -> tuple[float, float]:
    """Return the ends of an axis that holds zero and these values. ``highest`` is not negative."""
    bottom = _GAINS_HEADROOM * min(0, lowest)
    top = _GAINS_HEADROOM * highest
    if top > 1:  # it grows in whole steps, and so stays put for most slots
        top = _GAINS_HEADROOM * np.ceil(top / _GAINS_HEADROOM)
    top = max(top, -_ROOM_ABOVE_ZERO * bottom)
    if top == 0:
        top = 1
    return bottom, top


def turns(scenario: Scenario, scheduler: Scheduler, slot: Slot) -> Figure:
    """Draw the share of the slots so far in which each user has decoded.

    Where users are ranked by percentile, bars beside these show what gain over mean would give.
    """
    by_mean = slot.access_by_mean
    name = "Served" if by_mean is None else "Served, by percentile"
    outlined = scenario.users > BARS_UP_TO
    draw = outline if outlined else bar
    traces = [draw(scenario, SHARE, name, slot.access, colour(scheduler.key))]
    twice_even_share = 2 / scenario.users
    largest = max(slot.access.max(), twice_even_share)
    if by_mean is not None:
        traces.append(draw(scenario, SHARE, "If ranked by gain over mean", by_mean, FAINT))
        largest = max(largest, by_mean.max())
    y_axis = axis(SHARE.axis_title, (0, _TURNS_HEADROOM_PERCENT * largest))
    return figure(traces, user_axis(scenario), y_axis, hovermode=hover_mode(outlined))


def averages(
    scenario: Scenario, quantity: Quantity, times: Ints, means: Floats, theory: Floats
) -> Figure:
    """Draw running averages (solid) that approach the theory (dotted), for a few users at most.

    ``times`` counts slots, ``means`` is (time, user), and ``theory`` has a value for each user.
    """
    users = pick_evenly(scenario.users, RAMP_STEPS)
    names = user_names(scenario)
    first = times[0]
    last = max(times[-1], _FEWEST_SLOTS)
    hover = quantity.hover("%{fullData.name}")
    traces = []
    for index, user in enumerate(users):
        name = plain(names[user - 1])
        line_colour = ramp(index, len(users))
        limit = theory[user - 1] / quantity.scale
        dotted = scatter(
            f"{name}, theory",
            [first, last],
            [limit, limit],
            mode="lines",
            line={"color": line_colour, "width": 1.2, "dash": "dot"},
            showlegend=False,
            legendgroup=str(user),
            hovertemplate=hover,
        )
        solid = scatter(
            name,
            times,
            means[:, user - 1] / quantity.scale,
            mode="lines" if len(times) > 1 else "lines+markers",
            line={"color": line_colour, "width": 1.8},
            marker={"color": line_colour, "symbol": "circle"},
            legendgroup=str(user),
            hovertemplate=hover,
        )
        traces += [dotted, solid]

    ticks = [tick for tick in _SLOT_TICKS if first <= tick <= last]
    tick_texts = [f"{tick:,}" for tick in ticks]
    x_axis = axis("Slots so far", type="log", tickvals=ticks, ticktext=tick_texts)

    highest_mean = means[:, np.subtract(users, 1)].max()
    top = max(_THEORY_HEADROOM * theory.max(), _AVERAGES_HEADROOM * highest_mean) / quantity.scale
    if top == 0:
        top = 1
    bottom = min(0, _NEGATIVE_HEADROOM * theory.min() / quantity.scale)
    return figure(traces, x_axis, axis(quantity.axis_title, (bottom, top)))
