"""Every request has a bounded size and bounded work, and gets a clear answer."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from components import create_app
from components.state import teaching
from components.state.fields import FIELDS
from swipt_core.files.decoding import MAX_BYTES


@pytest.mark.parametrize(
    ("route", "message", "reason"),
    [
        ("frame", [], "JSON object"),
        ("frame", {"link": 5}, "must be text"),
        ("frame", {"link": "", "edits": [["m", "2"]] * 33}, "0 to 32"),
        ("finish", {"link": "n=100000"}, "2 to 128"),
        ("finish", {"link": "names=" + "a" * 200_001}, "200,000 characters"),
        ("simulate", {"link": "slots=1e12"}, "1,000,000,000"),
        (
            "simulate",
            {"link": "", "saved": {"slots": 5, "numbers": "", "generator": "1"}},
            "damaged",
        ),
        ("simulate", {"link": "", "saved": "text"}, "damaged"),
        ("export", {"link": "", "simulated": "1)"}, "whole number"),
    ],
)
def test_refusals(client, route, message, reason):
    response = client.post(f"/_swipt/{route}", json=message)
    assert response.status_code == 400
    assert reason in response.json["refused"]


@pytest.mark.parametrize(("route", "size"), [("frame", 2**20), ("upload?kind=log", MAX_BYTES)])
def test_too_large_a_request(client, route, size):
    response = client.post(f"/_swipt/{route}", data=b" " * (size + 1))
    assert response.status_code == 413
    assert f"limit of {size // 2**20} MB" in response.json["refused"]


def test_a_step_of_the_longest_run_is_short(frame):
    saved = None
    for _ in range(19):
        before = saved["slots"] if saved else 0
        saved = frame("n=128&slots=1e9", route="simulate", saved=saved)["saved"]
    assert saved["slots"] - before <= 4_000_000 // 128


ACTIONS = [
    "all",
    "toggle",
    "select",
    "pin",
    "merge",
    "advance",
    "clear",
    "trace",
    *("hold", "release", "restore", "at", "own-laws", "nudge:1", "slide:place:2", "load"),
    *teaching.ACTIONS,
    "energy:mW",
    "each",
    "each:9",
    "nothing",
]
NAMES = [*FIELDS, *ACTIONS, *(f"slide:{key}" for key in [*FIELDS, "each:1"])]
TEXTS = [
    "",
    "0",
    "2",
    "-3",
    "1e-300",
    "1e15",
    "1,2",
    "nan",
    "custom",
    "distance",
    "choose",
    "slots",
]
TEXTS += ["tour", "sweep", "compare", "1", "log", "optimal", "first", "rice:2,rayleigh"]
TEXTS += ["snr:1", "order-et:1-128", "profile=custom", "n=9&gains=1,1", "é" * 99, "1e308,-1e308"]


@settings(max_examples=300, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(st.sampled_from(NAMES), st.sampled_from(TEXTS)), max_size=8))
def test_any_edits_give_a_frame_whose_link_opens(frame, edits):
    assert frame(frame("", *edits)["link"])["problems"] == []


def test_health_compression_and_headers(client):
    assert client.get("/health").json["status"] == "ok"
    page = client.get("/", headers={"Accept-Encoding": "gzip"})
    assert page.headers["Content-Encoding"] == "gzip"
    assert page.headers["X-Content-Type-Options"] == "nosniff"
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert "frame-ancestors" not in page.headers["Content-Security-Policy"]
    assert "X-Frame-Options" not in page.headers


@pytest.mark.parametrize("name", ["SWIPT_REDIS_URL", "SWIPT_PREFIX"])
def test_a_bad_setting_is_named(monkeypatch, name):
    monkeypatch.setenv(name, "not valid")
    with pytest.raises(ValueError, match=name):
        create_app()
