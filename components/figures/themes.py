"""The colours of the two themes, from the tokens that the style sheets use too."""

import re
from functools import cache

from ..paths import ASSETS


@cache
def palette(dark: bool = False) -> dict[str, str]:
    """The value of each token, by the way that figures name it, such as ``var(--ink)``."""
    light, changes = (ASSETS / "10-tokens.css").read_text("utf-8").split("}")[:2]
    declared = re.findall(r"(--[\w-]+): (.+);", light + changes if dark else light)
    return {f"var({name})": value for name, value in declared}
