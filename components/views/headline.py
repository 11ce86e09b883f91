"""The headline figures, the plain sentence and the note on the closed form."""

from dash import html
from dash.development.base_component import Component

from swipt_core.equal_throughput import Feasibility
from swipt_core.results import Performance
from swipt_core.scenario import Scenario
from swipt_core.schedulers import SCHEDULERS, EqualThroughput, OrderET, RoundRobin

from .. import wording
from ..frame import Frame
from ..results import Results
from . import tiers

_WARN_ABOVE = 0.01
_BY_PERCENTILE = (
    "Users fade differently, so for N-SNR and Order ET the access point must rank each by its "
    "percentile among its own slots."
)


def layout() -> list[Component]:
    figures = [
        _figure("sum-rate", "Sum rate"),
        _figure("total-energy", "Total harvested"),
        _figure("fairness", "Fairness (Jain)"),
        html.Div(
            [
                html.Span("Equal throughput"),
                html.Div([html.B(id="badge"), html.Small(id="verdicts")]),
            ],
            className="stat wide",
        ),
    ]
    return [html.Div(figures, className="stats"), html.P(id="sentence", className="story")]


def _figure(name: str, title: str) -> Component:
    return html.Div([html.Span(title), html.B(id=name)], className="stat")


def render(frame: Frame, results: Results, shown: Performance, baseline: Performance) -> None:
    scenario, scheduler = results.state.scenario, results.state.scheduler
    frame.write("sum-rate", wording.rate(shown.sum_rate))
    frame.write("total-energy", wording.power(shown.total_energy))
    frame.write("fairness", f"{shown.fairness:.3f}" if shown.rates.min() >= 0 else "–")
    if isinstance(scheduler, OrderET):
        badge, css, detail = _verdict(scenario, results.feasibility(scheduler), shown)
    elif isinstance(scheduler, EqualThroughput):
        badge, css, detail = "Feasible", "good", f"Each user gets {wording.rate(shown.rates[0])}."
    else:
        badge, css, detail = "–", "", "Not this scheduler's aim."
    frame.set("badge", children=badge, className=css)
    frame.write("verdicts", detail)
    frame.write("sentence", tiers.story(results) or _sentence(results, shown, baseline))


def _verdict(scenario: Scenario, verdict: Feasibility, shown: Performance) -> tuple[str, str, str]:
    if verdict.feasible:
        return "Feasible", "good", f"Each gets {wording.rate(shown.rates[0])}. Theorem 1 agrees."
    theorem = "Theorem 1 wrongly says feasible." if verdict.theorem_1 else "Theorem 1 agrees."
    return "Infeasible", "bad", f"Starves {tiers.starved(scenario, shown)}. {theorem}"


def _sentence(results: Results, shown: Performance, baseline: Performance) -> str:
    scheduler = results.state.scheduler
    name = wording.scheduler_name(scheduler).replace(", ", " with ", 1)
    rate = wording.change(shown.sum_rate, baseline.sum_rate, "sum rate")
    energy = wording.change(shown.total_energy, baseline.total_energy, "energy")
    nothing = (
        "" if baseline.total_energy else "This harvester yields nothing at the powers received. "
    )
    if isinstance(scheduler, RoundRobin):
        return f"{nothing}Round robin serves users in turn. It is the baseline."
    harvests = "" if nothing else f"harvests {energy} and "
    return f"{nothing}{name} {harvests}delivers {rate}, compared with round robin."


def render_ranking_note(frame: Frame, scenario: Scenario) -> None:
    frame.write("ranking-note", _BY_PERCENTILE * scenario.mixed)


def render_method_note(frame: Frame, results: Results) -> None:
    """Say how far the closed form is off, and for which parts there is none."""
    parts, warn = [], bool(results.fallbacks)
    if results.state.method != "exact" and results.exact_only:
        parts.append("This view always uses the exact method.")
    elif results.state.method != "exact":
        if results.method(results.state.scheduler) != "exact":
            deviation = results.deviation()
            size = wording.percent(deviation) if deviation >= 1e-8 else "less than 0.000001 %"
            parts.append(f"Closed form: its largest deviation from the exact values is {size}.")
            if deviation > _WARN_ABOVE:
                parts.append("Warning: that is more than 1 %. Use the exact method here.")
            warn |= deviation > _WARN_ABOVE
        for reason in dict.fromkeys(results.fallbacks.values()):
            names = (
                SCHEDULERS[key].label for key, why in results.fallbacks.items() if why == reason
            )
            parts.append(f"{' and '.join(names)} by the exact method only: {reason}.")
    frame.set("method-note", children=" ".join(parts), className="note warn" if warn else "note")
