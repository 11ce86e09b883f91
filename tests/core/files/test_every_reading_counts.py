"""Nothing that looks like a reading is dropped silently, and nothing else is counted as one."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from swipt_core.files.decisions import Question
from swipt_core.files.logs import read_log
from swipt_core.files.users.user_table import read_users
from tests.support.logs import DBM, RECORDS, asked, assert_users, fading_dbm, log, read, wide

ROUNDS = 60
PLAIN_NAMES = ("door", "desk", "hall", "shelf", "attic")
MISLEADING_NAMES = (
    *("Day room", "Date palm", "Time lab", "Noise lab", "Battery room", "Temperature room"),
    *("X-ray room", "Pos 1", "Phase shifter", "Mean street", "Error lab", "Z"),
)
PRINTED_FORMS = (
    str,
    "levels: {}".format,
    lambda levels: f"12:00:00 INFO {list(levels.items())}",
    lambda levels: f"Scan({', '.join(f'{name}={dbm}' for name, dbm in levels.items())})",
    lambda levels: f"data {json.dumps(levels, separators=(',', ':'))}",
)


def as_csv(columns):
    rows = zip(*columns.values(), strict=True)
    return "\n".join(",".join(map(str, row)) for row in [columns, *rows])


def misleading_headers(users, rng):
    names = [*PLAIN_NAMES[: len(users) - 1], str(rng.choice(MISLEADING_NAMES))]
    columns = dict(zip(rng.permutation(names), users, strict=True))
    return as_csv({"t": range(ROUNDS), **columns}), users


def headers_of_two_styles(users, rng):
    stated = [["RSSI"], ["rssi_a", "rssi_b", "rssi_c"], ["Max RSSI", "Ann RSSI", "Ben RSSI"]][
        rng.integers(3)
    ]
    return as_csv(dict(zip([*stated, *PLAIN_NAMES], users, strict=False))), users


def printed_dictionaries(users, rng):
    """Print each round's readings in any order, and without those that were lost."""
    printed = PRINTED_FORMS[rng.integers(len(PRINTED_FORMS))]
    is_heard = rng.random((len(users), ROUNDS)) >= rng.choice([0, 0.1])
    lines = []
    for k in range(ROUNDS):
        heard = [n for n in rng.permutation(len(users)) if is_heard[n, k]]
        lines.append(printed({PLAIN_NAMES[n]: int(users[n][k]) for n in heard}))
    return "\n".join(lines), [dbm[heard] for dbm, heard in zip(users, is_heard, strict=True)]


def readings_in_brackets(users, rng):
    opening, closing = rng.choice(["()", "<>"])
    rows = zip(*users, strict=True)
    return "\n".join(f"{opening}{', '.join(map(str, row))}{closing}" for row in rows), users


def raw_lines_among_averages(users, rng):
    choices = [("RSSI avg",), ("RSSI fast", "RSSI slow"), ("RSSI_fast",), ("mean of RSSI",)]
    averages = choices[rng.integers(len(choices))]
    lines = []
    for k in range(ROUNDS):
        for n, dbm in enumerate(users):
            start = f"00:{k:02}.{n}00\tID:{n + 7}\t"
            lines.append(f"{start}RSSI,{dbm[k]}")
            lines += [f"{start}{kind},{round(dbm[: k + 1][-3:].mean())}" for kind in averages]
    return "\n".join(lines), users


def frames_reported_twice(users, rng):
    header, row = [
        ("time,node,f_cnt,rssi", "{time},{name},{k},{dbm}"),
        ("time,node,rssi", "{time},{name},{dbm}"),
        ("seq,node,rssi", "{k},{name},{dbm}"),
    ][rng.integers(3)]
    lines = [header]
    for k in range(ROUNDS):
        for n, (name, dbm) in enumerate(zip(PLAIN_NAMES, users, strict=False)):
            ghosts = dbm[k] - rng.integers(25, 45, rng.choice([0, 1, 1, 2]) if n == 0 else 0)
            for level in rng.permutation([dbm[k], *ghosts]):
                lines.append(row.format(time=120 * k + n, name=name, k=k, dbm=level))
    return "\n".join(lines), users


