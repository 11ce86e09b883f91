"""Frames, as the page receives them."""

import json
import re

import pytest

import swipt_core as sc
from components.state.links import read_link
from components.state.presets import PRESETS
from components.work.backends import MemoryCache
from swipt_core.analysis import METHODS
from tests.cases import paper


@pytest.fixture
def integrals(monkeypatch):
    """The names of the tables computed so far."""
    computed = []
    for name, build in METHODS["exact"].items():
        monkeypatch.setitem(
            METHODS["exact"], name, lambda s, n=name, b=build: computed.append(n) or b(s)
        )
    return computed


def test_changing_only_j_or_the_set_recomputes_no_integral(frame, integrals):
    link = frame()["link"]
    assert sorted(integrals) == ["full_time", "nsnr", "snr"]
    frame(link, ("j", "2"))
    frame(link, ("sched", "order-et"), ("toggle", "5"))
    assert len(integrals) == 3


def test_gains_that_differ_in_the_last_digit_do_not_share_results(frame, integrals):
    frame("gains=1e-5,2e-5")
    frame("gains=1e-5,2.0000000000000005e-5")
    assert integrals.count("snr") == 2


def test_the_cache_is_bounded_in_bytes_and_keeps_what_is_used():
    cache = MemoryCache(limit_bytes=30_000)
    for key in "abcdef":
        cache.set(key, bytes(8000))
        cache.get("a")
    assert [key for key in "abcdef" if cache.get(key) is not None] == ["a", "e", "f"]


@pytest.mark.parametrize(
    ("name", "text"),
    [("p", "0"), ("p", "-1"), ("eta", "nan"), ("m", ""), ("j", "8"), ("n", "129"), ("toggle", "1")],
)
def test_a_bad_edit_gets_a_message_and_changes_nothing(frame, name, text):
    reply = frame("", (name, text))
    assert reply["errors"][name]
    assert reply["link"] == frame()["link"]


def test_all_sets_up_to_12_users_and_a_labelled_selection_beyond(frame):
    assert "All 4,083 sets" in frame("n=12")["props"]["plane-note"]["children"]
    assert "Only some sets" in frame("n=13")["props"]["plane-note"]["children"]


def test_where_there_is_no_closed_form_the_page_says_why(frame):
    reply = frame("method=closed_form&m=2.5")
    assert "need a whole m" in reply["props"]["method-note"]["children"]
    assert reply["figures"]["rates"] == frame("m=2.5")["figures"]["rates"]


def test_hidden_views_compute_nothing(frame, integrals):
    assert list(frame("view=slots")["figures"]) == ["slot-gains", "slot-rates", "slot-energies"]
    assert integrals == ["nsnr"]


def test_slow_results_are_pending_at_first_and_cached_afterwards(frame):
    def boundary(reply):
        return next(
            t for t in reply["figures"]["plane"]["data"] if t["name"] == "Best with equal turns"
        )

    first = frame("n=24")
    assert first["pending"]
    assert boundary(first)["x"] == []
    finished = frame(first["link"], route="finish")
    assert "A search found" in finished["props"]["plane-note"]["children"]
    again = frame(first["link"], ("j", "1"))
    assert not again["pending"]
    assert boundary(again) == boundary(finished)


@pytest.mark.parametrize("key", PRESETS)
def test_a_preset_shows_its_note_until_the_scenario_changes(frame, key):
    assert read_link(PRESETS[key].link)[1] == []
    reply = frame("present=1&n=20", ("preset", key))
    assert reply["present"]
    assert PRESETS[key].notice in str(reply["props"]["preset-note"]["children"])
    assert "no longer applies" in str(frame(reply["link"], ("p", "2"))["props"]["preset-note"])


def test_opening_a_scenario_does_not_end_a_presentation(frame):
    reply = frame("present=1&n=20", ("load", "v=1&n=5"))
    assert reply["present"]
    assert read_link(reply["link"])[0].n == 5


@pytest.mark.parametrize(
    ("preset", "edit"),
    [("remark2b", ("sa", "1-4")), ("counter", ("toggle", "4")), ("lowsnr", ("method", "exact"))],
)
def test_a_presets_note_does_not_outlive_its_facts(frame, preset, edit):
    note = str(frame("", ("preset", preset), edit)["props"]["preset-note"])
    assert PRESETS[preset].notice[:30] not in note
    assert PRESETS[preset].label not in note


TIERS = "sched=order-et&sa=1,2&profile=spread&first=-130&last=-40"


