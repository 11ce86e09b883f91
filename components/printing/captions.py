"""A figure's caption with its parameters, as plain text and as LaTeX."""

import re
import unicodedata

from swipt_core.scenario import KNOWLEDGE

from ..state import sweeping
from ..state.view_state import ViewState
from ..wording import scenarios

_SCHEDULER = {"sched", "j", "sa", "target", "fair"}
_MATHS = {
    "Ω": r"\Omega", "σ": r"\sigma", "η": r"\eta", "α": r"\alpha", "µ": r"\mu", "ρ": r"\rho",
    "·": r"\cdot", "∝": r"\propto", "−": "-", "<": "<", ">": ">", "|": "|",
}  # fmt: skip
_TEXT = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "–": "--",
}
_LOWERED, _RAISED = "₀₁₂₃₄₅₆₇₈₉ₐₙₜᵣ", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"


def caption(state: ViewState | None, title: str) -> str:
    """It lists what all curves share. What differs among them is in the legend or on an axis."""
    if state is None:
        return f"{title}."
    varied: set[str] = set()
    if state.view == "explore" and state.held:
        varied = scenarios.differing([state, *state.held_states])
    elif state.view == "compare" and state.fig == "sweep":
        parameter = sweeping.swept(state)
        varied, title = {*_SCHEDULER, parameter.key}, sweeping.title(state)
    elif state.view in ("compare", "choose"):
        varied = _SCHEDULER | ({"n"} if (state.view, state.fig) == ("compare", "5") else set())
    if state.scenario.knowledge == 1:  # which goes without saying, as in the paper
        varied.add(KNOWLEDGE.key)
    shared = [text for key, text in scenarios.phrases(state).items() if key not in varied]
    return f"{title}: {', '.join(shared)}."


def latex(text: str, name: str, wide: bool) -> str:
    """A float that takes the saved PDF at its own size."""
    kind = "figure*" if wide else "figure"
    body = re.sub(f"[{_LOWERED}]+|[{_RAISED}]+|.", lambda found: _tex(found[0]), text)
    body = re.sub(r"(?<!\\)\$\$", " ", body)  # neighbouring symbols share one formula
    return (
        f"\\begin{{{kind}}}\n  \\centering\n  \\includegraphics{{{name}}}\n"
        f"  \\caption{{{body}}}\n\\end{{{kind}}}\n"
    )


def _tex(sign: str) -> str:
    if sign[0] in _LOWERED + _RAISED:
        plain = unicodedata.normalize("NFKC", sign).replace("−", "-")
        return f"${'_' if sign[0] in _LOWERED else '^'}{{{plain}}}$"
    if sign in _MATHS:
        return f"${_MATHS[sign]}$"
    return f"\\{sign}" if sign in "#$%&_{}" else _TEXT.get(sign, sign)
