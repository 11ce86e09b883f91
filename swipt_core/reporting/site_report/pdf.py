"""A report as one page of A4. Importing it loads Matplotlib."""

import io
import re
import warnings
from collections.abc import Iterable, Sequence
from datetime import date

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D

from ...common import formatting
from ...common.arrays import Floats
from ...site.assessment import Assessment, Finding, Outcome
from ...site.trial import Interval
from .. import naming
from ..fonts import missing_letters_warning, text_style
from .scales import quantity_name, scale_of
from .text import USER_TEXT_COLUMNS, Section, Text, leading, text_of

# In points.
_WIDTH, _HEIGHT, _MARGIN, _PLOTS = 595.28, 841.89, 42, 150
_SIZES = (8.5, 8, 7.5, 7, 6.5, 6, 5.5, 5)
_MOST_USERS, _LONGEST_CELL = 10, 22
_INK, _MUTED, _GREEN, _BLUE = "#1a2230", "#566173", "#00866a", "#0b63a5"
_BEFORE_A_UNIT = re.compile(r"(?<=\d) (?=%|.?W\b|dB|bit|s\b|min\b)")
_TONES = {"met": "#06694c", "uncertain": "#8a5a00", "missed": "#b02a1c"}


def as_pdf(result: Assessment, version: str) -> bytes:
    """The text shrinks until it fits."""
    text, file, letters = text_of(result), io.BytesIO(), _own_words(result)
    for size in _SIZES:
        with mpl.rc_context(text_style(False, size, letters)), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # a box stands in for a letter no font has
            page = _Page(size)
            _fill(page, result, text, version)
            if page.top <= _HEIGHT - _MARGIN or size == _SIZES[-1]:
                page.figure.savefig(file, format="pdf", metadata={"Title": text.headline})
                break
    return file.getvalue()


def font_warning(result: Assessment) -> str:
    return missing_letters_warning(False, _own_words(result))


def _own_words(result: Assessment) -> str:
    """The part of the page that users have written."""
    return "".join([*result.scenario.names, result.log.facts.source if result.log else ""])


def _fill(page: "_Page", result: Assessment, text: Text, version: str) -> None:
    page.write("Scheduling report", scale=1.9, bold=True)
    page.write(f"SWIPT Explorer {version}, {date.today().isoformat()}", colour=_MUTED)
    page.top += page.size / 2
    asked = any(finding.verdict for finding in result.outcome.findings)
    tone = _TONES[result.outcome.verdict] if asked else _INK
    page.write(text.headline, scale=1.25, bold=True, colour=tone)
    page.table(text.verdicts)
    page.section("", [*text.advice, *text.evidence])
    finding = leading(result.outcome)
    if finding.interval and finding.tenths is not None:
        _tenths(page.axes(0.64, 0.36), finding, finding.interval, finding.tenths)
    _plane(page.axes(0, 0.44 if result.log else 0.7), result)
    page.top += _PLOTS
    for section in text.sections:
        page.section(section.title, section.lines, _marks(section))
        if section.user_table:
            _write_weakest_users(page, section.user_table, result.scenario.mean_gains)
    page.top = max(page.top + 2 * page.size, _HEIGHT - _MARGIN - 1.5 * page.size)
    page.write(f"Approved by {'_' * 44}      Date {'_' * 20}", colour=_MUTED)


def _marks(section: Section) -> list[str]:
    """Return the bullet or the number that stands before each line. Paragraphs have none."""
    count = len(section.lines)
    if section.style == "bullets":
        return ["•"] * count
    if section.style == "steps":
        return [f"{number}." for number in range(1, count + 1)]
    return []


def _write_weakest_users(
    page: "_Page", user_table: list[list[str]], mean_gains: Sequence[float]
) -> None:
    """Write as much of a table of users as one page has room for, in the users' own order."""
    header, *users = user_table
    weakest = np.argsort(mean_gains, kind="stable")[:_MOST_USERS]
    rows = [header]
    for user in np.sort(weakest):
        name, *values = users[user]
        rows.append([naming.shortened(name, _LONGEST_CELL), *values])
    page.table(rows, left=USER_TEXT_COLUMNS)
    if len(users) > _MOST_USERS:
        page.write(
            f"The {_MOST_USERS} weakest of {len(users)} users. The percentile tables have all.",
            colour=_MUTED,
        )


