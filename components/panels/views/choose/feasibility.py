"""Whether a set can serve the neediest users often enough for equal rates."""

from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.common.arrays import Floats
from swipt_core.methods.equal_throughput import access_bound, group_demand, theorem_1_bound
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers.order_based import OrderET

from ....figures import choosing
from ....results.view_results import Results
from ....widgets.plots import plot_card, plot_outputs, plotted
from ....wording.sets import starved_users
from ...drawing import Drawn

OUTPUTS = plot_outputs("feasibility")


def layout() -> Component:
    return plot_card("feasibility", "Can the neediest users be served enough?", hidden=True)


def draw(results: Results) -> Drawn:
    """Draw the feasibility of the visitor's set."""
    state = results.state
    scheduler = OrderET(state.sa)
    verdict = results.feasibility(scheduler)
    size = len(scheduler.orders)
    required = group_demand(verdict.required_access)
    possible = access_bound(state.n, size)
    by_theorem = theorem_1_bound(state.n, size)
    figure = choosing.feasibility(required, possible, by_theorem)

    subject = f"Your set {naming.order_set(scheduler.orders)}"
    if state.has_log:
        subject = f"By the model, your set {naming.order_set(scheduler.orders)}"
    if verdict.feasible:
        note = f"{subject} is feasible: no group requires more than it can get."
        if size == 2:
            note += " For two orders, Theorem 1 gives the same line."
    else:
        users = starved_users(state.scenario, results.performance(scheduler))
        shortfall = _worst_shortfall(required, possible, by_theorem)
        note = f"{subject} is infeasible, and starves {users}. {shortfall}"
    return plotted(state, "feasibility", figure, note)


def _worst_shortfall(required: Floats, possible: Floats, by_theorem: Floats) -> str:
    """Describe the group of neediest users whose need most exceeds what it can get.

    Each array holds shares of the slots, for groups of 1 to N users.
    """
    worst = int((required - possible).argmax())
    group = f"The {worst + 1} neediest require" if worst else "The neediest requires"
    need = formatting.percent(required[worst], 3)
    most = formatting.percent(possible[worst], 3)
    allowed = formatting.percent(by_theorem[worst], 3)
    return f"{group} {need} of the slots, and can get {most}. Theorem 1 allows {allowed}."
