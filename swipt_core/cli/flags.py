"""Flags from the parameters' declarations, and saving a scenario."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files.decoding import read_bytes
from ..files.scenarios import FORMAT, ScenarioFile, write_scenario
from ..parameters import Parameter


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_parameters(parser: Any, parameters: Iterable[Parameter], defaults: bool = True) -> None:
    for parameter in parameters:
        default = f" Default: {parameter.default:g}." * defaults
        text = f"{parameter.label}, {parameter.allowed}. {parameter.help}{default}"
        parser.add_argument(flag(parameter.name), metavar="X", help=text.replace("%", "%%"))


def given(options: argparse.Namespace, parameters: Iterable[Parameter]) -> dict[str, Any]:
    """The values of the parameters whose flags were used."""
    texts = ((parameter, getattr(options, parameter.name)) for parameter in parameters)
    return {parameter.name: parameter.parse(text) for parameter, text in texts if text is not None}


def save(path: str, saved: ScenarioFile) -> None:
    """Write a scenario file. Any other kind of file at that path is left alone."""
    target = Path(path)
    try:
        if target.is_file() and target.stat().st_size and FORMAT.encode() not in read_bytes(path):
            raise InputError(f"{path} exists and is not a scenario file. Choose another name.")
        target.write_text(write_scenario(saved), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
