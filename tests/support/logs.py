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
#: The cells of each row, by the names under which a template takes them.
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
RECORDS = [
    {name: np.asarray(cells)[row].item() for name, cells in FIELDS.items()} for row in range(ROWS)
]
#: Each user's levels in dBm.
BY_USER = [DBM[user == USER] for user in range(3)]


def log(header, row, every=None, records=RECORDS):
    """Return a log with a line for each record, from the template ``row``.

    ``every`` maps a period to a template that replaces ``row`` in the last line of each period.
    There, ``{row}`` stands for the usual line.
    """
    exceptions = every or {}
    lines = [header] if header else []
    for number, record in enumerate(records, start=1):
        due = [template for period, template in exceptions.items() if number % period == 0]
        template = due[0] if due else row
        lines.append(template.format(row=row.format(**record), **record))
    return "\n".join(lines) + "\n"


def wide(header, row, every=None):
    """Return a `log` with all three users' levels in each line, as ``a``, ``b`` and ``c``."""
    other_cells = RECORDS[: ROWS // 3]
    records = [
        dict(record, a=a, b=b, c=c) for record, a, b, c in zip(other_cells, *BY_USER, strict=True)
    ]
    return log(header, row, every, records)


def read(reader, text, **answers):
    """Return what a reader makes of a text or of bytes, and its decisions."""
    decisions = Decisions({"tx_dbm": "0", **answers})
    data = text if isinstance(text, bytes) else text.encode()
    return reader(data, decisions), decisions


def assert_users(text, expected=BY_USER, **answers):
    """Check each user's levels in a log, and return the reader's notes as one text."""
    result, decisions = read(read_log, text, **answers)
    for gains, dbm in zip(result.gains, expected, strict=True):
        assert_allclose(10 * np.log10(gains), dbm)
    return " ".join(decisions.notes)


def asked(reader, text, **answers):
    """Return the question that a reader must ask about a text, without a guess at the answer."""
    with pytest.raises(Question) as question:
        read(reader, text, **answers)
    assert question.value.choice.value is None
    return question.value


def fading_dbm(rng, level, count):
    """Return readings in whole dBm that fade about a level, with Nakagami's m = 3."""
    return np.round(10 * np.log10(rng.gamma(3, 1 / 3, count)) + level).astype(int)
