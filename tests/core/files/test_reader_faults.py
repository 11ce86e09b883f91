"""Kinds of file that are easy to misread: one recorded case of each, and variations of it."""

import json
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import swipt_core as sc
from swipt_core.cli import main
from swipt_core.files.curves.curve import read_curve
from swipt_core.files.decisions import Decisions
from swipt_core.files.logs import read_log
from swipt_core.files.users.user_table import read_users
from tests.support.cases import DATA, workbook_that_panics
from tests.support.logs import BY_USER, DBM, RECORDS, ROWS, asked, assert_users, log, read, wide

CASES = DATA / "cases"


@pytest.mark.parametrize(
    "case", json.loads((CASES / "cases.json").read_text()), ids=lambda case: case["fault"][:40]
)
def test_recorded_cases(case, capsys, monkeypatch):
    monkeypatch.chdir(CASES)
    code, right = main(case["arguments"]), case["right"]
    out, err = capsys.readouterr()
    if about := case["or_asks_about"]:
        assert re.search(about, err.partition("error:" if code else "warning:")[2])
        if right is None:
            return
        assert code == 2
        code, out = main([*case["arguments"], *case["answer"].split()]), capsys.readouterr().out
    assert code == 0
    record = json.loads(out)
    if "total_energy" in right:
        assert record["total_energy"] == pytest.approx(right["total_energy"], 1e-3)
    else:
        found = 10 * np.log10(sorted(record["mean_gains"]))
        assert_allclose(
            found, sorted(right["mean_gains_db"]), atol=0.1 if "lat_lon" in str(case) else 0.02
        )
    if "nakagami_m" in right:
        assert record["fits"]["nakagami"]["shape"] == pytest.approx(right["nakagami_m"], 1e-3)


PLAIN = {
    "unknown negative column": log("t;ant;PeakRSSI;fd", "{i};{n};{dbm};{shift}"),
    "other column first": log("cfo\tRx power (dBm)\treader", "{shift}\t{dbm}\t{n}"),
    "other unit": log("t,port,Pegel [dBm],df [Hz]", "{i},{n},{dbm},{shift}"),
    "constant tag": log(
        "timestamp,antenna,rssi,epc,phase_angle,channel_index,doppler_frequency",
        "{clock},{n},{dbm},3034fc88,{phase},{any},{shift}",
    ),
    "noise floor": log("id rssi floor_dbm", "{n} {dbm} -97"),
    "wide with a shift": wide("t,rssi_a,rssi_b,rssi_c,foo", "{i},{a},{b},{c},{shift}"),
    "means and variances": wide(
        "avg_rss1,var_rss1,avg_rss2,var_rss2,avg_rss3,var_rss3",
        "{a},{spread},{b},{spread},{c},{spread}",
    ),
    "deviations": wide("A,A std (dBm),B,C,node_c_sd", "{a},{spread},{b},{c},{spread}"),
    "groups": wide("A,,B,,C,\nrssi,snr,rssi,snr,rssi,snr", "{a},{any},{b},{any},{c},{any}"),
    "a mean of the users": wide("A,B,C,mean RSSI", "{a},{b},{c},{dbm}"),
    "means alone": wide("mean_a,var_a,mean_b,mean_c", "{a},{spread},{b},{c}"),
    "weak word": log("t,Knoten,power,foo", "{i},{n},{dbm},{shift}"),
    "comma and space": log("# n, node, dBm", "{i}, {n}, {dbm}"),
    "unit attached": log("t user RSSI_(dBm)", "{i} {name} {dbm}"),
    "raw beside dBm": log("id,rssi,rssi_raw", "{n},{dbm},{byte}"),
    "idle gateways": log("node,gateway,rssi", "{n},gw{any},{dbm}"),
    "time before the name": log("", "{clock} Node {name}: {dbm}"),
    "keys and values": log("", "[{clock}] node={name} rssi={dbm}"),
    "names that sound like quantities": wide("Counter,Phase 2 (dBm),Lab MS", "{a},{b},{c}"),
    "units below the header": log("# columns: t, tag, rssi\n# units: s, -, dBm", "{i};{n};{dbm}"),
    "stated watts": log("ue,rsrp (W)", "{n},{watts}"),
    "name and address": log("mac,name,rssi", "aa:0{n},{name},{dbm}"),
    "idle second column": log("node,mode,rssi", "{name},{any},{dbm}"),
    "mixed delimiters": log("", "{i}\t{name}\t{dbm}", {4: "{i} {name} {dbm}"}),
    "semicolons among commas": log("node,rssi", "{name},{dbm}", {5: "{name};{dbm}"}),
    "header after a restart": log("", "{i},{name},{dbm}", {20: "{row}\nt,node,rssi"}),
    "header, commented": log("# node, rssi, shift", "{n}\t{dbm}\t{shift}"),
    "header, commented, spaces": log("% time node rssi fd\n% ----", "{i},{n},{dbm},{shift}"),
    "header, commented, not last": log("#t;tag;rssi;x\n# on Monday", "{i},{n},{dbm},{any}"),
    "header, fields": log("#Fields: t node rssi fd", "{i}|{n}|{dbm}|{shift}"),
    "header, commented, commas": log("// t, node, rssi, fd", "{i} {n} {dbm} {shift}"),
    "header, other delimiter": log("t,node,rssi,fd", "{i};{n};{dbm};{shift}"),
    "header over lines": log('"Node\nname","RSSI\n(dBm)"', "{name},{dbm}"),
}


