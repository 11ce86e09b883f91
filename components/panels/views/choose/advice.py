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


def rivals(results: Results) -> dict[Scheduler, bool]:
    """The best j of each order-based scheduler, and whether it meets the requirement.

    Where all its orders give the same, as those of N-SNR do with ρ = 0, none is the best.
    """
    found: dict[Scheduler, bool] = {}
    for model in (OrderNSNR, OrderSNR):
        if (table := results.slow_table(model.key)) and not table.orders_are_alike:
            order, qualifies = results.state.requirement.best_order(table)
            found[model(order)] = qualifies
    return found


def draw(results: Results, best: Recommendation | None, choices: dict[Scheduler, bool]) -> Drawn:
    title, text, actions = "Recommendation", "", []
    if best:
        scheduler = OrderET(best.orders)
        choices = {scheduler: best.satisfied, **choices}
        kind = "Recommended" if best.satisfied else "Closest"
        title, text = f"{kind}: Sₐ = {naming.order_set(best.orders)}", _explanation(results, best)
        label = "Applied" if scheduler == results.state.scheduler else "Apply"
        verify = button_id("explore", scheduler.spec, action="simulate")
        actions = [
            select_button(label, scheduler, "apply", className="primary"),
            html.Button("Apply and verify", id=verify),
            action_button("Report", "report", title="Run it on your log, and save one page"),
        ]
    rows = [
        summary_cells(results, choice, "advice", "" if met else " (falls short)")
        for choice, met in choices.items()
    ]
    tools = part("advice-actions", actions, className="tools")
    tone = "bad" if best and not best.satisfied else ""
    parts = [
        html.Header([html.H2(title, id="advice-title"), tools]),
        html.P(text, id="advice-text", role="status", className=tone),
        html.P(_costs(results, best) if best else "", id="costs"),
        part("price", table(summary_headers(results), rows), className="scroller"),
        help_line(WAIT_HELP),
    ]
    # A lesson can show the recommendation and its costs as one line above the plane.
    story = (
        [html.B(f"{title}. "), *_costs(results, best, linked=False)]
        if best and results.state.staged
        else []
    )
    return {"advice": parts, "advice busy": flag(best is None), "cost story": story}


def _explanation(results: Results, best: Recommendation) -> str:
    result, requirement = best.performance, results.state.requirement
    gives = (
        f"Each user gets {formatting.rate(result.rates[0])} and harvests at least "
        f"{formatting.power(result.energies.min())}, "
        f"if {_assumed(results.state.scenario.knowledge)}."
    )
    if results.exact.nsnr.orders_are_alike:
        tie = "The order says nothing, so all sets tie. This one is conventional ET"
        return f"{tie}{'' if best.satisfied else ', and misses the requirement'}. {gives}"
    sets = "feasible set" if best.exhaustive else "set found by the search"
    if not best.satisfied:
        return f"No {sets} meets the requirement; this one misses it by least. {gives}"
    aim = "harvests more" if requirement.wants_energy else "is faster"
    within = "" if requirement == type(requirement)() else " within the requirement"
    return f"No {sets} {aim}{within}. {gives}"


def _assumed(knowledge: float) -> str:
    if knowledge == 1:
        return "the access point knows each gain in the very slot"
    return f"the channel knowledge is ρ = {formatting.setting(knowledge, 6)}"


def _costs(results: Results, best: Recommendation, linked: bool = True) -> list[Any]:
    fair, free = results.boundary("throughput"), results.boundary(None)
    if not (fair and free):
        return ["Working out what it costs against the best schedulers…"]
    costs = split_cost(best.performance, fair, free)
    optimal = Optimal(rounded_down(best.performance.total_energy))
    energy = formatting.power(best.performance.total_energy)
    missed = f" A set that the search missed gains {_share(costs.fair / costs.own - 1)} at most."
    return [
        f"At its {energy}, the best scheduler of all reaches {formatting.rate(costs.free)}. ",
        html.B(f"Equal rates cost {_share(costs.fairness)}"),
        " of that, even with ",
        select_button("the best rule", optimal, "costs", className="link")
        if linked
        else "the best rule",
        ". ",
        html.B(f"Choosing by order costs {_share(costs.by_order)}"),
        " more." if best.exhaustive else f" more.{missed}",
    ]


def _share(share: float) -> str:
    return formatting.percent(share, 3)
