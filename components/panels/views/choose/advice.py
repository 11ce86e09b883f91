"""What a set costs, beside the best that the less fair schedulers can do. All is by the model."""

from typing import Any

from dash import Output, html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.optimal import Optimal
from swipt_core.scheduling.schedulers.order_based import OrderET, OrderNSNR, OrderSNR
from swipt_core.studies.costs import split_cost

from ....figures.plane import rounded_down
from ....results.choosing.answer import Answer, is_set
from ....results.choosing.by_model import rating_by_model
from ....results.view_results import Results
from ....widgets.basics import card, flag, help_line, part, table
from ....widgets.buttons import select_button
from ....wording.choosing import WAIT_HELP
from ...drawing import Drawn
from .summary import by_the_model, summary_cells, summary_headers

OUTPUTS = {
    "advice": Output("advice", "children"),
    "advice busy": Output("advice", "aria-busy"),
    "cost story": Output("cost-story", "children"),
}


def layout() -> Component:
    return card("advice", hidden=True)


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


def draw(results: Results, answer: Answer, rivals: dict[Scheduler, bool]) -> Drawn:
    """Draw the card. Until the set is known, it lists only the rivals."""
    subject = _subject(results, answer)
    title = "Costs"
    compared = rivals
    if subject:
        title = f"What {naming.order_set(subject.orders)} costs"
        compared = {subject: _qualifies(results, subject), **rivals}
    rows = [
        summary_cells(results, choice, place="advice", remark="" if qualifies else " (falls short)")
        for choice, qualifies in compared.items()
    ]
    parts = [
        html.Header(html.H2(by_the_model(results, title), id="advice-title")),
        html.P(_costs(results, subject, answer.exhaustive) if subject else "", id="costs"),
        part("price", table(summary_headers(results), rows), className="scroller"),
        help_line(f"Wait: {WAIT_HELP}"),
    ]
    return {"advice": parts, "advice busy": flag(subject is None)}


def draw_story(results: Results, answer: Answer) -> Drawn:
    """Draw the set and its costs as one line, which a lesson can show above the picture."""
    subject = _subject(results, answer)
    if subject is None:
        return {"cost story": []}
    if answer.recommended is None:
        kind = "Yours"
    else:
        kind = "Recommended" if _qualifies(results, subject) else "Closest"
    title = html.B(f"{kind}: Sₐ = {naming.order_set(subject.orders)}. ")
    return {"cost story": [title, *_costs(results, subject, answer.exhaustive, with_button=False)]}


def _subject(results: Results, answer: Answer) -> OrderET | None:
    """Return the recommended set once that is known or, without a requirement, the visitor's."""
    if not is_set(results.state.requirement):
        return OrderET(results.state.sa)
    return OrderET(answer.recommended.orders) if answer.recommended else None


def _qualifies(results: Results, subject: OrderET) -> bool:
    """Return whether a set meets the requirement by the model."""
    return rating_by_model(results, tuple(subject.orders)).meets(results.state.requirement)


def _costs(
    results: Results, subject: OrderET, exhaustive: bool, with_button: bool = True
) -> list[Any]:
    """Say how much rate the set gives up for equal rates, and how much for choosing by order.

    If it is ``with_button``, the words "the best rule" select the optimal scheduler.
    """
    if results.infeasibility(subject):
        return ["An infeasible set gives no equal rates, so it has no price for them."]
    performance = results.performance(subject)
    fair_boundary = results.boundary("throughput")
    free_boundary = results.boundary(None)
    if not (fair_boundary and free_boundary):
        return ["Working out what it costs against the best schedulers…"]

    costs = split_cost(performance, fair_boundary, free_boundary)
    optimal = Optimal(rounded_down(performance.total_energy))
    energy = formatting.power(performance.total_energy)
    best_rule: Component | str = "the best rule"
    if with_button:
        best_rule = select_button(best_rule, optimal, place="costs", className="link")
    ending = " more."
    if not exhaustive and costs.of_set:
        most_gain = _percent(costs.fair / costs.of_set - 1)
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
