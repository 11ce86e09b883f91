"""Reading and fitting a log: one size against a tenth of it, and a sample against the whole."""

from functools import partial
from typing import NamedTuple

import numpy as np

from swipt_core.files.decisions import Decisions
from swipt_core.files.logs import read_log
from swipt_core.files.tables.excerpts import excerpt
from swipt_core.site.likelihood import fit_gains

from .timing import fastest, peak_megabytes


class _Reading(NamedTuple):
    """The size of a log, and what it took to read and fit it."""

    size_mb: float
    seconds: float
    peak_mb: float


def _log(rows: int) -> bytes:
    """Return a log of twelve sensors, with one reading in each row."""
    levels_dbm = 10 * np.log10(np.random.default_rng(0).gamma(2, 0.5e-5, rows))
    lines = (f"{row},sensor {row % 12},{level:.1f}\n" for row, level in enumerate(levels_dbm))
    return ("time,node,rssi\n" + "".join(lines)).encode()


def _read_and_fit(data: bytes) -> None:
    log = read_log(data, Decisions({"tx_dbm": "0"}))
    fit_gains(log.names, log.gains)


def _measure(data: bytes) -> _Reading:
    """Measure the reading of a log, and print the figures."""
    read = partial(_read_and_fit, data)
    reading = _Reading(
        size_mb=len(data) / 1e6,
        seconds=fastest(read, 2),
        peak_mb=peak_megabytes(read),
    )
    print(f"{reading.size_mb:.1f} MB: {reading.seconds:.2f} s, peak {reading.peak_mb:.0f} MB")
    return reading


def _time_sample(data: bytes, whole_s: float) -> None:
    """Time the drawing of a sample and the reading of it, against the reading of the whole."""
    parts = excerpt(data, Decisions())
    if not parts:
        return
    drawing_s = fastest(partial(excerpt, data, Decisions()), 1)
    answer_s = fastest(partial(_read_and_fit, parts.sample), 2)
    print(
        f"Of the time to read the whole, drawing a sample of {len(parts.sample) / 1e3:.0f} kB "
        f"takes {drawing_s / whole_s:.0%}, and each answer on it {answer_s / whole_s:.0%}"
    )


def run() -> None:
    small = _measure(_log(100_000))
    large_log = _log(1_000_000)
    large = _measure(large_log)
    print(
        f"{large.size_mb / small.size_mb:.1f} times the size: "
        f"{large.seconds / small.seconds:.1f} times the time, "
        f"{large.peak_mb / small.peak_mb:.1f} times the memory"
    )
    _time_sample(large_log, large.seconds)
