"""Fading laws over a log's readings. In dB, where the deep fades that tell laws apart show."""

import math
from collections.abc import Sequence

import numpy as np

from swipt_core.common.arrays import Floats
from swipt_core.models.fading.base import Fading
from swipt_core.reporting.naming import model_name
from swipt_core.site.likelihood import ChannelFit

from .bars import Quantity
from .style import MUTED, Figure, axis, figure, named, plain, ramp, scatter

_DASHES = ("solid", "solid", "dash", "dot")
_DB_PER_NEPER = 10 / math.log(10)
_GAIN = "Gain over the user's mean (dB)"
_DENSITY = Quantity("", "Density", "1/dB")


def _histogram(normalised: Floats) -> tuple[Floats, Floats]:
    """The middles of the bins, and the density in each."""
    decibels = 10 * np.log10(normalised)
    low, high = np.quantile(decibels, 0.002) - 1, decibels.max() + 1
    # Bins of whole dB suit receivers that report whole dB, if readings fall in their middles.
    levels = np.unique(decibels.round(6))
    width = max(round((high - low) / 30), 1) if high - low > min(len(levels), 12) else 0.5
    counts, edges = np.histogram(decibels, np.arange(low - width / 2, high + width, width))
    return (edges[1:] + edges[:-1]) / 2, counts / len(decibels) / width


def _density(law: Fading, decibels: Floats) -> Floats:
    return np.exp(law.log_density(decibels / _DB_PER_NEPER)) / _DB_PER_NEPER


def pooled(channel: ChannelFit) -> Figure:
    middles, heights = _histogram(channel.normalised)
    histogram = {
        "type": "bar",
        **named("Log"),
        "x": middles,
        "y": heights,
        "marker": {"color": "var(--baseline)"},
        "hovertemplate": _DENSITY.hover("%{x:.1f} dB"),
    }
    x = np.linspace(middles[0], middles[-1], 200)
    curves = [
        scatter(
            fit.fading.label, x, _density(fit.fading, x), "lines",
            line={
                "color": ramp(rank, len(channel.fits)),
                "width": 1.8 if rank else 3,
                "dash": _DASHES[rank % 4],
            },
            hovertemplate=_DENSITY.hover(fit.fading.label),
        )
        for rank, fit in enumerate(channel.fits)
    ]  # fmt: skip
    axes = axis(_GAIN), axis(_DENSITY.axis_title)
    return figure([histogram, *curves], *axes, bargap=0.05)


def per_user(names: Sequence[str], channel: ChannelFit) -> Figure:
    """A row for each user, each scaled to its own peak."""
    histograms, common = list(map(_histogram, channel.own_normalised)), channel.fits[0].fading
    ends = np.concatenate([middles for middles, _ in histograms])
    span = max(ends.min(), 10 * np.log10(np.quantile(channel.normalised, 0.01)) - 2), ends.max() + 1
    x = np.append(np.linspace(*span, 120), np.nan)  # the gap ends a row's line
    bases, bars, own, shared = [], [], [], []
    for row, ((middles, heights), law) in enumerate(zip(histograms, channel.laws, strict=True)):
        curves = _density(law, x), _density(common, x)
        scale = 0.9 / max(heights.max(), np.nanmax(curves))
        bases += [-row] * len(middles)
        bars.append([middles, heights * scale, np.full_like(middles, middles[1] - middles[0])])
        own.append(curves[0] * scale - row)
        shared.append(curves[1] * scale - row)
    middles, heights, widths = np.hstack(bars)
    across, quiet = np.tile(x, len(names)), {"hoverinfo": "skip"}
    traces = [
        {
            "type": "bar", **named("Readings"), "x": middles, "y": heights, "base": bases,
            "width": 0.95 * widths, "marker": {"color": "var(--baseline)"}, **quiet,
        },
        scatter(
            f"One law for all: {model_name(common)}", across, np.concatenate(shared), "lines",
            line={"color": MUTED, "width": 1.5, "dash": "dot"}, legendgroup="common", **quiet,
        ),
        scatter(
            "Its own law", across, np.concatenate(own), "lines",
            line={"color": "var(--accent)", "width": 2}, **quiet,
        ),
    ]  # fmt: skip
    ticks = {
        "tickvals": 0.3 - np.arange(len(names)),
        "ticktext": [plain(name[:24]) for name in names],
        "automargin": True,
    }
    users = axis("User", (0.9 - len(names), 1), showgrid=False, zeroline=False, **ticks)
    return figure(traces, axis(_GAIN, span), users)
