"""Aligning logs into slots. Each reading's value tells the round in which it was taken."""

import io
import json
import pickle
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from swipt_core.common.errors import InputError
from swipt_core.files.containers.bundles import File
from swipt_core.files.decisions import Decisions
from swipt_core.files.logs import SignalLog, read_logs
from swipt_core.site.alignment import CannotAlign, align

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ("door", "desk", "hall")
ROUNDS = 240
# No two readings of a user are equal.
DBM = np.column_stack(
    [np.random.default_rng(n).permutation(4000) * 0.002 - 54 - 9 * n for n in range(3)]
).round(3)
# Midnight, and the end of a month, come after a minute.
START = datetime(2024, 3, 31, 23, 59, tzinfo=UTC)


def read(files, **answers):
    files = files if isinstance(files, dict) else {"": files}
    data = [
        File(n, text if isinstance(text, bytes) else text.encode()) for n, text in files.items()
    ]
    return read_logs(data, Decisions({"tx_dbm": "0", **answers}))


def aligned(files, **answers):
    log = read(files, **answers)
    return align(log, [log.names.index(name) for name in NAMES if name in log.names] or None)


def events(period=0.5, rounds=ROUNDS, stagger=0.0, jitter=0.0, missed=0.0, clock=None):
    """(time, round, user) in the order of time. Nobody misses the first round."""
    rng, found = np.random.default_rng(1), []
    for k in range(rounds):
        for n in range(3):
            at = (clock(k) if clock else k * period) + n * stagger + rng.uniform(0, jitter)
            if k == 0 or rng.random() >= missed:
                found.append((at, k, n))
    return sorted(found)


def long(found, stamp="{:.4f}".format, header="time,node,rssi", row="{t},{name},{dbm:.4f}"):
    lines = [row.format(t=stamp(at), k=k, name=NAMES[n], dbm=DBM[k, n]) for at, k, n in found]
    return "\n".join([header] * bool(header) + lines) + "\n"


def wide(stamps, header="time,", rounds=range(ROUNDS), gaps=()):
    def cells(k):
        return ",".join(dict(gaps).get((k, n), f"{DBM[k, n]:.4f}") for n in range(3))

    rows = [f"{stamp}{cells(k)}" for stamp, k in zip(stamps, rounds, strict=True)]
    return "\n".join([header + ",".join(NAMES), *rows]) + "\n"


def apart(found, stamp="{:.4f}".format, header="time,rssi", row="{t},{dbm:.4f}"):
    return {
        f"{name}.csv": long([e for e in found if e[2] == n], stamp, header, row)
        for n, name in enumerate(NAMES)
    }


def rounds_of(result):
    """The round of the reading in each slot and column, or -1."""
    rounds = np.full(result.gains.shape, -1)
    for n, dbm in enumerate(10 * np.log10(result.gains.T)):
        known = {round(value * 1000): k for k, value in enumerate(DBM[:, n])}
        rounds[:, n] = [-1 if np.isnan(value) else known[round(value * 1000)] for value in dbm]
    return rounds


def assert_exact(result, found, interval, numbered=True, placeholders=()):
    """Every reading is there, beside those of its round, and the slots are the rounds."""
    expected = np.full((max(k for _, k, _ in found) + 1, 3), -1)
    for _, k, n in found:
        expected[k, n] = k
    filled = np.union1d(np.flatnonzero(expected.max(axis=1) >= 0), placeholders).astype(int)
    assert_array_equal(rounds_of(result), expected[filled])
    if numbered:
        assert_array_equal(result.slots, filled)
    assert result.interval_s == (interval and pytest.approx(interval, rel=0.01))


def complete(result):
    return int(np.isfinite(result.gains).all(axis=1).sum())


def moment(at):
    return START + timedelta(seconds=at)


def spelled(form):
    return lambda at: moment(at).strftime(form.replace("%3f", f"{round(at % 1 * 1000):03}"))


