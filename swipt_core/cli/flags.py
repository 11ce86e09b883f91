"""Flags from the parameters' declarations."""

from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from ..common.parameters import Parameter


def flag(name: str) -> str:
    """Return the flag for a name, such as "--tx-dbm" for "tx_dbm"."""
    return "--" + name.replace("_", "-")


def add_parameters(
    parser: Any, parameters: Iterable[Parameter], *, show_defaults: bool = True
) -> None:
    """Add a flag for each parameter to a parser, or to a group of its arguments."""
    for parameter in parameters:
        text = f"{parameter.label}, {parameter.allowed}. {parameter.help}"
        if show_defaults:
            text += f" Default: {parameter.default:g}."
        escaped = text.replace("%", "%%")  # argparse takes a help text for a format string
        parser.add_argument(flag(parameter.name), metavar="X", help=escaped)


def given(options: Namespace, parameters: Iterable[Parameter]) -> dict[str, Any]:
    """Parse the values of the parameters whose flags were used, and return them by name."""
    values = {}
    for parameter in parameters:
        text = getattr(options, parameter.name)
        if text is not None:
            values[parameter.name] = parameter.parse(text)
    return values
