"""A harvester's curve with the users on it, and fading fits over a histogram."""

import math

import numpy as np

from swipt_core.arrays import Floats
from swipt_core.fitting import ChannelFit
from swipt_core.scenario import Scenario

from .bars import Quantity
from .style import INK, Figure, axis, figure, named, per_user, ramp, scatter

_EFFICIENCY = Quantity("", "Efficiency", "%", 0.01)
_DASHES = ("solid", "solid", "dash", "dot")
_DB_PER_NEPER = 10 / math.log(10)


def harvester(scenario: Scenario, received_w: Floats, below: np.ndarray) -> Figure:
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


def fits(channel: ChannelFit) -> Figure:
    """In dB, where the deep fades that tell the models apart can be seen."""
    decibels = 10 * np.log10(channel.normalised)
    low, high = np.quantile(decibels, 0.002) - 1, decibels.max() + 1
    # Bins of whole dB suit receivers that report whole dB.
    width = max(round((high - low) / 30), 1) if high - low > 12 else 0.5
    counts, edges = np.histogram(decibels, np.arange(math.floor(low), high + width, width))
    density = Quantity("", "Density", "1/dB")
    histogram = {
        "type": "bar",
        **named("Log"),
        "x": (edges[1:] + edges[:-1]) / 2,
        "y": counts / len(decibels) / width,
        "marker": {"color": "var(--baseline)"},
        "hovertemplate": density.hover("%{x} dB"),
    }
    x = np.linspace(edges[0], edges[-1], 200)
    curves = [
        scatter(
            fit.fading.label,
            x,
            np.exp(fit.fading.log_density(x / _DB_PER_NEPER)) / _DB_PER_NEPER,
            "lines",
            line={
                "color": ramp(rank, len(channel.fits)),
                "width": 1.8 if rank else 3,
                "dash": _DASHES[rank % 4],
            },
            hovertemplate=density.hover(fit.fading.label),
        )
        for rank, fit in enumerate(channel.fits)
    ]
    axes = axis("Gain over the user's mean (dB)"), axis(density.axis_title)
    return figure([histogram, *curves], *axes, bargap=0.05, uirevision=len(decibels))