def unix(factor):
    return lambda at: str(round((START.timestamp() + at) * factor))


def other_zone(at):
    return moment(at).astimezone(timezone(timedelta(hours=2 if at > 30 else 1))).isoformat()


SPELLINGS = [
    ("time", "{:.1f}".format),
    ("t", "{:g}".format),
    ("Zeit", lambda at: f"{at:.2f}".replace(".", ",")),
    ("elapsed", "{:.1f} s".format),
    ("uptime", "[{:10.6f}]".format),
    ("time", lambda at: f"{at * 1000:.0f} ms"),
    *(
        (name, lambda at: f"{at * 1000:.0f}")
        for name in ("time_ms", "Time (ms)", "millis", "timeMs")
    ),
    ("t [us]", lambda at: f"{1.2e9 + at * 1e6:.0f}"),
    ("t [µs]", lambda at: f"{at * 1e6:.0f}"),
    ("Time (min)", lambda at: f"{at / 60:.6f}"),
    ("ts", lambda at: f"{START.timestamp() + at:.3f}"),
    *(("received", unix(factor)) for factor in (10**3, 10**6, 10**9)),
    ("sec;nsec", lambda at: f"{START.timestamp() + at // 1:.0f};{at % 1 * 1e9:.0f}"),
    ("time", lambda at: f"{(START.timestamp() + at) / 86400 + 25569:.10f}"),
    ("time", other_zone),
    ("time", lambda at: f"{at // 60:02.0f}:{at % 60:04.1f}"),
    ("time", lambda at: f"{(at + 3540) // 60 % 60:02.0f}:{at % 60:04.1f}"),
    ("time", lambda at: str(timedelta(seconds=86340 + at))),
    *(
        ("when", spelled(form))
        for form in (
            *("%Y-%m-%dT%H:%M:%S.%fZ", "%Y-%m-%d %H:%M:%S,%3f", "%Y%m%dT%H%M%S.%f"),
            *("%Y/%m/%d %H:%M:%S.%3f", "%d.%m.%Y %H:%M:%S,%3f", "%m/%d/%Y %I:%M:%S.%3f %p"),
            *("%d/%m/%y %H:%M:%S", "%b %d %H:%M:%S.%3f", "%a %b %d %H:%M:%S %Y"),
            *("%d-%b-%Y %H:%M:%S.%3f", "[%d/%b/%Y:%H:%M:%S +0000]", "%B %d, %Y %I:%M:%S %p"),
            *("%H:%M:%S.%3f", "[%H:%M:%S.%3f]", "%H:%M:%S:%3f", "%I:%M:%S.%3f %p"),
            *("%Y-%m-%d %H:%M:%S.%3f UTC", "%m-%d %H:%M:%S.%3f"),
        )
    ),
    ("time", spelled("%Y-%m-%d_%H-%M-%S")),
    ("time", spelled("%Y%m%d%H%M%S")),
    ("date;time", spelled("%d.%m.%Y;%H:%M:%S.%3f")),
    ("time;date", spelled("%H:%M:%S.%3f;%m/%d/%Y")),
    ("time;ms", spelled("%H:%M:%S;%3f")),
]


@pytest.mark.parametrize(("header", "stamp"), SPELLINGS, ids=[s(0.5) for _, s in SPELLINGS])
def test_spellings_of_time(header, stamp):
    found = [e for e in events() if not 150 <= e[1] < 170]
    text = long(found, stamp, f"{header};node;rssi", "{t};{name};{dbm:.4f}")
    assert_exact(aligned(text), found, 0.5)


