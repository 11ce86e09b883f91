"""Choose Sₐ: from a requirement to a recommended set."""

from dash import html
from dash.development.base_component import Component

from swipt_core.equal_throughput import (
    access_bound,
    group_demand,
    theorem_1_bound,
)
from swipt_core.schedulers import OrderET

from ... import wording
from ...figures import choosing
from ...frame import Frame
from ...results import Results
from ...widgets.basics import attributes
from ...widgets.containers import plot_card, screen
from .. import tiers
from . import advice, good_sets, picking, pins, requirement


def layout() -> list[Component]:
    beside = html.Div([advice.layout(), good_sets.layout()], className="stack")
    feasibility = plot_card("feasibility", "Can the neediest users be served enough?")
    pick = html.Div(
        [plot_card("choice", "Sets of allowed orders Sₐ"), beside], className="plots pick"
    )
    return [
        screen(requirement.layout(), html.P(id="choice-tiers", className="note warn"), pick),
        html.Div([feasibility, *pins.layout()], className="plots"),
    ]


def render(frame: Frame, results: Results) -> None:
    state, (cloud, good) = results.state, results.sets
    best, rivals = results.recommendation(good), advice.rivals(results)
    requirement.render(frame, results, cloud)
    advice.render(frame, results, best, rivals)
    good_sets.render(frame, results, good, best)
    with results.later(frame, "pins-card", "pinned-rates-card", "pinned-energies-card"):
        pins.render(frame, results)
    frame.write("choice-tiers", tiers.story(results))
    picking.render(frame, results, best, list(rivals))
    examined = state.scheduler if isinstance(state.scheduler, OrderET) else None
    examined = examined or (OrderET(best.orders) if best else None)
    frame.set("feasibility-card", **attributes(aria_busy=examined is None))
    if examined:
        _feasibility(frame, results, examined)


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
