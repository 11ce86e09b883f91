"""The headline figures and the plain sentence."""

from typing import NamedTuple

from dash import Output, html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.methods.performance import Performance
from swipt_core.reporting import naming
from swipt_core.scheduling.schedulers.conventional import RoundRobin

from ....results.view_results import Results
from ....state.holding import in_use
from ....widgets.basics import flag, part
from ....wording import scenarios
from ....wording.sets import starved_users
from ...drawing import Drawn
from .. import tiers

OUTPUTS = {
    # These are plain texts, since Dash is slow to make and to send components.
    "sum rate": Output("sum-rate", "children"),
    "total energy": Output("total-energy", "children"),
    "fairness": Output("fairness", "children"),
    "badge": Output("badge", "children"),
    "badge tone": Output("badge", "className"),
    "badge detail": Output("verdicts", "children"),
    "stats busy": Output("stats", "aria-busy"),
    "sentence": Output("sentence", "children"),
    "sentence busy": Output("sentence", "aria-busy"),
}


class _Verdict(NamedTuple):
    """Whether all users get the same rate."""

    badge: str
    #: The badge's CSS class: "good", "bad" or none.
    tone: str
    detail: str


def layout() -> list[Component]:
    equal_rates = html.Div([html.B(id="badge"), html.Small(id="verdicts")])
    stats = [
        _stat("Sum rate", html.B(id="sum-rate"), "Bits per channel use, or bit/s per Hz"),
        _stat("Total energy", html.B(id="total-energy"), "Energy per second, so in watts"),
        _stat("Fairness", html.B(id="fairness"), "1 if rates are equal"),
        _stat("Equal rates", equal_rates, css="wide"),
    ]
    return [part("stats", stats, className="stats"), html.P(id="sentence", className="story")]


def draw(results: Results, ready: bool) -> Drawn:
    """Draw the figures and the sentence if their results are ``ready``, and otherwise dim them."""
    drawn: Drawn = {"stats busy": flag(not ready), "sentence busy": flag(not ready)}
    if not ready:
        return drawn
    performance = results.performance(results.state.scheduler)
    # The closed form can give rates below zero, for which the index of fairness means nothing.
    fairness = f"{performance.fairness:.3f}" if performance.rates.min() >= 0 else "–"
    verdict = _verdict(results, performance)
    drawn |= {
        "sum rate": formatting.rate(performance.sum_rate),
        "total energy": formatting.power(performance.total_energy),
        "fairness": fairness,
        "badge": verdict.badge,
        "badge tone": verdict.tone,
        "badge detail": verdict.detail,
    }
    if story := tiers.story(results):
        drawn["sentence"] = story
    elif results.held:
        drawn["sentence"] = _against_last_held(results, performance)
    else:
        drawn["sentence"] = _against_round_robin(results, performance)
    return drawn


def _stat(title: str, value: Component, meaning: str = "", css: str = "") -> Component:
    parts = [html.Span(title), value]
    if meaning:
        parts.append(html.Small(meaning))
    return html.Div(parts, className=f"stat {css}")


def _verdict(results: Results, performance: Performance) -> _Verdict:
    """Judge whether the present choice gives all users the same rate."""
    scenario = results.state.scenario
    scheduler = results.state.scheduler
    if infeasibility := results.infeasibility(scheduler):
        detail = f"Starves {starved_users(scenario, performance)}."
        if infeasibility.theorem_1:
            detail += " The paper's Theorem 1 wrongly says feasible."
        return _Verdict(badge="Infeasible", tone="bad", detail=detail)

    least = formatting.number(performance.rates.min())
    most = formatting.rate(performance.rates.max())
    # Rates count as equal if they read the same. Only the second text has the unit.
    if most.startswith(f"{least} "):
        badge = "Feasible" if scheduler.equalises(scenario.users) else "Yes"
        return _Verdict(badge=badge, tone="good", detail=f"Each user gets {most}.")

    if scheduler.needs_solving and scheduler.kept_fairness == "throughput":
        detail = f"Not at this energy: users get from {least} to {most}."
    else:
        detail = f"Users get from {least} to {most}."
    return _Verdict(badge="No", tone="", detail=detail)


def _against_last_held(results: Results, performance: Performance) -> str:
    """Say what has changed since the last scenario that was held."""
    state = results.state
    held = results.held[-1]
    if in_use(held.state) == in_use(state):
        return "Held. Now change anything, and compare."
    held_label, present_label = scenarios.labels([held.state, state])
    held_name = state.label_of(len(state.held)) or held_label
    change = _trade(performance, held.performance(held.state.scheduler))
    return f"From {held_name} to {present_label}: {change}."


def _against_round_robin(results: Results, performance: Performance) -> str:
    """Say what the present choice gains and loses against round robin."""
    baseline = results.performance(RoundRobin())
    if isinstance(results.state.scheduler, RoundRobin):
        return "Round robin serves users in turn. It is the baseline."
    name = naming.scheduler_name(results.reachable(results.state.scheduler))
    name = name.replace(", ", " with ", 1)  # a comma before its setting would break the sentence
    return f"Against serving users in turn, {name} gives {_trade(performance, baseline)}."


def _trade(performance: Performance, baseline: Performance) -> str:
    """Return words such as "46 % more energy for 13 % less rate", with the gain first."""
    energy = formatting.change(performance.total_energy, baseline.total_energy, "energy")
    rate = formatting.change(performance.sum_rate, baseline.sum_rate, "rate")
    if "more" in rate and "less" in energy:
        return f"{rate} for {energy}"
    if "more" in energy and "less" in rate:
        return f"{energy} for {rate}"
    return f"{energy} and {rate}"
