"""The note above a view: on a preset, the ranking, the closed form, and what cannot be had."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.scheduling.schedulers import SCHEDULERS
from swipt_core.scheduling.schedulers.optimal import Optimal

from ...figures.plane import rounded_down
from ...results.view_results import Results
from ...state.links import state_in
from ...state.presets import PRESETS, Preset
from ...state.view_state import ViewState
from ...widgets.basics import part
from ...widgets.buttons import edit_button, select_button
from . import tiers

_WARN_ABOVE = 0.01
_BY_PERCENTILE = (
    "Users fade differently, so for N-SNR and Order ET the access point must rank each by its "
    "percentile among its own slots."
)
_NOTHING = "This harvester yields nothing at the powers received."


def draw(results: Results) -> list[Component]:
    """One bar, with the most pressing note. Any others unfold from it, and lie over the plots.

    Call this last in a view, since it is about the results that the view has asked for.
    """
    state, (method, doubtful) = results.state, _method_note(results)
    shows_energy = state.view in ("explore", "choose", "compare")
    nothing = shows_energy and not results.exact.full_time.energies.any()
    warnings = {
        "reach-note": _out_of_reach(results),
        "choice-tiers": tiers.story(results) if state.view == "choose" else [],
        "nothing-note": [html.Span(_NOTHING)] if nothing else [],
        "method-note": [html.Span(method)] if doubtful else [],
    }
    remarks = {
        "preset-note": [] if state.staged else _preset_note(state),
        "method-note": [html.Span(method)] if method and not doubtful else [],
        "ranking-note": [html.Span(_BY_PERCENTILE)]
        if state.scenario.mixed and not state.staged
        else [],
    }
    notes = [
        (name, parts, css)
        for css, kind in (("note warn", warnings), ("note", remarks))
        for name, parts in kind.items()
        if parts
    ]
    if not notes:
        return []
    if (preset := PRESETS.get(state.preset)) and _still_holds(preset, state):
        notes.sort(key=lambda note: note[0] != "preset-note")  # it explains any warning
    (name, parts, css), *rest = notes
    bar = [part(name, parts, className="words", role="status")]
    if rest:
        title = html.Summary(f"{len(rest)} more {'note' if len(rest) == 1 else 'notes'}")
        others = [part(name, parts, className=css) for name, parts, css in rest]
        bar.append(html.Details([title, html.Div(others, className="popup")], className="fold"))
    return [html.Div(bar, className=f"{css} notes")]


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
        most = formatting.power(shown.min_total_energy)
        text = (
            f"No scheduler{kind} harvests {formatting.power(asked.energy_target or 0)} here. "
            "The most "
            f"that can be had is {most}, and that is shown."
        )
        if asked != results.state.scheduler or asked not in results.stand_ins:
            return [html.Span(f"For a pinned or held scheduler: {text}")]
        nearest = Optimal(rounded_down(shown.min_total_energy), shown.fairness)
        return [html.Span(text), select_button(f"Use {most}", nearest, "reach")]
    return []


def _method_note(results: Results) -> tuple[str, bool]:
    """How far the closed form is off and for which parts there is none, and whether to warn."""
    parts, warn = [], bool(results.fallbacks)
    if results.state.method != "exact" and results.exact_only:
        parts.append("This view always uses the exact method.")
    elif results.state.method != "exact":
        scheduler = results.state.scheduler
        if results.if_ready(scheduler) and results.method(scheduler) != "exact":
            deviation = results.deviation()
            size = formatting.percent(deviation)
            parts.append(f"Closed form: its largest deviation from the exact values is {size}.")
            if deviation > _WARN_ABOVE:
                parts.append("Warning: that is more than 1 %. Use the exact method here.")
            warn |= deviation > _WARN_ABOVE
        for reason in dict.fromkeys(results.fallbacks.values()):
            names = (
                SCHEDULERS[key].label for key, why in results.fallbacks.items() if why == reason
            )
            parts.append(f"{formatting.listed(list(names))} by the exact method only: {reason}.")
    return " ".join(parts), warn
