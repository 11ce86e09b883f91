"""The same log gives the same times and names, however it was saved."""

import unicodedata
from datetime import datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from swipt_core.files.containers.bundles import File
from swipt_core.files.decisions import Decisions
from swipt_core.files.logs import read_logs
from swipt_core.site.alignment import align
from tests.support.logs import assert_users, fading_dbm, log

NAMES = ("Küche", "Büro", "Hall")
ROUNDS = 120
# Summer time ended at the first of these moments in central Europe, and began at the second.
AUTUMN = datetime(2024, 10, 27, 3)
SPRING = datetime(2024, 3, 31, 2)
HOUR = timedelta(hours=1)


def grouped(mark, factor):
    return lambda seconds, rng: [f"{round(at * factor):,}".replace(",", mark) for at in seconds]


def day_numbers(decimals):
    def stamps(seconds, rng):
        first_day = rng.uniform(40_000, 50_000)
        return [f"{first_day + at / 86_400:.{decimals}f}" for at in seconds]

    return stamps


def in_batches(seconds, rng):
    """Stamp several rounds at once, at the time of the last of them."""
    size = rng.choice([4, 6, 10])
    return [int(1.7e9 + at) for at in np.repeat(seconds[size - 1 :: size], size)]


def local_times(change, jump):
    def stamps(seconds, rng):
        start = change - timedelta(seconds=int(rng.choice(seconds[20:-20])))
        moments = [start + timedelta(seconds=int(at)) for at in seconds]
        return [str(moment + jump if moment >= change else moment) for moment in moments]

    return stamps


#: A header, what writes the stamps under it, and the periods in seconds that it can express.
CLOCKS = {
    "commas in ms": ("time_ms", grouped(",", 1000), (0.25, 2, 900)),
    "points in ms": ("t [ms]", grouped(".", 1000), (0.1, 0.25, 60)),
    "spaces in µs": ("micros", grouped("\N{NO-BREAK SPACE}", 1e6), (0.25, 2)),
    "apostrophes in s": ("time", grouped("'", 1), (60, 900)),
    "commas in s": ("time", grouped(",", 1), (30, 900)),
    "days as shown": ("time", day_numbers(5), (10, 60, 900, 3600)),
    "days, rounded": ("Zeit", day_numbers(3), (900, 3600)),
    "days in full": ("t", day_numbers(10), (1, 420, 3600)),
    "batches": ("time", in_batches, (0.5, 2, 20)),
    "autumn": ("time", local_times(AUTUMN, -HOUR), (2, 15, 60, 1800)),
    "spring": ("time", local_times(SPRING, HOUR), (2, 15, 60)),
}


def saved(header, stamps, dbm, rng):
    """Return the files of a log in a random layout, order and Unicode form."""
    names = [unicodedata.normalize(rng.choice(["NFC", "NFD"]), name) for name in NAMES]
    rounds = list(zip(stamps, dbm, strict=True))
    wide = [[header, *names], *([stamp, *levels] for stamp, levels in rounds)]
    long = [[header, "node", "rssi"]]
    for stamp, levels in rounds:
        long += [[stamp, name, level] for name, level in zip(names, levels, strict=True)]
    apart = {
        f"{name}.csv": [[header, "rssi"], *([stamp, levels[n]] for stamp, levels in rounds)]
        for n, name in enumerate(names)
    }
    tables = [{"": wide}, {"": long}, apart][rng.integers(3)]
    delimiter = rng.choice([";", "\t"])
    return [
        File(name, "\n".join(delimiter.join(map(str, row)) for row in rows).encode())
        for name, rows in tables.items()
    ]


def aligned(files, **answers):
    signal_log = read_logs(files, Decisions({"tx_dbm": "0", **answers}))
    return signal_log.names, align(signal_log)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("clock", CLOCKS)
