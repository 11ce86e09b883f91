"""Explore's plane: the chosen scheduler among the others, or beside the held scenarios."""

from collections.abc import Mapping

import numpy as np

from swipt_core.methods.performance import OrderTable, Performance
from swipt_core.scheduling.schedulers.conventional import RoundRobin
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.studies.boundary import Boundary
from swipt_core.studies.sets.selection import ALL_SETS_UP_TO

from ..results.analysis import LIGHT_USERS
from ..results.view_results import Results
from ..state.view_state import ViewState
from ..wording import scenarios
from ..wording.sets import sets_note
from . import scales
from .held_plane import compared
from .plane import Plane, Spans, spans_of, unclickable
from .style import Figure, Trace

# With more users, a fair bound would keep a worker busy for many seconds. The free bound is drawn
# instead, since it holds for all schedulers.
_FAIR_BOUND_UP_TO = 64
# The opacity of the schedulers that are not chosen.
_RECEDED = 0.65
# Spans have room around their points. So this share of a span may lie outside locked axes before
# the note says that points do.
_SPARE_ROOM = 0.1
# The frame takes in the end of the bound if that has this many times the energy of the curve.
_CLEARLY_ABOVE = 1.001

# The tables whose curves are drawn, by name. One that is still being computed is None.
Tables = Mapping[str, OrderTable | None]


def tradeoff(results: Results) -> tuple[Figure, Spans, str]:
    """Return the figure, the spans of its axes, and the note below it."""
    state = results.state
    plane, _ = scales.units_of(results)
    chosen_result = results.if_ready(state.scheduler)
    if state.held:
        traces, spans, note = compared(plane, results)
    else:
        traces, spans, note = _among_all(plane, results, chosen_result)

    if chosen_result:
        ring = plane.ring(state.scheduler, chosen_result)
        # Among whole curves, the point that the controls are at means nothing to a reader.
        ring["meta"]["screenOnly"] = bool(state.held) and not scenarios.share_a_curve(state)
        traces.append(ring)

    if state.lock:
        locked = scales.Lock(*state.lock).spans
        if _reaches_beyond(spans, locked):
            note = "The axes are locked, and some points now lie outside them."
        spans = locked
    return plane.figure(traces, spans), spans, note


def _reaches_beyond(wanted: Spans, locked: Spans) -> bool:
    """Return whether the points that ``wanted`` frames reach beyond the locked axes."""
    for (low, high), (locked_low, locked_high) in zip(wanted, locked, strict=True):
        spare = _SPARE_ROOM * (high - low)
        if locked_low - low > spare or high - locked_high > spare:
            return True
    return False


def _among_all(
    plane: Plane, results: Results, chosen_result: Performance | None
) -> tuple[list[Trace], Spans, str]:
    """Return the traces, the spans and the note of a plane without held scenarios.

    Order ET comes with its sets, and the others with the two curves, unless all are asked for.
    With many users, what is not chosen is a slow result, and may leave the frame.
    """
    state = results.state
    chosen = state.scheduler
    note = "Click a point to choose it."

    tables: dict[str, OrderTable | None] = {}
    if state.shows_all or not chosen.order_set:
        tables["snr"] = results.table("snr") if _frames_snr(state) else results.slow_table("snr")
        tables["nsnr"] = results.table("nsnr")
    without_sets = _without_sets(plane, results, tables)

    # Each trace is paired with the key of its scheduler. The sets lie below the rest.
    keyed_traces = []
    if state.shows_all or chosen.order_set:
        keyed_traces += [(OrderET.key, trace) for trace in _sets(plane, results)]
        cloud, good = results.sets
        note = f"{sets_note(state.n, cloud, good)} {note}"
    keyed_traces += without_sets.items()
    traces = [
        {**trace, "opacity": 1 if key == chosen.key else _RECEDED} for key, trace in keyed_traces
    ]

    has_own_bound = state.n <= _FAIR_BOUND_UP_TO or chosen.needs_solving
    fairness = chosen.kept_fairness if has_own_bound else None
    bound = results.boundary(fairness)
    traces.append(plane.boundary(bound, fairness, clickable=chosen.needs_solving))
    return traces, _frame(results, tables, bound, chosen_result), note


def _frames_snr(state: ViewState) -> bool:
    """Return whether the plane waits for the SNR curve, and keeps it within the frame."""
    chosen = state.scheduler
    return state.n <= LIGHT_USERS or chosen.order_table == "snr" or chosen.needs_solving


def _without_sets(plane: Plane, results: Results, tables: Tables) -> dict[str, Trace]:
    """Return the curves, and the points of schedulers that have no setting, by their keys.

    Unless all are asked for, there is one such point at most: the chosen one, or round robin.
    """
    state = results.state
    chosen = state.scheduler
    traces = plane.without_sets(tables, results.performance)

    # The labels at the ends of one curve are enough.
    labelled = chosen.order_table if chosen.order_table in tables else "snr"
    for name in tables:
        if name != labelled:
            traces[name]["mode"] = "lines+markers"

    if state.shows_all:
        # The N-SNR curve runs through the good sets.
        if state.n > ALL_SETS_UP_TO and chosen.order_table != "nsnr":
            traces["nsnr"] = unclickable(traces["nsnr"])
        return traces

    if chosen.order_set:
        cloud, _ = results.sets
        if not cloud.feasible.all():  # with the infeasible sets, the legend has no room left
            return {}
    points = traces.keys() - tables
    kept_point = chosen.key if chosen.key in points else RoundRobin.key
    return {key: trace for key, trace in traces.items() if key in tables or key == kept_point}


def _sets(plane: Plane, results: Results) -> list[Trace]:
    """Return the traces of the sets. Unless a set is chosen, all wait for the good ones."""
    state = results.state
    cloud, good = results.sets
    if not (state.scheduler.order_set or good):
        cloud = cloud[:0]
    infeasible, dominated, front = plane.sets(cloud, good.shown if good else None)
    if state.n > ALL_SETS_UP_TO:  # so many dominated sets would hide the good ones from the pointer
        dominated = unclickable(dominated)
    return [infeasible, dominated, front]


def _frame(
    results: Results, tables: Tables, bound: Boundary | None, chosen_result: Performance | None
) -> Spans:
    """Return spans around the curves, the sets, the chosen point and round robin.

    With a set chosen among many users, only the good sets and the chosen one count.
    """
    state = results.state
    has_set = bool(state.scheduler.order_set)
    if has_set and state.n > ALL_SETS_UP_TO:
        cloud, _ = results.sets
        return scales.around_the_front(cloud, chosen_result)

    # Each of these has a row of sum rates and a row of total energies.
    points = []
    for name, table in tables.items():
        if table and (name == "nsnr" or _frames_snr(state)):
            points.append(scales.curve_points(table))
    if points and bound and _frames_snr(state):
        snr_rates, snr_energies = points[0]
        # With a harvester whose output falls at high power, the boundary rises above j = 1.
        if bound.total_energies[-1] > _CLEARLY_ABOVE * snr_energies.max():
            points.append(np.array([snr_rates[:1], bound.total_energies[-1:]]))
    if has_set or state.shows_all:
        cloud, _ = results.sets
        points.append(np.array([cloud.sum_rates, cloud.total_energies]))
    if chosen_result:
        points.append(scales.result_point(chosen_result))
    points.append(scales.result_point(results.performance(RoundRobin())))

    rates, energies = np.hstack(points)
    return spans_of(rates, energies)
