"""Sets the variables in Matplotlib's texts in italics. All else stays plain text."""

from matplotlib.text import Text

from swipt_core.reporting.fonts import in_main_font

from .variables import Piece, pieces


def italicise(label: Text, serif: bool, is_title: bool = False) -> None:
    """Set the variables of a label in italics, by making formulas of them.

    Matplotlib's formulas use one font only, so a label that needs another is left as it is.
    """
    lines = [list(pieces(line, is_title)) for line in label.get_text().split("\n")]
    has_variables = any(len(line) > 1 for line in lines)
    plain_text = "".join(piece.text for line in lines for piece in line)
    if not has_variables or not in_main_font(serif, plain_text) or "\\" in plain_text:
        return
    typeset_lines = ["".join(_as_mathtext(piece) for piece in line) for line in lines]
    label.set(text="\n".join(typeset_lines), parse_math=True)


def _as_mathtext(piece: Piece) -> str:
    """Write a piece's text, and then its variable as a formula for Matplotlib.

    Subscripts and superscripts stay letters of their own, since TeX's would be text below the
    least size.
    """
    text = piece.text.replace("$", r"\$")
    formula = piece.variable
    if piece.scripts:
        formula += rf"\mathsf{{{piece.scripts}}}"
    return f"{text}${formula}$" if formula else text
