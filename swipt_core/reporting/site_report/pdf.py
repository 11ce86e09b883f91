"""A report as one page of A4. Importing it loads Matplotlib."""

import io
import warnings
from datetime import date

import matplotlib as mpl
import numpy as np

from ...models.scenario import Scenario
from ...site.assessment import Assessment
from .. import naming
from ..fonts import missing_letters_warning, text_style
from .findings import tightest_finding
from .pdf_page import MUTED, TONES, Page
from .pdf_plots import draw_plane, draw_tenths
from .tables import USER_TEXT_COLUMNS, Rows
from .text import Section, Text, text_of

# The sizes of text that are tried in turn, in points.
_TEXT_SIZES = (8.5, 8, 7.5, 7, 6.5, 6, 5.5, 5)
# The rows of users, and the characters of a name. More of either would make the text smaller.
_MOST_USERS = 10
_LONGEST_NAME = 19
_SIGNATURE_LINE = f"Approved by {'_' * 44}      Date {'_' * 20}"
_NOT_FOR_SIGNING = "This is a prediction. To confirm it, run the report on a log of the site."


def as_pdf(result: Assessment, version: str) -> bytes:
    """Return the report as a PDF, in the largest text with which it fits on one page."""
    text = text_of(result)
    given_names = _given_names(result)
    file = io.BytesIO()
    for size in _TEXT_SIZES:
        style = text_style(serif=False, size_pt=size, text=given_names)
        with mpl.rc_context(style), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # a box stands in for a letter no font has
            page = Page(size)
            _fill(page, result, text, version)
            if page.fits or size == _TEXT_SIZES[-1]:
                page.figure.savefig(file, format="pdf", metadata={"Title": text.headline})
                break
    return file.getvalue()


def font_warning(result: Assessment) -> str:
    """Return a warning about letters that the PDF cannot show, or "" if there are none."""
    return missing_letters_warning(serif=False, text=_given_names(result))


def _given_names(result: Assessment) -> str:
    """Join the names of the users and of the log's files, which can be in any script."""
    user_names = "".join(result.scenario.names)
    if result.log:
        return user_names + result.log.facts.source
    return user_names


def _fill(page: Page, result: Assessment, text: Text, version: str) -> None:
    """Write the whole report onto a page, whether it fits or not."""
    page.write("Scheduling report", scale=1.9, bold=True)
    page.write(f"SWIPT Explorer {version}, {date.today().isoformat()}", colour=MUTED)
    page.skip(0.5)

    page.write(text.headline, scale=1.25, bold=True, colour=TONES[text.tone])
    for caution in text.cautions:
        page.skip(0.2)
        page.write(caution, colour=TONES["warn"])
    met_colour = TONES["good" if text.tone == "good" else ""]
    verdict_colours = {"met": met_colour, "uncertain": TONES["warn"], "missed": TONES["bad"]}
    page.write_table(text.verdicts, last_column_colours=verdict_colours)
    page.write_section("", [*text.advice, *text.evidence])
    _draw_plots(page, result)

    for section in text.sections:
        page.write_section(section.title, section.lines, _marks(section), section.note)
        if section.user_table:
            _write_weakest_users(page, section.user_table, result.scenario)

    page.skip_to_last_line()
    page.write(_SIGNATURE_LINE if text.can_be_signed else _NOT_FOR_SIGNING, colour=MUTED)


def _draw_plots(page: Page, result: Assessment) -> None:
    """Draw the plane with its legend and, if there is a log, its tenths to the right of those."""
    finding = tightest_finding(result.outcome)
    if finding.interval and finding.tenths is not None:
        axes = page.add_axes(start=0.64, share=0.36)
        draw_tenths(axes, finding, finding.interval, finding.tenths)
    axes = page.add_axes(start=0, share=0.44 if result.log else 0.7)
    draw_plane(axes, result)
    page.skip_plots()


def _marks(section: Section) -> list[str]:
    """Return the bullet or the number that stands before each line. Paragraphs have none."""
    count = len(section.lines)
    if section.style == "bullets":
        return ["•"] * count
    if section.style == "steps":
        return [f"{number}." for number in range(1, count + 1)]
    return []


def _write_weakest_users(page: Page, user_table: Rows, scenario: Scenario) -> None:
    """Write the rows of the `_MOST_USERS` users with the lowest mean gains, in their own order."""
    headers, *users = user_table
    weakest = np.argsort(scenario.mean_gains, kind="stable")[:_MOST_USERS]
    names = naming.short_names(scenario.names, _LONGEST_NAME) if scenario.names else ()
    rows = [headers]
    for user in np.sort(weakest):
        name, *values = users[user]
        rows.append([f"{user + 1}: {names[user]}" if names else name, *values])
    page.write_table(rows, text_columns=USER_TEXT_COLUMNS)
    if len(users) > _MOST_USERS:
        page.write(
            f"The {_MOST_USERS} weakest of {len(users)} users. The percentile tables have all.",
            colour=MUTED,
        )
