"""A command's result as a table, CSV or JSON."""

import csv
import io
import json
import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..tables import as_text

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
    if form == "json":
        print(json.dumps(_plain(report.record), allow_nan=False))
    elif form == "csv":
        sys.stdout.write(as_csv(report))
    else:
        print(as_text(_plain(report.columns), [*report.summary, *report.caveats]))
    for caveat in report.caveats * (form != "table"):
        print(f"note: {caveat}", file=sys.stderr)
    sys.stdout.flush()


def as_csv(report: Report) -> str:
    text = io.StringIO()
    rows = (map(_unformula, row) for row in zip(*_plain(report.columns).values(), strict=True))
    csv.writer(text, lineterminator="\n").writerows([report.columns, *rows])
    return text.getvalue()


def _unformula(value: object) -> object:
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
