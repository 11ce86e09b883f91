"""A large file opened once: a sample to settle the questions on, and the whole in a quick form."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from ..containers.source import Source, open_source, split_lines
from ..decisions import Decisions
from .lines import draw_sample, tidy, while_sample_has_room
from .splitting import CHARACTERS, guess_delimiter

#: A file up to this size gets no excerpt, since a sample might be nearly as large.
SMALL_BYTES = 300_000
# A column with more values than this does not name users.
_MOST_VALUES = 300
# The last comments above the table may hold its header, so this many of them are kept.
_MOST_COMMENTS = 100
# New values are looked for in this many lines at once, which is quicker than line by line. Many
# more would set off the garbage collector, which then walks through all the lines of the file.
_BATCH_LINES = 200


class Excerpt(NamedTuple):
    """Two packed forms of a file. The readers accept either, and give the file's line numbers."""

    sample: bytes
    #: None if the file itself is as quick to read.
    whole: bytes | None


def excerpt(data: bytes, decisions: Decisions) -> Excerpt | None:
    """Return the excerpt of a large file, or None for a small one.

    The only question that this may raise is which sheet of a workbook is meant.
    """
    if len(data) <= SMALL_BYTES:
        return None
    source = open_source(data, decisions)
    whole = source.packed(source.lines) if source.tabbed else None
    code_page = ""
    if "encoding" in decisions.choices and not source.tabbed:
        # The code page can still be corrected, so the sample keeps its bytes as they are.
        code_page = str(decisions.choices["encoding"].value)
        source = Source(lines=split_lines(data.decode("latin-1")))
    return Excerpt(sample=source.packed(_sampled_lines(source), code_page), whole=whole)


def _sampled_lines(source: Source) -> list[str]:
    """Return all lines, with those emptied that are not needed to settle the questions."""
    lines = source.lines
    comments = {} if source.header else tidy(lines)
    head, scattered, tail = draw_sample(lines)
    sightings = list(while_sample_has_room(lines, _first_sightings(source, head + scattered)))
    sampled = [""] * len(lines)
    for i in head + scattered + tail + sightings:
        sampled[i] = lines[i]
    end_of_head = max(head, default=len(lines))
    early_comments = [i for i in comments if i < end_of_head]
    for i in early_comments[-_MOST_COMMENTS:]:
        sampled[i] = comments[i]
    return sampled


def _first_sightings(source: Source, drawn: list[int]) -> Iterator[int]:
    """Yield the index of the first line with each value that the ``drawn`` lines lack.

    Only columns of few values count, since the aim is that no user is missed.
    """
    lines = source.lines
    texts = [lines[i] for i in drawn]
    delimiter = "tab" if source.tabbed or not texts else guess_delimiter(texts, fewest_columns=2)
    # A plain split is enough here. With None, it cuts at spaces.
    character = ":" if delimiter == "colon" else CHARACTERS.get(delimiter)
    drawn_columns = zip_longest(*(text.split(character) for text in texts))
    values_by_column = [set(cells) for cells in drawn_columns]
    sightings_by_column: list[list[int]] = [[] for _ in values_by_column]

    for start in range(0, len(lines), _BATCH_LINES):
        batch = [line.split(character) for line in lines[start : start + _BATCH_LINES]]
        columns = zip(values_by_column, sightings_by_column, zip_longest(*batch), strict=False)
        for values, sightings, cells in columns:
            if len(values) <= _MOST_VALUES:
                new_values = set(cells) - values
                values.update(new_values)
                sightings.extend(start + cells.index(cell) for cell in new_values)

    candidates = [
        sightings
        for values, sightings in zip(values_by_column, sightings_by_column, strict=True)
        if len(values) <= _MOST_VALUES
    ]
    # The sample may run out of room, so the columns that need the fewest lines go first.
    for sightings in sorted(candidates, key=len):
        yield from sorted(sightings)
