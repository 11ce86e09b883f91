"""The note above a view: on a preset, the ranking, the closed form, and what cannot be had."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dash import html
from dash.development.base_component import Component

from swipt_core.common import formatting
from swipt_core.models.harvesters import PiecewiseHarvester
from swipt_core.reporting import naming
from swipt_core.reporting.site_report.cautions import below_sensitivity
from swipt_core.scheduling.schedulers import SCHEDULERS
from swipt_core.scheduling.schedulers.base import Scheduler
from swipt_core.scheduling.schedulers.optimal import Optimal

from ...figures.plane import rounded_down
from ...results.view_results import Results
from ...state.links import state_in
from ...state.presets import PRESETS, Preset
from ...state.view_state import ViewState
from ...widgets.basics import part
from ...widgets.buttons import edit_button, select_button
from . import tiers

# A closed form that is off by more than this share gets a warning, whose text names the share.
_WARN_ABOVE = 0.01
_BY_PERCENTILE = (
    "Users fade differently, so for N-SNR and Order ET the access point must rank each by its "
    "percentile among its own slots."
)
_NO_HARVEST = "This harvester yields nothing at the powers received."
_WARNING = "note warn"
_REMARK = "note"


class _Note(NamedTuple):
    #: The id of its element.
    name: str
    children: list[Any]
    css: str


def draw(results: Results, sets: Sequence[Scheduler] = ()) -> list[Component]:
    """Return one bar with the most pressing note. Any others unfold from it, over the plots.

    Call this last in a view, since it is about the results that the view has asked for.
    Choose gives the ``sets`` that it shows, with the recommended one first.
    """
    notes = _notes(results, sets)
    if not notes:
        return []
    first, *others = notes
    bar = [part(first.name, first.children, className="words", role="status")]
    if others:
        noun = "note" if len(others) == 1 else "notes"
        title = html.Summary(f"{len(others)} more {noun}")
        folded = [part(note.name, note.children, className=note.css) for note in others]
        bar.append(html.Details([title, html.Div(folded, className="popup")], className="fold"))
    return [html.Div(bar, className=f"{first.css} notes")]


def _notes(results: Results, sets: Sequence[Scheduler]) -> list[_Note]:
    """Return the notes that apply, with the most pressing first."""
    state = results.state
    method_text, method_warns = _method_note(results)
    shows_energy = state.view in ("explore", "choose", "compare")
    harvests_nothing = shows_energy and not results.exact.full_time.energies.any()
    notes = []

    def add(name: str, children: list[Any], css: str) -> None:
        if children:
            notes.append(_Note(name=name, children=children, css=css))

    add("reach-note", _out_of_reach(results), _WARNING)
    if state.view == "choose":
        add("choice-tiers", tiers.story(results), _WARNING)
    if not state.staged:
        add("sensitivity-note", _below_sensitivity(results, sets), _WARNING)
    if harvests_nothing:
        add("nothing-note", [html.Span(_NO_HARVEST)], _WARNING)
    if method_warns:
        add("method-note", [html.Span(method_text)], _WARNING)

    if not state.staged:
        add("preset-note", _preset_note(state), _REMARK)
    if method_text and not method_warns:
        add("method-note", [html.Span(method_text)], _REMARK)
    if state.scenario.mixed and not state.staged:
        add("ranking-note", [html.Span(_BY_PERCENTILE)], _REMARK)

    # A preset's note goes first while it is true, since it explains any warning.
    preset = PRESETS.get(state.preset)
    if notes and preset and _still_holds(preset, state):
        notes.sort(key=lambda note: note.name != "preset-note")
    return notes


def _below_sensitivity(results: Results, sets: Sequence[Scheduler]) -> list[Component]:
    """Say what a real harvester would leave of a set's energy, if that is little.

    It is about the first set whose result is ready, so the note stays while the line is dragged.
    """
    by_set = {scheduler: results.below_sensitivity(scheduler) for scheduler in sets}
    ready = [(scheduler, below) for scheduler, below in by_set.items() if below]
    if not ready:
        return []
    scheduler, below = ready[0]
    subject = naming.set_or_label(scheduler)
    text = below_sensitivity(below, f"{subject} by the model" if results.state.has_log else subject)
    use = edit_button("Use piecewise", "harvester", PiecewiseHarvester.key, place="note")
    return [html.Span(text), html.Span(use, className="tools")]


def _preset_note(state: ViewState) -> list[Component]:
    """Say what to notice about the preset, or that the settings have moved on from it."""
    preset = PRESETS.get(state.preset)
    if not preset:
        return []
    hide = edit_button("Hide", "preset")
    text: list[Component | str]
    if _still_holds(preset, state):
        text = [html.B(f"{preset.label}. "), preset.notice]
        tools = [hide]
    else:
        text = ["The settings have moved on from the preset, so its note no longer applies."]
        tools = [edit_button("Restore", "preset", state.preset, place="note"), hide]
    return [html.Span(text), html.Span(tools, className="tools")]


def _still_holds(preset: Preset, state: ViewState) -> bool:
    """Return whether the state still has all the settings that a preset's note is about."""
    original = state_in(preset.link)
    same_choice = preset.any_choice or original.scheduler == state.scheduler
    return same_choice and original.scenario == state.scenario and original.method == state.method


def _out_of_reach(results: Results) -> list[Any]:
    """Say that an optimal scheduler asks for more energy than can be had, if one does.

    Only one is named: the present choice if it is among them, or else a pinned or held one.
    """
    present = results.state.scheduler
    stand_ins = list(results.stand_ins.items())
    if results.state.view == "explore":
        for held in results.held:
            stand_ins += held.stand_ins.items()
    if not stand_ins:
        return []
    of_present = [(asked, shown) for asked, shown in stand_ins if asked == present]
    asked, shown = of_present[0] if of_present else stand_ins[0]

    kind = " with equal turns" if shown.fairness == "access" else ""
    wanted = formatting.power(asked.energy_target or 0)
    most = formatting.power(shown.min_total_energy)
    text = (
        f"No scheduler{kind} harvests {wanted} here. "
        f"The most that can be had is {most}, and that is shown."
    )
    # A held scenario can have the same scheduler as the present one, and fall short alone.
    if present not in results.stand_ins:
        return [html.Span(f"For a pinned or held scheduler: {text}")]
    nearest = Optimal(rounded_down(shown.min_total_energy), shown.fairness)
    return [html.Span(text), select_button(f"Use {most}", nearest, place="reach")]


def _method_note(results: Results) -> tuple[str, bool]:
    """Say how far the closed form is off, and for which schedulers there is none.

    Return that text, and whether it is a warning.
    """
    warns = bool(results.fallbacks)
    if results.state.method == "exact":
        return "", warns
    if results.exact_only:
        return "This view always uses the exact method.", warns

    sentences = []
    scheduler = results.state.scheduler
    if results.if_ready(scheduler) and results.method(scheduler) != "exact":
        deviation = results.deviation()
        size = formatting.percent(deviation)
        sentences.append(f"Closed form: its largest deviation from the exact values is {size}.")
        if deviation > _WARN_ABOVE:
            sentences.append("Warning: that is more than 1 %. Use the exact method here.")
            warns = True

    labels_by_reason: dict[str, list[str]] = {}
    for key, reason in results.fallbacks.items():
        labels_by_reason.setdefault(reason, []).append(SCHEDULERS[key].label)
    for reason, labels in labels_by_reason.items():
        sentences.append(f"{formatting.listed(labels)} by the exact method only: {reason}.")
    return " ".join(sentences), warns
