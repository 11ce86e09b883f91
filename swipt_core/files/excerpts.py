"""A large file opened once: a sample to settle the questions on, and the whole in a quick form."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from .decoding import LINE_END, Source, open_source
from .interview import Interview
from .lines import draw, tidy, within
from .splitting import CHARACTERS, guess_delimiter

SMALL_BYTES = 300_000
# A column with more values than this does not name users.
_MOST_VALUES = 300
_BATCH = 2000


class Excerpt(NamedTuple):
    """The readers accept either in place of the file, and give the file's own line numbers."""

    sample: bytes
    #: None if the file itself is as quick to read.
    whole: bytes | None


def excerpt(data: bytes, interview: Interview) -> Excerpt | None:
    """None for a small file. The only question is which sheet of a workbook is meant."""
    if len(data) <= SMALL_BYTES:
        return None
    source = open_source(data, interview)
    lines = list(source.lines)
    comments = tidy(lines)
    head, others, tail = draw(lines)
    first = head[0] if head else 0
    kept = {
        *range(first, min(first + 1000, head[-1] + 1 if head else 0)),
        *head,
        *others,
        *tail,
        *within(lines, _first_sightings(source, lines, head + others)),
        *within(source.lines, [*(i for i in range(first - 20, first) if i >= 0), *comments][:220]),
    }
    # A code page can still be corrected, so such lines are kept as the bytes they were.
    page = interview.choices["encoding"].value if "encoding" in interview.choices else ""
    raw = re.split(LINE_END, data.decode("latin-1")) if page else source.lines
    sample = [""] * len(lines)
    for i in kept:
        sample[i] = raw[i]
        while not lines[(i := min(i + 1, len(lines) - 1))] and raw[i] and not sample[i]:
            sample[i] = raw[i]  # the rest of a cell that spans lines
            if i in comments:
                break
    return Excerpt(
        source.packed(
            "\n".join(sample).encode("latin-1" if page else "utf-8", "replace"), page or ""
        ),
        source.packed("\n".join(raw).encode("utf-8", "replace")) if source.tabbed else None,
    )


def _first_sightings(source: Source, lines: list[str], drawn: list[int]) -> Iterator[int]:
    """Where each value of a column of few values first occurs, so that no user is missed."""
    texts = [lines[i] for i in drawn]
    delimiter = "tab" if source.tabbed or not texts else guess_delimiter(texts, 2)
    character = {**CHARACTERS, "colon": ":"}.get(delimiter)
    seen = dict(enumerate(map(set, zip_longest(*(text.split(character) for text in texts)))))
    found: dict[int, list[int]] = {column: [] for column in seen}
    for start in range(0, len(lines), _BATCH):
        batch = (line.split(character) for line in lines[start : start + _BATCH])
        for column, cells in zip(seen, zip_longest(*batch), strict=False):
            if len(seen[column]) <= _MOST_VALUES and (new := set(cells) - seen[column]):
                seen[column] |= new
                found[column] += [start + cells.index(cell) for cell in new]
    for column in sorted(seen, key=lambda column: len(found[column])):
        if len(seen[column]) <= _MOST_VALUES:
            yield from sorted(found[column])