def read_with_likely_answers(text):
    """Read a log as someone does who takes each suggestion, and knows the column of users."""
    answers = {}
    if "{" in text or "INFO" in text or "Scan" in text:
        answers["delimiter"] = "any"
    while True:
        try:
            return read(read_log, text, **answers)[0]
        except Question as question:
            choice = question.choice
        assert choice.key not in answers
        answers[choice.key] = "2" if choice.key == "user_column" else choice.suggestion


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    "write",
    [
        misleading_headers,
        headers_of_two_styles,
        printed_dictionaries,
        readings_in_brackets,
        raw_lines_among_averages,
        frames_reported_twice,
    ],
)
def test_each_reading_is_used_once_at_most_after_a_question(write, seed):
    rng = np.random.default_rng(seed)
    levels = rng.permutation([-45, -52, -60, -68, -75])[: rng.integers(3, 6)]
    text, users = write([fading_dbm(rng, level, ROUNDS) for level in levels], rng)

    gains = read_with_likely_answers(text).gains

    found = [np.rint(10 * np.log10(own)).tolist() for own in gains]
    assert sorted(found) == sorted(dbm.tolist() for dbm in users)


@pytest.mark.parametrize("name", ["Day room", "Date", "Time lab", "temp_rssi", "Battery (dBm)"])
def test_a_word_that_the_values_cannot_fit_is_a_name(name):
    others = "door_rssi,desk_rssi" if "rssi" in name else "Door (dBm),Desk (dBm)"
    header = f"{name},{others if name[-1] in 'i)' else 'Door,Desk'}"
    assert_users(wide(header, "{a},{b},{c}"))


OTHER_LEVELS = fading_dbm(np.random.default_rng(5), -80, len(RECORDS))
WITH_OTHERS = [
    dict(record, other=other, echo=record["dbm"] - record["any"], fixed=-58 - record["n"])
    for record, other in zip(RECORDS, OTHER_LEVELS, strict=True)
]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("noise", "{other}"),
        ("mag_x", "{other}"),
        ("pitch", "{other}"),
        ("df [Hz]", "{other}"),
        ("ack", "{echo}"),
        ("payload", "T={other}"),
        ("cnt", "{any}"),
        ("ref", "{fixed}"),
        ("foo", "-70.{phase}"),
    ],
)
def test_what_is_plainly_no_further_reading_needs_no_question(header, cell):
    assert_users(log(f"node,rssi,{header}", "{name},{dbm}," + cell, records=WITH_OTHERS))


@pytest.mark.parametrize("header", ["noise", "Noise floor (dBm)", "freq offset", "Hall noise"])
def test_another_quantity_in_a_wide_log_needs_no_question(header):
    assert_users(wide(f"Door,Desk,Hall,{header}", "{a},{b},{c},{dbm}"))


def test_a_field_that_holds_one_users_readings_is_asked_about():
    records = [{"node": r["name"], "lvl" if r["n"] == 3 else "rssi": r["dbm"]} for r in RECORDS]
    assert "'hall -72'" in str(asked(read_log, json.dumps(records)))
    assert read(read_log, json.dumps(records), value_column="lvl")[0].names == ("hall",)


@pytest.mark.parametrize("ending", [",", ""])
def test_a_user_with_rows_of_its_own_is_asked_about_unless_the_columns_are_given(ending):
    rows = "{i},{a},,\n{i}.3,,{b}" + ending + "\n{i}.6,,,{c}"
    text = wide("t,rssi_a,rssi_b,Cellar", rows)
    assert asked(read_log, text).choice.suggestion == "2,3,4"
    assert_users(text, columns="2-4")
    assert read(read_log, text, columns="2")[0].names == ("rssi_a",)


def test_rows_of_another_sensor_need_no_question():
    rows = "{i},{name},{dbm},\n{i},{name},,{other}"
    assert_users(log("t,node,rssi,accel_x", rows, records=WITH_OTHERS))


