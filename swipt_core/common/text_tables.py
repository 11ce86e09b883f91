"""Tables that print well in a terminal and in a notebook, and save as CSV."""

import csv
import io
import math
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

import numpy as np

_MOST_ROWS = 200


class Tabular:
    """Prints as its `_table`: columns by header, and lines that follow them."""

    def _table(self) -> tuple[Mapping[str, Iterable[Any]], list[str]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        columns, summary = self._table()
        return as_text(columns, summary, _MOST_ROWS)

    def _repr_html_(self) -> str:
        columns, summary = self._table()
        rows = (
            "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
            for index, row in enumerate(_cells(columns, _MOST_ROWS))
            for tag in ["td" if index else "th"]
        )
        lines = "".join(f"<p>{escape(line)}</p>" for line in summary)
        # The classes keep a notebook from reading dollar signs in names as TeX.
        table = f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{table}{lines}</div>'


class Columns(Tabular, dict[str, list[Any]]):
    """Lists of equal length by name, as ``pandas.DataFrame`` takes them."""

    @classmethod
    def of(cls, rows: Iterable[Mapping[str, Any]]) -> "Columns":
        columns = cls()
        for row in rows:
            for name, value in row.items():
                columns.setdefault(name, []).append(value)
        return columns

    def _table(self) -> tuple[Mapping[str, Iterable[Any]], list[str]]:
        return self, ["Rates are in bit per channel use, and energies in watts."]


def as_text(columns: Mapping[str, Iterable[Any]], summary: list[str], most: int = 0) -> str:
    cells = _cells(columns, most)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [
        "  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])])
        for first, *rest in cells
    ]
    return "\n".join([*lines, "", *summary])


def as_csv(columns: Mapping[str, Any]) -> str:
    text = io.StringIO()
    rows = (map(_unformula, row) for row in zip(*plain_values(columns).values(), strict=True))
    csv.writer(text, lineterminator="\n").writerows([columns, *rows])
    return text.getvalue()


def _unformula(value: object) -> object:
    """Keep a spreadsheet from running a name as a formula."""
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value


def plain_values(value: Any) -> Any:
    """Lists and numbers of Python's own, with None for what is not finite."""
    if isinstance(value, Mapping):
        return {key: plain_values(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain_values(value.tolist())
    if isinstance(value, list | tuple):
        return list(map(plain_values, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _cells(columns: Mapping[str, Iterable[Any]], most: int) -> list[list[str]]:
    rows = [list(map(_cell, row)) for row in zip(*columns.values(), strict=True)]
    if 0 < most < len(rows):
        rows[most // 2 : -most // 2] = [["…"] * len(columns)]
    return [list(columns), *rows]


def _cell(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else "-" if value is None else str(value)
