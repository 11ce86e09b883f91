"""The recommended set, beside the best that the less fair schedulers can do."""

from typing import Any

from dash import Output, html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.optimal import Optimal
from swipt_core.scheduling.schedulers.order_based import OrderET, OrderNSNR, OrderSNR
from swipt_core.studies.costs import split_cost
from swipt_core.studies.sets.best import Recommendation
from swipt_core.studies.sets.requirement import Requirement

from ....figures.plane import rounded_down
from ....results.view_results import Results
from ....widgets.basics import card, flag, help_line, part, table
from ....widgets.buttons import action_button, button_id, select_button
from ...drawing import Drawn
from .summary import WAIT_HELP, summary_cells, summary_headers

OUTPUTS = {
    "advice": Output("advice", "children"),
    "advice busy": Output("advice", "aria-busy"),
    "cost story": Output("cost-story", "children"),
}


def layout() -> Component:
    return card("advice")


def best_rivals(results: Results) -> dict[Scheduler, bool]:
    """Return each order-based scheduler at its best j, and whether it meets the requirement.

    Where all its orders give the same, as those of N-SNR do with ρ = 0, none is the best.
    """
    rivals: dict[Scheduler, bool] = {}
    for model in (OrderNSNR, OrderSNR):
        by_order = results.slow_table(model.key)
        if by_order and not by_order.orders_are_alike:
            order, qualifies = results.state.requirement.best_order(by_order)
            rivals[model(order)] = qualifies
    return rivals


def draw(results: Results, best: Recommendation | None, rivals: dict[Scheduler, bool]) -> Drawn:
    """Draw the card of advice. Until the ``best`` set is known, it lists only the rivals."""
    if best:
        scheduler = OrderET(best.orders)
        kind = "Recommended" if best.satisfied else "Closest"
        title = f"{kind}: Sₐ = {naming.order_set(best.orders)}"
        explanation = _explanation(results, best)
        buttons = _buttons(scheduler, chosen=results.state.scheduler)
        compared = {scheduler: best.satisfied, **rivals}
    else:
        title = "Recommendation"
        explanation = ""
        buttons = []
        compared = rivals

    rows = [
        summary_cells(results, choice, place="advice", remark="" if qualifies else " (falls short)")
        for choice, qualifies in compared.items()
    ]
    tools = part("advice-actions", buttons, className="tools")
    tone = "bad" if best and not best.satisfied else ""
    parts = [
        html.Header([html.H2(title, id="advice-title"), tools]),
        html.P(explanation, id="advice-text", role="status", className=tone),
        html.P(_costs(results, best) if best else "", id="costs"),
        part("price", table(summary_headers(results), rows), className="scroller"),
        help_line(WAIT_HELP),
    ]

    # A lesson can show the recommendation and its costs as one line above the plane.
    story = []
    if best and results.state.staged:
        story = [html.B(f"{title}. "), *_costs(results, best, with_button=False)]
    return {"advice": parts, "advice busy": flag(best is None), "cost story": story}


def _buttons(scheduler: Scheduler, chosen: Scheduler) -> list[Component]:
    """Return the buttons that act on the recommended scheduler, and report on a ``chosen`` set."""
    label = "Applied" if scheduler == chosen else "Apply"
    # One button both makes an edit and starts an action.
    verify_id = button_id(edit="explore", value=scheduler.spec, action="simulate")
    buttons = [
        select_button(label, scheduler, place="apply", className="primary"),
        html.Button("Apply and verify", id=verify_id),
    ]
    if not chosen.order_set or chosen == scheduler:
        return [*buttons, _report_button("Report", scheduler)]
    return [
        *buttons,
        _report_button("Report on this", scheduler),
        _report_button("Report on yours", chosen),
    ]


def _report_button(label: str, scheduler: Scheduler) -> Component:
    title = f"Run {naming.order_set(scheduler.order_set)} on your log, and save one page"
    return action_button(label, "report", scheduler.spec, place="advice", title=title)


def _explanation(results: Results, best: Recommendation) -> str:
    """Say why this set is the one, and what it gives each user."""
    performance = best.performance
    gives = (
        f"Each user gets {formatting.rate(performance.rates[0])} and harvests at least "
        f"{formatting.power(performance.energies.min())}, "
        f"if {_assumed_knowledge(results.state.scenario.knowledge)}."
    )
    if results.exact.nsnr.orders_are_alike:
        tie = "The order says nothing, so all sets tie. This one is conventional ET"
        shortfall = "" if best.satisfied else ", and misses the requirement"
        return f"{tie}{shortfall}. {gives}"

    candidate = "feasible set" if best.exhaustive else "set found by the search"
    if not best.satisfied:
        return f"No {candidate} meets the requirement; this one misses it by least. {gives}"
    requirement = results.state.requirement
    aim = "harvests more" if requirement.wants_energy else "is faster"
    within = "" if requirement == Requirement() else " within the requirement"
    return f"No {candidate} {aim}{within}. {gives}"


def _assumed_knowledge(knowledge: float) -> str:
    if knowledge == 1:
        return "the access point knows each gain in the very slot"
    return f"the channel knowledge is ρ = {formatting.setting(knowledge, 6)}"


def _costs(results: Results, best: Recommendation, with_button: bool = True) -> list[Any]:
    """Say how much rate the set gives up for equal rates, and how much for choosing by order.

    If it is ``with_button``, the words "the best rule" select the optimal scheduler.
    """
    fair_boundary = results.boundary("throughput")
    free_boundary = results.boundary(None)
    if not (fair_boundary and free_boundary):
        return ["Working out what it costs against the best schedulers…"]

    costs = split_cost(best.performance, fair_boundary, free_boundary)
    optimal = Optimal(rounded_down(best.performance.total_energy))
    energy = formatting.power(best.performance.total_energy)
    most_gain = _percent(costs.fair / costs.of_set - 1)
    best_rule: Component | str = "the best rule"
    if with_button:
        best_rule = select_button(best_rule, optimal, place="costs", className="link")
    ending = " more."
    if not best.exhaustive:
        ending += f" A set that the search missed gains {most_gain} at most."
    return [
        f"At its {energy}, the best scheduler of all reaches {formatting.rate(costs.free)}. ",
        html.B(f"Equal rates cost {_percent(costs.fairness)}"),
        " of that, even with ",
        best_rule,
        ". ",
        html.B(f"Choosing by order costs {_percent(costs.by_order)}"),
        ending,
    ]


def _percent(share: float) -> str:
    return formatting.percent(share, 3)
