"""Explore's plane: the chosen scheduler among the others, or beside the held scenarios."""

from collections.abc import Mapping
from typing import Any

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

# Beyond, a fair bound would keep a worker busy for many seconds. The free one holds for all.
_FAIR_BOUND_UP_TO = 64
_RECEDED = 0.65


def tradeoff(results: Results) -> tuple[Figure, Spans, str]:
    """The figure, the spans of its axes, and its note."""
    state, plane = results.state, scales.units_of(results)[0]
    shown = results.if_ready(state.scheduler)
    if state.held:
        traces, spans, note = compared(plane, results)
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
    tables, note = dict[str, OrderTable | None](), "Click a point to choose it."
    if state.shows_all or not chosen.order_set:
        tables["snr"] = (results.table if _frames_snr(state) else results.slow_table)("snr")
        tables["nsnr"] = results.table("nsnr")
    families = _without_sets(plane, results, tables)
    if state.shows_all or chosen.order_set:
        families = {OrderET.key: _sets(plane, results), **families}
        note = f"{sets_note(state.n, *results.sets)} {note}"
    bounded = state.n <= _FAIR_BOUND_UP_TO or chosen.needs_solving
    fairness = chosen.kept_fairness if bounded else None
    bound = results.boundary(fairness)
    traces = [
        {**trace, "opacity": 1 if key == chosen.key else _RECEDED}
        for key, family in families.items()
        for trace in family
    ]
    traces.append(plane.boundary(bound, fairness, own=chosen.needs_solving))
    return traces, _frame(results, tables, bound, shown), note


def _frames_snr(state: ViewState) -> bool:
    return state.n <= LIGHT_USERS or state.sched == "snr" or state.scheduler.needs_solving


def _without_sets(
    plane: Plane, results: Results, tables: Mapping[str, OrderTable | None]
) -> dict[str, list[Trace]]:
    """The curves, and the schedulers that have no setting: all, or one if the legend has room."""
    state, families = results.state, plane.families(tables, results.performance)
    for key in tables.keys() - {state.sched if state.sched in tables else "snr"}:
        families[key][0]["mode"] = "lines+markers"  # one curve's labels at its ends are enough
    if state.shows_all:
        if state.n > ALL_SETS_UP_TO and state.sched != "nsnr":  # it runs through the good sets
            families["nsnr"] = [unclickable(families["nsnr"][0])]
        return families
    kept = {*tables, state.sched if state.sched in families.keys() - tables else RoundRobin.key}
    crowded = state.scheduler.order_set and not results.sets[0].feasible.all()
    return {} if crowded else {key: family for key, family in families.items() if key in kept}


def _sets(plane: Plane, results: Results) -> list[Trace]:
    state, (cloud, good) = results.state, results.sets
    drawn = cloud if state.scheduler.order_set or good else cloud[:0]
    infeasible, others, front = plane.sets(drawn, good.shown if good else None)
    # Many dominated sets would hide the good ones from the pointer.
    return [infeasible, unclickable(others) if state.n > ALL_SETS_UP_TO else others, front]


def _frame(
    results: Results,
    tables: Mapping[str, OrderTable | None],
    bound: Boundary | None,
    shown: Performance | None,
) -> Spans:
    state, by_set = results.state, bool(results.state.scheduler.order_set)
    if by_set and state.n > ALL_SETS_UP_TO:
        return scales.around_the_front(results.sets[0], shown)
    framed = [
        table for key, table in tables.items() if table and (key == "nsnr" or _frames_snr(state))
    ]
    points: list[Any] = list(map(scales.sums, framed))
    if points and bound and _frames_snr(state):
        rates, energies = points[0]
        # With a harvester whose output falls at high power, the boundary rises above j = 1.
        if bound.total_energies[-1] > 1.001 * energies.max():
            points.append([rates[:1], bound.total_energies[-1:]])
    if by_set or state.shows_all:
        points.append([results.sets[0].sum_rates, results.sets[0].total_energies])
    for result in filter(None, [shown, results.performance(RoundRobin())]):
        points.append([[result.sum_rate], [result.total_energy]])
    return spans_of(*np.hstack(points))
