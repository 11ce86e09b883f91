"""Explore's plane while scenarios are held: a curve or a point for each."""

import numpy as np

from swipt_core.studies.boundary import Boundary

from ..results.view_results import Results
from ..wording import scenarios
from . import scales
from .plane import Plane, Spans, spaced, spans_of, unclickable
from .style import HELD_HELP, Trace, colour, held_line, marker, plain

# A label with more letters than this is only in the legend, and not beside its curve.
_LONGEST_TAG = 12
# A tag with more letters than this has no room to the right of a point near the right edge.
_SHORT_TAG = 7

# The room at each end of the axes, and then more on the right for the tags, as shares of a span.
_ROOM = 0.1
_ROOM_FOR_TAGS = 0.12

# Points that agree to this share of their values differ only by rounding.
_ROUNDING = 1e-9

# Up to so many good sets have markers on their line. More would hide its dashes.
_MARKED_SETS_UP_TO = 40

# The bound with equal rates is drawn down to the lesser of these two: a share of N-SNR's least sum
# rate, and a share of the bound's own greatest.
_TAIL_OF_NSNR = 0.97
_TAIL_OF_BOUND = 0.9


def compared(plane: Plane, results: Results) -> tuple[list[Trace], Spans, str]:
    """Return the traces, the spans and the note of a plane with held scenarios."""
    present = _curve(plane, results)
    traces = _held_traces(plane, results, present)

    # A curve among points is one that they all lie on, and so keeps its scheduler's name.
    is_among_curves = any(len(trace["x"]) > 1 for trace in traces)
    if is_among_curves or len(present["x"]) == 1:
        label = scenarios.of_held(results.state, of_curves=True)[-1]
        _add_label(present, label, "The present scenario.")
    traces.append({**present, "legendgroup": "now"})
    _label_each_place_once(traces)

    spans = _spans_around(traces, plane, results)
    left, right = spans.rates
    near_right_edge = 0.3 * left + 0.7 * right
    for trace in traces:
        _keep_tags_inside(trace, beyond=near_right_edge)
    widened = spans._replace(rates=(left, right + _ROOM_FOR_TAGS * (right - left)))
    note = "While you compare, only the chosen scheduler of each scenario is drawn."
    return traces, widened, note


def _held_traces(plane: Plane, results: Results, present: Trace) -> list[Trace]:
    """Return a labelled trace for each held scenario, beside the ``present`` one's curve.

    Scenarios that share a curve, and differ only in where they are on it, are points.
    """
    point_labels = scenarios.of_held(results.state, of_curves=False)
    curve_labels = scenarios.of_held(results.state, of_curves=True)
    drawn = [present]
    traces = []
    for index, held in enumerate(results.held):
        scheduler = held.state.scheduler
        trace = _curve(plane, held)
        label = curve_labels[index]
        if any(_have_same_points(trace, other) for other in drawn):
            label = point_labels[index]
            result = held.if_ready(scheduler)
            if result:
                look = marker(scheduler.key, size=15, line={"width": 2})
                trace = plane.point("", result, marker=look)
        drawn.append(trace)

        styled = _styled_as_held(trace, index)
        _add_label(styled, label, HELD_HELP)
        traces.append(styled)
    return traces


def _have_same_points(trace: Trace, other: Trace) -> bool:
    return np.array_equal(trace["x"], other["x"]) and np.array_equal(trace["y"], other["y"])


def _styled_as_held(trace: Trace, index: int) -> Trace:
    """Return a copy of a trace with a held scenario's line, and with hollow markers."""
    line = held_line(index)
    symbol = trace["marker"]["symbol"]
    return {
        **unclickable(trace),
        "legendgroup": f"held-{index + 1}",
        "line": line,
        "marker": {**trace["marker"], "symbol": f"{symbol}-open", "color": line["color"]},
    }


