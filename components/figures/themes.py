"""The colours of the two themes, from the tokens that the style sheets use too."""

import re
from functools import cache

from ..paths import ASSETS

# Such as "--ink: #1a2230;", on one line.
_DECLARATION = re.compile(r"(--[\w-]+): (.+);")


@cache
def palette(dark: bool = False) -> dict[str, str]:
    """Return the value of each token, by the way that figures name it, such as ``var(--ink)``."""
    # The style sheet's first rule is the light theme. Its second has what the dark theme changes.
    rules = (ASSETS / "10-tokens.css").read_text("utf-8").split("}")
    theme = rules[0] + rules[1] if dark else rules[0]
    return {f"var({name})": value for name, value in _DECLARATION.findall(theme)}
