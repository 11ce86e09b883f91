"""A figure's points as a spreadsheet."""

from html import unescape
from typing import Any

from swipt_core.common.text_tables import Columns, as_csv


def points_csv(figure: dict[str, Any]) -> str:
    traces = [trace for trace in figure["data"] if not trace.get("meta", {}).get("decoration")]
    titles = {axis: unescape(figure["layout"][f"{axis}axis"]["title"]["text"]) for axis in "xy"}
    with_errors = [axis for axis in "xy" if any(f"error_{axis}" in trace for trace in traces)]
    rows = [
        {
            "Series": unescape(trace["name"]),
            "Point": unescape(trace["hovertext"][i]) if "hovertext" in trace else None,
            titles["x"]: trace["x"][i],
            titles["y"]: y,
            **{f"95 % error of {titles[axis]}": _error(trace, axis, i) for axis in with_errors},
        }
        for trace in traces
        for i, y in enumerate(trace["y"])
        if y is not None
    ]
    return as_csv(Columns.of(rows))


def _error(trace: dict[str, Any], axis: str, index: int) -> float | None:
    return trace[f"error_{axis}"]["array"][index] if f"error_{axis}" in trace else None
