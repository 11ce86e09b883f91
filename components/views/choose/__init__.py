"""Choose Sₐ: from a requirement to a recommended set."""

from dash import html
from dash.development.base_component import Component

from swipt_core.equal_throughput import access_bound, as_members, group_demand, theorem_1_bound
from swipt_core.schedulers import OrderET
from swipt_core.sets.cloud import GoodSets

from ... import wording
from ...figures import choosing
from ...figures.plane import DOMINATED, INFEASIBLE
from ...figures.style import INK
from ...frame import Frame
from ...results import Results
from ...widgets.basics import attributes
from ...widgets.containers import plot_card
from .. import planes, tiers
from . import advice, good_sets, pins, requirement

_WITH_THE_RING = {"showlegend": False, "legendgroup": "your-choice"}


def layout() -> list[Component]:
    beside = html.Div([advice.layout(), good_sets.layout()], className="stack")
    feasibility = plot_card("feasibility", "Can the neediest users be served enough?")
    return [
        requirement.layout(),
        html.P(id="choice-tiers", className="note warn"),
        html.Div(
            [plot_card("choice", "Sets in the rate-energy plane"), beside], className="plots pick"
        ),
        html.Div([feasibility, *pins.layout()], className="plots"),
    ]


def render(frame: Frame, results: Results) -> None:
    state, (cloud, good), boundary = results.state, results.sets(), results.boundary()
    best = results.recommendation(good)
    rivals = advice.rivals(results)
    requirement.render(frame, results, cloud)
    advice.render(frame, results, best, rivals, boundary)
    good_sets.render(frame, results, good, best)
    pins.render(frame, results)
    frame.write("choice-tiers", tiers.story(results))

    plane, spans = planes.scales(results)[0], planes.spans(results, cloud, boundary)
    shade, layout = choosing.requirement_layers(plane, spans, state.requirement, state.n)
    traces = [shade, *plane.sets(cloud, good.shown if good else None), plane.boundary(boundary)]
    for rival in rivals:
        traces.append(plane.scheduler(rival, results.performance(rival), f"Best {rival.label}"))
    if best:
        name = "Recommended" if best.satisfied else "Closest"
        traces.append(plane.scheduler(OrderET(best.orders), best.performance, name))
        traces[-1]["marker"].update(
            symbol="diamond-open-dot", size=20, color=INK, line={"width": 2}
        )
    chosen = results.performance(state.scheduler)
    traces.append({**plane.scheduler(state.scheduler, chosen), **_WITH_THE_RING})
    traces[-1]["marker"].update(_standing(results, good))
    traces.append(plane.ring(state.scheduler, chosen))
    figure = plane.figure(traces, spans, **layout)
    frame.figures["choice"] = {**figure, "config": {"edits": {"shapePosition": True}}}
    note = planes.sets_note(state.n, cloud, good)
    frame.write("choice-note", f"{note} Drag a blue line to set a requirement.")

    examined = state.scheduler if isinstance(state.scheduler, OrderET) else None
    examined = examined or (OrderET(best.orders) if best else None)
    frame.set("feasibility-card", **attributes(aria_busy=examined is None))
    if examined:
        _feasibility(frame, results, examined)


def _standing(results: Results, good: GoodSets | None) -> dict[str, str]:
    """How the marker of the chosen set differs from that of a good one."""
    chosen = results.state.scheduler
    if not isinstance(chosen, OrderET):
        return {}
    if not results.feasibility(chosen).feasible:
        return INFEASIBLE
    row = as_members([chosen.orders], results.state.n)
    return {} if good and (good.front.members == row).all(axis=1).any() else DOMINATED


def _feasibility(frame: Frame, results: Results, scheduler: OrderET) -> None:
    state, verdict = results.state, results.feasibility(scheduler)
    sizes = state.n, len(scheduler.orders)
    frame.figures["feasibility"] = choosing.feasibility(
        group_demand(verdict.required_access), access_bound(*sizes), theorem_1_bound(*sizes)
    )
    same = " For two orders, Theorem 1 gives the same line." * (len(scheduler.orders) == 2)
    whose = "Your" if scheduler == state.scheduler else "The recommended"
    outcome = "is feasible: no group requires more than it can get"
    if not verdict.feasible:
        starved = tiers.starved(state.scenario, results.performance(scheduler))
        outcome = f"is infeasible, and starves {starved}"
    frame.write(
        "feasibility-note", f"{whose} set {wording.order_set(scheduler.orders)} {outcome}.{same}"
    )