@pytest.mark.parametrize("form", PLAIN)
def test_logs_with_one_plausible_reading(form):
    assert_users(PLAIN[form])


@pytest.mark.parametrize(
    ("text", "key", "cause", "answer"),
    [
        (log("node,power", "{name},{watts}"), "unit", "watts", "w"),
        (log("", "{i} {name} {watts}"), "unit", "watts", "w"),
        (log("node,rssi", "{name},{dbm}").replace("-", ""), "unit", "minus", "negated"),
        (log("node,rssi", "{name},{dbm}00"), "unit", "hundredths", "dbm/100"),
        (log("node;RSSI (dBm)", "{name};{byte}"), "offset", "unsigned", "-256"),
        (log("", "{i},{n},{byte}"), "offset", "unsigned", "-256"),
        (log("node,rssi", "{n},{byte}", {9: "{row}\n{n},0"}), "offset", "unsigned", "-256"),
        (log("", "{i},{n},{dbm},{shift}"), "layout", "long", {"value_column": "3"}),
        (log("source,last_hop,rssi", "{any},{n},{dbm}"), "user_column", "last_hop", "2"),
        (log("node,heard,rssi", "{any},{name},{dbm}"), "user_column", "heard", "2"),
        (log("sender,receiver,rssi", "{n},{any},{dbm}"), "user_column", "sender", "1"),
        (log("type,rssi", "{name},{dbm}"), "user_column", "differ by", "1"),
        (log("node,room,rssi", "n{i},{n},{dbm}"), "user_column", "counter", "2"),
        (wide("Temperature room,Noise lab,C", "{a},{b},{c}"), "columns", "Noise lab", "1-3"),
        (wide("p,A,B,C", "-10.5,{a},{b},{c}"), "columns", "constant", "2-4"),
        (wide("p,A,B,C", "-1{i:02},{a},{b},{c}"), "columns", "counter", "2-4"),
        (wide("rss_a,rss_b,rss_c,rss_q", "{a},{b},{c},{spread}"), "columns", "rss_q", "1-3"),
    ],
    ids=lambda value: value[:18] if isinstance(value, str) else "",
)
def test_a_doubtful_log_is_asked_about_and_then_read(text, key, cause, answer):
    question = asked(read_log, text)
    assert (question.choice.key, cause in str(question)) == (key, True)
    assert_users(text, **(answer if isinstance(answer, dict) else {key: answer}))


def test_unsigned_bytes_and_watts_in_a_wide_log():
    for header, convert, key in (("A,B,C", 256, "offset"), ("A,B,C", 0, "unit")):
        values = [dbm + convert if convert else 10 ** (dbm / 10) for dbm in BY_USER]
        text = "\n".join([header, *(",".join(map(str, row)) for row in zip(*values, strict=True))])
        choice = asked(read_log, text).choice
        assert choice.key == key
        assert_users(text, **{key: choice.suggestion or "mw"})


@pytest.mark.parametrize("cell", ["-5O", "(50)", "about -50", "-50 -51", "-50 yd"])
def test_a_damaged_reading_is_not_passed_off_as_a_message(cell):
    with pytest.raises(sc.InputError, match="Line 10: rssi should be a number"):
        read(read_log, log("node,rssi", "{name},{dbm}", {9: "{name}," + cell}))


