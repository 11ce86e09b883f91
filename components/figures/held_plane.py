"""Explore's plane while scenarios are held: a curve or a point for each."""

import numpy as np

from swipt_core.studies.boundary import Boundary

from ..results.view_results import Results
from ..wording import scenarios
from . import scales
from .plane import Plane, Spans, spaced, spans_of, unclickable
from .style import HELD, Trace, colour, held_line, marker, plain

_SHORT_TAG, _LONGEST_TAG = 7, 12


def compared(plane: Plane, results: Results) -> tuple[list[Trace], Spans, str]:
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
    _label_each_place_once(traces)
    rates, energies = (np.concatenate([trace[axis] for trace in traces]) for axis in "xy")
    if not len(rates):  # all are still being computed
        rates, energies = scales.sums(results.table("nsnr")) / [[1], [plane.unit.watts]]
    note = "While you compare, only the chosen scheduler of each scenario is drawn."
    (left, right), heights = spans_of(rates, energies * plane.unit.watts, room=0.1)
    for trace in traces:
        _keep_inside(trace, beyond=0.3 * left + 0.7 * right)
    return traces, ((left, right + 0.12 * (right - left)), heights), note  # room for the labels


def _label_each_place_once(traces: list[Trace]) -> None:
    """A curve's label goes before that of a point on it, which the legend still names."""
    taken: list[tuple[float, float]] = []
    for trace in sorted(traces, key=lambda trace: -len(trace["x"])):
        for index, (x, y) in enumerate(zip(trace["x"], trace["y"], strict=True)):
            if not (trace.get("text") and trace["text"][index]):
                continue
            if len(trace["x"]) == 1 and any(np.allclose((x, y), one, 1e-9, 0) for one in taken):
                trace["text"][index] = ""
            taken.append((x, y))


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
