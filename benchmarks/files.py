"""Reading and fitting a log: one size against a tenth of it, and a sample against the whole."""

import tracemalloc
from functools import partial

import numpy as np

from swipt_core.files.decisions import Decisions
from swipt_core.files.logs import read_log
from swipt_core.files.tables.excerpts import excerpt
from swipt_core.site.likelihood import fit_channel

from .timing import fastest


def _read(data: bytes) -> None:
    log = read_log(data, Decisions({"tx_dbm": "0"}))
    fit_channel(log.names, log.gains)


def run() -> None:
    measured = []
    for rows in (100_000, 1_000_000):
        dbm = 10 * np.log10(np.random.default_rng(0).gamma(2, 0.5e-5, rows))
        lines = (f"{i},sensor {i % 12},{value:.1f}\n" for i, value in enumerate(dbm))
        data = ("time,node,rssi\n" + "".join(lines)).encode()
        seconds = fastest(partial(_read, data), 2)
        tracemalloc.start()
        _read(data)
        measured.append((len(data) / 1e6, seconds, tracemalloc.get_traced_memory()[1] / 1e6))
        tracemalloc.stop()
        print("{:.1f} MB: {:.2f} s, peak {:.0f} MB".format(*measured[-1]))
    ratios = np.divide(measured[1], measured[0])
    print("{:.1f} times the size: {:.1f} times the time, {:.1f} times the memory".format(*ratios))
    if parts := excerpt(data, Decisions()):
        opening = fastest(partial(excerpt, data, Decisions()), 1) / seconds
        answer = fastest(partial(_read, parts.sample), 2) / seconds
        print(
            f"Of the time to read the whole, drawing a sample of {len(parts.sample) / 1e3:.0f} kB "
            f"takes {opening:.0%}, and each answer on it {answer:.0%}"
        )
