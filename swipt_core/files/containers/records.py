"""JSON and JSON Lines as a table: a column for each field, however deep it lies."""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from ...common.errors import InputError
from ..cells import cell_text, header_words
from ..vocabulary import NAME, POWER

#: Parts the rows that come from one line, such as a packet that two gateways heard.
ROW_BREAK = "\x1e"
#: Parts the keys that lead to a field. Among them, the mark stands for a list of objects.
KEY_BREAK = "\x1f"
LIST_MARK = "\x1d"

# The keys that lead to a field, from the outside in.
_Path = tuple[str, ...]
# One row of the table.
_Fields = dict[_Path, Any]

_OBJECT_START = re.compile(
    r"""
    ^ (?:
          \[? \d [-\d:.,+TZ ]{6,40} \]? [ ]     # a logger may put the time before each record
        | [ \t]*
    )
    (?P<bracket> \{ ) \s* "
    """,
    re.VERBOSE | re.MULTILINE,
)
_ARRAY_START = re.compile(
    r"""
    ^ [ \t]* (?P<bracket> \[ ) \s*
    (?: [{\["] | -?[\d.]+ \s* , )       # its first item; "[12.5] text" is a stamp and no array
    """,
    re.VERBOSE | re.MULTILINE,
)
# A few lines above a document, such as a comment or the fence of a code block.
_TITLES = re.compile(
    r"""
    (?: [^\s{\["] .* \n | \r?\n ){1,5}      # lines that are no JSON, or are empty
    (?= \{\s*" | \[\s*[{\["] )              # the start of an object or of an array
    """,
    re.VERBOSE,
)
# The rest of a line, and a record on the next.
_NEXT_RECORD = re.compile(r'.*\n\{ ?"')
# A line that is more than a lone bracket or the inside of an indented document.
_LINE_WITH_CONTENT = re.compile(r'[^\s{}\[\]"]|[{\[].')
# A trimmed line that could be part of a document.
_JSON_LINE = re.compile(r'[{}\[\]"]|[-\d.e]+,?$|null')
# A key that counts or times scans, such as "scan_12" or "12:00:01", with 0 for each number.
_SCAN_KEY = re.compile(r"(?i)(scan|sample|t|packet)?[ _-]?0[-0 :TZ+/]*")

# A word for what a table of users gives for each.
_USERS_VALUE = r"x|lat(itude)?|dist(ance)?|gain|loss"

# Whether a text is JSON is judged by so much of its start.
_JUDGED_CHARACTERS = 20_000
_JUDGED_LINES = 200
# JSON Lines have fewer other lines than this for each record, such as a logger's messages.
_MOST_OTHER_LINES_PER_RECORD = 5
# With more damaged records than this, the file is refused as a whole.
_MOST_DAMAGED_RECORDS = 200
# Each field becomes a column, so there may be as many as a table has columns.
_MOST_FIELDS = 1024
# This bounds the table's memory, since a field of one row gives a cell to every later row.
_MOST_CELLS = 20_000_000
# Up to this many numbered keys may each stand for a user. With more, they only count the items.
_MOST_NUMBERED_FIELDS = 8
# An object with more keys than this is a list, whatever they are.
_MOST_KEYS = _MOST_FIELDS // 4
# A number in a key is a time if the key has at least as many characters as "12:00:01".
_SHORTEST_TIME_KEY = 8
# A number below this passes for a reading in dBm, whatever its field is called.
_READING_BELOW_DBM = -20