def test_the_times_and_names_do_not_depend_on_how_a_log_was_saved(clock, seed):
    rng = np.random.default_rng([seed, *clock.encode()])
    header, write_stamps, periods = CLOCKS[clock]
    period = rng.choice(periods)
    dbm = np.column_stack([fading_dbm(rng, level, ROUNDS) for level in (-50, -60, -70)])
    stamps = write_stamps(period * np.arange(ROUNDS), rng)

    names, result = aligned(saved(header, stamps, dbm, rng))

    assert names == NAMES
    assert result.interval_s == pytest.approx(period, rel=0.002)
    assert_array_equal(result.slots, np.arange(ROUNDS))
    assert_allclose(10 * np.log10(result.gains), dbm)


def wide_log(header, stamps, decimals=""):
    rng = np.random.default_rng(0)
    rows = [
        f"{stamp};{rng.integers(-55, -45)}{decimals};{rng.integers(-65, -55)}" for stamp in stamps
    ]
    return [File("", "\n".join([f"{header};a;b", *rows]).encode())]


@pytest.mark.parametrize(
    ("header", "decimals", "answers", "interval_s", "note"),
    [
        ("time_ms", "", {}, 0.25, "5,000 is read as 5000."),
        ("time", "", {}, 0.25, "5,000 is read as 5."),
        ("time", ".5", {}, 250, "5,000 is read as 5000."),
        ("time", "", {"decimal": "point"}, 250, "5,000 is read as 5000."),
        ("time_ms", ",5", {}, 0.00025, ""),
    ],
)
def test_the_rest_of_the_file_settles_a_mark_that_the_times_leave_open(
    header, decimals, answers, interval_s, note
):
    stamps = [f"{5000 + 250 * k:,}" for k in range(ROUNDS)]
    _, result = aligned(wide_log(header, stamps, decimals), **answers)
    assert result.interval_s == pytest.approx(interval_s)
    assert note in result.summary


@pytest.mark.parametrize("period", [0.01, 0.02, 0.05, 0.1, 0.25, 1])
@pytest.mark.parametrize("decimals", [3, 6])
def test_seconds_since_midnight_are_no_day_numbers(period, decimals):
    jitter = np.random.default_rng(0).uniform(0, period / 50, ROUNDS)
    stamps = [f"{at:.{decimals}f}" for at in 45_600.123456 + period * np.arange(ROUNDS) + jitter]
    assert aligned(wide_log("time", stamps))[1].interval_s == pytest.approx(period, rel=0.002)


def test_a_pause_between_batches_is_kept():
    stamps = [1_700_000_000 + 5 * (k // 10) + 600 * (k >= 60) for k in range(ROUNDS)]
    _, result = aligned(wide_log("time", stamps))
    assert result.interval_s == 0.5
    assert result.slots[59:61].tolist() == [59, 1260]


@pytest.mark.parametrize("change", [datetime(2024, 3, 31, 14), datetime(2024, 6, 2, 2)])
def test_an_hour_without_readings_is_otherwise_a_pause(change):
    stamps = [change + timedelta(minutes=k - 60) + HOUR * (k >= 60) for k in range(ROUNDS)]
    assert aligned(wide_log("time", stamps))[1].slots[-1] == ROUNDS - 1 + 60


def test_rows_in_no_order_show_no_change_of_the_clocks():
    for seed in range(20):
        order = np.random.default_rng(seed).permutation(40)
        stamps = [AUTUMN + timedelta(minutes=30 * int(k) - 300) for k in order]
        assert_array_equal(aligned(wide_log("time", stamps))[1].slots, np.arange(40))


def test_powers_with_grouped_thousands():
    records = [{"nw": f"{nw:,}"} for nw in (980, 1250, 1100, 760, 2040)]
    expected = 10 * np.log10([980, 1250, 1100, 760, 2040]) - 60
    assert_users(log("t;power (nW)", "0;{nw}", records=records), [expected])


def test_a_burst_of_readings_with_one_stamp_is_one_slot():
    rng = np.random.default_rng(0)
    rows = [
        f"{1_700_000_000 + 30 * k + 10 * n},{name},{level + rng.integers(-1, 2)}"
        for k in range(60)
        for n, name in enumerate(NAMES)
        for level in fading_dbm(rng, -50 - 10 * n, 1).repeat(5)
    ]
    assert aligned([File("", "\n".join(["time,node,rssi", *rows]).encode())])[1].interval_s == 30
