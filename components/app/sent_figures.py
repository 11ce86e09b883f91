"""The types within a Plotly figure that comes back from the browser, to be shown or printed."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from .sent import OPTIONAL, Sent

#: None is a gap, or a number that JSON cannot hold.
Numbers = list[float | None]
Range = Annotated[Numbers, Field(min_length=2, max_length=2)]
#: One for the whole trace, or one for each point.
Texts = str | list[str]


class Font(Sent):
    color: Texts = OPTIONAL


class Line(Sent):
    color: str = OPTIONAL
    width: float = OPTIONAL
    dash: str | None = OPTIONAL


class Marker(Sent):
    color: Texts | None = OPTIONAL
    symbol: str = OPTIONAL
    size: float = OPTIONAL
    opacity: float = OPTIONAL
    line: Line = OPTIONAL


class ErrorBars(Sent):
    array: Numbers
    color: str = OPTIONAL


class TraceMeta(Sent):
    fullName: str = OPTIONAL
    help: str = OPTIONAL
    share: float = OPTIONAL


class Trace(Sent):
    type: str
    name: str
    legendgroup: str
    x: Numbers
    y: Numbers
    mode: str = OPTIONAL
    text: list[str | float] = OPTIONAL
    hovertext: list[str] = OPTIONAL
    textposition: Texts = OPTIONAL
    textfont: Font = OPTIONAL
    line: Line = OPTIONAL
    marker: Marker = OPTIONAL
    fill: str = OPTIONAL
    fillcolor: str = OPTIONAL
    hatch: str | None = OPTIONAL
    width: float | Numbers = OPTIONAL
    base: float | Numbers = OPTIONAL
    error_x: ErrorBars = OPTIONAL
    error_y: ErrorBars = OPTIONAL
    showlegend: bool = OPTIONAL
    meta: TraceMeta = OPTIONAL

    @model_validator(mode="after")
    def _check_parts_agree(self) -> Self:
        if len(self.x) != len(self.y):
            raise ValueError("x and y differ in length")
        if self.hovertext is not None and len(self.hovertext) != len(self.y):
            raise ValueError("hovertext and y differ in length")
        has_many_colours = self.marker is not None and isinstance(self.marker.color, list)
        if has_many_colours and self.showlegend is not False:
            raise ValueError("a trace in the legend must have one colour")
        return self


class Title(Sent):
    text: str
    font: Font


class Axis(Sent):
    title: Title
    type: str = OPTIONAL
    range: Range = OPTIONAL
    domain: Range = OPTIONAL
    autorangeoptions: dict[str, float] = OPTIONAL
    tickvals: list[float] = OPTIONAL
    ticktext: list[str] = OPTIONAL
    showgrid: bool = OPTIONAL
    gridcolor: str = OPTIONAL
    linecolor: str = OPTIONAL
    zerolinecolor: str = OPTIONAL


class ShapeLabel(Sent):
    text: str
    font: Font


class Shape(Sent):
    label: ShapeLabel = OPTIONAL
    x0: float
    y0: float
    line: Line = OPTIONAL
    fillcolor: str = OPTIONAL


class HoverLabel(Sent):
    font: Font
    bgcolor: str
    bordercolor: str


class LayoutMeta(Sent):
    explanation: str = OPTIONAL


class Layout(Sent):
    xaxis: Axis
    xaxis2: Axis = OPTIONAL
    yaxis: Axis
    font: Font
    hoverlabel: HoverLabel
    margin: dict[str, float]
    paper_bgcolor: str
    plot_bgcolor: str
    shapes: list[Shape] = OPTIONAL
    meta: LayoutMeta = OPTIONAL


class Figure(Sent):
    data: list[Trace]
    layout: Layout


class ShownMeta(LayoutMeta):
    unfinished: bool


class ShownLayout(Layout):
    meta: ShownMeta


class ShownFigure(Figure):
    """A figure that has been on screen, which says whether it still lacks a slow result."""

    layout: ShownLayout