def test_other_outcomes_that_cannot_be_right():
    assert "one reading" in str(asked(read_log, "node,rssi\nA,-50\nB,-60\nC,-70"))
    near = log("node,rssi (dBm)", "{name},0.0{phase}")
    assert "transmit power" in str(asked(read_log, near))
    assert "placeholders" in str(asked(read_log, log("node,rssi", "{n},-200", {25: "{n},{dbm}"})))
    assert asked(read_log, log("node,RSSI (%)", "{name},{spread}")).choice.key == "value_column"


@pytest.mark.parametrize("codes", [(0, 1, 2, 3), (-3, -5, -8), (4.5, 20, 31, 7), (12, 13, 14)])
def test_stray_values_are_asked_about(codes):
    every = {17 + 12 * i: f"{{row}}\n{{name}},{code}" for i, code in enumerate(codes)}
    text = log("node,rssi", "{name},{dbm}", every)
    assert asked(read_log, text).choice.key == "strays"
    assert "stray" in assert_users(text, strays="drop")
    assert_users(text, no_signal=",".join(map(str, codes)))
    assert read(read_log, text, strays="keep")[0].left_out == 0


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,node,rssi", "{clock},{name},{dbm}"),
        ("node,rssi,t", "{name},{dbm},{i}"),
        ("node,rssi", "{name},{dbm}"),
        ("", "{clock} | {name} | {dbm}"),
        ("", "{i} {name} {dbm}"),
        ("t node rssi", "{clock} {name} {dbm}"),
        ("", "{name}: {dbm}"),
        ("", "{i}\t{n}\t{dbm}"),
    ],
)
def test_remarks_and_messages(header, row):
    for remark in (" bad CRC", " (retry 2)", "*", " dBm weak", " - late"):
        remarked = row.replace("{dbm}", "{dbm}" + remark)
        assert_users(log(header, row, {7: remarked}))
    for message in (
        "rebooting",
        "signal lost, retrying",
        "[WARN] buffer 80% full",
        "10:00:03 scan restarted",
        "3 devices found",
        "noise floor -95",
        "--- gateway up after 12 s ---",
    ):
        notes = assert_users(log(header, row, {11: "{row}\n" + message}))
        assert "skipped: 16," in notes, message


def test_messages_keep_the_rows_of_a_wide_log_aligned():
    for row in ("{clock},{a},{b},{c}", "{clock} {a} {b} {c}"):
        header = row.replace("{", "").replace("}", "")
        assert "skipped: 8," in assert_users(wide(header, row, {7: "{row}\nlink down"}))
        assert "remark" in assert_users(wide(header, row, {7: "{row} late"}))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{dbm}"),
        ("rssi", "{dbm},0"),
        ("seq,rssi,lqi", "{i},{dbm},{any}"),
        ("time;node;RSSI;snr", "{clock};A;{dbm};{shift}"),
        ("", "{i} {dbm}"),
        ("", "{clock},{dbm},{byte}"),
        ("freq,size,rssi", "86{any},{any},{dbm}"),
        ("", "RSSI: {dbm} dBm"),
        ("", "{clock} | {phase:04x} | {dbm}"),
        ("t,rssi,fd", "{i},{dbm},{shift}"),
        ("", '{{"rssi": {dbm}, "snr": {any}}}'),
    ],
)
def test_a_single_link(header, row):
    assert_users(log(header, row), [DBM])


def test_a_number_that_bears_on_nothing_is_not_taken_for_the_user():
    text = log("", "{clock},{any},{dbm}")
    assert "single link" in str(asked(read_log, text))
    assert_users(text, [DBM], user_column="none")


