"""Values as Python source. Users' text enters only through `repr`."""

import textwrap
from dataclasses import fields
from typing import Any

from swipt_core.models.scenario import Scenario


def scenario_code(scenario: Scenario, indent: str = "") -> str:
    values = ((field.name, getattr(scenario, field.name)) for field in fields(scenario))
    unsaid = ("names", ()), ("knowledge", 1)
    lines = "".join(f"    {one[0]}={literal(one[1])},\n" for one in values if one not in unsaid)
    return f"Scenario(\n{lines})".replace("\n", f"\n{indent}")


def literal(value: Any) -> str:
    if not isinstance(value, tuple):
        return repr(value)
    if value and isinstance(value[0], str):
        return repr(list(value))
    return textwrap.fill(repr(list(value)), 84, subsequent_indent=" " * 8, break_on_hyphens=False)
