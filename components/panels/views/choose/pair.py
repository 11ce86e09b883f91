"""The visitor's set beside the recommended one, under the sentence that judges it."""

from dash import Output, html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers.order_based import OrderET

from ....results.choosing.answer import Answer, Rating, is_set
from ....results.view_results import Results
from ....widgets.basics import attributes, card, group, help_line, part
from ....widgets.buttons import action_button, button_id, order_button, select_button
from ....wording import choosing
from ...drawing import Drawn
from ...units import total_energy_unit
from .survey import Status

OUTPUTS = {
    "judgement": Output("judgement", "children"),
    "tone": Output("judgement", "className"),
    "answer size": Output("answer", "className"),
    "your orders": Output("your-orders", "children"),
    **{
        f"{whose} {name}": Output(f"{whose}-{name}", "children")
        for whose in ("yours", "recommended")
        for name in ("title", "actions", "remark", "figures")
    },
}

# With more users, the buttons of the orders need a row of their own.
_FEW_USERS = 8
_ABOUT_VERIFY = "Apply it, and simulate it in Explore"


def layout() -> Component:
    toggles = group("your-orders", "Orders of your set", className="orders")
    pair = part("pair", [_card("yours", toggles), _card("recommended")])
    return part("answer", [html.P(id="judgement", role="status"), pair])


def _card(whose: str, *more: Component) -> Component:
    heading = html.H2(id=f"{whose}-title")
    actions = part(f"{whose}-actions", className="tools")
    parts = [
        html.Header([heading, *more, actions]),
        part(f"{whose}-figures", className="figures"),
        help_line(id=f"{whose}-remark"),
    ]
    return card(whose, parts)


def draw(results: Results, answer: Answer, log: Status) -> Drawn:
    state = results.state
    if log.is_due and not answer.is_from_log:
        verdict = choosing.Verdict("Running the sets on your log…")
    else:
        verdict = choosing.verdict(results, answer)
    orders = range(1, state.n + 1)
    return {
        "judgement": verdict.text,
        "tone": f"story {verdict.tone}",
        "answer size": "few" if state.n <= _FEW_USERS else "many",
        "your orders": [order_button("order", order, order in state.sa) for order in orders],
        **_yours(results, answer),
        **_recommended(results, answer, log),
    }


def _yours(results: Results, answer: Answer) -> Drawn:
    state = results.state
    yours = OrderET(state.sa)
    remark = _source(results, answer) if answer.yours else ""
    if state.scheduler != yours:
        remark += f" Click a set or an order to use it in place of {state.scheduler.label}."
    return {
        "yours title": _title("Yours", state.sa),
        "yours actions": _report_button(yours, "Report on yours", place="yours"),
        "yours remark": remark.strip(),
        "yours figures": _figures(results, answer, answer.yours),
    }


def _title(kind: str, orders: tuple[int, ...]) -> list[Component | str]:
    """Return a card's title, which breaks before its set rather than within it."""
    return [f"{kind}: ", html.Span(naming.order_set(orders))]


def _source(results: Results, answer: Answer) -> str:
    """Say where the figures come from, if the site has a log."""
    if answer.is_from_log:
        return "On the log."
    return "By the model." if results.state.has_log else ""


def _recommended(results: Results, answer: Answer, log: Status) -> Drawn:
    state = results.state
    best = answer.recommended
    if best is None:
        is_asked = is_set(state.requirement)
        return {
            "recommended title": "Recommended: …" if is_asked else "How much energy do you need?",
            "recommended actions": [],
            "recommended remark": log.why_not,
            "recommended figures": _figures(results, answer, None) if is_asked else _invitation(),
        }
    scheduler = OrderET(best.orders)
    kind = "Recommended" if best.meets(state.requirement) else "Closest"
    reason = log.why_not or choosing.why_recommended(answer, state.requirement)
    # One button both makes an edit and starts an action.
    verify_id = button_id(edit="explore", value=scheduler.spec, action="simulate")
    label = "Applied" if scheduler == state.scheduler else "Apply"
    return {
        "recommended title": _title(kind, best.orders),
        "recommended actions": [
            select_button(label, scheduler, place="apply", className="primary"),
            html.Button("Verify", id=verify_id, title=_ABOUT_VERIFY, className="not-presented"),
            _report_button(scheduler, "Report on the recommended set", place="recommended"),
        ],
        "recommended remark": f"{_source(results, answer)} {reason}".strip(),
        "recommended figures": _figures(results, answer, best),
    }


def _invitation() -> Component:
    return html.P(choosing.INVITATION)


def _report_button(scheduler: OrderET, label: str, place: str) -> Component:
    aria = attributes(aria_label=label)
    title = "Judge it on your log or by the model, and save one page"
    return action_button(
        "Report", "report", scheduler.spec, place, title=title, className="not-presented", **aria
    )


def _figures(results: Results, answer: Answer, rating: Rating | None) -> list[Component]:
    """Return a set's rate, energy and wait, each above its name. Dots stand in until they come."""
    if rating is None:
        return [_figure("…", name) for name in ("sum rate", "total energy", "wait")]
    least_rate = formatting.number(rating.least_rate.value)
    energy = rating.total_energy
    unit = total_energy_unit(results)
    if answer.is_from_log:
        about_rate = f"{results.state.n} × {least_rate}, the least rate"
        ends = (formatting.number(end / unit.watts) for end in (energy.low, energy.high))
        about_energy = f"energy, {' to '.join(ends)}"
    else:
        is_equal = results.infeasibility(OrderET(rating.orders)) is None
        about_rate = f"sum rate, {least_rate} each" if is_equal else f"sum rate, least {least_rate}"
        about_energy = "total energy"
    wait = choosing.wait_text(rating.wait)
    if wait[-1].isdigit():
        wait += " slots"
    return [
        _figure(formatting.rate(rating.sum_rate), about_rate),
        _figure(f"{formatting.number(energy.value / unit.watts)} {unit.name}", about_energy),
        _figure(wait, "wait for a turn", title=choosing.WAIT_HELP),
    ]


def _figure(value: str, name: str, title: str | None = None) -> Component:
    return html.Span([html.B(value), name], title=title)
