"""Choose's plane: framed on the good sets, with the requirement and the best schedulers."""

from collections.abc import Mapping, Sequence

import numpy as np

from swipt_core.common.formatting import listed, power, rate
from swipt_core.methods.equal_throughput import as_members
from swipt_core.methods.performance import Performance
from swipt_core.reporting.naming import order_set
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.optimal import Optimal
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.studies.sets.best import Recommendation
from swipt_core.studies.sets.requirement import Requirement
from swipt_core.studies.sets.selection import ALL_SETS_UP_TO

from ..results.view_results import Results
from . import choosing, scales
from .plane import DOMINATED, INFEASIBLE, Plane, Spans, unclickable
from .style import INK, Figure, Trace, colour, explained, named

# Fewer feasible sets than this give the plot no scale.
_FEWEST_SETS = 3
# Another scheduler's point may stretch an axis by this factor. More would squeeze the sets.
_MOST_STRETCH = 2

_YOUR_CHOICE = "Your choice"


def choice(
    results: Results, best: Recommendation | None, rivals: Sequence[Scheduler]
) -> tuple[Figure, list[str]]:
    """Return the figure, and the names of the points left out for lying far from the sets.

    ``rivals`` are the best of the schedulers with an order j. Only sets can be clicked, and among
    many only the good ones.
    """
    state = results.state
    cloud, good = results.sets
    plane, _ = scales.units_of(results)
    chosen_result = results.if_ready(state.scheduler)

    points = {f"Best {rival.label}": results.performance(rival) for rival in rivals}
    if chosen_result:
        points[_YOUR_CHOICE] = chosen_result
    visible = {
        name: point
        for name, point in points.items()
        if f"choice.{named(name)['legendgroup']}" not in state.hide
    }
    spans = _frame(results, list(visible.values()))
    outside = [name for name, point in visible.items() if not _is_within(point, spans)]

    layers = choosing.requirement_layers(plane, spans, state.requirement, state.n)
    shapes = [layers.energy_edge]
    # A step of a lesson that is not about rates has no handle for one.
    if not state.staged or "bounds" in state.staged.show or state.user_rate is not None:
        shapes.append(layers.rate_edge)

    infeasible, dominated, front = plane.sets(cloud, good.shown if good else None)
    if state.n > ALL_SETS_UP_TO:
        dominated = unclickable(dominated)
    traces = [layers.shade, infeasible, dominated, front, *_bounds(plane, results)]
    for rival in rivals:
        name = f"Best {rival.label}"
        if name not in outside:
            trace = unclickable(plane.scheduler(rival, points[name], name))
            trace["name"] = f"{name}: j = {rival.highest_order}"
            traces.append(trace)
    if best:
        traces.append(_recommended(plane, best, state.n))
    if chosen_result and _YOUR_CHOICE not in outside:
        traces += _chosen_point(plane, results, chosen_result)

    plot = plane.figure(traces, spans, shapes=shapes)
    return explained(plot, _requirement_in_words(state.requirement)), outside


def _bounds(plane: Plane, results: Results) -> list[Trace]:
    """Return the bound with equal rates, and the bound on all schedulers."""
    fair = plane.boundary(results.boundary("throughput"), "throughput")
    fair["line"] = {"color": colour(Optimal.key), "width": 2}
    free = plane.boundary(results.boundary(None), None)
    free["line"]["dash"] = "dash"
    return [fair, free]


def _recommended(plane: Plane, best: Recommendation, users: int) -> Trace:
    """Return the marker around the best set. With few users, the legend names the set."""
    name = "Recommended" if best.satisfied else "Closest"
    trace = plane.scheduler(OrderET(best.orders), best.performance, name)
    trace["marker"].update(symbol="diamond-open-dot", size=20, color=INK, line={"width": 2})
    if users <= ALL_SETS_UP_TO:
        trace["name"] = f"{name}: Sₐ = {order_set(best.orders)}"
    trace["meta"] = {"help": "The set that suits your requirement best."}
    return trace


def _chosen_point(plane: Plane, results: Results, result: Performance) -> list[Trace]:
    """Return the marker of the present choice and the ring around it, which hide together."""
    scheduler = results.state.scheduler
    point = unclickable(plane.scheduler(scheduler, result))
    point["marker"].update(_chosen_marker_changes(results))
    point["showlegend"] = False
    point["legendgroup"] = "your-choice"
    return [point, plane.ring(scheduler, result)]


def _chosen_marker_changes(results: Results) -> Mapping[str, object]:
    """Return how the marker of the present choice differs from its scheduler's usual one."""
    chosen = results.state.scheduler
    if not chosen.order_set:  # its scheduler's marker stands for the best of its kind here
        return {"symbol": "circle", "size": 6, "color": INK}
    if results.infeasibility(chosen):
        return INFEASIBLE
    _, good = results.sets
    members = as_members([chosen.order_set], results.state.n)
    if good and (good.front.members == members).all(axis=1).any():
        return {}
    return DOMINATED


def _requirement_in_words(requirement: Requirement) -> str:
    """Say for a caption what is required, if anything is."""
    bounds = []
    if requirement.min_total_energy:
        bounds.append(f"a total energy of {power(requirement.min_total_energy)}")
    if requirement.min_user_energy:
        bounds.append(f"{power(requirement.min_user_energy)} for each user")
    if requirement.min_user_rate:
        bounds.append(f"{rate(requirement.min_user_rate)} for each user")
    if not bounds:
        return ""
    return f"Required: {listed(bounds)}. What is shaded falls short."


def _frame(results: Results, others: list[Performance]) -> Spans:
    """Return spans around the sets, and around those ``others`` that do not squeeze them."""
    state = results.state
    cloud, _ = results.sets
    chosen_set = results.if_ready(state.scheduler) if state.scheduler.order_set else None
    if cloud.feasible.sum() < _FEWEST_SETS:
        return scales.around_the_front(cloud, chosen_set, *others)

    tight = scales.around_the_front(cloud, chosen_set)
    if state.n > ALL_SETS_UP_TO:  # the good sets are then so many that they need all the room
        return tight

    widest = _MOST_STRETCH * np.diff(tight)
    near = []
    for other in others:
        stretched = scales.around_the_front(cloud, chosen_set, other)
        if (np.diff(stretched) <= widest).all():
            near.append(other)
    return scales.around_the_front(cloud, chosen_set, *near)


def _is_within(result: Performance, spans: Spans) -> bool:
    left, right = spans.rates
    bottom, top = spans.energies
    return left <= result.sum_rate <= right and bottom <= result.total_energy <= top