@pytest.mark.parametrize(
    ("row", "stamp"),
    [
        ("{t} -> {name}: {dbm:.4f}", spelled("%H:%M:%S.%3f")),
        ("[{t}] {name}: {dbm:.4f}", spelled("%Y-%m-%d %H:%M:%S.%3f")),
        ("{t} {name} {dbm:.4f}", spelled("%m/%d/%Y %I:%M:%S.%3f %p")),
        ("{t} {name} {dbm:.4f}", spelled("%b %d %H:%M:%S.%3f")),
        ("{t},{name},{dbm:.4f}", spelled("%Y-%m-%d %H:%M:%S,%3f")),
        ("{t},{name},{dbm:.4f}", unix(1000)),
        ("{t},{name},{dbm:.4f}", "{:.2f}".format),
        ('{{"at": "{t}", "node": "{name}", "rssi": {dbm}}}', spelled("%Y-%m-%dT%H:%M:%S.%fZ")),
    ],
)
def test_stamps_without_a_header(row, stamp):
    found = events(missed=0.1)
    # Between spaces, the half of the day or the month could name the users too.
    answers = {"user_column": "4"} if row.startswith("{t} {name}") else {}
    assert_exact(aligned(long(found, stamp, "", row), **answers), found, 0.5)


def test_json_keyed_by_time_and_date_cells_of_a_workbook():
    scans = {
        moment(k / 2).isoformat(timespec="milliseconds"): [
            {"node": name, "rssi": DBM[k, n]} for n, name in enumerate(NAMES)
        ]
        for k in range(ROUNDS)
    }
    assert_exact(aligned(json.dumps(scans)), events(), 0.5)
    book = openpyxl.Workbook()
    book.active.append(["Time", *NAMES])
    for k in range(ROUNDS):
        book.active.append([moment(k / 2).replace(tzinfo=None), *DBM[k]])
    book.save(data := io.BytesIO())
    assert_exact(aligned(data.getvalue()), events(), 0.5)


@pytest.mark.parametrize("form", ["%d/%m/%Y %H:%M:%S", "%m/%d/%Y %H:%M:%S"])
def test_day_and_month_are_settled_by_the_whole_column(form):
    start = datetime(2024, 3, 1, 23, 58)
    found = events(1.0)
    text = long(found, lambda at: (start + timedelta(seconds=at)).strftime(form))
    assert_exact(aligned(text), found, 1.0)


def test_a_duration_is_not_the_clock_and_a_damaged_stamp_loses_one_reading():
    found, rng = events(), np.random.default_rng(0)
    text = long(found, lambda at: f"{rng.uniform(1, 90):.2f},{at}", "air time,time,node,rssi")
    result = aligned(text.replace(",50.0,desk", ",5?.0,desk"))
    assert_exact(result, [e for e in found if e[1:] != (100, 1)], 0.5)
    assert "1 without a usable stamp" in result.summary


def test_times_that_are_not_understood_leave_the_order():
    result = aligned(long(events(), lambda at: f"x{at}y"))
    assert_exact(result, events(), None)
    assert "Times are not used, as the column 'time'" in result.summary


TIMINGS = {
    "jitter": {"jitter": 0.15},
    "missed": {"jitter": 0.05, "missed": 0.35},
    "polled": {"stagger": 0.5 / 3, "jitter": 0.04, "missed": 0.15},
    "polled quickly": {"stagger": 0.05, "missed": 0.15},
    "drift": {"clock": lambda k: 0.49 * k + 1e-5 * k**2, "rounds": 1000, "stagger": 0.15},
    "pause": {"clock": lambda k: 0.5 * k + 3600.23 * (k > 99), "stagger": 0.15, "missed": 0.1},
    "wandering": {
        "clock": np.cumsum(np.random.default_rng(2).uniform(0.4, 0.6, ROUNDS)).item,
        "stagger": 0.1,
    },
}


@pytest.mark.parametrize("form", [long, apart])
@pytest.mark.parametrize("name", TIMINGS)
def test_rounds_are_found_by_time(name, form):
    found = events(**TIMINGS[name])
    result = aligned(form(found))
    assert_exact(result, found, 0.5, numbered=name != "pause")
    assert (result.slots[-1] > 7200) == (name == "pause")


