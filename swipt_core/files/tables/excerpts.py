"""A large file opened once: a sample to settle the questions on, and the whole in a quick form."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from ..containers.decoding import Source, open_source, split_lines
from ..decisions import Decisions
from .lines import draw, tidy, within
from .splitting import CHARACTERS, guess_delimiter

SMALL_BYTES = 300_000
# A column with more values than this does not name users.
_MOST_VALUES = 300
_MOST_COMMENTS = 100
_BATCH = 500


class Excerpt(NamedTuple):
    """The readers accept either in place of the file, and give the file's own line numbers."""

    sample: bytes
    #: None if the file itself is as quick to read.
    whole: bytes | None


def excerpt(data: bytes, decisions: Decisions) -> Excerpt | None:
    """None for a small file. The only question is which sheet of a workbook is meant."""
    if len(data) <= SMALL_BYTES:
        return None
    source = open_source(data, decisions)
    whole = source.packed(source.lines) if source.tabbed else None
    page = ""
    if "encoding" in decisions.choices and not source.tabbed:
        # The code page can still be corrected, so the sample keeps its bytes as they are.
        page = str(decisions.choices["encoding"].value)
        source = Source(split_lines(data.decode("latin-1")))
    lines = source.lines
    comments = {} if source.header else tidy(lines)
    head, others, tail = draw(lines)
    firsts = list(within(lines, _first_sightings(source, head + others)))
    sample = [""] * len(lines)
    for i in head + others + tail + firsts:
        sample[i] = lines[i]
    # The last comments above the table may hold its header.
    early = [i for i in comments if i < max(head, default=len(lines))]
    for i in early[-_MOST_COMMENTS:]:
        sample[i] = comments[i]
    return Excerpt(source.packed(sample, page), whole)


def _first_sightings(source: Source, drawn: list[int]) -> Iterator[int]:
    """Where each value of a column of few values first occurs, so that no user is missed."""
    lines, texts = source.lines, [source.lines[i] for i in drawn]
    delimiter = "tab" if source.tabbed or not texts else guess_delimiter(texts, 2)
    character = {**CHARACTERS, "colon": ":"}.get(delimiter)
    seen = list(map(set, zip_longest(*(text.split(character) for text in texts))))
    found: list[list[int]] = [[] for _ in seen]
    for start in range(0, len(lines), _BATCH):
        batch = [line.split(character) for line in lines[start : start + _BATCH]]
        for known, firsts, cells in zip(seen, found, zip_longest(*batch), strict=False):
            if len(known) <= _MOST_VALUES and (new := set(cells) - known):
                known |= new
                firsts += [start + cells.index(cell) for cell in new]
    for known, firsts in sorted(zip(seen, found, strict=True), key=lambda pair: len(pair[1])):
        if len(known) <= _MOST_VALUES:
            yield from sorted(firsts)
