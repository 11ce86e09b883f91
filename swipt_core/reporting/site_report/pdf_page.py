"""A page of A4 that is written from the top down. Importing it loads Matplotlib.

Lengths are in points. The spaces between lines are multiples of the size of the text, so that the
whole page shrinks with it.
"""

import re
from collections.abc import Container, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D

INK = "#1a2230"
MUTED = "#566173"
#: The colours of a verdict.
TONES = {"good": "#06694c", "warn": "#8a5a00", "bad": "#b02a1c", "": INK}

# A4 is 210 mm by 297 mm.
_WIDTH = 595.28
_HEIGHT = 841.89
_MARGIN = 42
_TEXT_WIDTH = _WIDTH - 2 * _MARGIN
# The first line reaches so far into the top margin.
_RISE_INTO_MARGIN = 8.0
# The height of a row of plots, with their labels.
_PLOT_HEIGHT = 150

# From one baseline to the next, as a multiple of the size of the text.
_LINE_SPACING = 1.35
_ROW_SPACING = 1.45

_POINTS_PER_INCH = 72
# Text is measured in pixels, so these are made as fine as a tenth of a point.
_PIXELS_PER_POINT = 10
_DPI = _PIXELS_PER_POINT * _POINTS_PER_INCH

# The space between a number and its unit, at which a line must not break.
_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=%|.?W\b|dB|bit|s\b|min\b)")
_NO_BREAK_SPACE = "\N{NO-BREAK SPACE}"


