"""Fading laws drawn over a log's readings.

Gains are in dB, since that shows the deep fades, which tell the laws apart.
"""

import math
from collections.abc import Sequence

import numpy as np

from swipt_core.common.arrays import Floats
from swipt_core.models.fading.base import Fading
from swipt_core.reporting.naming import model_name, short_names
from swipt_core.site.likelihood import GainsFit

from .bars import Quantity
from .style import ACCENT, BASELINE, MUTED, Figure, Trace, axis, figure, named, plain, ramp, scatter

# For the laws from the best fit to the worst.
_DASHES = ("solid", "solid", "dash", "dot")
# The decibels of a gain X for each unit of ln X, in which the laws give their densities.
_DB_PER_LN = 10 / math.log(10)

_GAIN_TITLE = "Gain over the user's mean (dB)"
_DENSITY = Quantity(title="Density", unit="1/dB")

# A histogram leaves out this share of the readings: the deepest fades, which would stretch it.
_DEEPEST_SHARE = 0.002
# It reaches so far beyond the readings that it shows.
_MARGIN_DB = 1
# It has about so many bins of whole decibels.
_USUAL_BINS = 30
# Finely spaced readings within a span up to this one have the narrow bins instead.
_NARROW_SPAN_DB = 12
_NARROW_BIN_DB = 0.5
# Readings that agree to so many decimals of a decibel are one level.
_LEVEL_DECIMALS = 6

# The plot with a row for each user starts so many decibels below this quantile of all readings.
_ROWS_QUANTILE = 0.01
_ROWS_MARGIN_DB = 2
# Rows are 1 apart. These are the heights of a row's peak and of its name above its base.
_ROW_HEIGHT = 0.9
_NAME_HEIGHT = 0.3
# Names are cut to so many letters, since they take their room from the plot.
_NAME_LETTERS = 24

# The points on a law's curve, in the plot of all readings and in one user's row.
_CURVE_POINTS = 200
_ROW_CURVE_POINTS = 120


def _histogram(normalised: Floats) -> tuple[Floats, Floats]:
    """Return the middles of the bins in dB, and the density per dB in each."""
    decibels = 10 * np.log10(normalised)
    low = np.quantile(decibels, _DEEPEST_SHARE) - _MARGIN_DB
    high = decibels.max() + _MARGIN_DB

    # Bins of whole dB suit receivers that report whole dB, if readings fall in their middles.
    levels = len(np.unique(decibels.round(_LEVEL_DECIMALS)))
    if high - low > min(levels, _NARROW_SPAN_DB):
        width = max(round((high - low) / _USUAL_BINS), 1)
    else:
        width = _NARROW_BIN_DB

    counts, edges = np.histogram(decibels, np.arange(low - width / 2, high + width, width))
    middles = (edges[1:] + edges[:-1]) / 2
    return middles, counts / len(decibels) / width


def _density(law: Fading, decibels: Floats) -> Floats:
    """Return a law's density per dB, at gains in dB over its mean."""
    return np.exp(law.log_density(decibels / _DB_PER_LN)) / _DB_PER_LN


def pooled(channel: GainsFit) -> Figure:
    """Draw a histogram of all users' readings, with each fitted law. The best is the thickest."""
    middles, heights = _histogram(channel.normalised)
    histogram = {
        "type": "bar",
        **named("Log"),
        "x": middles,
        "y": heights,
        "marker": {"color": BASELINE},
        "hovertemplate": _DENSITY.hover("%{x:.1f} dB"),
    }
    decibels = np.linspace(middles[0], middles[-1], _CURVE_POINTS)
    traces = [histogram]
    for rank, fit in enumerate(channel.fits):
        curve = scatter(
            fit.fading.label,
            decibels,
            _density(fit.fading, decibels),
            mode="lines",
            line={
                "color": ramp(rank, len(channel.fits)),
                "width": 3 if rank == 0 else 1.8,
                "dash": _DASHES[rank % len(_DASHES)],
            },
            hovertemplate=_DENSITY.hover(fit.fading.label),
        )
        traces.append(curve)
    return figure(traces, axis(_GAIN_TITLE), axis(_DENSITY.axis_title), bargap=0.05)


def per_user(names: Sequence[str], channel: GainsFit) -> Figure:
    """Draw a row for each user: its readings, its own law, and the best law for all.

    The rows lie at 0, −1, −2 and so on, and each is scaled to its own peak.
    """
    histograms = [_histogram(readings) for readings in channel.normalised_by_user]
    common_law = channel.fits[0].fading
    all_middles = np.concatenate([middles for middles, _ in histograms])
    deep_fade = 10 * np.log10(np.quantile(channel.normalised, _ROWS_QUANTILE))
    left = max(all_middles.min(), deep_fade - _ROWS_MARGIN_DB)
    right = all_middles.max() + _MARGIN_DB
    # One trace holds the lines of all rows. The gap ends a row's line.
    decibels = np.append(np.linspace(left, right, _ROW_CURVE_POINTS), np.nan)

    scaled_histograms = []
    own_curves = []
    common_curves = []
    for row, ((middles, heights), law) in enumerate(zip(histograms, channel.laws, strict=True)):
        own_density = _density(law, decibels)
        common_density = _density(common_law, decibels)
        peak = max(heights.max(), np.nanmax([own_density, common_density]))
        scale = _ROW_HEIGHT / peak
        scaled_histograms.append((middles, heights * scale))
        own_curves.append(own_density * scale - row)
        common_curves.append(common_density * scale - row)

    in_all_rows = np.tile(decibels, len(names))
    traces = [
        _rows_of_bars(scaled_histograms),
        scatter(
            f"One law for all: {model_name(common_law)}",
            in_all_rows,
            np.concatenate(common_curves),
            mode="lines",
            line={"color": MUTED, "width": 1.5, "dash": "dot"},
            legendgroup="common",
            hoverinfo="skip",
        ),
        scatter(
            "Its own law",
            in_all_rows,
            np.concatenate(own_curves),
            mode="lines",
            line={"color": ACCENT, "width": 2},
            hoverinfo="skip",
        ),
    ]
    y_axis = axis(
        "User",
        (_ROW_HEIGHT - len(names), 1),
        showgrid=False,
        zeroline=False,
        tickvals=_NAME_HEIGHT - np.arange(len(names)),
        ticktext=[plain(name) for name in short_names(names, _NAME_LETTERS)],
        automargin=True,
    )
    return figure(traces, axis(_GAIN_TITLE, (left, right)), y_axis)


def _rows_of_bars(histograms: Sequence[tuple[Floats, Floats]]) -> Trace:
    """Return one trace for all histograms, given as middles and heights, each in its own row."""
    bases = []
    bin_widths = []
    for row, (middles, _) in enumerate(histograms):
        bases += [-row] * len(middles)
        bin_widths.append(np.full_like(middles, middles[1] - middles[0]))
    return {
        "type": "bar",
        **named("Readings"),
        "x": np.concatenate([middles for middles, _ in histograms]),
        "y": np.concatenate([heights for _, heights in histograms]),
        "base": bases,
        "width": 0.95 * np.concatenate(bin_widths),
        "marker": {"color": BASELINE},
        "hoverinfo": "skip",
    }
