"""A figure's caption with its parameters, as plain text and as LaTeX."""

import re

from swipt_core.common import formatting
from swipt_core.models.scenario import KNOWLEDGE

from ..state import sweeping
from ..state.view_state import ViewState
from ..wording import scenarios
from .variables import Piece, as_tex, pieces

# The keys of the state that make up the scheduler.
_SCHEDULER_KEYS = frozenset({"sched", "fair", *scenarios.SETTINGS})

# The signs that LaTeX needs within a formula, as commands of their own, and behind a backslash.
_MATHS_SIGNS = {
    "µ": r"\mu",
    "·": r"\cdot",
    "×": r"\times",
    "∝": r"\propto",
    "−": "-",
    "<": "<",
    ">": ">",
    "|": "|",
}
_TEXT_SIGNS = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "–": "--",
}
_ESCAPED_SIGNS = "#$%&_{}"


def caption(state: ViewState | None, title: str, plot: str = "") -> str:
    """Return a caption that names what varies among the curves, and lists what they share.

    ``plot`` is the plot's name on the page. A plot that is about a file has no ``state``.
    """
    if state is None:
        return f"{title}."
    phrases = scenarios.phrases(state)
    varied: set[str] = set()
    if state.view == "explore" and state.held:
        states = [state, *state.held_states]
        varied |= scenarios.differing(states)
        has_whole_curves = plot == "plane" and not scenarios.share_a_curve(state)
        title = f"{title} for {_held_cases(state, has_whole_curves)}"
        if has_whole_curves:
            varied |= scenarios.SETTINGS
            if all(other.scheduler.order_table for other in states):
                phrases["j"] = "j from 1 to N"
                varied.remove("j")
    elif state.view == "compare" and state.fig == "sweep":
        varied |= {*_SCHEDULER_KEYS, sweeping.swept(state).key}
        title = sweeping.title(state)
    elif state.view == "compare" and state.fig == "5":
        varied |= {*_SCHEDULER_KEYS, "n"}
    elif state.view in ("compare", "choose"):
        varied |= _SCHEDULER_KEYS

    if state.scenario.knowledge == 1:  # which goes without saying, as in the paper
        phrases.pop(KNOWLEDGE.key, None)
    shared = [text for key, text in phrases.items() if key not in varied]
    return f"{title}: {', '.join(shared)}."


def _held_cases(state: ViewState, of_curves: bool) -> str:
    """List the held scenarios and the present one, as in "m = 1, 3 and 10"."""
    labels = scenarios.labels([*state.held_states, state], of_curves, full=True)
    if any(state.labels) or any("," in label for label in labels):
        # Brackets keep each label together, after its scenario's name if that has one.
        cases = [
            f"{state.label_of(place)} ({label})".strip() for place, label in enumerate(labels, 1)
        ]
        return formatting.listed(list(dict.fromkeys(cases)))

    first, *others = dict.fromkeys(labels)
    prefix = first.partition(" = ")[0] + " = "
    if all(label.startswith(prefix) for label in (first, *others)):
        others = [label.removeprefix(prefix) for label in others]
    return formatting.listed([first, *others])


def latex(text: str, name: str, wide: bool) -> str:
    """Return a LaTeX float with the caption ``text``, for the saved PDF ``name`` at its own size.

    A ``wide`` float spans both columns.
    """
    environment = "figure*" if wide else "figure"
    body = "".join(_piece_as_tex(piece) for piece in pieces(text, is_title=True))
    body = re.sub(r"(?<!\\)\$\$", " ", body)  # neighbouring symbols share one formula
    return (
        f"\\begin{{{environment}}}\n"
        "  \\centering\n"
        f"  \\includegraphics{{{name}}}\n"
        f"  \\caption{{{body}}}\n"
        f"\\end{{{environment}}}\n"
    )


def _piece_as_tex(piece: Piece) -> str:
    """Write a piece's text with no line break beside an equals sign, and then its formula."""
    text = "".join(_sign_as_tex(sign) for sign in piece.text).replace(" = ", "~=~")
    formula = piece.variable + as_tex(piece.scripts)
    return f"{text}${formula}$" if formula else text


def _sign_as_tex(sign: str) -> str:
    """Write one character so that LaTeX prints it."""
    if sign in _MATHS_SIGNS:
        return f"${_MATHS_SIGNS[sign]}$"
    if sign in _ESCAPED_SIGNS:
        return f"\\{sign}"
    return _TEXT_SIGNS.get(sign, sign)