@pytest.mark.parametrize(
    "odd_row", ["{i},c11,hall, north,{dbm}", "{i},hall,{dbm}", "heard hall at {dbm} dBm"]
)
def test_a_user_whose_lines_have_another_layout_is_asked_about(odd_row):
    text = log("t,ch,node,rssi", "{i},c11,{name},{dbm}", {3: odd_row})
    assert "line 4" in str(asked(read_log, text))
    assert read(read_log, text, doubtful_lines="skip")[0].names == ("door", "desk")


@pytest.mark.parametrize(
    "message", ["noise floor {other}", "got a packet at {dbm} dBm", "mean is {echo}"]
)
def test_messages_with_another_quantity_or_the_same_reading_need_no_question(message):
    assert_users(log("node,rssi", "{name},{dbm}\n" + message, records=WITH_OTHERS))


def test_rows_that_say_they_are_averages_or_other_quantities_are_no_readings():
    rows = "{name},rssi,{dbm}\n{name},rssi_avg,{echo}\n{name},snr,{any}"
    text = log("node,metric,value", rows, records=WITH_OTHERS)
    assert "other quantities skipped: 360" in assert_users(text, user_column="node")
    assert_users(log("", "RSSI: {dbm}\nRSSI avg: {echo}", records=WITH_OTHERS), [DBM])


def test_an_occasional_copy_with_the_same_count_is_one_reading_unless_that_is_denied():
    rows = {5: "{row}\n{i}.01,{name},{i},{echo}"}
    text = log("time,node,seq,rssi", "{i}.0,{name},{i},{dbm}", rows, WITH_OTHERS)
    assert "36 weaker copies" in assert_users(text)
    assert sum(map(len, read(read_log, text, doubtful_lines="data")[0].gains)) == 180 + 36


def test_two_antennas_that_hear_every_frame_give_two_readings():
    rows = "{i},a,{dbm}\n{i},a,{other}"
    records = [dict(r, dbm=dbm) for r, dbm in zip(WITH_OTHERS, OTHER_LEVELS[::-1], strict=True)]
    assert len(read(read_log, log("seq,node,rssi", rows, records=records))[0].gains[0]) == 360


def test_a_field_is_one_column_whether_or_not_its_object_stands_in_a_list():
    heard = [{"node": record["name"], "rssi": record["dbm"]} for record in RECORDS]
    lines = [json.dumps({"rx": [one] if i % 2 else one}) for i, one in enumerate(heard)]
    assert_users("\n".join(lines))


NODES = [{"id": "a", "x": 3, "y": 4}, {"id": "b", "x": 6, "y": 8}, {"id": "c", "x": 5, "y": 12}]
ROOMS = [{"name": f"Room {n}", "width": 9, "height": 3 + n} for n in range(5)]


@pytest.mark.parametrize(
    "site",
    [
        *({"nodes": NODES, "rooms": ROOMS[:count]} for count in (1, 2, 3, 5)),
        {"room": ROOMS[0], "nodes": NODES},
        {**ROOMS[0], "nodes": NODES},
        {"rooms": [{**ROOMS[0], "nodes": NODES}]},
    ],
)
def test_the_name_and_the_height_of_a_room_are_not_its_nodes(site):
    users, decisions = read(read_users, json.dumps(site), access_point="0,0")
    assert users.names == ("a", "b", "c")
    assert_allclose(users.distances_m, [5, 10, 13])
    assert "not taken as z" in decisions.notes[0]


def test_a_height_for_each_group_of_nodes_is_asked_about():
    site = json.dumps([{**ROOMS[0], "nodes": NODES[:1]}, {**ROOMS[1], "nodes": NODES[1:]}])
    assert asked(read_users, site, access_point="0,0").choice.key == "z_column"
    users, _ = read(read_users, site, access_point="0,0", z_column="none")
    assert (users.names, users.distances_m) == (("a", "b", "c"), (5, 10, 13))
    users, _ = read(read_users, site, access_point="0,0", z_column="height")
    assert_allclose(users.distances_m, np.hypot([5, 10, 13], [3, 4, 4]))
