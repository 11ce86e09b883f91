"""A Plotly figure as a file for a paper, drawn as the page's Export draws it."""

import re
import warnings
from pathlib import Path
from typing import Any

import plotly.graph_objects as go

from swipt_core.common.errors import InputError
from swipt_core.common.parameters import choose
from swipt_core.files.containers.paths import AnyPath, path_text

from ..figures.screen import Screen, off_screen
from ..figures.style import RAMP_STEPS, Figure, Trace, ramp
from ..printing.for_paper import for_paper
from ..printing.sizes import FORMATS, SIZES

_PRINTABLE = ("scatter", "scattergl", "bar")
# The key in a layout of any axis but the first two, such as "yaxis2".
_FURTHER_AXIS = re.compile(r".axis.+")
# Added traces take every third colour of the ramp, so that neighbours differ clearly.
_RAMP_STRIDE = 3


def save_figure(figure: go.Figure, path: AnyPath, size: str = "column") -> None:
    """Write a figure at a journal's size, with embedded fonts and lines that survive greyscale.

    What you have changed is kept: the ranges and titles of the axes, the names and visibility of
    traces, and added lines, markers and bars. A title is left to the caption. The legend lists what
    is visible, in a paper's words, and variables are set in italics.
    It warns if no installed font has the letters of a name.

    Parameters
    ----------
    figure : plotly.graph_objects.Figure
        From `plot_plane` or `plot_users`.
    path : str or path
        It ends in ``.pdf``, ``.svg`` or ``.png``, which sets the format. A file there is replaced.
    size : "column", "page" or "slide", default "column"
        One column of 88.9 mm, two columns of 181 mm, or a 16:9 slide.

    Returns
    -------
    None

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from swipt_core import Rayleigh, RoundRobin, Scenario
    >>> from swipt_dash import plot_users
    >>> figure = plot_users(Scenario([1e-5, 2e-5], Rayleigh()), {"In turn": RoundRobin()})
    >>> with TemporaryDirectory() as folder:
    ...     save_figure(figure, f"{folder}/users.pdf")
    ...     Path(folder, "users.pdf").read_bytes()[:4]
    b'%PDF'
    """
    from ..printing.sheet import as_file, font_warning  # not above: Matplotlib is slow to load

    if not isinstance(figure, go.Figure):
        raise InputError(f"figure must be a Plotly figure, not a {type(figure).__name__}.")
    target = Path(path_text(path))
    endings = {f".{ending}": ending for ending in FORMATS}
    file_type = choose("The ending of path", target.suffix.lower(), endings)
    described = for_paper(_described(figure))
    sheet_size = choose("size", size, SIZES)

    content = as_file(described, sheet_size, file_type)
    if warning := font_warning(described, sheet_size):
        warnings.warn(warning, stacklevel=2)
    try:
        target.write_bytes(content)
    except OSError as error:
        raise InputError(f"{target} cannot be written: {error.strerror}.") from None


def _described(figure: go.Figure) -> Figure:
    """Return the visible part of a Plotly object as plain dictionaries, as the page has them.

    What could not be drawn is refused, and not left out.
    """
    visible = [trace for trace in figure.data if trace.visible in (None, True)]
    layout = figure.layout.to_plotly_json()
    if unprintable := _first_unprintable(figure, visible, layout):
        raise InputError(
            f"save_figure draws lines, markers and bars on one pair of axes, but this figure has "
            f"{unprintable}. Remove it, or use Plotly's own write_image."
        )
    layout.pop("template", None)
    data = [_with_defaults(trace.to_plotly_json(), index) for index, trace in enumerate(visible)]
    return off_screen({"data": data, "layout": {"xaxis": {}, "yaxis": {}} | layout}, Screen())


def _first_unprintable(figure: go.Figure, traces: list[Any], layout: dict[str, Any]) -> str | None:
    """Name a part of the figure that cannot be printed, if there is one."""
    for trace in traces:
        if trace.type not in _PRINTABLE:
            return f"a {trace.type} trace"
    if any(_FURTHER_AXIS.fullmatch(key) for key in layout):
        return "a second axis"
    if figure.layout.annotations:
        return "an annotation"
    if not all(_crosses_the_plot(shape) for shape in figure.layout.shapes):
        return "a shape"
    return None


def _crosses_the_plot(shape: Any) -> bool:
    """Return whether a shape is a line such as Plotly's ``add_hline`` and ``add_vline`` make."""
    return shape.type == "line" and "domain" in f"{shape.xref} {shape.yref}"


def _with_defaults(trace: Trace, index: int) -> Trace:
    """Fill in what Plotly would for a trace that a user has added."""
    line = trace.get("line", {})
    marker = trace.get("marker", {})
    if marker.get("color"):
        colour = marker["color"]
    elif line.get("color"):
        colour = line["color"]
    else:
        colour = ramp(_RAMP_STRIDE * index % RAMP_STEPS, RAMP_STEPS)

    defaults = {"name": f"trace {index}", "x": range(len(trace.get("y", ())))}
    if trace["type"] != "bar":
        defaults["mode"] = "lines+markers"
    return {
        **defaults,
        **trace,
        "line": {"color": colour, **line},
        "marker": {"color": colour, **marker},
    }
