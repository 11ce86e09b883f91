"""The order map: at each total energy, the orders of the fastest set that harvests so much.

It stands on a second x-axis beside the plane. Each set is a row, which reaches from the energy of
the set below it up to its own.
"""

from typing import Any

import numpy as np

from swipt_core.common.arrays import Bools, Floats
from swipt_core.methods.equal_throughput import as_members
from swipt_core.studies.sets.cloud import Cloud

from ..results.choosing.answer import Rating
from .plane import Plane, Spans, set_texts
from .style import INK, Trace, axis, named, scatter

# Up to so many orders, each has a tick of its own even on a phone.
_EVERY_TICK_UP_TO = 8
# Up to so many, the columns have gaps between them, and each fills this share of its place.
_GAPS_UP_TO = 32
_COLUMN_FILL = 0.88
# The recommended row is drawn at least this share of the axis high, so that it shows on the line.
_LEAST_ROW_HEIGHT = 0.03
# Energies within this share of the axis differ only by rounding.
_ROUNDING = 1e-6

_TRANSPARENT = "rgba(0,0,0,0)"


def order_axis(users: int) -> dict[str, Any]:
    ticks = {"dtick": 1} if users <= _EVERY_TICK_UP_TO else {}
    return axis("Orders in Sₐ", (0.5, users + 0.5), showgrid=False, zeroline=False, **ticks)


def row_traces(plane: Plane, spans: Spans, rows: Cloud) -> list[Trace]:
    """Return the empty columns, the filled cells, and the unseen bars that take the pointer."""
    if not len(rows):
        return []
    edges = _edges(spans, rows) / plane.unit.watts
    every_order = np.ones((1, rows.members.shape[1]), dtype=bool)
    return [
        _cells("Order map", every_order, edges[[0, -1]], "var(--sunken)"),
        _cells("Order map", rows.members, edges, "var(--map)"),
        _pointer_targets(rows, edges),
    ]


def recommended_row(plane: Plane, spans: Spans, rows: Cloud, best: Rating) -> Trace:
    """Return the cells of the recommended set, in a strong colour."""
    bottom, top = spans.energies
    upper = best.total_energy.low
    edges = _edges(spans, rows)
    # The set's own row ends at its energy, but for rounding.
    below = edges[edges < upper - _ROUNDING * (top - bottom)]
    lower = below.max(initial=bottom)
    growth = max(_LEAST_ROW_HEIGHT * (top - bottom) - (upper - lower), 0)
    row_edges = np.array([lower - growth / 2, upper + growth / 2]) / plane.unit.watts
    members = as_members([best.orders], rows.members.shape[1])
    return _cells("Recommended", members, row_edges, "var(--good)")


def your_orders(plane: Plane, yours: Rating, users: int) -> Trace:
    """Return a ring on each of the visitor's orders, at the energy of that set."""
    size = 11 if users <= _GAPS_UP_TO else 7
    return scatter(
        "Your choice",
        list(yours.orders),
        [yours.total_energy.low / plane.unit.watts] * len(yours.orders),
        xaxis="x2",
        marker={"symbol": "circle-open", "color": INK, "size": size, "line": {"width": 2}},
        cliponaxis=False,
        hoverinfo="skip",
        showlegend=False,
        meta={"decoration": True},
    )


def _edges(spans: Spans, rows: Cloud) -> Floats:
    """Return the energies between the rows, in watts. The lowest row starts at the axis."""
    bottom, _ = spans.energies
    return np.append(bottom, rows.total_energies.clip(min=bottom))


def _cells(name: str, members: Bools, edges: Floats, fill: str) -> Trace:
    """Fill the cells of some rows. Those that touch within a column are one rectangle.

    All rectangles are one trace with gaps, which is much quicker to draw than as many bars.
    """
    users = members.shape[1]
    # As (order, edge): 1 where a run of filled cells starts, and −1 where it ends.
    changes = np.diff(members.T.astype(int), prepend=0, append=0)
    columns, first_edges = np.nonzero(changes == 1)
    _, last_edges = np.nonzero(changes == -1)

    half_width = (_COLUMN_FILL if users <= _GAPS_UP_TO else 1) / 2
    left = (columns + 1 - half_width).round(2)
    right = (columns + 1 + half_width).round(2)
    lower = edges[first_edges]
    upper = edges[last_edges]
    gap = np.full(len(columns), np.nan)
    return scatter(
        name,
        np.column_stack([left, right, right, left, gap]).ravel(),
        np.column_stack([lower, lower, upper, upper, gap]).ravel(),
        # An outline keeps a cell visible where it is narrower than a pixel.
        mode="none" if users <= _GAPS_UP_TO else "lines",
        line={"color": fill, "width": 1},
        xaxis="x2",
        fill="toself",
        fillcolor=fill,
        hoverinfo="skip",
        showlegend=False,
        meta={"decoration": True, "cells": True},
    )


def _pointer_targets(rows: Cloud, edges: Floats) -> Trace:
    """Return a transparent bar on each row, which names its set and chooses it on a click."""
    texts = [set_texts(row.tobytes()) for row in rows.members]
    return {
        "type": "bar",
        **named("Order map"),
        "xaxis": "x2",
        "orientation": "h",
        "base": 0.5,
        "x": [rows.members.shape[1]] * len(rows),
        "y": (edges[:-1] + edges[1:]) / 2,
        "width": np.diff(edges),
        "marker": {"color": _TRANSPARENT, "line": {"width": 0}},
        "hovertext": [label for label, _ in texts],
        "hovertemplate": "<b>Sₐ = %{hovertext}</b><extra></extra>",
        "customdata": [spec for _, spec in texts],
        "showlegend": False,
        "meta": {"screenOnly": True},
    }
