"""Logs in which the users are easy to mistake, and the choice among those found."""

import json

import numpy as np
import pytest

import swipt_core as sc
from swipt_core.files.logs import SignalLog, read_log
from swipt_core.site.fit_log import fit_recorded
from tests.support.logs import BY_USER, DBM, RECORDS, asked, assert_users, log, read, wide

NAMES = ("door", "desk", "hall")
ONE_LINK = np.round(10 * np.log10(np.random.default_rng(1).gamma(3, 1 / 3, 180)) - 60).astype(int)
ALIKE = [dict(record, dbm=dbm) for record, dbm in zip(RECORDS, ONE_LINK, strict=True)]
IN_BLOCKS = sorted(RECORDS, key=lambda record: record["n"])


def blocks(heading, row):
    return "".join(
        heading.format(name=name) + log("", row, records=own)
        for name, own in ((n, [r for r in RECORDS if r["name"] == n]) for n in NAMES)
    )


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        (log("", "{clock}\tID:{n}\tRSSI,{dbm}"), {"delimiter": "any"}),
        (log("", "{clock} node{n} seq {i};{dbm}"), {"delimiter": "any"}),
        (log("", "rx from {name} #{i}, {dbm}"), {"delimiter": "any"}),
        (log("t,who,rssi", "{i},{n}.5,{dbm}"), {"user_column": "who"}),
        (log("t,room,rssi", "{i},{name},{dbm}"), {"user_column": "room"}),
        (log("t,freq,rssi", "{i},{n},{dbm}"), {"user_column": "freq"}),
        (log("t,x,y,rssi", "{i},0,{n}.5,{dbm}"), {"user_column": "y"}),
        (log("lat,lon,rssi", "45.00{n},7.1,{dbm}"), {"user_column": "lat"}),
        (log("t,value,rssi", "{i},{n},{dbm}"), {"user_column": "value"}),
        (log("", "{i},240{n},{dbm}"), {"user_column": "2"}),
        (blocks("Node {name}\n", "{dbm}"), {"user_column": "blocks"}),
        ("t,rssi\n" + blocks("# {name}\n", "{i},{dbm}"), {"user_column": "blocks"}),
        (blocks("\n", "{i};{dbm}"), {"user_column": "blocks"}),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_three_nodes_are_not_pooled_as_one_link(text, answers):
    assert asked(read_log, text).choice.key in answers
    assert_users(text, **answers)


@pytest.mark.parametrize(
    "row", ["[{i}.0] node={n} rssi={dbm}dBm lqi=100", "{clock} -> N{n}|RSSI:{dbm};SNR:9"]
)
def test_keys_within_the_lines_serve_as_headers(row):
    assert_users(log("", row), delimiter="any")


