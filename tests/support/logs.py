"""Synthetic logs of three users, in any form, and what a reader must make of them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from swipt_core.files.decisions import Decisions, Question
from swipt_core.files.logs import read_log

ROWS = 180
RNG = np.random.default_rng(0)
USER = np.arange(ROWS) % 3
DBM = np.round(10 * np.log10(RNG.gamma(3, 1 / 3, ROWS)) - 52 - 9 * USER).astype(int)
FIELDS = {
    "i": np.arange(ROWS),
    "clock": [f"10:{i // 60:02}:{i % 60:02}.5" for i in range(ROWS)],
    "n": USER + 1,
    "name": np.array(["door", "desk", "hall"])[USER],
    "dbm": DBM,
    "watts": 10 ** (DBM / 10 - 3),
    "byte": DBM + 256,
    "shift": RNG.integers(-45, -5, ROWS),
    "phase": RNG.integers(0, 4096, ROWS),
    "any": RNG.integers(1, 4, ROWS),
    "spread": np.round(RNG.gamma(2, 2, ROWS), 2),
}
RECORDS = [{key: np.asarray(cells)[i].item() for key, cells in FIELDS.items()} for i in range(ROWS)]
BY_USER = [DBM[user == USER] for user in range(3)]


def log(header, row, every=None, records=RECORDS):
    """``row`` is a template. ``every`` maps a period to a template that replaces it then."""
    lines = [header] * bool(header)
    for i, record in enumerate(records):
        odd = [form for period, form in (every or {}).items() if i % period == period - 1]
        lines.append([*odd, row][0].format(row=row.format(**record), **record))
    return "\n".join(lines) + "\n"


def wide(header, row, every=None):
    extra = RECORDS[: ROWS // 3]
    records = [dict(r, a=a, b=b, c=c) for r, a, b, c in zip(extra, *BY_USER, strict=True)]
    return log(header, row, every, records)


def read(reader, text, **answers):
    decisions = Decisions({"tx_dbm": "0", **answers})
    return reader(text if isinstance(text, bytes) else text.encode(), decisions), decisions


def assert_users(text, expected=BY_USER, **answers):
    result, decisions = read(read_log, text, **answers)
    for gains, dbm in zip(result.gains, expected, strict=True):
        assert_allclose(10 * np.log10(gains), dbm)
    return " ".join(decisions.notes)


def asked(reader, text, **answers):
    with pytest.raises(Question) as question:
        read(reader, text, **answers)
    assert question.value.choice.value is None
    return question.value
