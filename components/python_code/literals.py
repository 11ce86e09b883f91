"""Values as Python source. Users' text enters only through `repr`."""

import textwrap
from dataclasses import fields
from typing import Any

from swipt_core.models.scenario import Scenario

# The fields of a scenario that are left out while they have these values, which are their defaults.
_UNSTATED = {"names": (), "knowledge": 1}
# A long list is wrapped at so many characters, which leaves room for the keyword before it.
_LIST_WIDTH = 84


def scenario_code(scenario: Scenario, indent: str = "") -> str:
    """Write the call that builds a scenario, with ``indent`` before each line but the first."""
    lines = ["Scenario("]
    for field in fields(scenario):
        value = getattr(scenario, field.name)
        if field.name in _UNSTATED and value == _UNSTATED[field.name]:
            continue
        lines.append(f"    {field.name}={literal(value)},")
    lines.append(")")
    return "\n".join(lines).replace("\n", f"\n{indent}")


def literal(value: Any) -> str:
    """Write a value as Python source. A tuple becomes a list, which may take several lines."""
    if not isinstance(value, tuple):
        return repr(value)
    source = repr(list(value))
    if value and isinstance(value[0], str):  # wrapping could break a line inside a name
        return source
    return textwrap.fill(source, _LIST_WIDTH, subsequent_indent=" " * 8, break_on_hyphens=False)
