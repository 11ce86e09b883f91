"""The recommended set, beside the best that the less fair schedulers can do."""

from dash import html
from dash.development.base_component import Component

from swipt_core.boundary import Boundary
from swipt_core.results import Performance
from swipt_core.schedulers import OrderET, OrderNSNR, OrderSNR, Scheduler
from swipt_core.sets.best import Recommendation
from swipt_core.specs import format_scheduler

from ... import wording
from ...frame import Frame
from ...results import Results
from ...widgets.basics import action_button, attributes, edit_button, help_line
from ...widgets.containers import table
from .summary import summary_cells, summary_headers


def layout() -> Component:
    parts = [
        html.Header([html.H2(id="advice-title"), html.Div(id="advice-actions", className="tools")]),
        html.P(id="advice-text", role="status"),
        html.Div(id="price", className="scroller"),
        help_line(
            "The price of fairness: the rate given up against the true boundary, at equal energy."
        ),
    ]
    return html.Section(parts, id="advice", className="card")


def rivals(results: Results) -> dict[Scheduler, bool]:
    """The best j of each order-based scheduler, and whether it meets the requirement."""
    found: dict[Scheduler, bool] = {}
    for model in (OrderNSNR, OrderSNR):
        order, qualifies = results.state.requirement.best_order(results.table(model.key))
        found[model(order)] = qualifies
    return found


def render(
    frame: Frame,
    results: Results,
    best: Recommendation | None,
    others: dict[Scheduler, bool],
    boundary: Boundary | None,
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
    rows = []
    for choice, qualifies in choices.items():
        result = results.performance(choice)
        rows.append([*summary_cells(results, choice, result), _price(result, qualifies, boundary)])
    frame.write("price", table([*summary_headers(results), "Price"], rows))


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


def _price(result: Performance, qualifies: bool, boundary: Boundary | None) -> str:
    if not qualifies:
        return "falls short"
    if boundary is None:
        return "…"
    return f"{max(1 - result.sum_rate / boundary.rate_at(result.total_energy), 0):.2%}".replace(
        "%", " %"
    )