@pytest.mark.parametrize("header", ["major,minor", "x,y", "device,gateway"])
def test_two_columns_can_name_the_user_together(header):
    records = [dict(r, a=r["n"] // 3, b=r["n"] % 2) for r in RECORDS]
    text = log(f"t,{header},rssi", "{i},{a},{b},{dbm}", records=records)
    assert asked(read_log, text).choice.options["2,3"] == header
    assert_users(text, user_column=header)
    assert read(read_log, text, user_column="3,2")[0].names == ("1/0", "0/0", "1/1")


def test_a_transmit_power_that_varies_is_not_taken_for_fading():
    records = [dict(r, tx=-12 * (r["i"] % 2), dbm=r["dbm"] - 12 * (r["i"] % 2)) for r in RECORDS]
    text = log("t,node,tx_power,rssi", "{i},{name},{tx},{dbm}", records=records)
    assert "'tx_power' varies" in str(asked(read_log, text))
    assert len(read(read_log, text, user_column="node,tx_power")[0].names) == 6


def test_readings_without_a_user_can_be_skipped():
    text = log("t,name,rssi", "{i},{name},{dbm}", {50: "{row}\n{i},,-91"})
    assert "Line 52: the reading has no user" in str(asked(read_log, text))
    assert "without a user skipped: 3" in assert_users(text, doubtful_lines="skip")


def test_a_column_of_failed_lookups_is_named_as_a_user_without_readings():
    text = wide("door,desk,shelf,hall", "{a},{b},#N/A,{c}")
    assert "no reading at all: shelf" in assert_users(text)


@pytest.mark.parametrize("answers", [{}, {"no_signal": "-100"}])
def test_one_deeper_fade_does_not_make_readings_of_a_spike(answers):
    users = [dbm - 24 for dbm in BY_USER[:2]]
    users[1] = np.append(users[1], -101)
    rows = [f"{NAMES[n]},{v}" for n, own in enumerate(users) for v in (*own, *[-100] * 15)]
    assert_users("node,rssi\n" + "\n".join(rows), users, **answers)


def test_blocks_are_named_by_their_headings():
    text = "t,rssi\n" + blocks("# {name}\n", "{i},{dbm}")
    assert read(read_log, text, user_column="blocks")[0].names == NAMES


def test_nodes_that_are_equally_strong_are_not_pooled_either():
    assert asked(read_log, log("", "{clock}\tID:{n}\tRSSI,{dbm}", records=ALIKE))
    assert read(read_log, log("node,rssi", "{name},{dbm}", records=ALIKE))[0].names == NAMES


@pytest.mark.parametrize("header", ["node,rssi", "Raum,rssi", ""])
def test_a_name_on_the_first_row_of_its_block_holds_for_the_rest(header):
    rows = [dict(r, name=r["name"] if i % 60 == 0 else "") for i, r in enumerate(IN_BLOCKS)]
    assert_users(log(header, "{name},{dbm}", records=rows))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("t,epc,rssi,frequency", "{i},E200,{dbm},{n}"),
        ("t,rssi,freq_mhz", "{i},{dbm},86{n}"),
        ("", "{i},e7:8f,{dbm},24{n}2"),
        ("t,device,phy,rssi", "{i},meter,{name},{dbm}"),
        ("t,tag,distance to tag,rssi", "{i},12,4.{phase},{dbm}"),
    ],
)
def test_the_settings_of_one_link_are_no_users(header, row):
    assert_users(log(header, row, records=ALIKE), [ONE_LINK])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("name,mac,rssi", "phone,aa:0{n},{dbm}"),
        ("device_id,dev_addr,rssi", "meter,2600AA0{n},{dbm}"),
        ("t,rnti,rsrp", "{i},7{n},{dbm}"),
        ("t,state,rssi", "{i},{name},{dbm}"),
    ],
)
def test_a_temporary_address_or_a_state_is_not_taken_for_the_user(header, row):
    text = log(
        header, row, records=[dict(a, n=b["n"]) for a, b in zip(ALIKE, IN_BLOCKS, strict=True)]
    )
    assert asked(read_log, text).choice.key == "user_column"
    assert_users(text, [ONE_LINK], user_column="none")


TWO_KINDS = [dict(r, other=r["dbm"] - 2 - r["any"]) for r in ALIKE]


@pytest.mark.parametrize(
    "header", ["msg.rssi,msg.rssi_fp", "rssi,rssi_filtered", "n1 rssi,n1 rssi x"]
)
def test_a_second_kind_of_rssi_is_no_second_user(header):
    assert_users(log(header, "{dbm},{other}", records=TWO_KINDS), [ONE_LINK])


@pytest.mark.parametrize(
    "header", ["rssi_up,rssi_down", "fp_power,rx_level", "rssi_local,rssi_remote", ""]
)
def test_columns_that_move_together_are_asked_about(header):
    text = log(header, "{dbm},{other}", records=TWO_KINDS)
    assert_users(text, [ONE_LINK], **{asked(read_log, text).choice.key: "1"})


def test_each_user_may_have_two_kinds():
    assert_users(wide("a_rssi,a_rssi_raw,b_rssi,c_rssi", "{a},{a},{b},{c}"))


SCANS = [
    [{"mac": r["name"], "RSSI": r["dbm"]} for r in RECORDS[i : i + 3]] for i in range(0, 180, 3)
]


@pytest.mark.parametrize("form", ["// exported\n{}", "```json\n{}\n```\n", "Scans\n\n{}"])
@pytest.mark.parametrize("indent", [None, 1])
def test_json_below_a_title_is_still_json(form, indent):
    assert_users(form.format(json.dumps(dict(enumerate(SCANS)), indent=indent)))