def json_table(text: str) -> tuple[list[str], list[str]] | None:
    """Return the fields' paths and the tab-separated lines, or None if the text is not JSON.

    Records keep their lines, so that messages can name them, and any other line with content
    becomes "(text)". A single document gives a line to each row.
    """
    if titles := _TITLES.match(text):
        empty_lines = "\n" * titles[0].count("\n")
        text = empty_lines + text[titles.end() :].rstrip().removesuffix("```")
    if not _is_json(text):
        return None
    lines = ["(text)" if _LINE_WITH_CONTENT.match(line) else "" for line in text.split("\n")]
    columns: dict[_Path, None] = {}  # a set that keeps its order
    lists: set[_Path] = set()
    record_count = 0
    cell_count = 0
    try:
        for line, record in _records(text):
            row_texts = []
            for row in _rows(_without_digitiser_pixels(record), (), lists):
                columns.update(dict.fromkeys(row))
                cell_count += len(columns)
                if len(columns) > _MOST_FIELDS or cell_count > _MOST_CELLS:
                    raise InputError(f"The JSON has too many fields for a table: {len(columns):,}.")
                values = map(row.get, columns)
                row_texts.append("\t".join(map(cell_text, values)).rstrip("\t"))
            lines[line] = ROW_BREAK.join(row_texts)
            record_count += 1
    except RecursionError:
        raise InputError("The JSON is nested too deeply.") from None
    if not record_count:
        raise InputError("The file is not valid JSON: no record is whole.")
    header = [_as_text(path, lists) for path in columns]
    if record_count == 1:
        return header, row_texts
    return header, lines


def _as_text(path: _Path, lists: set[_Path]) -> str:
    """Return a field's keys as one text, with a mark wherever it lies within one of the lists."""
    parts = []
    for depth, key in enumerate(path):
        if path[:depth] in lists:
            parts.append(LIST_MARK)
        # Both marks count as white space, so no key keeps one.
        parts.append(" ".join(key.split()))
    return KEY_BREAK.join(parts)


def _is_json(text: str) -> bool:
    """Return whether a text starts with JSON or soon comes to it.

    A table under one line of settings in JSON does not count.
    """
    start = text[:_JUDGED_CHARACTERS]
    lines = [line.strip() for line in start.split("\n")[:_JUDGED_LINES] if line.strip()]
    other_lines = sum(not _JSON_LINE.match(line) for line in lines)
    records = sum(bool(_OBJECT_START.match(line)) for line in lines)
    if records > max(1, other_lines / _MOST_OTHER_LINES_PER_RECORD):
        return True
    opens_as_json = _OBJECT_START.match(start.lstrip()) or _ARRAY_START.match(start.lstrip())
    return bool(opens_as_json) and 2 * other_lines < len(lines)


def _records(text: str) -> Iterator[tuple[int, Any]]:
    """Yield the index of each line that starts a JSON value, and that value."""
    decoder = json.JSONDecoder()
    record_start = _ARRAY_START if _ARRAY_START.match(text.lstrip()) else _OBJECT_START
    line = 0
    start = 0
    end = 0
    damaged = 0
    while match := record_start.search(text, end):
        previous_start = start
        start = match.start("bracket")
        line += text.count("\n", previous_start, start)
        try:
            record, end = decoder.raw_decode(text, start)
        except ValueError as error:
            end = match.end()
            damaged += 1
            # A logger that is cut off damages one line, but a document is of no use in part.
            is_document = line == 0 and not _NEXT_RECORD.match(text, start)
            if is_document or damaged > _MOST_DAMAGED_RECORDS:
                raise InputError(f"The file is not valid JSON: {error}.") from None
        else:
            yield line, record


def _without_digitiser_pixels(record: Any) -> Any:
    """Reduce a project of WebPlotDigitizer to the values of its points.

    Any other record is returned as it is.
    """
    is_project = isinstance(record, dict) and ("datasetColl" in record or "wpd" in record)
    if not is_project:
        return record
    try:
        curves = record.get("datasetColl") or record["wpd"]["dataSeries"]
        return [
            {"curve": curve["name"], "X": point["value"][0], "Y": point["value"][1]}
            for curve in curves
            for point in curve["data"]
        ]
    except (KeyError, IndexError, TypeError):
        raise InputError(
            "This project of WebPlotDigitizer holds no calibrated points. Export them as CSV."
        ) from None


