"""The headline figures and the plain sentence."""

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
from ....wording.sets import starved
from ...drawing import Drawn
from .. import tiers

OUTPUTS = {
    "stats": Output("stats", "children"),
    "stats busy": Output("stats", "aria-busy"),
    "sentence": Output("sentence", "children"),
    "sentence busy": Output("sentence", "aria-busy"),
}


def layout() -> list[Component]:
    stats = part("stats", _stats("", "", "", ("", "", "")), className="stats")
    return [stats, html.P(id="sentence", className="story")]


def draw(results: Results, ready: bool) -> Drawn:
    drawn: Drawn = dict.fromkeys(("stats busy", "sentence busy"), flag(not ready))
    if ready:
        shown = results.performance(results.state.scheduler)
        fairness = f"{shown.fairness:.3f}" if shown.rates.min() >= 0 else "–"
        rate, energy = formatting.rate(shown.sum_rate), formatting.power(shown.total_energy)
        drawn["stats"] = _stats(rate, energy, fairness, _verdict(results, shown))
        drawn["sentence"] = tiers.story(results) or _sentence(results)
    return drawn


def _stats(rate: str, energy: str, fairness: str, verdict: tuple[str, str, str]) -> list[Component]:
    badge, css, detail = verdict
    equal = html.Div([html.B(badge, id="badge", className=css), html.Small(detail, id="verdicts")])
    return [
        _stat("Sum rate", html.B(rate, id="sum-rate"), "Bits per channel use, or bit/s per Hz"),
        _stat("Total energy", html.B(energy, id="total-energy"), "Energy per second, so in watts"),
        _stat("Fairness", html.B(fairness, id="fairness"), "1 if rates are equal"),
        _stat("Equal rates", equal, css="wide"),
    ]


def _stat(title: str, value: Component, meaning: str = "", css: str = "") -> Component:
    parts = [html.Span(title), value, *([html.Small(meaning)] if meaning else [])]
    return html.Div(parts, className=f"stat {css}")


def _verdict(results: Results, shown: Performance) -> tuple[str, str, str]:
    scenario, scheduler = results.state.scenario, results.state.scheduler
    if verdict := results.infeasibility(scheduler):
        theorem = " The paper's Theorem 1 wrongly says feasible." if verdict.theorem_1 else ""
        return "Infeasible", "bad", f"Starves {starved(scenario, shown)}.{theorem}"
    least, most = formatting.number(shown.rates.min()), formatting.rate(shown.rates.max())
    if most.startswith(f"{least} "):
        badge = "Feasible" if scheduler.equalises(scenario.users) else "Yes"
        return badge, "good", f"Each user gets {most}."
    if scheduler.needs_solving and scheduler.kept_fairness == "throughput":
        return "No", "", f"Not at this energy: users get from {least} to {most}."
    return "No", "", f"Users get from {least} to {most}."


def _sentence(results: Results) -> str:
    state, shown = results.state, results.performance(results.state.scheduler)
    if results.held:
        last = results.held[-1]
        if in_use(last.state) == in_use(state):
            return "Held. Now change anything, and compare."
        before, now = scenarios.labels([last.state, state])
        before = state.label_of(len(state.held)) or before
        change = _trade(shown, last.performance(last.state.scheduler))
        return f"From {before} to {now}: {change}."
    baseline = results.performance(RoundRobin())
    if isinstance(state.scheduler, RoundRobin):
        return "Round robin serves users in turn. It is the baseline."
    name = naming.scheduler_name(results.reachable(state.scheduler)).replace(", ", " with ", 1)
    return f"Against serving users in turn, {name} gives {_trade(shown, baseline)}."


def _trade(shown: Performance, other: Performance) -> str:
    """Such as "46 % more energy for 13 % less rate"."""
    energy = formatting.change(shown.total_energy, other.total_energy, "energy")
    rate = formatting.change(shown.sum_rate, other.sum_rate, "rate")
    if "more" in rate and "less" in energy:
        return f"{rate} for {energy}"
    return f"{energy} {'for' if 'more' in energy and 'less' in rate else 'and'} {rate}"
