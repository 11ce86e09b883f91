"""A figure's caption with its parameters, as plain text and as LaTeX."""

import re

from swipt_core.common import formatting
from swipt_core.models.scenario import KNOWLEDGE

from ..figures.scales import CURVES
from ..state import sweeping
from ..state.view_state import ViewState
from ..wording import scenarios
from .variables import Piece, as_tex, pieces

_SCHEDULER = {"sched", "fair", *scenarios.SETTINGS}
_MATHS = {
    "µ": r"\mu", "·": r"\cdot", "×": r"\times", "∝": r"\propto", "−": "-", "<": "<", ">": ">",
    "|": "|",
}  # fmt: skip
_TEXT = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "–": "--",
}


def caption(state: ViewState | None, title: str, plot: str = "") -> str:
    """It names what varies among the curves, and lists what they share."""
    if state is None:
        return f"{title}."
    said, varied = scenarios.phrases(state), set[str]()
    if state.view == "explore" and state.held:
        varied = scenarios.differing([state, *state.held_states])
        whole_curves = plot == "plane" and not scenarios.share_a_curve(state)
        title = f"{title} for {_cases(state, whole_curves)}"
        if whole_curves:
            varied |= scenarios.SETTINGS
            if all(one.sched in CURVES for one in (state, *state.held_states)):
                said["j"], varied = "j from 1 to N", varied - {"j"}
    elif state.view == "compare" and state.fig == "sweep":
        varied, title = {*_SCHEDULER, sweeping.swept(state).key}, sweeping.title(state)
    elif state.view in ("compare", "choose"):
        varied = _SCHEDULER | ({"n"} if (state.view, state.fig) == ("compare", "5") else set())
    if state.scenario.knowledge == 1:  # which goes without saying, as in the paper
        varied.add(KNOWLEDGE.key)
    return (
        f"{title}: {', '.join(text for key, text in said.items() if text and key not in varied)}."
    )


def _cases(state: ViewState, of_curves: bool) -> str:
    """Such as "m = 1, 3 and 10"."""
    labels = scenarios.labels([*state.held_states, state], of_curves, full=True)
    if any(state.labels) or any("," in label for label in labels):
        named = (f"{state.label_of(n)} ({label})".strip() for n, label in enumerate(labels, 1))
        return formatting.listed(list(dict.fromkeys(named)))
    labels = list(dict.fromkeys(labels))
    start = labels[0].partition(" = ")[0] + " = "
    if all(label.startswith(start) for label in labels):
        labels[1:] = (label.removeprefix(start) for label in labels[1:])
    return formatting.listed(labels)


def latex(text: str, name: str, wide: bool) -> str:
    """A float that takes the saved PDF at its own size."""
    kind = "figure*" if wide else "figure"
    body = "".join(map(_typeset, pieces(text, is_title=True)))
    body = re.sub(r"(?<!\\)\$\$", " ", body)  # neighbouring symbols share one formula
    return (
        f"\\begin{{{kind}}}\n  \\centering\n  \\includegraphics{{{name}}}\n"
        f"  \\caption{{{body}}}\n\\end{{{kind}}}\n"
    )


def _typeset(piece: Piece) -> str:
    formula = piece.variable + as_tex(piece.scripts)
    return "".join(map(_tex, piece.text)).replace(" = ", "~=~") + (
        f"${formula}$" if formula else ""
    )


def _tex(sign: str) -> str:
    if sign in _MATHS:
        return f"${_MATHS[sign]}$"
    return f"\\{sign}" if sign in "#$%&_{}" else _TEXT.get(sign, sign)
