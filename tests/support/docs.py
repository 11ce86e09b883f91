"""The README and the pages of docs/, by the names of their files without the ending."""

import re

from tests.support.paths import ROOT

PAGES = {path.stem: path for path in [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]}


def text(page):
    """Return a page's Markdown."""
    return PAGES[page].read_text("utf-8")


def blocks(page, language):
    """Return the contents of a page's code blocks in one language."""
    return re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)