ORDERS = {
    "newest first": lambda found: found[::-1],
    "by user": lambda found: sorted(found, key=lambda e: e[2]),
    "by user, newest first": lambda found: sorted(found, key=lambda e: e[2])[::-1],
    "shuffled": lambda found: [found[i] for i in np.random.default_rng(0).permutation(len(found))],
    "late rows": lambda found: found[:100] + found[160:400] + found[100:160] + found[400:],
    "halves swapped": lambda found: found[300:] + found[:300],
    "exported twice": lambda found: found[:400] + found[250:],
}


@pytest.mark.parametrize("stamp", ["{:.3f}".format, spelled("%H:%M:%S.%3f"), unix(1000)])
@pytest.mark.parametrize("name", ORDERS)
def test_rows_in_any_order(name, stamp):
    found = events(stagger=0.125, missed=0.1)
    assert_exact(aligned(long(ORDERS[name](found), stamp)), found, 0.5)


@pytest.mark.parametrize("header", ["time,node,rssi", "packet,node,rssi", "node,rssi"])
def test_a_log_continued_in_files_that_are_given_out_of_order(header):
    found = events(1.0)
    row = "{name},{dbm:.4f}" if header == "node,rssi" else "{k},{name},{dbm:.4f}"
    pieces = {"log10.csv": found[480:], "log1.csv": found[:240], "log2.csv": found[240:480]}
    result = aligned({name: long(own, str, header, row) for name, own in pieces.items()})
    assert_exact(result, found, 1.0 if "time" in header else None)


@pytest.mark.parametrize("form", [long, apart])
@pytest.mark.parametrize("first", [0, 5000])
def test_a_clock_that_restarts(form, first):
    found = events(stagger=0.1, missed=0.05)
    result = aligned(form(found, lambda at: f"{at + first if at < 70 else at - 70:.3f}"))
    assert_exact(result, found, 0.5, numbered=False)
    assert "restarts once" in result.summary
    assert np.count_nonzero(np.diff(result.slots) > 5) == 1


@pytest.mark.parametrize("period", [0.1, 0.456, 1.5])
def test_a_clock_of_whole_seconds(period):
    found = events(period, 600, stagger=period / 4, missed=0.02)
    result = aligned(long(found, lambda at: str(int(at + 0.37))))
    assert_exact(result, found, period)
    stamps = [f"{int(k * period + 0.37)}," for k in range(600)]
    assert_exact(aligned(wide(stamps, rounds=range(600))), events(rounds=600), period)


@pytest.mark.parametrize("period", [0.8, 1.0, 1.1, 2.0])
def test_rounds_that_straddle_the_ticks_of_the_clock(period):
    found = events(period, stagger=period / 4, jitter=0.1, missed=0.05)
    result = aligned(long(found, lambda at: str(int(at + 0.72))))
    assert_exact(result, found, period)


def test_every_fifth_reading_missing_is_no_slower_rate():
    found = [e for e in events(1.0) if e[2] != 1 or e[1] % 5 != 4]
    assert_exact(aligned(long(found, "{:.0f}".format)), found, 1.0)


