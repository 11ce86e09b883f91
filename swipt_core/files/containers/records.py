"""JSON and JSON Lines as a table: a column for each field, however deep it lies."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from ...common.errors import InputError
from ..cells import cell_text, header_words
from ..vocabulary import NAME, POWER

#: Parts the rows that come from one line, such as a packet that two gateways heard.
ROW_BREAK = "\x1e"

_Path = tuple[str, ...]
_Fields = dict[_Path, Any]
# A logger may put the time before each record.
_OBJECT = re.compile(r'^(?:\[?\d[-\d:.,+TZ ]{6,40}\]? |[ \t]*)(\{)\s*"', re.MULTILINE)
_ARRAY = re.compile(r'^[ \t]*(\[)\s*(?:[{\["]|-?[\d.]+\s*,)', re.MULTILINE)
# A few lines above a document, such as a comment or the fence of a code block.
_TITLES = re.compile(r'(?:[^\s{\["].*\n|\r?\n){1,5}(?=\{\s*"|\[\s*[{\["])')
_NEXT_RECORD = re.compile(r'.*\n\{ ?"')
_MOST_DAMAGED, _MOST_FIELDS, _MOST_CELLS = 200, 1024, 20_000_000


def json_table(text: str) -> tuple[list[str], list[str]] | None:
    """The header and the tab-separated lines, or None if the text is not JSON.

    Records keep their lines, and other lines stay as they are. One document gives a line to a row.
    """
    if titles := _TITLES.match(text):
        text = "\n" * titles[0].count("\n") + text[titles.end() :].rstrip().removesuffix("```")
    if not _is_json(text):
        return None
    lines = ["(text)" if re.match(r'[^\s{}\[\]"]|[{\[].', s) else "" for s in text.split("\n")]
    fields: dict[_Path, None] = {}
    records = cells = 0
    try:
        for line, record in _records(text):
            texts = []
            for row in _rows(_digitised(record), ()):
                fields.update(dict.fromkeys(row))
                if len(fields) > _MOST_FIELDS or (cells := cells + len(fields)) > _MOST_CELLS:
                    raise InputError(f"The JSON has too many fields for a table: {len(fields):,}.")
                texts.append("\t".join(map(cell_text, map(row.get, fields))).rstrip("\t"))
            lines[line], records = ROW_BREAK.join(texts), records + 1
    except RecursionError:
        raise InputError("The JSON is nested too deeply.") from None
    if not records:
        raise InputError("The file is not valid JSON: no record is whole.")
    return _labels(list(fields)), lines if records > 1 else texts


def _records(text: str) -> Iterator[tuple[int, Any]]:
    """Each value that starts a line, with the index of that line."""
    decoder, starts = json.JSONDecoder(), _ARRAY if _ARRAY.match(text.lstrip()) else _OBJECT
    line = start = end = damaged = 0
    while match := starts.search(text, end):
        line, start = line + text.count("\n", start, match.start(1)), match.start(1)
        try:
            record, end = decoder.raw_decode(text, start)
        except ValueError as error:
            # A logger that is cut off damages one line, but a document is of no use in part.
            end, damaged = match.end(), damaged + 1
            if damaged > _MOST_DAMAGED or not (line or _NEXT_RECORD.match(text, start)):
                raise InputError(f"The file is not valid JSON: {error}.") from None
        else:
            yield line, record


def _is_json(text: str) -> bool:
    """Whether it starts with JSON or soon comes to it, and is no table under a line of settings."""
    lines = [line.strip() for line in text[:20_000].split("\n")[:200] if line.strip()]
    foreign = sum(not re.match(r'[{}\[\]"]|[-\d.e]+,?$|null', line) for line in lines)
    records = sum(bool(_OBJECT.match(line)) for line in lines)
    opens = any(start.match(text[:20_000].lstrip()) for start in (_OBJECT, _ARRAY))
    return records > max(1, foreign / 5) or (opens and 2 * foreign < len(lines))


def _rows(value: Any, path: _Path) -> list[_Fields]:
    if isinstance(value, dict) and _is_keyed(value):
        keyed = ((key, _rows(item, path)) for key, item in value.items())
        return [{(*path, "key"): key, **row} for key, rows in keyed for row in rows]
    if isinstance(value, dict) and _is_list(value):
        value = list(value.values())
    if isinstance(value, dict):
        own: _Fields = {}
        lists = []
        for key, item in value.items():
            if not isinstance(item, (dict, list)):
                own[*path, key] = item
            elif len(rows := _rows(item, (*path, key))) == 1:
                own.update(rows[0])
            else:
                lists.append(rows)
        return _joined([[own], *lists]) if lists else [own]
    if not isinstance(value, list):
        return [{path: value}]
    items = (
        {f"{i}": cell for i, cell in enumerate(item, 1)} if isinstance(item, list) else item
        for item in value
    )
    return [row for item in items for row in _rows(item, path)] or [{}]


def _is_keyed(value: dict[str, Any]) -> bool:
    """An object whose keys are data, such as the numbers or times of scans, and not fields."""
    items = list(value.values())
    if len(items) < 2 or not all(isinstance(item, dict | list) for item in items):
        return False
    records = [item[0] for item in items if isinstance(item, list) and item]
    if not all(isinstance(record, dict) for record in records):
        return False  # a list of readings for each user
    names_users = any(
        re.fullmatch(NAME, w) for r in records[:1] for k in r for w in header_words(k)
    )
    forms = {re.sub(r"[\d.]+", "0", key) for key in value}
    counted = len(forms) == 1 and re.fullmatch(
        r"(?i)(scan|sample|t|packet)?[ _-]?0[-0 :TZ+/]*", min(forms)
    )
    is_time = all(len(key) > 7 for key in value)
    return bool((len(forms) == 1 and names_users) or (counted and (is_time or len(items) > 8)))


def _digitised(record: Any) -> Any:
    """Of a project of WebPlotDigitizer, only the values count, and not the pixels beside them."""
    if isinstance(record, dict) and (record.keys() & {"datasetColl", "wpd"}):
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
    return record


def _is_list(value: dict[str, Any]) -> bool:
    """An object whose keys only count its items, as a data frame or a database writes it."""
    return len(value) > 8 and (
        len(value) > _MOST_FIELDS // 4 or all(key == str(i) for i, key in enumerate(value))
    )


def _joined(parts: list[list[_Fields]]) -> list[_Fields]:
    """Fields side by side. A lone field is repeated beside a list, but a reading never is."""
    measured = [any(_is_reading(*field) for row in part for field in row.items()) for part in parts]
    count = max(len(p) for p, has in zip(parts, measured, strict=True) if has or not any(measured))
    rows: list[_Fields] = [{} for _ in range(count)]
    for part, has in zip(parts, measured, strict=True):
        if len(part) == 1 or not (has or len(part) == count):
            repeated = {k: v for k, v in part[0].items() if not _is_reading(k, v)}
            part = [part[0], *[repeated] * (count - 1)]
        for row, fields in zip(rows, part, strict=False):
            row.update(fields)
    return rows


def _is_reading(path: _Path, value: Any) -> bool:
    return isinstance(value, int | float) and (value < -20 or _names_power(path[-1:]))


@lru_cache(maxsize=1024)
def _names_power(keys: _Path) -> bool:
    return any(re.fullmatch(POWER, word) for key in keys for word in header_words(key))


def _labels(paths: list[_Path]) -> list[str]:
    """The shortest end of each path that tells it from the others, and says more than "id"."""
    ends = Counter(path[-n:] for path in paths for n in range(1, len(path) + 1))
    labels = []
    for path in paths:
        least = 2 if path[-1:] in (("id",), ("name",), ("value",)) else 1
        n = next((n for n in range(least, len(path)) if ends[path[-n:]] == 1), len(path))
        labels.append(" ".join(".".join(path[-n:]).split()))
    return labels
