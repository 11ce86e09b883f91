"""A figure's points as a spreadsheet."""

from html import unescape
from typing import Any

from swipt_core.common.text_tables import Columns, as_csv

from ..figures.style import Figure, Trace


def points_csv(figure: Figure) -> str:
    """Return CSV with a row for each point. Shading and the values on bars are left out."""
    traces = [trace for trace in figure["data"] if not trace.get("meta", {}).get("decoration")]
    titles = {axis: unescape(figure["layout"][f"{axis}axis"]["title"]["text"]) for axis in "xy"}
    axes_with_errors = [axis for axis in "xy" if any(f"error_{axis}" in trace for trace in traces)]
    rows = []
    for trace in traces:
        for index, y in enumerate(trace["y"]):
            if y is None:  # a gap in a line
                continue
            row: dict[str, Any] = {
                "Series": unescape(trace["name"]),
                "Point": unescape(trace["hovertext"][index]) if "hovertext" in trace else None,
                titles["x"]: trace["x"][index],
                titles["y"]: y,
            }
            for axis in axes_with_errors:
                row[f"95 % error of {titles[axis]}"] = _error(trace, axis, index)
            rows.append(row)
    return as_csv(Columns.of(rows))


def _error(trace: Trace, axis: str, index: int) -> float | None:
    """Return the length of a point's error bar along the axis x or y, if it has one."""
    key = f"error_{axis}"
    return trace[key]["array"][index] if key in trace else None
