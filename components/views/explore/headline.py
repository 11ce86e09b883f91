"""The headline figures and the plain sentence."""

from dash import html
from dash.development.base_component import Component

from swipt_core.results import Performance
from swipt_core.schedulers import EqualThroughput, Optimal, OrderET, RoundRobin

from ... import wording
from ...frame import Frame
from ...results import Results
from ...state.holding import in_use
from ...wording import scenarios
from .. import tiers


def layout() -> list[Component]:
    figures = [
        _figure("sum-rate", "Sum rate of all users"),
        _figure("total-energy", "Total harvested"),
        _figure("fairness", "Fairness, up to 1"),
        html.Div(
            [
                html.Span("Equal rates"),
                html.Div([html.B(id="badge"), html.Small(id="verdicts")]),
            ],
            className="stat wide",
        ),
    ]
    return [
        html.Div(figures, id="stats", className="stats"),
        html.P(id="sentence", className="story"),
    ]


def _figure(name: str, title: str) -> Component:
    return html.Div([html.Span(title), html.B(id=name)], className="stat")


def render(frame: Frame, results: Results) -> None:
    scheduler = results.state.scheduler
    shown, sentence = results.performance(scheduler), tiers.story(results) or _sentence(results)
    frame.write("sum-rate", wording.rate(shown.sum_rate))
    frame.write("total-energy", wording.power(shown.total_energy))
    frame.write("fairness", f"{shown.fairness:.3f}" if shown.rates.min() >= 0 else "–")
    badge, css, detail = _verdict(results, shown)
    frame.set("badge", children=badge, className=css)
    frame.write("verdicts", detail)
    frame.write("sentence", sentence)


def _verdict(results: Results, shown: Performance) -> tuple[str, str, str]:
    scenario, scheduler = results.state.scenario, results.state.scheduler
    if isinstance(scheduler, OrderET) and not (verdict := results.feasibility(scheduler)).feasible:
        theorem = " The paper's Theorem 1 wrongly says feasible." * verdict.theorem_1
        return "Infeasible", "bad", f"Starves {tiers.starved(scenario, shown)}.{theorem}"
    least, most = wording.number(shown.rates.min()), wording.rate(shown.rates.max())
    if most.startswith(f"{least} "):
        badge = "Feasible" if isinstance(scheduler, OrderET | EqualThroughput) else "Yes"
        return badge, "good", f"Each user gets {most}."
    if isinstance(scheduler, Optimal) and scheduler.fairness == "throughput":
        return "No", "", f"Not at this energy. The least rate is as high as it can be: {least}."
    return "No", "", f"Users get from {least} to {most}."


def _sentence(results: Results) -> str:
    state, shown = results.state, results.performance(results.state.scheduler)
    if results.held:
        last = results.held[-1]
        if in_use(last.state) == in_use(state):
            return "Held. Now change anything, and compare."
        before, now = scenarios.labels([last.state, state])
        change = _trade(shown, last.performance(last.state.scheduler))
        return f"From {before} to {now}: {change}."
    baseline = results.performance(RoundRobin())
    if isinstance(state.scheduler, RoundRobin):
        return "Round robin serves users in turn. It is the baseline."
    name = wording.scheduler_name(results.reachable(state.scheduler)).replace(", ", " with ", 1)
    return f"Against serving users in turn, {name} gives {_trade(shown, baseline)}."


def _trade(shown: Performance, other: Performance) -> str:
    """Such as "46 % more energy for 13 % less rate"."""
    energy = wording.change(shown.total_energy, other.total_energy, "energy")
    rate = wording.change(shown.sum_rate, other.sum_rate, "rate")
    if "more" in rate and "less" in energy:
        return f"{rate} for {energy}"
    return f"{energy} {'for' if 'more' in energy and 'less' in rate else 'and'} {rate}"
