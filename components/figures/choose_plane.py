"""Choose's plane: framed on the good sets, with the requirement and the best schedulers."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple

import numpy as np

from swipt_core.common.formatting import listed, power, rate
from swipt_core.methods.equal_throughput import as_members
from swipt_core.methods.performance import Performance
from swipt_core.reporting.naming import order_set
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.optimal import Optimal
from swipt_core.scheduling.schedulers.order_based import OrderET
from swipt_core.studies.sets.best import Recommendation
from swipt_core.studies.sets.cloud import GoodSets
from swipt_core.studies.sets.requirement import Requirement
from swipt_core.studies.sets.selection import ALL_SETS_UP_TO

from ..results.view_results import Results
from . import choosing, scales
from .plane import DOMINATED, INFEASIBLE, Spans, unclickable
from .style import INK, Figure, colour, explained, named

# Fewer feasible sets than this give the plot no scale.
_FEWEST_SETS = 3
# By how much another scheduler's point may stretch an axis.
_WIDEST = 2


def choice(
    results: Results, best: Recommendation | None, rivals: Sequence[Scheduler]
) -> tuple[Figure, list[str]]:
    """The figure, and the points that it leaves out for lying far from the sets.

    Only sets can be clicked, and among many only the good ones.
    """
    state, (cloud, good), plane = results.state, results.sets, scales.units_of(results)[0]
    chosen = results.if_ready(state.scheduler)
    points = {f"Best {rival.label}": results.performance(rival) for rival in rivals}
    points |= {"Your choice": chosen} if chosen else {}
    visible = {
        name: point
        for name, point in points.items()
        if f"choice.{named(name)['legendgroup']}" not in state.hide
    }
    spans = _frame(results, list(visible.values()))
    outside = [name for name, point in visible.items() if not _is_within(point, spans)]
    shade, layout = choosing.requirement_layers(plane, spans, state.requirement, state.n)
    if state.staged and "bounds" not in state.staged.show and state.user_rate is None:
        layout["shapes"].pop()  # the handle for a rate, which this step is not about
    infeasible, others, front = plane.sets(cloud, good.shown if good else None)
    fair, free = (plane.boundary(results.boundary(kind), kind) for kind in ("throughput", None))
    fair["line"] = {"color": colour(Optimal.key), "width": 2}
    free["line"]["dash"] = "dash"
    others = unclickable(others) if state.n > ALL_SETS_UP_TO else others
    traces = [shade, infeasible, others, front, fair, free]
    for rival in rivals:
        if (name := f"Best {rival.label}") not in outside:
            point = plane.scheduler(rival, points[name], name)
            traces.append(unclickable(point) | {"name": f"{name}: j = {rival.highest_order}"})
    if best:
        name = "Recommended" if best.satisfied else "Closest"
        traces.append(plane.scheduler(OrderET(best.orders), best.performance, name))
        traces[-1]["marker"].update(
            symbol="diamond-open-dot", size=20, color=INK, line={"width": 2}
        )
        traces[-1]["name"] = (
            f"{name}: Sₐ = {order_set(best.orders)}" if state.n <= ALL_SETS_UP_TO else name
        )
        traces[-1]["meta"] = {"help": "The set that suits your requirement best."}
    if chosen and "Your choice" not in outside:
        point = unclickable(plane.scheduler(state.scheduler, chosen))
        point["marker"].update(_standing(results, good))
        traces.append({**point, "showlegend": False, "legendgroup": "your-choice"})
        traces.append(plane.ring(state.scheduler, chosen))
    return explained(plane.figure(traces, spans, **layout), _required(state.requirement)), outside


def _required(requirement: Requirement) -> str:
    total, each, user_rate = astuple(requirement)
    bounds = [
        *([f"a total energy of {power(total)}"] if total else []),
        *([f"{power(each)} for each user"] if each else []),
        *([f"{rate(user_rate)} for each user"] if user_rate else []),
    ]
    return f"Required: {listed(bounds)}. What is shaded falls short." if bounds else ""


def _frame(results: Results, others: list[Performance]) -> Spans:
    """Around the sets, and around those ``others`` that leave the sets a good part of the plot."""
    state, cloud = results.state, results.sets[0]
    own = [results.if_ready(state.scheduler)] if state.scheduler.order_set else []
    if cloud.feasible.sum() < _FEWEST_SETS:
        return scales.around_the_front(cloud, *own, *others)
    tight = scales.around_the_front(cloud, *own)
    if state.n > ALL_SETS_UP_TO:  # the good sets are then so many that they need all the room
        return tight
    near = [
        one
        for one in others
        if (np.diff(scales.around_the_front(cloud, *own, one)) <= _WIDEST * np.diff(tight)).all()
    ]
    return scales.around_the_front(cloud, *own, *near)


def _is_within(result: Performance, spans: Spans) -> bool:
    (left, right), (bottom, top) = spans
    return left <= result.sum_rate <= right and bottom <= result.total_energy <= top


def _standing(results: Results, good: GoodSets | None) -> Mapping[str, object]:
    """How the marker of the chosen set differs from that of a good one."""
    chosen = results.state.scheduler
    if not chosen.order_set:  # its scheduler's marker stands for the best of its kind here
        return {"symbol": "circle", "size": 6, "color": INK}
    if results.infeasibility(chosen):
        return INFEASIBLE
    row = as_members([chosen.order_set], results.state.n)
    return {} if good and (good.front.members == row).all(axis=1).any() else DOMINATED