def test_an_infeasible_set_gets_its_tiers_and_a_feasible_neighbour(frame):
    props = frame(TIERS)["props"]
    text, offer = (part["props"] for part in props["sentence"]["children"])
    assert re.search(
        r"0\.07\d* for user 1; 0\.6[34]\d for user 2; 1\.34 for users 3–7", text["children"]
    )
    assert props["verdicts"]["children"].startswith("Starves users 1, 2.")
    mended = frame(TIERS, ("select", offer["data-value"]))
    assert mended["props"]["badge"]["children"] == "Feasible"
    scenario, orders = read_link(TIERS)[0].scenario, read_link(mended["link"])[0].sa
    assert not sc.feasibility(scenario, orders[:-1]).feasible


@pytest.mark.parametrize(
    ("link", "colour"),
    [(TIERS, "infeasible"), ("sched=order-et&sa=1,7", "dominated"), ("sched=order-et", "order-et")],
)
def test_choose_marks_your_set_as_what_it_is(frame, link, colour):
    traces = frame(f"{link}&view=choose")["figures"]["choice"]["data"]
    assert traces[-2]["marker"]["color"] == f"var(--{colour})"


@pytest.mark.parametrize("link", ["n=64&sched=snr&j=38", "n=128&sched=snr&j=60", "n=40&sched=rr"])
def test_bars_are_tall_enough_to_read(frame, link):
    for name in ("rates", "energies"):
        figure = frame(link)["figures"][name]
        top = figure["layout"]["yaxis"]["autorangeoptions"]["maxallowed"]
        assert top > max(max(trace["y"]) for trace in figure["data"]) > top / 4


@pytest.mark.parametrize(
    ("link", "hidden"),
    [
        ("", []),
        ("view=choose", ["method"]),
        ("view=compare&fig=4", ["scheduler"]),
        ("view=compare&fig=5", ["scheduler", "method"]),
    ],
)
def test_a_view_hides_the_controls_that_it_ignores(frame, link, hidden):
    props = frame(link)["props"]
    assert [k[8:] for k in props if k.startswith("section-") and props[k]["hidden"]] == hidden


CORNERS = [
    "n=2",
    "n=2&sched=optimal&target=1e6&held=sched=snr;n=9/sched=order-et&distances=1,300&pins=rr",
    "sched=optimal&eta=0&pins=optimal:1,access",
    "laws=rice:100,nakagami:0.5,weibull:10,rayleigh&sched=order-et&method=closed_form",
    "n=128&sched=snr&j=128",
    "n=13&profile=equal&sched=order-et",
    "eta=0&energy=1&user_energy=1",
    "harvester=piecewise&sensitivity=50&saturation=60&n=21&user_energy=1",
    "harvester=piecewise&sensitivity=-150&saturation=-140&sched=rr",
    "harvester=logistic&steepness=1e12&midpoint=0&sched=et",
    "gains=1,1,1e-16&noise=-60&sched=order-et&user_rate=100",
    "gains=1e-16,1e-16&p=1e-6&noise=30&fading=weibull&k=0.5",
    "profile=spread&first=0&last=-160&n=22&p=1000&noise=-174&m=50&sched=order-et",
    "method=closed_form&noise=30&sched=order-et",
    "method=closed_form&fading=rice&kf=100&sched=snr&j=7",
    "method=closed_form&harvester=measured",
]
PAGES = ["view=explore", "view=choose", "view=slots&slot=40", "view=theory"]
PAGES += [f"view=compare&fig={number}" for number in (3, 4, 5, "sweep&points=3")]


@pytest.mark.parametrize("corner", CORNERS)
def test_every_view_draws_the_corners(frame, corner):
    for page in PAGES:
        assert frame(f"{corner}&{page}")["problems"] == []
        if "n=128" in corner and "choose" in page:
            continue  # its fair boundary takes many seconds
        reply = frame(f"{corner}&{page}", route="finish")
        assert (reply["pending"], reply["failures"]) == (0, [])
        assert not re.search(r"\b(nan|inf)\b", json.dumps(reply["props"]))
        for figure in reply["figures"].values():
            assert any(y is not None for trace in figure["data"] for y in trace["y"])
    assert frame(corner, route="simulate")["verdict"]


def test_simulation_steps_give_the_librarys_result(frame):
    link, reply = "sched=order-et&slots=30000&seed=4", {"saved": None, "progress": 0}
    while reply["progress"] < 1:
        reply = frame(link, route="simulate", saved=reply["saved"])
    expected = sc.simulate(paper(), sc.OrderET([1, 2]), 30_000, seed=4)
    assert reply["marks"]["rates"][0]["y"] == expected.rates.tolist()
    assert "All 14 values agree" in reply["verdict"]
