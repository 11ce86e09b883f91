"""What the page makes of files that come without a word on what they are."""

import gzip
import io
import json

import numpy as np
import pytest

from components.app.routes import MAX_REQUEST_BYTES
from components.uploads import log_readings, reading
from swipt_core import InputError
from swipt_core.site.recording import Facts, Recording
from tests.support.cases import DATA
from tests.support.logs import log, wide
from tests.support.paths import ROOT

CASES = json.loads((DATA / "cases" / "cases.json").read_text("utf-8"))
BY_FLAG = {"--curve": "curve", "--users": "users"}


def read(body, part="", **answers):
    data = body if isinstance(body, bytes) else body.encode()
    return reading._read(data, answers, part)


def listed(files):
    sizes = json.dumps([[name, len(data)] for name, data in files.items()]).encode()
    return reading.LISTED + sizes + b"\n" + b"".join(files.values())


def kind_of(body):
    return next(choice.value for choice in read(body)["choices"] if choice.key == "kind")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["fault"][:30])
def test_the_kind_of_each_recorded_case(case):
    _, first, second, *_ = case["arguments"]
    path = DATA / "cases" / (second if first in BY_FLAG else first)
    if path.suffix == ".s2p" or "impossible" in path.name:
        assert "error" in read(path.read_bytes())
    else:
        files = {file.name: file.read_bytes() for file in [*path.glob("*")] or [path]}
        assert kind_of(listed(files)) == BY_FLAG.get(first, "log")


@pytest.mark.parametrize(
    ("body", "kind"),
    [
        *((ROOT / "examples" / f"{name}.csv", "log") for name in ("mixed_log", "signal_log")),
        (ROOT / "examples" / "users.csv", "users"),
        (ROOT / "examples" / "rectifier.csv", "curve"),
        (DATA / "scenario_v1.json", "scenario"),
        (DATA / "lesson_v1.json", "lesson"),
        ((DATA / "scenario_v1.json").read_text("utf-8").encode("utf-16"), "scenario"),
        ("A\t5\nB\t12", "users"),
        ("gain\n1e-5\n2e-5", "users"),
        ("name,gain_db\nA,-50\nB,-60", "users"),
        ("node,x,y\nA,-5,3\nB,-9,-4", "users"),
        ("-20,10\n-10,40\n0,55", "curve"),
        ("Pin,Pout\n-20,-40\n-10,-20\n0,-3", "curve"),
        (log("node,distance,rssi", "{name},{n},{dbm}"), "log"),
        (log("", "{dbm}"), "log"),
        (log("t,power", "{i},{dbm}"), "log"),
        (wide("x,y,A,B", "{i},{any},{a},{b}"), "log"),
        (wide("", "{a},{b}"), "log"),
        ("A,B\n-50,-60\n-52,-61\n-51,-63", "log"),
        ("node,distance,rssi\nA,3,-50\nB,4,-60", None),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_the_kind_is_worked_out_or_asked(body, kind):
    assert kind_of(body.read_bytes() if hasattr(body, "read_bytes") else body) == kind


def test_an_array_is_a_log():
    np.save(file := io.BytesIO(), np.random.default_rng(0).exponential(1e-5, (3, 99)))
    reply = read(listed({"h.npy": file.getvalue()}), user_axis="rows", holds="gains")
    assert len(reply["found"]["table"]) == 4


def test_an_error_names_its_file():
    files = {"site/a.csv": b"rssi\n-50\n-52", "site/b.csv": b"rssi\n-60\n-6O\n-61"}
    assert read(listed(files))["error"].startswith("site/b.csv: Line 3")
    assert "only a log can be read from several" in read(listed(files), kind="curve")["error"]
    assert "damaged" in read(reading.LISTED + b"[[1]]\n")["error"]


def test_a_code_that_is_not_ticked_stays():
    text = (DATA / "cases" / "21a_two_codes.csv").read_text("utf-8")
    assert "(-100)" in read(text, tx_dbm="0", no_signal="-100")["notes"][-1]


def test_the_users_of_a_large_packed_log_are_chosen_on_the_whole():
    levels = np.random.default_rng(0).normal(-60, 4, 30_000).round()
    rows = (f"{i},{'rare' if i == 777 else f'node {i % 2}'},{x}\n" for i, x in enumerate(levels))
    body = listed({"log.gz": gzip.compress(("t,node,rssi\n" + "".join(rows)).encode())})
    sample = read(body)["sample"]
    answers = {"tx_dbm": "0", "users": "node 1,rare"}
    assert read(sample, "sample", **answers)["settled"]
    rows = read(body, "whole", **answers)["found"]["table"][1:]
    assert [row[:2] for row in rows] == [["node 1", "14,999"], ["rare", "1"]]


def test_a_curve_too_jagged_for_a_link_is_refused():
    shares = np.random.default_rng(0).random(9000)
    rows = (f"{-30 + i / 300},{share}\n" for i, share in enumerate(shares))
    assert "more than a link can hold" in read("dBm,efficiency\n" + "".join(rows))["error"]


@pytest.mark.parametrize("aligned", [True, False])
@pytest.mark.parametrize("rows", [300, 150_000])
def test_a_log_goes_to_the_browser_in_order_and_within_one_request(rows, aligned):
    gains = np.random.default_rng(0).exponential(1e-5, (rows, 3))
    facts = Facts("log.csv", ("a", "b", "c"), (1e-5,) * 3, 0.0, aligned, None, "")
    kept = log_readings.for_the_browser(Recording(facts, np.arange(rows), gains), "")
    back = log_readings.recording_of(log_readings.facts_of(kept["summary"]), kept["readings"])
    places = np.flatnonzero(np.isin(gains[:, 0], back.gains[:, 0]))
    assert (back.gains == gains[places]).all()
    assert len(kept["readings"]) < 0.9 * MAX_REQUEST_BYTES
    assert places[-1] > 0.95 * rows
    assert ("too long for the page" in back.facts.summary) == (len(places) < rows) == (rows > 300)
    with pytest.raises(InputError, match="damaged"):
        log_readings.recording_of(facts, kept["readings"][8:])