FLAT = [{"t": r["clock"], "node": r["name"], "rssi": r["dbm"], "snr": r["shift"]} for r in RECORDS]
NESTED = [
    {
        "device": {"id": r["name"], "tags": ["a", "b", "c"]},
        "payload": [1, 2, r["any"]],
        "rx": [{"gateway": {"id": "roof"}, "rssi": r["dbm"], "channel_rssi": r["dbm"]}],
    }
    for r in RECORDS
]
LISTS = {name: dbm.tolist() for name, dbm in zip("ABC", BY_USER, strict=True)}
JSON = {
    "array": json.dumps(FLAT),
    "indented": json.dumps({"site": "lab", "count": ROWS, "data": NESTED}, indent=2),
    "lines": "\r\n".join(map(json.dumps, NESTED)),
    "one after another": "\n".join(json.dumps(record, indent=1) for record in NESTED),
    "with messages": "connected\n" + '\n{"event": "join"}\nping\n'.join(map(json.dumps, FLAT)),
    "after the time": log("", '{clock} {{"node": "{name}", "rssi": {dbm}}}'),
    "cut off": "\n".join(map(json.dumps, FLAT)) + '\n{"t": "10:0',
    "columns": json.dumps({key: [r[key] for r in FLAT] for key in FLAT[0]}),
    "data frame": json.dumps({key: dict(enumerate(r[key] for r in FLAT)) for key in FLAT[0]}),
    "a list for each user": json.dumps(LISTS),
    "users with lists": json.dumps([{"name": k, "rssi": v} for k, v in LISTS.items()]),
    "scans": "\n".join(json.dumps({"t": i, "seen": FLAT[i : i + 3]}) for i in range(0, ROWS, 3)),
    "wide": wide("", '{{"t": {i}, "rssi": {{"A": {a}, "B": {b}, "C": {c}}}}}'),
    "rows": json.dumps([[r["name"], r["dbm"]] for r in RECORDS]),
    "numbers as text": log("", '{{"mac": "{name}", "RSSI": "{dbm} dBm"}}'),
    "settings above a table": log('{"site": "lab"}\nnode,rssi', "{name},{dbm}"),
}


@pytest.mark.parametrize("form", JSON)
def test_json(form):
    assert_users(JSON[form])


def test_json_errors_name_the_cause_and_the_line():
    with pytest.raises(sc.InputError, match="not valid JSON"):
        read(read_log, JSON["indented"][:-30])
    with pytest.raises(sc.InputError, match=r"Line 4: rssi.*'-5O'"):
        read(read_log, log("", '{{"node": {n}, "rssi": {dbm}}}', {4: '{{"node":1,"rssi":"-5O"}}'}))
    assert_users(JSON["lines"], user_column="device.id", value_column="rx.rssi")


@pytest.mark.parametrize(
    "text",
    [
        "1 3.5\n2 4\n3\t6\n4\t7\n5\t9",
        "1,3.5\n2,4\n3;6\n4;7\n5;9",
        "1;3,5\n2;4\n3\t6\n4\t7\n5\t9",
        "Front door 3.5\nDesk 4\nHall\t6\nShelf\t7\nLab\t9",
        "A\t3.5\nB\t4\nC\t6\nD\t7\nFar end 9",
        "Survey 2026\nA\t3.5\nB\t4\nC\t6\nD\t7\nE\t9",
        "name distance\nA 3.5\nB,4\nC,6\nD,7\nE,9",
        "A,3.5\nB 4\nC 6\nD 7\nE 9",
        "#a,3.5\n#b,4\n#c,6\n#d,7\n#e,9",
        "A,3.5 (tape)\nB,4\nC,6 behind a wall\nD,7\nE,9",
    ],
)
def test_no_user_is_dropped(text):
    assert read(read_users, text, value_column="2", unit="m")[0].distances_m == (3.5, 4, 6, 7, 9)


@pytest.mark.parametrize("text", ["Floor 3\nA,5\nB,7", "name,distance\n#lobby,3\nA,5\nB,7"])
def test_a_line_that_may_or_may_not_be_a_user(text):
    assert asked(read_users, text).choice.key == "doubtful_lines"
    for answer, distances in (("data", (3, 5, 7)), ("skip", (5, 7))):
        assert read(read_users, text, unit="m", doubtful_lines=answer)[0].distances_m == distances


@pytest.mark.parametrize(
    ("text", "place", "distances"),
    [
        ("name,x,y\nA,4,5\nB,-5,9", "1,1", (5, 10)),
        ("Y (cm);X (cm);id\n500;400;A\n900;-500;B", "100; 100", (5, 10)),
        ("node\tposX\tposY\tposZ\nA\t3\t4\t14\nB\t-6\t8\t2", "0,0,2", (13, 10)),
        ("# name x_m y_m height\nA 3 4 12\nB -6 8 0", "0 0", (13, 10)),
        ("name,easting,northing\nAP,1,1\nA,4,5\nB,-5,9", "ap", (5, 10)),
        ('[{"name":"A","pos":{"x":3,"y":4}},{"name":"B","pos":{"x":-6,"y":8}}]', "0,0", (5, 10)),
    ],
)
def test_positions(text, place, distances):
    assert asked(read_users, text).choice.key == "access_point"
    users, _ = read(read_users, text, access_point=place)
    assert users.names == ("A", "B")
    assert_allclose(users.distances_m, distances)
    assert_allclose(users.positions_m, [(3, 4), (-6, 8)])


