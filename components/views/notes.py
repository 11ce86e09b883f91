"""Notes above every view: on the ranking, on energies out of reach, and on the closed form."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from swipt_core.schedulers import SCHEDULERS, Optimal
from swipt_core.specs import format_scheduler

from .. import wording
from ..figures.plane import rounded_down
from ..frame import Frame
from ..results import Results
from ..widgets.basics import edit_button, element

_WARN_ABOVE = 0.01
_BY_PERCENTILE = (
    "Users fade differently, so for N-SNR and Order ET the access point must rank each by its "
    "percentile among its own slots."
)


def layout() -> list[Component]:
    return [
        html.P(id="ranking-note", className="note"),
        html.P(id="nothing-note", className="note warn"),
        html.P(id="reach-note", className="note warn", role="status"),
        html.P(id="method-note", className="note", role="status"),
    ]


def render(frame: Frame, results: Results) -> None:
    """Call this after the view, whose results it is about."""
    frame.write("ranking-note", _BY_PERCENTILE * results.state.scenario.mixed)
    shows_energy = results.state.view in ("explore", "choose", "compare")
    nothing = shows_energy and not results.exact.full_time.energies.any()
    frame.write("nothing-note", "This harvester yields nothing at the powers received." * nothing)
    _method_note(frame, results)
    frame.write("reach-note", _out_of_reach(results))


def _out_of_reach(results: Results) -> list[Any]:
    """The first one is named: the present scheduler if it is one, or a pinned or held one."""
    held = results.held if results.state.view == "explore" else []
    pairs = [pair for one in (results, *held) for pair in one.stand_ins.items()]
    for asked, shown in sorted(pairs, key=lambda pair: pair[0] != results.state.scheduler):
        assert isinstance(asked, Optimal)
        kind = " with equal turns" * (asked.fairness == "access")
        most = wording.power(shown.min_total_energy)
        text = (
            f"No scheduler{kind} harvests {wording.power(asked.min_total_energy)} here. The most "
            f"that can be had is {most}, and that is shown."
        )
        if asked != results.state.scheduler or asked not in results.stand_ins:
            return [f"For a pinned or held choice: {text}"]
        spec = format_scheduler(Optimal(rounded_down(shown.min_total_energy), shown.fairness))
        return [element("span", text), edit_button(f"Use {most}", "select", spec)]
    return []


def _method_note(frame: Frame, results: Results) -> None:
    """Say how far the closed form is off, and for which parts there is none."""
    parts, warn = [], bool(results.fallbacks)
    if results.state.method != "exact" and results.exact_only:
        parts.append("This view always uses the exact method.")
    elif results.state.method != "exact":
        scheduler = results.state.scheduler
        if results.if_ready(scheduler) and results.method(scheduler) != "exact":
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
