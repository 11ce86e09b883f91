"""A harvester's curve."""

import numpy as np

from swipt_core.common.arrays import Bools, Floats, positions
from swipt_core.models.harvesters import MeasuredHarvester
from swipt_core.models.scenario import Scenario

from .bars import Quantity
from .style import ACCENT, BAD, INK, Figure, Trace, axis, figure, per_user, scatter

_EFFICIENCY = Quantity(title="Efficiency", unit="%", scale=0.01)
_INPUT_TITLE = "Input power (dBm)"

# The curve reaches so far beyond the users and its own breaks, and has so many even points.
_MARGIN_DB = 6
_CURVE_POINTS = 160
# It also has a point this close on either side of each break, so that a jump is drawn upright.
_BESIDE_A_BREAK_DB = 1e-6

# With more users, the numbers above their markers would overlap.
_NUMBERED_UP_TO = 12
# With more points, the markers of a measured curve are smaller so as not to merge.
_LARGE_MARKERS_UP_TO = 60

# The axis reaches this factor beyond the best efficiency, for the users' numbers, and this share
# of its top below zero, for the markers of those who harvest nothing.
_HEADROOM = 1.2
_ROOM_BELOW_ZERO = 0.04


def with_users(scenario: Scenario, received_w: Floats, below: Bools) -> Figure:
    """Draw efficiency against input power, with each user at its mean received power.

    ``below`` marks the users whose power is below the harvester's sensitivity.
    """
    harvester = scenario.harvester
    received_dbm = _in_dbm(received_w)
    breaks_dbm = _in_dbm(np.array(harvester.breaks_w))
    anchors = np.append(received_dbm, breaks_dbm)
    even = np.linspace(anchors.min() - _MARGIN_DB, anchors.max() + _MARGIN_DB, _CURVE_POINTS)
    beside_breaks = [breaks_dbm - _BESIDE_A_BREAK_DB, breaks_dbm + _BESIDE_A_BREAK_DB]
    levels_dbm = np.sort(np.concatenate([even, *beside_breaks]))
    names = np.array(per_user(scenario)["hovertext"], dtype=object)

    def efficiency(dbm: Floats) -> Floats:
        watts = 10 ** (dbm / 10 - 3)
        return harvester.output(watts) / watts / _EFFICIENCY.scale

    def users(name: str, among: Bools, colour: str, symbol: str) -> Trace:
        return scatter(
            name,
            received_dbm[among],
            efficiency(received_dbm[among]),
            mode="markers+text" if scenario.users <= _NUMBERED_UP_TO else "markers",
            marker={"color": colour, "symbol": symbol, "size": 9},
            text=[str(user) for user in positions(among)],
            textposition="top center",
            cliponaxis=False,
            hovertext=names[among].tolist(),
            hovertemplate=_EFFICIENCY.hover("%{hovertext}, %{x:.1f} dBm"),
        )

    efficiencies = efficiency(levels_dbm)
    traces = [
        scatter(
            harvester.label,
            levels_dbm,
            efficiencies,
            mode="lines",
            line={"color": ACCENT, "width": 2},
            hoverinfo="skip",
        ),
        users("Users, at their mean received power", ~below, INK, "circle"),
        users("Below the sensitivity", below, BAD, "x"),
    ]
    top = _HEADROOM * efficiencies.max()
    if top == 0:
        top = 1
    y_axis = axis(_EFFICIENCY.axis_title, (-_ROOM_BELOW_ZERO * top, top))
    return figure(traces, axis(_INPUT_TITLE, zeroline=False), y_axis)


def _in_dbm(watts: Floats) -> Floats:
    return 10 * np.log10(watts) + 30


def measured(curve: MeasuredHarvester) -> Figure:
    """Draw the points of a curve, as a file gave them."""
    points = len(curve.input_dbm)
    size = 6 if points <= _LARGE_MARKERS_UP_TO else 2
    trace = scatter(
        f"{points} points",
        curve.input_dbm,
        np.divide(curve.efficiency, _EFFICIENCY.scale),
        mode="lines+markers",
        line={"color": ACCENT, "width": 2},
        marker={"color": ACCENT, "size": size, "symbol": "circle"},
        hovertemplate=_EFFICIENCY.hover("%{x:.4~g} dBm"),
    )
    y_axis = axis(_EFFICIENCY.axis_title, rangemode="tozero")
    return figure([trace], axis(_INPUT_TITLE, zeroline=False), y_axis)