def _rows(value: Any, path: _Path, lists: set[_Path]) -> list[_Fields]:
    """Flatten the JSON value at ``path`` into one row or more, and add to the ``lists`` of objects.

    It calls itself without a helper in between, which would lower the depth that can be read.
    """
    if isinstance(value, dict) and _keys_are_data(value):
        rows_by_key = ((key, _rows(item, path, lists)) for key, item in value.items())
        return [{(*path, "key"): key, **row} for key, rows in rows_by_key for row in rows]
    if isinstance(value, dict) and _keys_only_count(value):
        value = list(value.values())

    if isinstance(value, dict):
        single_fields: _Fields = {}
        longer_parts = []
        for key, item in value.items():
            if not isinstance(item, (dict, list)):
                single_fields[*path, key] = item
                continue
            rows = _rows(item, (*path, key), lists)
            if len(rows) == 1:
                single_fields.update(rows[0])
            else:
                longer_parts.append(rows)
        if not longer_parts:
            return [single_fields]
        return _side_by_side([[single_fields], *longer_parts])

    if isinstance(value, list):
        # A list within a list is one row, whose fields are numbered.
        items = (_numbered(item) if isinstance(item, list) else item for item in value)
        rows = [row for item in items for row in _rows(item, path, lists)]
        if value and isinstance(value[0], dict | list):
            lists.add(path)
        return rows or [{}]

    return [{path: value}]


def _numbered(cells: list[Any]) -> dict[str, Any]:
    return {str(number): cell for number, cell in enumerate(cells, 1)}


def _keys_are_data(value: dict[str, Any]) -> bool:
    """Return whether an object's keys are data, such as the numbers or times of scans."""
    items = list(value.values())
    if len(items) < 2 or not all(isinstance(item, dict | list) for item in items):
        return False
    first_records = [item[0] for item in items if isinstance(item, list) and item]
    if not all(isinstance(record, dict) for record in first_records):
        return False  # a list of readings for each user
    key_forms = {re.sub(r"[\d.]+", "0", key) for key in value}
    if len(key_forms) > 1:
        return False
    # If the records name their users themselves, the keys must be something else.
    inner_keys = first_records[0] if first_records else ()
    if any(re.fullmatch(NAME, word) for key in inner_keys for word in header_words(key)):
        return True
    if not _SCAN_KEY.fullmatch(key_forms.pop()):
        return False
    are_times = all(len(key) >= _SHORTEST_TIME_KEY for key in value)
    return are_times or len(items) > _MOST_NUMBERED_FIELDS


def _keys_only_count(value: dict[str, Any]) -> bool:
    """Return whether an object is really a list, as a data frame or a database writes one."""
    if len(value) <= _MOST_NUMBERED_FIELDS:
        return False
    return len(value) > _MOST_KEYS or all(key == str(i) for i, key in enumerate(value))


def _side_by_side(parts: list[list[_Fields]]) -> list[_Fields]:
    """Join lists of rows side by side, into as many rows as the longest list of readings has.

    A lone row is repeated beside the others, but a reading in it never is. A list without readings
    that has another length stands for its first row.
    """
    has_readings = [
        any(_is_reading(path, value) for row in part for path, value in row.items())
        for part in parts
    ]
    if not any(has_readings):
        # In a table of users, their places and gains stand for the readings.
        has_readings = [len(part) > 1 and any(map(_names_users_value, part[0])) for part in parts]
    measured = [part for part, is_measured in zip(parts, has_readings, strict=True) if is_measured]
    row_count = max(len(part) for part in measured or parts)
    rows: list[_Fields] = [{} for _ in range(row_count)]
    for part, is_measured in zip(parts, has_readings, strict=True):
        runs_alongside = len(part) != 1 and (is_measured or len(part) == row_count)
        if not runs_alongside:
            first = part[0]
            repeated = {
                path: value for path, value in first.items() if not _is_reading(path, value)
            }
            part = [first] + [repeated] * (row_count - 1)
        for row, fields in zip(rows, part, strict=False):
            row.update(fields)
    return rows


def _is_reading(path: _Path, value: Any) -> bool:
    """Return whether a field is a received power, by its value or by its key."""
    if not isinstance(value, int | float):
        return False
    return value < _READING_BELOW_DBM or _names_power(path[-1:])


def _names_users_value(path: _Path) -> bool:
    return any(re.fullmatch(_USERS_VALUE, word) for key in path[-1:] for word in header_words(key))


@lru_cache(maxsize=_MOST_FIELDS)
def _names_power(keys: _Path) -> bool:
    return any(re.fullmatch(POWER, word) for key in keys for word in header_words(key))