def test_a_coarse_time_is_no_user():
    records = [dict(record, t=record["i"] // 3) for record in ALIKE]
    assert_users(log("t,rssi", "{t},{dbm}", records=records), [ONE_LINK])


@pytest.mark.parametrize("key", ["{}", "scan_{}", "17000000{:02}.25", "2024-05-01T10:00:{:02}Z"])
def test_json_keyed_by_scan_is_a_long_log(key):
    keys = [key.format(number) for number in range(1, 61)]
    assert_users(json.dumps(dict(zip(keys, SCANS, strict=True))))
    by_name = ({one["mac"]: one["RSSI"] for one in scan} for scan in SCANS)
    assert_users(json.dumps({"scans": dict(zip(keys, by_name, strict=True))}))


def passers_by(count, header="t,mac,rssi"):
    rows = (
        f"{i},f0:{i:04x},{-80 - (i + k) % 13}\n" for i in range(count) for k in range(i % 3 + 1)
    )
    return log(header, "{i},{name},{dbm}") + "".join(rows)


@pytest.mark.parametrize("header", ["t,mac,rssi", ""])
@pytest.mark.parametrize("count", [5, 600])
def test_passers_by_are_listed_but_not_proposed(count, header):
    notes = assert_users(passers_by(count, header))
    assert f"{count} as heard too seldom: f0:0002 (3)" in notes
    choice = read(read_log, passers_by(count, header))[1].choices["users"]
    assert (choice.value, choice.options["door"]) == ("door,desk,hall", "door (60)")


def test_the_choice_of_users_can_be_changed():
    def names(**answers):
        return read(read_log, passers_by(5), **answers)[0].names

    assert names(users="HALL, f0:0001") == ("hall", "f0:0001")
    assert names(min_readings="3") == (*NAMES, "f0:0002")
    assert len(names(users="all")) == 8
    with pytest.raises(sc.InputError, match=r"must be one of door.*not 'dor'"):
        names(users="dor")


def test_too_many_users_are_no_dead_end():
    rng = np.random.default_rng(0)
    levels = rng.normal(-70, 4, (60, 200)).round()
    header = ",".join(f"ap {n}" for n in range(200))
    text = "\n".join([header, *(",".join(map(str, row)) for row in levels)])
    choice = asked(read_log, text).choice
    assert len(read(read_log, text, users=choice.suggestion)[0].names) == 128


def with_floor(*codes, users=BY_USER):
    columns = [
        np.where(np.arange(60) % 7 == n, codes[n % len(codes)], dbm - 12)
        for n, dbm in enumerate(users)
    ]
    text = "\n".join(["A,B,C", *(",".join(map(str, row)) for row in zip(*columns, strict=True))])
    return text, [(dbm - 12)[np.arange(60) % 7 != n] for n, dbm in enumerate(users)]


@pytest.mark.parametrize("codes", [(-100,), (-95,), (-99,), (-100, -110), (-100, -127, 0)])
def test_a_spike_at_the_floor_is_a_code(codes):
    text, expected = with_floor(*codes)
    assert_users(text, expected)
    assert_users(text, expected, no_signal=str(codes[-1]))
    assert read(read_log, text, no_signal="")[0].left_out == 0 or 0 in codes


def test_a_spike_at_an_odd_level_is_asked_about():
    text, expected = with_floor(-97)
    assert asked(read_log, text).choice.key == "floor"
    assert_users(text, expected, floor="drop")
    assert read(read_log, text, floor="keep")[0].left_out == 0


def test_steady_levels_and_deep_fades_are_no_codes():
    rng = np.random.default_rng(0)
    hopping = np.tile([-70, -62, -63], 200) + (rng.random(600) < 0.1)
    steady = -100 + (rng.random(600) < 0.2)
    fading = (10 * np.log10(rng.exponential(size=600)) - 85).round()
    users = hopping, steady, fading
    text = "\n".join(["A,B,C", *(",".join(map(str, row)) for row in zip(*users, strict=True))])
    assert_users(text, users)


def test_repeats_with_the_same_time_are_left_out():
    twice = {2: "{row}\n{row}\n{row}"}
    assert "180 repeats" in assert_users(log("time,node,rssi", "{clock},{name},{dbm}", twice))
    assert "180 repeats" in assert_users(log("seq,rssi", "{i},{dbm}", twice), [DBM])


def test_equal_readings_under_a_coarse_clock_are_kept():
    assert_users(log("time,node,rssi", "{second},{name},{dbm}", records=[
        dict(record, second=record["i"] // 12) for record in RECORDS
    ]))  # fmt: skip


def test_repeats_with_new_times_do_not_hide_how_few_the_samples_are():
    gains = 1e-5 * np.random.default_rng(0).gamma(3, 1 / 3, 12).repeat(25)
    fit, _ = fit_recorded(SignalLog(("a",), (gains,), 0))
    assert "Few samples: a (12 without repeats)" in fit.warnings[0]


def test_addresses_that_look_like_times_and_a_weak_node_are_users():
    assert_users(log("", "{i},00:1{n},{dbm}"))
    weak = [record for record in RECORDS * 4 if record["n"] < 3] + RECORDS[:27]
    assert read(read_log, log("node,rssi", "{name},{dbm}", records=weak))[0].names == NAMES