class _Page:
    """Writes from the top down. ``top`` is how far it has come, in points."""

    def __init__(self, size: float) -> None:
        self.size, self.top = size, _MARGIN - 8.0
        self.figure = Figure((_WIDTH / 72, _HEIGHT / 72), dpi=720)
        self._renderer = FigureCanvasAgg(Figure((1, 1), dpi=720)).get_renderer()

    def write(
        self, text: str, scale: float = 1, bold: bool = False, colour: str = _INK, indent: float = 0
    ) -> None:
        font = self._font(scale, bold)
        for line in self._wrapped(text, font, _WIDTH - 2 * _MARGIN - indent):
            self.top += 1.35 * self.size * scale
            self._put(_MARGIN + indent, line, font, colour)

    def section(self, title: str, paragraphs: Sequence[str], marks: Sequence[str] = ()) -> None:
        self.top += 0.6 * self.size
        if title:
            self.write(title, scale=1.1, bold=True)
        for index, paragraph in enumerate(paragraphs):
            self.top += 0.2 * self.size
            if marks:
                self._put(_MARGIN, marks[index], self._font(), _MUTED, lower=1.35 * self.size)
            self.write(paragraph, indent=1.5 * self.size if marks else 0)

    def table(self, rows: Sequence[Sequence[str]], left: Iterable[int] = (0,)) -> None:
        """The columns ``left`` hold text, and the others numbers."""
        room, font = _WIDTH - 2 * _MARGIN, self._font()
        widths = np.array(
            [max(self._width(cell, font) for cell in column) for column in zip(*rows, strict=True)]
        )
        scale = min(1, room / (widths.sum() + self.size * len(widths)))
        widths *= scale
        gap = (room - widths.sum()) / (len(widths) - 1)
        starts = _MARGIN + (widths + gap).cumsum() - widths - gap
        self.top += 0.4 * self.size
        for index, row in enumerate(rows):
            self.top += 1.45 * self.size
            for column, cell in enumerate(row):
                colour = _TONES.get(cell, _INK) if column == len(row) - 1 else _INK
                x, side = (
                    (starts[column], "left")
                    if column in left
                    else (starts[column] + widths[column], "right")
                )
                self._put(x, cell, self._font(scale), colour if index else _MUTED, side)
            y = 1 - (self.top + 0.42 * self.size) / _HEIGHT
            ends = _MARGIN / _WIDTH, 1 - _MARGIN / _WIDTH
            self.figure.add_artist(Line2D(ends, [y, y], lw=0.4, color="0.85" if index else "0.4"))
        self.top += 0.4 * self.size

    def axes(self, start: float, share: float) -> Axes:
        """Below `top`, in a share of the width, with room for its labels."""
        room, labels = _WIDTH - 2 * _MARGIN, 5 * self.size
        left, bottom = _MARGIN + start * room + labels, _HEIGHT - self.top - _PLOTS + 3 * self.size
        width, height = share * room - labels, _PLOTS - 4.8 * self.size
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
        return float(self._renderer.get_text_width_height_descent(text, font, False)[0]) / 10

    def _wrapped(self, text: str, font: FontProperties, room: float) -> list[str]:
        lines, used, space = [""], 0.0, self._width("n n", font) - self._width("nn", font)
        for word in _BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", text).split(" "):
            if (used := used + space + (width := self._width(word, font))) > room and lines[-1]:
                lines, used = [*lines, ""], width
            lines[-1] += f" {word}"
        return [line.strip().replace("\N{NO-BREAK SPACE}", " ") for line in lines]

    def _put(
        self,
        x: float,
        text: str,
        font: FontProperties,
        colour: str,
        side: str = "left",
        lower: float = 0,
    ) -> None:
        y = 1 - (self.top + lower) / _HEIGHT
        self.figure.text(x / _WIDTH, y, text, fontproperties=font, color=colour, ha=side)


def _plane(axes: Axes, result: Assessment) -> None:
    sets, outcome, log = result.good_sets, result.outcome, result.log
    unit = formatting.PowerUnit.fitting(
        max(sets.total_energies.max(), outcome.findings[0].predicted)
    )
    rates, energies = sets.sum_rates / result.scenario.users, sets.total_energies / unit.watts
    axes.plot(
        rates, energies, "D", ms=2.2, color=_GREEN, alpha=0.45, mew=0, label="Good sets, model"
    )
    total, _, rate = outcome.findings
    name = _short_name(outcome)
    axes.plot(
        rate.predicted,
        total.predicted / unit.watts,
        "o",
        mfc="none",
        color=_INK,
        label=f"{name}, model",
    )
    on_log = (
        [(outcome, _INK, "o"), (log.alternative, _GREEN, "s"), (log.conventional, "#b2508b", "*")]
        if log
        else []
    )
    for one, colour, marker in on_log:
        if one and (y := one.findings[0].interval) and (x := one.findings[2].interval):
            (x_value, *x_ends), (y_value, *y_ends) = np.array(x), np.array(y) / unit.watts
            bars = np.abs(y_ends - y_value)[:, None], np.abs(x_ends - x_value)[:, None]
            label = f"{_short_name(one)}, log"
            axes.errorbar(x_value, y_value, *bars, marker, ms=4, lw=0.7, color=colour, label=label)
    if total.bound:
        axes.axhline(total.bound / unit.watts, color=_BLUE, lw=0.8, ls="--", label="Required")
    if rate.bound:
        axes.axvline(
            rate.bound, color=_BLUE, lw=0.8, ls="--", label="" if total.bound else "Required"
        )
    axes.set(
        xlabel=f"Least user rate ({formatting.RATE_UNIT})", ylabel=f"Total energy ({unit.name})"
    )
    axes.legend(
        fontsize="x-small", loc="upper left", bbox_to_anchor=(0.98, 1), frameon=False,
        handletextpad=0.3,
    )  # fmt: skip


def _short_name(outcome: Outcome) -> str:
    return naming.shortened(naming.set_or_label(outcome.scheduler), _LONGEST_CELL)


def _tenths(axes: Axes, finding: Finding, interval: Interval, tenths: Floats) -> None:
    unit, size = scale_of(finding)
    axes.axhspan(
        interval.low / size,
        interval.high / size,
        color="0.9",
        label="90 % interval",
    )
    axes.plot(range(1, 11), tenths / size, "o-", ms=3, lw=0.8, color=_INK)
    if finding.bound:
        axes.axhline(finding.bound / size, color=_BLUE, lw=0.8, ls="--", label="Required")
    axes.set(
        xlabel="Tenth of the log", ylabel=f"{quantity_name(finding)} ({unit})", xticks=range(1, 11)
    )
    axes.legend(
        fontsize="x-small", loc="lower right", bbox_to_anchor=(1, 0.95), ncols=2, frameon=False,
        columnspacing=1, borderpad=0,
    )  # fmt: skip