class Page:
    """A figure of the size of a page, and how far down it has been filled."""

    def __init__(self, size: float) -> None:
        #: The size of ordinary text.
        self.size = size
        #: How far the page is filled, from its top edge. Text is put on this baseline.
        self.depth = _MARGIN - _RISE_INTO_MARGIN
        self.figure = Figure((_WIDTH / _POINTS_PER_INCH, _HEIGHT / _POINTS_PER_INCH), dpi=_DPI)
        # This only measures text, so a small figure saves the memory of a whole page of pixels.
        self._renderer = FigureCanvasAgg(Figure((1, 1), dpi=_DPI)).get_renderer()

    @property
    def fits(self) -> bool:
        """Whether all that was written lies above the bottom margin."""
        return self.depth <= _HEIGHT - _MARGIN

    def skip(self, text_sizes: float) -> None:
        """Move down by a multiple of the size of the text."""
        self.depth += text_sizes * self.size

    def skip_plots(self) -> None:
        """Move below the row of plots that `add_axes` has placed."""
        self.depth += _PLOT_HEIGHT

    def skip_to_last_line(self) -> None:
        """Move to the foot of the page or, if the text has come that far, a little below it."""
        last_line = _HEIGHT - _MARGIN - 1.5 * self.size
        self.depth = max(self.depth + 2 * self.size, last_line)

    def write(
        self, text: str, scale: float = 1, bold: bool = False, colour: str = INK, indent: float = 0
    ) -> None:
        """Write a paragraph, at ``scale`` times the size of ordinary text."""
        font = self._font(scale, bold)
        for line in self._wrap(text, font, _TEXT_WIDTH - indent):
            self.depth += _LINE_SPACING * self.size * scale
            self._put(_MARGIN + indent, line, font, colour)

    def write_section(
        self, title: str, paragraphs: Sequence[str], marks: Sequence[str] = (), note: str = ""
    ) -> None:
        """Write paragraphs under a title and a note, if given. ``marks`` are bullets or numbers."""
        self.skip(0.6)
        if title:
            self.write(title, scale=1.1, bold=True)
        if note:
            self.write(note, colour=TONES["warn"])
        indent = 1.5 * self.size if marks else 0
        for index, paragraph in enumerate(paragraphs):
            self.skip(0.2)
            if marks:
                to_first_line = _LINE_SPACING * self.size
                self._put(_MARGIN, marks[index], self._font(), MUTED, lower_by=to_first_line)
            self.write(paragraph, indent=indent)

    def write_table(
        self,
        rows: Sequence[Sequence[str]],
        text_columns: Container[int] = (0,),
        last_column_colours: Mapping[str, str] = {},
    ) -> None:
        """Write headers and rows across the page, in smaller text if they would not fit.

        The ``text_columns`` are aligned left, and the others, which hold numbers, right. Cells of
        the last column can have a colour by their text.
        """
        columns = zip(*rows, strict=True)
        widths = np.array([self._widest(column) for column in columns])
        least_gaps = self.size * len(widths)
        scale = min(1, _TEXT_WIDTH / (widths.sum() + least_gaps))
        widths *= scale
        gap = (_TEXT_WIDTH - widths.sum()) / (len(widths) - 1)
        lefts = _MARGIN + (widths + gap).cumsum() - widths - gap
        rights = lefts + widths
        font = self._font(scale)

        self.skip(0.4)
        for index, row in enumerate(rows):
            is_header = index == 0
            self.skip(_ROW_SPACING)
            for column, cell in enumerate(row):
                colour = MUTED if is_header else INK
                if column == len(row) - 1:
                    colour = last_column_colours.get(cell, colour)
                if column in text_columns:
                    self._put(lefts[column], cell, font, colour, align="left")
                else:
                    self._put(rights[column], cell, font, colour, align="right")
            self._underline_row(colour="0.4" if is_header else "0.85")
        self.skip(0.4)

    def add_axes(self, start: float, share: float) -> Axes:
        """Place a plot below the text, with room for its labels.

        ``start`` and ``share`` are its left edge and its width, as shares of the text's width.
        """
        labels_width = 5 * self.size
        left = _MARGIN + start * _TEXT_WIDTH + labels_width
        bottom = _HEIGHT - self.depth - _PLOT_HEIGHT + 3 * self.size
        width = share * _TEXT_WIDTH - labels_width
        height = _PLOT_HEIGHT - 4.8 * self.size
        axes = self.figure.add_axes(
            (left / _WIDTH, bottom / _HEIGHT, width / _WIDTH, height / _HEIGHT)
        )
        axes.spines[["top", "right"]].set_visible(False)
        axes.ticklabel_format(useOffset=False)
        axes.locator_params(nbins=5)
        return axes

    def _font(self, scale: float = 1, bold: bool = False) -> FontProperties:
        return FontProperties(size=self.size * scale, weight="bold" if bold else "normal")

    def _width(self, text: str, font: FontProperties) -> float:
        pixels, _, _ = self._renderer.get_text_width_height_descent(text, font, ismath=False)
        return float(pixels) / _PIXELS_PER_POINT

    def _widest(self, cells: Sequence[str]) -> float:
        """Return the width of the widest cell, in ordinary text."""
        font = self._font()
        return max(self._width(cell, font) for cell in cells)

    def _wrap(self, text: str, font: FontProperties, room: float) -> list[str]:
        """Break a text into lines no wider than ``room``, keeping each number with its unit."""
        space = self._width("n n", font) - self._width("nn", font)
        words = _BEFORE_A_UNIT.sub(_NO_BREAK_SPACE, text).split(" ")
        lines = [""]
        used = 0.0
        for word in words:
            width = self._width(word, font)
            used = used + space + width
            if used > room and lines[-1]:
                lines.append("")
                used = width
            lines[-1] += f" {word}"
        return [line.strip().replace(_NO_BREAK_SPACE, " ") for line in lines]

    def _put(
        self,
        x: float,
        text: str,
        font: FontProperties,
        colour: str,
        align: str = "left",
        lower_by: float = 0,
    ) -> None:
        """Put one line of text on the present baseline, without moving down."""
        y = 1 - (self.depth + lower_by) / _HEIGHT
        self.figure.text(x / _WIDTH, y, text, fontproperties=font, color=colour, ha=align)

    def _underline_row(self, colour: str) -> None:
        """Draw a rule across the page, a little below the present baseline."""
        y = 1 - (self.depth + 0.42 * self.size) / _HEIGHT
        ends = [_MARGIN / _WIDTH, 1 - _MARGIN / _WIDTH]
        self.figure.add_artist(Line2D(ends, [y, y], linewidth=0.4, color=colour))
