"""Choose's plane: framed on the good sets, with the requirement and the best schedulers."""

from collections.abc import Sequence

from swipt_core.equal_throughput import as_members
from swipt_core.schedulers import Optimal, OrderET, Scheduler
from swipt_core.sets.best import Recommendation
from swipt_core.sets.cloud import GoodSets
from swipt_core.sets.selection import ALL_SETS_UP_TO

from ..results.view_results import Results
from . import choosing, scales
from .plane import DOMINATED, INFEASIBLE, unclickable
from .style import INK, Figure, colour

# Fewer feasible sets than this give the plot no scale.
_FEWEST_SETS = 3


def choice(results: Results, best: Recommendation | None, rivals: Sequence[Scheduler]) -> Figure:
    """Only sets can be clicked, and among many only the good ones."""
    state, (cloud, good), plane = results.state, results.sets, scales.units_of(results)[0]
    chosen = results.if_ready(state.scheduler)
    framed = [chosen] if state.scheduler.order_set else []
    if cloud.feasible.sum() < _FEWEST_SETS:
        framed = [chosen, *map(results.performance, rivals)]
    spans = scales.around_the_front(cloud, *framed)
    shade, layout = choosing.requirement_layers(plane, spans, state.requirement, state.n)
    if state.taught and "bounds" not in state.taught.show and state.user_rate is None:
        layout["shapes"].pop()  # the handle for a rate, which this step is not about
    infeasible, others, front = plane.sets(cloud, good.shown if good else None)
    fair, free = (plane.boundary(results.boundary(kind), kind) for kind in ("throughput", None))
    fair["line"] = {"color": colour(Optimal.key), "width": 2}
    free["line"]["dash"] = "dash"
    others = unclickable(others) if state.n > ALL_SETS_UP_TO else others
    traces = [shade, infeasible, others, front, fair, free]
    for rival in rivals:
        point = plane.scheduler(rival, results.performance(rival), f"Best {rival.label}")
        traces.append(unclickable(point))
    if best:
        name = "Recommended" if best.satisfied else "Closest"
        traces.append(plane.scheduler(OrderET(best.orders), best.performance, name))
        traces[-1]["marker"].update(
            symbol="diamond-open-dot", size=20, color=INK, line={"width": 2}
        )
        traces[-1]["meta"] = {"help": "The set that suits your requirement best."}
    if chosen:
        point = unclickable(plane.scheduler(state.scheduler, chosen))
        point["marker"].update(_standing(results, good))
        traces.append({**point, "showlegend": False, "legendgroup": "your-choice"})
        traces.append(plane.ring(state.scheduler, chosen))
    return plane.figure(traces, spans, **layout)


def _standing(results: Results, good: GoodSets | None) -> dict[str, str]:
    """How the marker of the chosen set differs from that of a good one."""
    chosen = results.state.scheduler
    if not chosen.order_set:
        return {}
    if results.infeasibility(chosen):
        return INFEASIBLE
    row = as_members([chosen.order_set], results.state.n)
    return {} if good and (good.front.members == row).all(axis=1).any() else DOMINATED
