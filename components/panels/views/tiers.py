"""What an infeasible set does to the rates, and the way out."""

from dash import html
from dash.development.base_component import Component

from swipt_core.reporting import naming

from ...results.view_results import Results
from ...widgets.buttons import select_button
from ...wording.sets import tiers_story


def story(results: Results) -> list[Component]:
    """Return what happens under an infeasible set, and a button for a feasible one near it.

    Return nothing if the present choice is not an infeasible set.
    """
    chosen = results.state.scheduler
    if not results.infeasibility(chosen):
        return []
    text = tiers_story(results.state.scenario, chosen, results.performance(chosen))
    nearby = results.feasible_nearby(chosen)
    offer = f"Use {naming.order_set(nearby.orders)}, which is feasible"
    return [html.Span(text), select_button(offer, nearby, place="tiers")]
