"""A command's result as a table, CSV or JSON."""

import csv
import json
import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

FORMATS = ("table", "csv", "json")


@dataclass
class Report:
    #: By header, for a table or CSV.
    columns: dict[str, Any]
    #: For JSON.
    record: dict[str, Any]
    #: Lines that follow a table.
    summary: list[str]
    exit_code: int = 0
    #: What must be said in any format: after a table, and else on standard error.
    caveats: list[str] = field(default_factory=list)


def show(report: Report, form: str) -> None:
    rows = zip(*map(_plain, report.columns.values()), strict=True)
    if form == "json":
        print(json.dumps(_plain(report.record), allow_nan=False))
    elif form == "csv":
        writer = csv.writer(sys.stdout, lineterminator="\n")
        writer.writerows([report.columns, *(map(_as_text, row) for row in rows)])
    else:
        cells = [list(report.columns), *([_cell(value) for value in row] for row in rows)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for first, *rest in cells:
            print(first.ljust(widths[0]), *map(str.rjust, rest, widths[1:]), sep="  ")
        print("", *report.summary, *report.caveats, sep="\n")
    for caveat in report.caveats * (form != "table"):
        print(f"note: {caveat}", file=sys.stderr)
    sys.stdout.flush()


def _cell(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else "-" if value is None else str(value)


def _as_text(value: object) -> object:
    """Keep a spreadsheet from running a name as a formula."""
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
