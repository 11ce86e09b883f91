"""Explore's plane: the chosen scheduler among the others, or beside the held scenarios."""

from typing import Any

import numpy as np

from swipt_core.boundary import Boundary
from swipt_core.results import Performance
from swipt_core.schedulers import EqualThroughput, OrderET, RoundRobin
from swipt_core.sets.selection import ALL_SETS_UP_TO

from ..results.analysis import LIGHT_USERS
from ..results.view_results import Results
from ..wording import scenarios
from ..wording.sets import sets_note
from . import scales
from .plane import Plane, Spans, spaced, spans_of, unclickable
from .style import HELD, Figure, Trace, colour, held_line, marker, plain

# Beyond, a fair bound would keep a worker busy for many seconds. The free one holds for all.
_FAIR_BOUND_UP_TO = 64
_RECEDED = 0.65
_SHORT_TAG, _LONGEST_TAG = 7, 12


def tradeoff(results: Results) -> tuple[Figure, Spans, str]:
    """The figure, the spans of its axes, and its note."""
    state, plane = results.state, scales.units_of(results)[0]
    shown = results.if_ready(state.scheduler)
    if state.held:
        traces, spans, note = _compared(plane, results)
    else:
        traces, spans, note = _among_all(plane, results, shown)
    if shown:
        traces.append(ring := plane.ring(state.scheduler, shown))
        # Among whole curves, the point that the controls are at means nothing to a reader.
        ring["meta"]["screenOnly"] = bool(state.held) and not scenarios.share_a_curve(state)
    if state.lock:
        wanted, spans = spans, ((state.lock[0], state.lock[1]), (state.lock[2], state.lock[3]))
        spare = 0.1 * np.diff(wanted)  # spans have room around the points
        if ((np.array(wanted) - spans) * [-1, 1] > spare).any():
            note = "The axes are locked, and some points now lie outside them."
    return plane.figure(traces, spans), spans, note


def _among_all(
    plane: Plane, results: Results, shown: Performance | None
) -> tuple[list[Trace], Spans, str]:
    """Order ET comes with its sets, and the others with the two curves, unless all are asked for.

    With many users, what is not chosen is a slow result, and may leave the frame.
    """
    state, chosen = results.state, results.state.scheduler
    by_set, dense = bool(chosen.order_set), state.n > ALL_SETS_UP_TO
    whole = state.n <= LIGHT_USERS or chosen.key == "snr" or chosen.needs_solving
    tables, points, note = {}, list[Any](), "Click a point to choose it."
    if state.shows_all or not by_set:
        tables["snr"] = (results.table if whole else results.slow_table)("snr")
        tables["nsnr"] = results.table("nsnr")
    families = plane.families(tables, results.performance)
    for key in tables.keys() - {chosen.key if chosen.key in tables else "snr"}:
        families[key][0]["mode"] = "lines+markers"  # one curve's labels at its ends are enough
    if state.shows_all or by_set:
        cloud, good = results.sets
        sets = plane.sets(cloud if by_set or good else cloud[:0], good.shown if good else None)
        if dense:  # the dominated sets would hide the good ones from the pointer
            sets[1] = unclickable(sets[1])
        if dense and tables and chosen.key != "nsnr":  # its curve then runs through the good sets
            families["nsnr"] = [unclickable(families["nsnr"][0])]
        families = {OrderET.key: sets, **families}
        points.append([cloud.sum_rates, cloud.total_energies])
        note = f"{sets_note(state.n, cloud, good)} {note}"
    if not state.shows_all:  # one baseline, if the legend has room for it
        baseline = chosen.key if isinstance(chosen, EqualThroughput) else RoundRobin.key
        crowded = by_set and not cloud.feasible.all()
        for key in (RoundRobin.key, EqualThroughput.key):
            if key != baseline or crowded:
                del families[key]
    bounded = state.n <= _FAIR_BOUND_UP_TO or chosen.needs_solving
    fairness = chosen.kept_fairness if bounded else None
    bound = results.boundary(fairness)
    traces = [
        {**trace, "opacity": 1 if key == chosen.key else _RECEDED}
        for key, family in families.items()
        for trace in family
    ]
    traces.append(plane.boundary(bound, fairness, own=chosen.needs_solving))

    framed = [table for key, table in tables.items() if table and (whole or key == "nsnr")]
    points[:0] = map(scales.sums, framed)
    if not tables:
        points.append([[(even := results.performance(RoundRobin())).sum_rate], [even.total_energy]])
    elif bound and whole and bound.total_energies[-1] > 1.001 * points[0][1].max():
        points.append([points[0][0][:1], bound.total_energies[-1:]])  # φ falls, so it passes j = 1
    if shown:
        points.append([[shown.sum_rate], [shown.total_energy]])
    spans = (
        scales.around_the_front(cloud, shown) if by_set and dense else spans_of(*np.hstack(points))
    )
    return traces, spans, note


