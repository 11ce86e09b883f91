"""Sets the variables in Matplotlib's texts in italics. All else stays plain text."""

from matplotlib.text import Text

from swipt_core.fonts import in_main_font

from .variables import pieces


def italicise(label: Text, serif: bool, is_title: bool = False) -> None:
    """Matplotlib's formulas use one font only, so a label that needs another is left as it is."""
    lines = [list(pieces(line, is_title)) for line in label.get_text().split("\n")]
    plain = "".join(text for line in lines for text, is_variable in line if not is_variable)
    if any(len(line) > 1 for line in lines) and in_main_font(serif, plain) and "\\" not in plain:
        typeset = (
            "".join(
                f"${text}$" if is_variable else text.replace("$", r"\$")
                for text, is_variable in line
            )
            for line in lines
        )
        label.set(text="\n".join(typeset), parse_math=True)
