"""Flags from the parameters' declarations."""

import argparse
from collections.abc import Iterable
from typing import Any

from ..common.parameters import Parameter


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_parameters(parser: Any, parameters: Iterable[Parameter], defaults: bool = True) -> None:
    for parameter in parameters:
        default = f" Default: {parameter.default:g}." if defaults else ""
        text = f"{parameter.label}, {parameter.allowed}. {parameter.help}{default}"
        parser.add_argument(flag(parameter.name), metavar="X", help=text.replace("%", "%%"))


def given(options: argparse.Namespace, parameters: Iterable[Parameter]) -> dict[str, Any]:
    """The values of the parameters whose flags were used."""
    texts = ((parameter, getattr(options, parameter.name)) for parameter in parameters)
    return {parameter.name: parameter.parse(text) for parameter, text in texts if text is not None}
