"""The fonts of printed figures and reports. Importing it loads Matplotlib."""

from typing import Any

import matplotlib as mpl
from matplotlib.font_manager import fontManager

# Matplotlib ships the first two of each. The others stand in for other scripts, where installed.
_FONTS = {True: ["STIXGeneral", "DejaVu Sans"], False: ["DejaVu Sans"]}
_OTHER_SCRIPTS = ("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "Arial Unicode MS")


def text_style(serif: bool, size_pt: float) -> dict[Any, Any]:
    """Matplotlib's settings for text that stays text, whatever a user has configured."""
    installed = {font.name for font in fontManager.ttflist}
    return {
        **{key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"},
        "font.family": [*_FONTS[serif], *filter(installed.__contains__, _OTHER_SCRIPTS)],
        "font.size": size_pt,
        "text.parse_math": False,
        "pdf.fonttype": 42,
        "svg.fonttype": "none",
    }
