"""Sets the variables in Matplotlib's texts in italics. All else stays plain text."""

from matplotlib.text import Text

from swipt_core.reporting.fonts import in_main_font

from .variables import Piece, pieces


def italicise(label: Text, serif: bool, is_title: bool = False) -> None:
    """Matplotlib's formulas use one font only, so a label that needs another is left as it is."""
    lines = [list(pieces(line, is_title)) for line in label.get_text().split("\n")]
    plain = "".join(piece.text for line in lines for piece in line)
    if any(len(line) > 1 for line in lines) and in_main_font(serif, plain) and "\\" not in plain:
        label.set(text="\n".join("".join(map(_typeset, line)) for line in lines), parse_math=True)


def _typeset(piece: Piece) -> str:
    """Scripts stay letters of their own, since TeX's would be text below the least size."""
    formula = piece.variable + (rf"\mathsf{{{piece.scripts}}}" if piece.scripts else "")
    return piece.text.replace("$", r"\$") + (f"${formula}$" if formula else "")
