"""The recommended set, beside the best that the less fair schedulers can do."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from swipt_core.optimal.costs import split_cost
from swipt_core.schedulers import Optimal, OrderET, OrderNSNR, OrderSNR, Scheduler
from swipt_core.sets.best import Recommendation
from swipt_core.specs import format_scheduler

from ... import wording
from ...figures.plane import rounded_down
from ...frame import Frame
from ...results import Results
from ...widgets.basics import action_button, attributes, edit_button, help_line
from ...widgets.containers import table
from .summary import WAIT_HELP, summary_cells, summary_headers


def layout() -> Component:
    parts = [
        html.Header([html.H2(id="advice-title"), html.Div(id="advice-actions", className="tools")]),
        html.P(id="advice-text", role="status"),
        html.P(id="costs"),
        html.Div(id="price", className="scroller"),
        help_line(WAIT_HELP),
    ]
    return html.Section(parts, id="advice", className="card")


def rivals(results: Results) -> dict[Scheduler, bool]:
    """The best j of each order-based scheduler, and whether it meets the requirement."""
    found: dict[Scheduler, bool] = {}
    for model in (OrderNSNR, OrderSNR):
        if table := results.slow_table(model.key):
            order, qualifies = results.state.requirement.best_order(table)
            found[model(order)] = qualifies
    return found


def render(
    frame: Frame,
    results: Results,
    best: Recommendation | None,
    others: dict[Scheduler, bool],
) -> None:
    frame.set("advice", **attributes(aria_busy=best is None))
    choices = others
    if best is None:
        title, text, actions = "Recommendation", "", []
    else:
        scheduler = OrderET(best.orders)
        choices, spec = {scheduler: best.satisfied, **others}, format_scheduler(scheduler)
        kind = "Recommended" if best.satisfied else "Closest"
        title = f"{kind}: Sₐ = {wording.order_set(best.orders)}"
        text = _explanation(results, best)
        applied = scheduler == results.state.scheduler
        actions = [
            edit_button("Applied" if applied else "Apply", "select", spec, className="primary"),
            action_button("Apply and verify", "verify", spec),
        ]
    frame.write("advice-title", title)
    frame.write("advice-actions", actions)
    frame.set("advice-text", children=text, className="bad" if best and not best.satisfied else "")
    frame.write("costs", _costs(results, best) if best else "")
    rows = [
        summary_cells(results, choice, " (falls short)" * (not met))
        for choice, met in choices.items()
    ]
    frame.write("price", table(summary_headers(results), rows))


def _explanation(results: Results, best: Recommendation) -> str:
    result, requirement = best.performance, results.state.requirement
    gives = (
        f"Each user gets {wording.rate(result.rates[0])} and harvests at least "
        f"{wording.power(result.energies.min())}."
    )
    sets = "feasible set" if best.exhaustive else "set found by the search"
    if not best.satisfied:
        return f"No {sets} meets the requirement; this one misses it by least. {gives}"
    aim = "harvests more" if requirement.wants_energy else "is faster"
    within = " within the requirement" * (requirement != type(requirement)())
    return f"No {sets} {aim}{within}. {gives}"


def _costs(results: Results, best: Recommendation) -> list[Any]:
    fair, free = results.boundary("throughput"), results.boundary(None)
    if not (fair and free):
        return ["Working out what it costs against the best schedulers…"]
    costs = split_cost(best.performance, fair, free)
    spec = format_scheduler(Optimal(rounded_down(best.performance.total_energy)))
    energy = wording.power(best.performance.total_energy)
    missed = f" No set that the search missed is over {_share(costs.fair / costs.own - 1)} faster."
    return [
        f"At its {energy}, the best scheduler of all reaches {wording.rate(costs.free)}. ",
        html.B(f"Equal rates cost {_share(costs.fairness)}"),
        " of that, even with ",
        edit_button("the best rule", "select", spec, className="link"),
        ". ",
        html.B(f"Choosing by order costs {_share(costs.by_order)}"),
        " more." + missed * (not best.exhaustive),
    ]


def _share(share: float) -> str:
    return f"{100 * share:.2f} %"
