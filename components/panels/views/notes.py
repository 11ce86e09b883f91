"""Notes above every view: on a preset, the ranking, energies out of reach and the closed form."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from swipt_core import wording
from swipt_core.schedulers import SCHEDULERS, Optimal

from ...figures.plane import rounded_down
from ...results.view_results import Results
from ...state.links import state_in
from ...state.presets import PRESETS, Preset
from ...state.view_state import ViewState
from ...widgets.buttons import edit_button, select_button

_WARN_ABOVE = 0.01
_BY_PERCENTILE = (
    "Users fade differently, so for N-SNR and Order ET the access point must rank each by its "
    "percentile among its own slots."
)
_NOTHING = "This harvester yields nothing at the powers received."


def draw(results: Results) -> list[Component]:
    """Call this last in a view, since it is about the results that the view has asked for."""
    state, method = results.state, _method_note(results)
    shows_energy = state.view in ("explore", "choose", "compare")
    nothing = shows_energy and not results.exact.full_time.energies.any()
    return [
        html.P(_preset_note(state), id="preset-note", className="note"),
        html.P(_BY_PERCENTILE if state.scenario.mixed else "", id="ranking-note", className="note"),
        html.P(_NOTHING if nothing else "", id="nothing-note", className="note warn"),
        html.P(_out_of_reach(results), id="reach-note", className="note warn", role="status"),
        method,
    ]


def _preset_note(state: ViewState) -> list[Component]:
    """What to notice, for as long as it is true."""
    if not (preset := PRESETS.get(state.preset)):
        return []
    text: list[Component | str] = [html.B(f"{preset.label}. "), preset.notice]
    tools = [edit_button("Hide", "preset")]
    if not _still_holds(preset, state):
        text = ["The settings have moved on from the preset, so its note no longer applies."]
        tools.insert(0, edit_button("Restore", "preset", state.preset, "note"))
    return [html.Span(text), html.Span(tools, className="tools")]


def _still_holds(preset: Preset, state: ViewState) -> bool:
    original = state_in(preset.link)
    same_choice = preset.any_choice or original.scheduler == state.scheduler
    return same_choice and (original.scenario, original.method) == (state.scenario, state.method)


def _out_of_reach(results: Results) -> list[Any]:
    """The first one is named: the present scheduler if it is one, or a pinned or held one."""
    held = results.held if results.state.view == "explore" else []
    pairs = [pair for one in (results, *held) for pair in one.stand_ins.items()]
    for asked, shown in sorted(pairs, key=lambda pair: pair[0] != results.state.scheduler):
        kind = " with equal turns" if shown.fairness == "access" else ""
        most = wording.power(shown.min_total_energy)
        text = (
            f"No scheduler{kind} harvests {wording.power(asked.energy_target or 0)} here. The most "
            f"that can be had is {most}, and that is shown."
        )
        if asked != results.state.scheduler or asked not in results.stand_ins:
            return [f"For a pinned or held choice: {text}"]
        nearest = Optimal(rounded_down(shown.min_total_energy), shown.fairness)
        return [html.Span(text), select_button(f"Use {most}", nearest, "reach")]
    return []


def _method_note(results: Results) -> Component:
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
    css = "note warn" if warn else "note"
    return html.P(" ".join(parts), id="method-note", className=css, role="status")
