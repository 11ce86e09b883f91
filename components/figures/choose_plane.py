"""Choose's picture: the plane of the good sets and the order map, on one axis of energy."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from swipt_core.common.arrays import Bools, Floats
from swipt_core.common.formatting import RATE_UNIT
from swipt_core.methods.performance import Performance
from swipt_core.reporting.naming import scheduler_name
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.studies.sets.cloud import Cloud
from swipt_core.studies.sets.front import undominated
from swipt_core.studies.sets.selection import ALL_SETS_UP_TO

from ..results.choosing.answer import Answer, Rating, reaches
from ..results.view_results import Results
from . import order_map, requirement_line, scales
from .marked_sets import YOURS, marked_sets
from .plane import INFEASIBLE, Plane, Spans, spans_of, unclickable
from .style import INK, Figure, Trace, explained, marker, named

#: The margins in pixels. That on the right holds the line's handle.
MARGINS = {"l": 58, "r": 34, "t": 10, "b": 42}
# The shares of the width that the plane and the map span.
_PLANE_DOMAIN = (0, 0.58)
_MAP_DOMAIN = (0.62, 1)
# So many long labels fit under the plane on a phone.
_MOST_LONG_TICKS = 2

# The room at each end of an axis, as a share of the good sets' extent.
_ROOM = 0.09
# Fewer feasible sets than this give the plot no scale.
_FEWEST_SETS = 3
# Another scheduler's point may stretch an axis by this factor. More would squeeze the sets.
_MOST_STRETCH = 2

# With more good sets, their markers are smaller so as not to merge.
_LARGE_SETS_UP_TO = 60

_CHOSEN = "Chosen"
_ABOUT_THE_MAP = "At each energy, the right panel fills the orders of the fastest set that has it."
_ABOUT_THE_LOG = (
    "The good sets were run on a log, and stand at the lower end of their 90 % interval."
)


class Picture(NamedTuple):
    figure: Figure
    spans: Spans
    #: The names of the points that are left out for lying far from the sets.
    outside: list[str]


def picture(results: Results, answer: Answer, rivals: Sequence[Scheduler], line: bool) -> Picture:
    """Draw the picture, with or without the requirement's ``line``.

    ``rivals`` are the best of the schedulers with an order j, if those are to be shown.
    """
    state = results.state
    requirement = state.requirement
    plane, _ = scales.units_of(results)
    # A lesson about another scheduler has no set of the student's.
    yours = None if state.staged and not state.scheduler.order_set else answer.yours
    others = _other_schedulers(results, rivals)
    spans = _frame(results, answer, yours, others)

    outside = []
    traces = [requirement_line.shade(plane, spans, requirement, state.n)]
    traces += _sets(plane, results, answer)
    traces += _bounds(plane, results, answer)
    for name, (scheduler, result) in others.items():
        if _is_within(result.sum_rate, result.total_energy, spans):
            traces.append(_other_point(plane, name, scheduler, result))
        else:
            outside.append(name)
    if yours and not _is_within(yours.sum_rate, yours.total_energy.low, spans):
        outside.append(YOURS)
        yours = None
    if answer.rows is not None:
        traces += order_map.row_traces(plane, spans, answer.rows)
    traces += marked_sets(plane, results, spans, answer, yours)

    shapes = [requirement_line.line(plane, spans, requirement)] if line else []
    plot = plane.figure(traces, spans, shapes=shapes, margin=MARGINS)
    _add_map_axis(plot, state.n)
    sentences = [_ABOUT_THE_MAP, requirement_line.in_words(requirement)]
    if answer.is_from_log:
        plot["layout"]["xaxis"]["title"]["text"] = f"N × least rate ({RATE_UNIT})"
        sentences.insert(0, _ABOUT_THE_LOG)
    return Picture(explained(plot, " ".join(sentences).strip()), spans, outside)


def around_the_sets(answer: Answer) -> Spans:
    """Return the spans that the good sets need. They do not depend on the requirement."""
    return _around(_extent(answer))


def _around(*points: Floats) -> Spans:
    """Return spans around points, which come as a row of rates and a row of energies."""
    rates, energies = np.hstack(points)
    return spans_of(rates, energies, room=_ROOM)


def _extent(answer: Answer) -> Floats:
    """Return a row of rates and a row of energies, of the points that the axes must hold.

    The best of the sets at hand stand in for the good ones, so that nothing moves when those come.
    """
    points = np.array([answer.reach.sum_rates, answer.reach.total_energies])
    points = points[:, undominated(*points)]
    slowest = points[0, -1]
    highest = max(points[1, -1], answer.highest_energy)
    return np.column_stack([points, [slowest, highest]])


def _frame(
    results: Results,
    answer: Answer,
    yours: Rating | None,
    others: Mapping[str, tuple[Scheduler, Performance]],
) -> Spans:
    """Return spans around the good sets and yours, and around the others that do not squeeze them.

    An infeasible set counts as one of the others.
    """
    state = results.state
    needed = _extent(answer)
    wanted = [
        scales.result_point(result)
        for name, (_, result) in others.items()
        if f"choice.{named(name)['legendgroup']}" not in state.hide
    ]
    if state.n > ALL_SETS_UP_TO:  # the good sets are then so many that they need all the room
        wanted = []
    if yours:
        point = np.array([[yours.sum_rate], [yours.total_energy.low]])
        if results.infeasibility(OrderET(yours.orders)):
            wanted.append(point)
        else:
            needed = np.hstack([needed, point])

    if len(answer.reach) < _FEWEST_SETS:
        return _around(needed, *wanted)
    widest = _MOST_STRETCH * np.diff(_around(needed))
    near = [point for point in wanted if (np.diff(_around(needed, point)) <= widest).all()]
    return _around(needed, *near)


def _is_within(rate: float, energy: float, spans: Spans) -> bool:
    left, right = spans.rates
    bottom, top = spans.energies
    return left <= rate <= right and bottom <= energy <= top


def _add_map_axis(plot: Figure, users: int) -> None:
    """Put the map's axis beside the plane's, in place. None zooms, since a drag moves the line."""
    layout = plot["layout"]
    layout["xaxis2"] = order_map.order_axis(users) | {"domain": _MAP_DOMAIN, "anchor": "y"}
    layout["xaxis"]["domain"] = _PLANE_DOMAIN
    has_long_ticks = layout["xaxis"]["automargin"]
    if has_long_ticks:
        layout["xaxis"]["nticks"] = _MOST_LONG_TICKS
    for name in ("xaxis", "xaxis2"):
        layout[name]["automargin"] = False  # the handle relies on the margin below
    for name in ("xaxis", "xaxis2", "yaxis"):
        layout[name]["fixedrange"] = True


def _sets(plane: Plane, results: Results, answer: Answer) -> list[Trace]:
    """Return the good sets, of which those that miss a bound on each user are pale."""
    state = results.state
    traces = []
    if state.shows_rivals and not answer.is_from_log:
        cloud, good = results.sets
        infeasible, dominated, _ = plane.sets(cloud, good.shown if good else None)
        traces += [infeasible, dominated if state.n <= ALL_SETS_UP_TO else unclickable(dominated)]

    no_sets = answer.reach[:0]
    good_sets = no_sets if answer.good is None else answer.good
    size = 9 if len(good_sets) <= _LARGE_SETS_UP_TO else 6
    if answer.rows is not None:
        ruled_out = good_sets[_misses_a_user_bound(results, answer, good_sets)]
        pale = {**INFEASIBLE, "symbol": "diamond-open", "size": size}
        traces.append(plane.one_kind("Too little for a user", ruled_out, pale))
    rows = no_sets if answer.rows is None else answer.rows
    kept = plane.one_kind("Good sets", rows, marker(OrderET.key, size))
    kept["meta"]["pending"] = answer.rows is None
    return [*traces, kept]


def _misses_a_user_bound(results: Results, answer: Answer, sets: Cloud) -> Bools:
    if answer.is_from_log and answer.rows is not None:  # its rows are never thinned
        return ~sets.among(answer.rows.members)
    requirement = results.state.requirement
    has_energy = reaches(sets.least_energies, requirement.min_user_energy)
    has_rate = reaches(sets.sum_rates / results.state.n, requirement.min_user_rate)
    return ~(has_energy & has_rate)


def _bounds(plane: Plane, results: Results, answer: Answer) -> list[Trace]:
    """Return the model's bounds: that with equal rates, and with the rivals that on all."""
    shows_rivals = results.state.shows_rivals
    if answer.is_from_log and not shows_rivals:
        return []
    fair = plane.boundary(results.boundary("throughput"), "throughput")
    if not shows_rivals:
        return [fair]
    free = plane.boundary(results.boundary(None), None)
    free["line"]["dash"] = "dash"
    return [fair, free]


def _other_schedulers(
    results: Results, rivals: Sequence[Scheduler]
) -> dict[str, tuple[Scheduler, Performance]]:
    """Return by name the rivals, and with them the chosen scheduler if that has no set."""
    state = results.state
    if not state.shows_rivals:
        return {}
    others = {f"Best {rival.label}": (rival, results.performance(rival)) for rival in rivals}
    chosen = state.scheduler
    is_hidden = f"choice.{named(YOURS)['legendgroup']}" in state.hide
    result = None if chosen.order_set or is_hidden else results.if_ready(chosen)
    if result:
        others[_CHOSEN] = (chosen, result)
    return others


def _other_point(plane: Plane, name: str, scheduler: Scheduler, result: Performance) -> Trace:
    """Return the point of a scheduler without a set. Its key stays as its setting changes."""
    trace = unclickable(plane.scheduler(scheduler, result, name))
    if name == _CHOSEN:
        trace["name"] = f"{name}: {scheduler_name(scheduler)}"
        trace["marker"].update(symbol="circle", size=8, color=INK)
    else:
        trace["name"] = f"{name}: j = {scheduler.highest_order}"
    return trace
