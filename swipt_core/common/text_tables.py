"""Tables that print well in a terminal and in a notebook, and save as CSV."""

import csv
import io
import math
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

import numpy as np

# A result that prints itself shows only its first and last rows beyond this many.
_MOST_ROWS = 200
# A spreadsheet takes a cell that starts with one of these for a formula.
_FORMULA_STARTS = ("=", "+", "-", "@")


class Tabular:
    """A result that prints as a table, as text in a terminal and as HTML in a notebook."""

    def _table(self) -> tuple[Mapping[str, Iterable[Any]], list[str]]:
        """Return the columns by their headers, and the lines that follow the table."""
        raise NotImplementedError

    def __repr__(self) -> str:
        columns, summary = self._table()
        return as_text(columns, summary, _MOST_ROWS)

    def _repr_html_(self) -> str:
        columns, summary = self._table()
        header, *body = _rows_of_text(columns, _MOST_ROWS)
        rows = _html_row(header, "th") + "".join(_html_row(row, "td") for row in body)
        paragraphs = "".join(f"<p>{escape(line)}</p>" for line in summary)
        # The classes keep a notebook from reading dollar signs in names as TeX.
        return f'<div class="tex2jax_ignore mathjax_ignore"><table>{rows}</table>{paragraphs}</div>'


class Columns(Tabular, dict[str, list[Any]]):
    """Lists of equal length by name, as ``pandas.DataFrame`` takes them."""

    @classmethod
    def of(cls, rows: Iterable[Mapping[str, Any]]) -> "Columns":
        """Gather rows, each of which has its values by name, into columns."""
        columns = cls()
        for row in rows:
            for name, value in row.items():
                columns.setdefault(name, []).append(value)
        return columns

    def _table(self) -> tuple[Mapping[str, Iterable[Any]], list[str]]:
        return self, ["Rates are in bit per channel use, and energies in watts."]


def as_text(columns: Mapping[str, Iterable[Any]], summary: list[str], most: int = 0) -> str:
    """Lay out a table, with the lines of ``summary`` below it.

    The first column is aligned left, and the others right. Unless ``most`` is 0, no more than so
    many rows of values are shown.
    """
    rows = _rows_of_text(columns, most)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for first, *others in rows:
        aligned = [cell.rjust(width) for cell, width in zip(others, widths[1:], strict=True)]
        lines.append("  ".join([first.ljust(widths[0]), *aligned]))
    return "\n".join([*lines, "", *summary])


def as_csv(columns: Mapping[str, Any]) -> str:
    """Write columns as CSV with a header. A number that is not finite leaves its cell empty."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    for row in zip(*plain_values(columns).values(), strict=True):
        writer.writerow([_escape_formula(value) for value in row])
    return text.getvalue()


def _escape_formula(value: object) -> object:
    """Put an apostrophe before a name that a spreadsheet would run as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value


def plain_values(value: Any) -> Any:
    """Convert nested values to Python's own lists and numbers, with None for what is not finite."""
    if isinstance(value, Mapping):
        return {key: plain_values(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain_values(value.tolist())
    if isinstance(value, list | tuple):
        return [plain_values(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def _rows_of_text(columns: Mapping[str, Iterable[Any]], most: int) -> list[list[str]]:
    """Return the header and the rows. Beyond ``most`` rows, dots stand for those in the middle."""
    rows = [[_cell_text(value) for value in row] for row in zip(*columns.values(), strict=True)]
    if 0 < most < len(rows):
        dots = ["…"] * len(columns)
        rows[most // 2 : -most // 2] = [dots]
    return [list(columns), *rows]


def _cell_text(value: object) -> str:
    if value is None:
        return "-"
    if isinstance(value, float):
        return f"{value:.6g}"
    return str(value)


def _html_row(cells: list[str], tag: str) -> str:
    elements = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
    return f"<tr>{elements}</tr>"