def _compared(plane: Plane, results: Results) -> tuple[list[Trace], Spans, str]:
    """Scenarios that share a curve, and differ only in where they are on it, are points."""
    own, traces = _curve(plane, results), []
    curves = [own]
    of_points, of_curves = (scenarios.of_held(results.state, whole) for whole in (False, True))
    for index, other in enumerate(results.held):
        scheduler, curve = other.state.scheduler, _curve(plane, other)
        drawn = any(all(np.array_equal(curve[axis], c[axis]) for axis in "xy") for c in curves)
        if drawn and (point := other.if_ready(scheduler)):
            curve = plane.point("", point, marker=marker(scheduler.key, 15, line={"width": 2}))
        curves.append(curve)
        held = {**unclickable(curve), "legendgroup": f"held-{index + 1}"}
        held["line"] = line = held_line(index)
        symbol = f"{held['marker']['symbol']}-open"
        held["marker"] = {**held["marker"], "symbol": symbol, "color": line["color"]}
        traces.append(_labelled(held, (of_points if drawn else of_curves)[index], HELD))
    if any(len(trace["x"]) > 1 for trace in traces) or len(own["x"]) == 1:
        own = _labelled(own, of_curves[-1], "The present scenario.")
    traces.append({**own, "legendgroup": "now"})
    rates, energies = (np.concatenate([trace[axis] for trace in traces]) for axis in "xy")
    if not len(rates):  # all are still being computed
        rates, energies = scales.sums(results.table("nsnr")) / [[1], [plane.unit.watts]]
    note = "While you compare, only the chosen scheduler of each scenario is drawn."
    (left, right), heights = spans_of(rates, energies * plane.unit.watts, room=0.1)
    for trace in traces:
        _keep_inside(trace, beyond=0.3 * left + 0.7 * right)
    return traces, ((left, right + 0.12 * (right - left)), heights), note  # room for the labels


def _keep_inside(trace: Trace, beyond: float) -> None:
    """A long label on the right of a point would leave a narrow plot."""
    for index, (x, text) in enumerate(zip(trace["x"], trace.get("text", ()), strict=False)):
        if x > beyond and len(text.partition("<br>")[0].strip()) > _SHORT_TAG:
            trace["textposition"][index] = "bottom left"


def _curve(plane: Plane, results: Results) -> Trace:
    """All that a scheduler can reach with its setting."""
    scheduler = results.state.scheduler
    look = {
        "line": {"color": colour(scheduler.key), "width": 1.8},
        "marker": marker(scheduler.key, 6),
    }
    if scheduler.key in scales.CURVES:
        return plane.orders(scheduler.key, results.table(scheduler.key))
    if scheduler.energy_target is not None:
        bound = results.boundary(scheduler.kept_fairness)
        if bound and scheduler.kept_fairness == "throughput":  # it ends in a long, flat tail
            slowest = 0.97 * scales.sums(results.table("nsnr"))[0].min()
            least = min(slowest, bound.rate_at(scheduler.energy_target), 0.9 * bound.sum_rates[0])
            kept = bound.sum_rates >= least
            bound = Boundary(bound.sum_rates[kept], bound.total_energies[kept])
        return plane.boundary(bound, scheduler.kept_fairness, own=True) | look
    if scheduler.order_set:
        cloud, good = results.sets
        front = plane.sets(cloud[:0], good.shown if good else None)[-1]
        return front | look | {"mode": "lines+markers" if len(front["x"]) <= 40 else "lines"}
    return plane.scheduler(scheduler, results.performance(scheduler))


def _labelled(trace: Trace, label: str, meaning: str) -> Trace:
    """A short label also goes on the curve itself, at its fastest end."""
    count, name = len(trace["x"]), plain(label)
    trace |= {"name": name, "meta": {**trace.get("meta", {}), "help": meaning}}
    if count:
        texts, end = list(trace.get("text") or [""] * count), int(np.argmax(trace["x"]))
        tag = spaced(name) if len(label) <= _LONGEST_TAG else ""
        texts[end] = "<br>".join(filter(None, [tag, texts[end]]))
        trace |= {
            "mode": trace["mode"].removesuffix("+text") + "+text",
            "text": texts,
            "textposition": ["middle right" if i == end else "top right" for i in range(count)],
            "textfont": {"color": trace["marker"]["color"]},
        }
    return trace
