"""Every request has a bounded size and bounded work, and gets a clear answer."""

import gzip
import mimetypes
import re

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from components import create_app
from components.app.routes import MAX_REQUEST_BYTES, MAX_UPLOAD_BYTES
from components.state import teaching
from components.state.fields import FIELDS
from components.state.links import read_link
from tests.support.dash_client import Refused
from tests.support.page import upload


@pytest.mark.parametrize(
    ("store", "content", "reason"),
    [
        ("edit", {"name": "m", "text": 5}, "edit.data.text.*valid string"),
        ("state", "n=100000", "2 to 128"),
        ("state", "names=" + "a" * 200_001, "200,000 characters"),
        ("state", "slots=1e12", "1,000,000,000"),
    ],
    ids=range(4),
)
def test_refusals(opened, store, content, reason):
    with pytest.raises(Refused, match=f"400.*{reason}"):
        opened().set(store, data=content)


@pytest.mark.parametrize("saved", [{"slots": 5, "numbers": "", "generator": "1"}, {"slots": "5"}])
def test_a_damaged_run_is_refused(opened, saved):
    page = opened()
    page.act("simulate")
    page.set("run", data=saved)
    page.tick()
    assert "damaged" in page.text("verdict")


def test_no_text_gets_into_the_code_as_a_number(opened):
    page = opened("slots=100").simulated()
    page.data("marks")["slots"] = "1)"
    with pytest.raises(Refused, match=r"400.*marks\.data\.slots.*valid integer"):
        page.act("export", "python")


@pytest.mark.parametrize(
    ("route", "size"),
    [("_dash-update-component", MAX_REQUEST_BYTES), ("_swipt/upload", MAX_UPLOAD_BYTES)],
)
def test_too_large_a_request(client, route, size):
    response = client.post(f"/{route}", data=b" " * (size + 1))
    assert response.status_code == 413
    assert f"limit of {size // 2**20} MB" in response.json["refused"]


def test_a_compressed_request_cannot_get_round_the_limit(client):
    packed = {"data": gzip.compress(b"{}"), "headers": {"Content-Encoding": "gzip"}}
    assert client.post("/_dash-update-component", **packed).status_code == 415


def test_the_largest_figure_can_be_sent_back_for_printing(client):
    rng = np.random.default_rng(0)
    rows = (f"node {n},{level:.2f}" for n in range(128) for level in rng.normal(-60, 5, 100))
    reply = client.post("/_swipt/upload", data=upload("\n".join(["node,rssi", *rows]), tx_dbm="0"))
    assert reply.json["found"]["figures"]["own-fits"]
    assert len(reply.data) < MAX_REQUEST_BYTES / 2


@pytest.mark.slow
def test_a_step_of_the_longest_run_is_short(opened):
    page = opened("n=128&slots=1e9")
    page.act("simulate")
    for _ in range(19):
        before = page.data("marks").get("slots", 0)
        page.tick()
    assert 0 < page.data("marks")["slots"] - before <= 4_000_000 // 128


ACTIONS = [
    "all",
    "toggle",
    "select",
    "pin",
    "merge",
    "advance",
    "clear",
    "trace",
    *(
        "hold",
        "release",
        "restore",
        "at",
        "own-laws",
        "switch",
        "sort-by",
        "explore",
        "play",
        "optimal",
        "lock-axes",
        "detail",
        "order",
        "nudge:1",
        "slide:place:2",
        "load",
    ),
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
TEXTS += [
    "snr:1",
    "order-et:1-128",
    "y,120,100,130",
    "profile=custom",
    "n=9&gains=1,1",
    "é" * 99,
    "1e308,-1e308",
]


@settings(max_examples=300, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(st.sampled_from(NAMES), st.sampled_from(TEXTS)), max_size=8))
@pytest.mark.slow
def test_any_edits_give_a_page_whose_link_opens(opened, edits):
    assert read_link(opened("", *edits).link)[1] == []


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


def test_files_keep_their_types_whatever_the_registry_says(monkeypatch):
    mimetypes.init()
    for ending in (".js", ".mjs", ".css", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, ending, "text/plain")
    client = create_app().server.test_client()
    files = re.findall(r'(?:src|href)="(/[^"]+)"', client.get("/").text)
    types = {client.get(path).mimetype for path in [*files, "/assets/js/edits.mjs"]}
    assert types == {"text/javascript", "text/css", "image/svg+xml"}