@pytest.mark.parametrize("header", ["time,node,rssi", "node,rssi"])
def test_several_readings_in_each_turn(header):
    found = sorted((k / 10 + n / 2 + k // 5, k, n) for k in range(ROUNDS) for n in range(3))
    result = aligned(
        long(found, header=header, row="{t}," * ("time" in header) + "{name},{dbm:.4f}")
    )
    assert_array_equal(rounds_of(result), np.repeat(np.arange(0, ROUNDS, 5)[:, None], 3, axis=1))
    assert result.interval_s == (pytest.approx(1.5) if "time" in header else None)


def test_a_clock_of_whole_seconds_in_a_file_for_each_user():
    found = events(0.1, 600, missed=0.02)
    result = aligned(apart(found, lambda at: str(int(at + 0.31))))
    rounds = rounds_of(result)
    assert complete(result) > 540
    assert np.ptp(rounds[rounds.min(axis=1) >= 0], axis=1).max() <= 2
    assert "ticks only every 1 s" in result.summary


def test_duplicates_give_one_reading_and_no_average():
    found = events(stagger=0.1)
    again = [(at + 0.004, k + 1000, n) for at, k, n in found if k % 3 == 0]
    result = aligned(long(sorted(found + again)))
    assert_exact(result, found, 0.5)
    assert "Left out 240 of 960 readings (25.0 %)" in result.summary


def test_the_slowest_user_sets_the_interval():
    periods = (0.1, 1.0, 0.25)
    found = sorted((k * p, k, n) for n, p in enumerate(periods) for k in range(round(100 / p)))
    result = aligned(long(found))
    assert result.interval_s == pytest.approx(1.0)
    assert complete(result) == 100
    assert_allclose(np.ptp(rounds_of(result)[:100] * periods, axis=1), 0, atol=0.13)


def test_users_with_clocks_of_slightly_different_speeds():
    rng, periods = np.random.default_rng(0), (1.0, 1.004, 0.995)
    times = np.arange(1000)[:, None] * periods + rng.uniform(0, 0.2, (1000, 3)) + [0, 0.3, 0.7]
    result = aligned(long(sorted((at, *place) for place, at in np.ndenumerate(times))))
    rounds = rounds_of(result)
    assert complete(result) > 975
    assert np.ptp(times[rounds[rounds.min(axis=1) >= 0], range(3)], axis=1).max() < 1.2


def test_readings_and_scans_at_random_times():
    times = np.cumsum(np.random.default_rng(0).exponential(1, (600, 3)), axis=0)
    result = aligned(long(sorted((at, *place) for place, at in np.ndenumerate(times))))
    rounds = rounds_of(result)
    assert complete(result) > 150
    assert (
        np.ptp(times[rounds[rounds.min(axis=1) >= 0], range(3)], axis=1).max() < result.interval_s
    )
    scans = events(clock=lambda k: 0.2 * k + times[k, 0], stagger=0.001, missed=0.1)
    result = aligned(long(scans))
    assert_exact(result, scans, result.interval_s, numbered=False)


@pytest.mark.parametrize("header", ["", "time,", "frame,"])
def test_a_gap_in_a_wide_log_shifts_nobody(header):
    gaps = {(k, k % 3): ("", "n/a", "-200")[k % 7 % 3] for k in range(5, ROUNDS, 7)}
    gaps |= {(50, n): "n/a" for n in range(3)}
    result = aligned(wide([f"{k}," * bool(header) for k in range(ROUNDS)], header, gaps=gaps))
    found = [e for e in events() if e[1:] not in gaps]
    assert_exact(result, found, 1.0 if header == "time," else None, placeholders=[50])


def test_wide_logs_newest_first_and_with_a_row_for_each_user():
    rounds = [k for k in reversed(range(ROUNDS)) if k % 50 != 7]
    result = aligned(wide([f"{k // 2}," for k in range(ROUNDS)][::-1], rounds=range(ROUNDS)[::-1]))
    assert_exact(result, events(), 0.5)
    result = aligned(wide([f"{k / 2}," for k in rounds], rounds=rounds))
    assert_exact(result, [e for e in events() if e[1] in rounds], 0.5)
    found = events(stagger=0.1, missed=0.1)
    rows = [f"{at:.2f}{',' * (n + 1)}{DBM[k, n]:.4f}{',' * (2 - n)}" for at, k, n in found]
    text = "\n".join(["time,door,desk,hall", *rows])
    assert_exact(aligned(text, columns="2,3,4"), found, 0.5)


def test_arrays_are_aligned_by_row():
    gains = 10 ** (DBM[:ROUNDS] / 10)
    gains[9, 1] = 0
    np.save(data := io.BytesIO(), gains.T)
    result = aligned(data.getvalue(), holds="gains", user_axis="rows")
    assert_exact(result, [e for e in events() if e[1:] != (9, 1)], None)


@pytest.mark.parametrize("counter", [str, lambda k: str((int(k) + 100) % 256)])
def test_a_counter_pairs_the_users(counter):
    found = events(1, 600, jitter=0.9, missed=0.2)
    text = long(found, lambda at: counter(int(at)), "seq,node,rssi")
    result = aligned(text)
    assert_exact(result, found, None)
    assert "by the counter 'seq'" in result.summary


@pytest.mark.parametrize(
    ("header", "first"),
    [
        ("", lambda i, k, n: ""),
        ("packet,", lambda i, k, n: f"{i},"),
        ("seq,", lambda i, k, n: f"{k + 17 * n},"),
        ("millis,", lambda i, k, n: f"{500 * k + 9000 * n},"),
    ],
)
def test_a_missed_turn_shifts_nobody(header, first):
    found = events(stagger=0.1, missed=0.08)
    rows = [f"{first(i, k, n)}{NAMES[n]},{DBM[k, n]:.4f}" for i, (_, k, n) in enumerate(found)]
    result = aligned("\n".join([f"{header}node,rssi", *rows]))
    assert_exact(result, found, None)
    assert "take turns" in result.summary


def test_turns_in_any_order():
    found = events(jitter=0.3)
    assert_exact(aligned(long(found, str, "", "{name}: {dbm:.4f}")), found, None)


def test_files_without_stamps_are_paired_by_position_only_if_equally_long():
    result = aligned(apart(events(), str, "rssi", "{dbm:.4f}"))
    assert_exact(result, events(), None)
    assert "assumed" in result.summary
    with pytest.raises(CannotAlign, match=r"nothing to pair.*'hall' has 239 and 'door' has 240"):
        aligned(apart(events()[:-1], str, "rssi", "{dbm:.4f}"))


@pytest.mark.parametrize("form", [long, apart])
@pytest.mark.parametrize("stamp", [str, unix(1000), spelled("%H:%M:%S.%3f")])
def test_users_who_were_recorded_one_after_another(form, stamp):
    with pytest.raises(CannotAlign, match=r"not recorded at the same time.*'door'.*'hall'"):
        aligned(form(events(stagger=200), stamp))


@pytest.mark.parametrize("form", [long, apart])
@pytest.mark.parametrize("spelling", ["%d.%m.%Y %H:%M:%S.%3f", "%Y-%m-%d"])
def test_users_who_were_recorded_on_different_days(form, spelling):
    with pytest.raises(CannotAlign, match="not recorded at the same time"):
        aligned(form(events(0.1, stagger=86400), spelled(spelling)))


def test_the_user_who_is_mostly_missing_is_named():
    found = [e for e in events() if e[2] != 1 or e[1] >= 225]
    log = read(long(found), users="all")
    with pytest.raises(CannotAlign, match=r"20 slots.*'desk' has only 15"):
        align(log)
    assert complete(align(log, [0, 1])) == ROUNDS
    found += [(500 + k / 2, 300 + k, 1) for k in range(20)]
    assert np.isfinite(aligned(long(found)).gains).sum(axis=0).tolist() == [ROUNDS, 35, ROUNDS]


def test_users_come_in_the_order_asked_for_also_after_pickling():
    log = pickle.loads(pickle.dumps(read(long(events(stagger=0.1, missed=0.1)))))
    assert_array_equal(align(log, [2, 0, 1]).gains, align(log).gains[:, [2, 0, 1]])
    assert_array_equal(align(log, [1]).gains[:, 0], log.gains[1])
    with pytest.raises(InputError, match="from 0 to 2"):
        align(log, [3])


def test_a_log_made_from_gains_alone():
    log = SignalLog(NAMES, tuple(10 ** (DBM[:ROUNDS].T / 10)), 0)
    assert_exact(align(log), events(), None)