def test_a_bad_place_of_the_access_point():
    with pytest.raises(sc.InputError, match="must be x,y"):
        read(read_users, "x,y\n1,2\n3,4", access_point="5")


def assert_curve(text, **answers):
    curve, _ = read(read_curve, text, **answers)
    assert_allclose([curve.input_dbm, curve.efficiency], [[-20, -10, 0], [0.01, 0.1, 0.5]], 1e-4)


@pytest.mark.parametrize(
    "text",
    [
        "Pin (dBm),Pout (dBm)\n-20,-40\n-10,-20\n0,-3.0103",
        "P_dc [µW];P_rf [µW]\n0;0\n0,1;10\n10;100\n500;1000",
        "Input power (mW)\tVout (V)\tDC power (uW)\n0.01\t0.1\t0.1\n0.1\t0.4\t10\n1\t0.9\t500",
        "pin_dbm,harvested_w\n-20,1e-7\n-10,1e-5\n0,5e-4",
        "Pin,Pout\n-20,-40\n-10,-20\n0,-3.0103",
        "Pin (dBm),Power (mW)\n-20,0.0001\n-10,0.01\n0,0.5",
        "Pin (dBm),Pout (mW),error (%)\n-20,0.0001,3\n-10,0.01,2\n0,0.5,1",
        "-20 dBm,0.1 uW\n-10 dBm,10 uW\n0 dBm,0.5 mW",
        "Pin (dBm),Efficiency (dB)\n-20,-20\n-10,-10\n0,-3.0103",
        '"Input power\n(dBm)";"Efficiency\n(%)"\n-20;1\n-10;10\n0;50',
        '"Eff\nDependency : [Pin]\nPoints : 3"\t"Pin\nType : Real"\n1\t-20\n10\t-10\n50\t0',
        "Dataset 1,\nX,Y\n-20,1\n-10,10\n0,50",
        "# Pin (dBm), Eff (%)\n-20\t1\n-10\t10\n0\t50",
    ],
)
def test_curves_in_other_forms(text):
    assert_curve(text)


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("Pin (dBm),Pout\n-20,0.0001\n-10,0.01\n0,0.5", "efficiency_unit"),
        ("Pin (dBm),Pout (W)\n-20,0.0001\n-10,0.01\n0,0.5", "efficiency_unit"),
        ("-20,-40\n-10,-20\n0,-3", "input_column"),
        ("Pin (dBm),Vout (V)\n-20,0.1\n-10,0.4\n0,0.9", "efficiency_column"),
        ("Pin (dBm),Output (mA)\n-20,0.1\n-10,0.4\n0,0.9", "efficiency_column"),
        ("-20 dBm,0.1 V\n-10 dBm,0.4 V\n0 dBm,0.9 V", "efficiency_column"),
    ],
)
def test_what_is_not_clearly_an_efficiency_is_asked(text, key):
    assert asked(read_curve, text).choice.key == key


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("names", ["X,Y,X,Y,X,Y", "Pin (dBm),Eff (%)," * 3])
def test_curves_side_by_side(delimiter, names):
    rows = "-25,2,-20,1,-9,4\n-15,9,-10,10,-3,8\n,,0,50,1,9\n,,,,2,10\n,,,,3,11\n,,,,4,12\n,,,,5,13"
    text = f"868,,915 MHz,,2.4 GHz,\n{names}\n{rows}".replace(",", delimiter)
    question = asked(read_curve, text)
    assert "3 curves" in str(question)
    assert question.choice.options["3"].startswith("915 MHz")
    assert_curve(text, input_column="3")
    assert_curve(text, efficiency_column="4")


def test_a_workbook_that_makes_its_library_panic_is_refused_like_any_other():
    with pytest.raises(sc.InputError, match="impossible date"):
        read_log(workbook_that_panics(), Decisions({"tx_dbm": "0"}))


@pytest.mark.parametrize("header", ["loss", "gain", "distance"])
def test_an_empty_column_that_is_named_as_the_values_gets_a_clear_error(header, tmp_path, capsys):
    path = tmp_path / "users.csv"
    path.write_text(f"id,name,{header}\n1,A,\n2,B,\n")
    assert main(["evaluate", "--users", str(path), "--value-column", "3"]) == 2
    assert header in capsys.readouterr().err