def _curve(plane: Plane, results: Results) -> Trace:
    """Return all that the chosen scheduler reaches as its setting varies, or its only point."""
    scheduler = results.state.scheduler
    if scheduler.order_table:
        return plane.orders(scheduler.key, results.table(scheduler.order_table))

    look = {
        "line": {"color": colour(scheduler.key), "width": 1.8},
        "marker": marker(scheduler.key, size=6),
    }
    if scheduler.energy_target is not None:
        bound = results.boundary(scheduler.kept_fairness)
        if bound and scheduler.kept_fairness == "throughput":
            bound = _without_tail(bound, results, scheduler.energy_target)
        return plane.boundary(bound, scheduler.kept_fairness, clickable=True) | look
    if scheduler.order_set:
        cloud, good = results.sets
        front = plane.sets(cloud[:0], good.shown if good else None).good
        mode = "lines+markers" if len(front["x"]) <= _MARKED_SETS_UP_TO else "lines"
        return front | look | {"mode": mode}
    return plane.scheduler(scheduler, results.performance(scheduler))


def _without_tail(bound: Boundary, results: Results, target_w: float) -> Boundary:
    """Cut off the long, flat tail of the bound with equal rates, but keep the chosen point."""
    nsnr_rates, _ = scales.curve_points(results.table("nsnr"))
    least_rate = min(
        _TAIL_OF_NSNR * nsnr_rates.min(),
        bound.rate_at(target_w),
        _TAIL_OF_BOUND * bound.sum_rates[0],
    )
    kept = bound.sum_rates >= least_rate
    return Boundary(bound.sum_rates[kept], bound.total_energies[kept])


def _add_label(trace: Trace, label: str, help_text: str) -> None:
    """Name a trace in the legend. A short label also tags the curve, at its highest rate."""
    name = plain(label)
    trace["name"] = name
    trace["meta"] = {**trace.get("meta", {}), "help": help_text}
    count = len(trace["x"])
    if count == 0:
        return

    end = int(np.argmax(trace["x"]))
    texts = list(trace["text"]) if trace.get("text") else [""] * count
    if len(label) <= _LONGEST_TAG:
        tag = spaced(name)
        texts[end] = f"{tag}<br>{texts[end]}" if texts[end] else tag
    sides = ["top right"] * count
    sides[end] = "middle right"

    trace["mode"] = trace["mode"].removesuffix("+text") + "+text"
    trace["text"] = texts
    trace["textposition"] = sides
    trace["textfont"] = {"color": trace["marker"]["color"]}


def _label_each_place_once(traces: list[Trace]) -> None:
    """Remove the tag of a lone point that lies where another text is.

    A curve's text goes before that of a point on it, which the legend still names.
    """
    taken: list[tuple[float, float]] = []
    longest_first = sorted(traces, key=lambda trace: -len(trace["x"]))
    for trace in longest_first:
        texts = trace.get("text")
        if not texts:
            continue
        is_lone_point = len(trace["x"]) == 1
        for index, place in enumerate(zip(trace["x"], trace["y"], strict=True)):
            if not texts[index]:
                continue
            if is_lone_point and any(
                np.allclose(place, other, rtol=_ROUNDING, atol=0) for other in taken
            ):
                texts[index] = ""
            taken.append(place)


def _spans_around(traces: list[Trace], plane: Plane, results: Results) -> Spans:
    """Return spans around the traces, or around the N-SNR curve while all of them are pending."""
    rates = np.concatenate([trace["x"] for trace in traces])
    energies = np.concatenate([trace["y"] for trace in traces])
    if len(rates) == 0:
        rates, energies_w = scales.curve_points(results.table("nsnr"))
        energies = energies_w / plane.unit.watts
    return spans_of(rates, energies * plane.unit.watts, room=_ROOM)


def _keep_tags_inside(trace: Trace, beyond: float) -> None:
    """Move long tags to the left of their points, at sum rates above ``beyond``.

    On the right they would stick out of a narrow plot.
    """
    for index, (rate, text) in enumerate(zip(trace["x"], trace.get("text", ()), strict=False)):
        first_line = text.partition("<br>")[0].strip()
        if rate > beyond and len(first_line) > _SHORT_TAG:
            trace["textposition"][index] = "bottom left"
