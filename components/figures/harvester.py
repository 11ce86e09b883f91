"""A harvester's curve."""

import numpy as np

from swipt_core.common.arrays import Floats
from swipt_core.models.harvesters import MeasuredHarvester
from swipt_core.models.scenario import Scenario

from .bars import Quantity
from .style import INK, Figure, axis, figure, per_user, scatter

_EFFICIENCY = Quantity("", "Efficiency", "%", 0.01)


def with_users(scenario: Scenario, received_w: Floats, below: np.ndarray) -> Figure:
    """Efficiency against input power, with each user at its mean received power."""
    curve, received = scenario.harvester, 10 * np.log10(received_w) + 30
    breaks = 10 * np.log10(np.array(curve.breaks_w)) + 30
    anchors = np.append(received, breaks)
    even = np.linspace(anchors.min() - 6, anchors.max() + 6, 160)
    levels = np.sort(np.concatenate([even, breaks - 1e-6, breaks + 1e-6]))

    def efficiency(dbm: Floats) -> Floats:
        watts = 10 ** (dbm / 10 - 3)
        return curve.output(watts) / watts / _EFFICIENCY.scale

    line = {"color": "var(--accent)", "width": 2}
    traces = [
        scatter(curve.label, levels, efficiency(levels), "lines", line=line, hoverinfo="skip")
    ]
    names = np.array(per_user(scenario)["hovertext"], dtype=object)
    groups = (
        ("Users, at their mean received power", ~below, {"color": INK, "symbol": "circle"}),
        ("Below the sensitivity", below, {"color": "var(--bad)", "symbol": "x"}),
    )
    for name, among, look in groups:
        traces.append(
            scatter(
                name,
                received[among],
                efficiency(received[among]),
                "markers+text" if scenario.users <= 12 else "markers",
                marker={**look, "size": 9},
                text=[str(n) for n in np.flatnonzero(among) + 1],
                textposition="top center",
                cliponaxis=False,
                hovertext=names[among].tolist(),
                hovertemplate=_EFFICIENCY.hover("%{hovertext}, %{x:.1f} dBm"),
            )
        )
    top = 1.2 * efficiency(levels).max() or 1
    return figure(
        traces,
        axis("Input power (dBm)", zeroline=False),
        axis(_EFFICIENCY.axis_title, (-0.04 * top, top)),
    )


def measured(curve: MeasuredHarvester) -> Figure:
    """The points of a curve, as a file gave them."""
    look = {"color": "var(--accent)"}
    trace = scatter(
        f"{len(curve.input_dbm)} points",
        curve.input_dbm,
        np.divide(curve.efficiency, _EFFICIENCY.scale),
        "lines+markers",
        line={**look, "width": 2},
        marker={**look, "size": 6 if len(curve.input_dbm) <= 60 else 2, "symbol": "circle"},
        hovertemplate=_EFFICIENCY.hover("%{x:.4~g} dBm"),
    )
    x = axis("Input power (dBm)", zeroline=False)
    return figure([trace], x, axis(_EFFICIENCY.axis_title, rangemode="tozero"))
