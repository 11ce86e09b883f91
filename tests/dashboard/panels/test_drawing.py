"""What the panels' callbacks draw."""

import json
import re

import pytest

import swipt_core as sc
from components.figures.explore_plane import tradeoff
from components.figures.screen import Screen, off_screen, on_screen
from components.figures.themes import palette
from components.printing.looks import colour
from components.results.backends import MemoryCache
from components.results.view_results import Results
from components.state.links import read_link
from components.state.presets import PRESETS
from components.state.view_state import ViewState
from swipt_core.methods.analysis import METHODS
from tests.support.cases import paper
from tests.support.dash_client import as_text, components
from tests.support.page import words


@pytest.fixture
def integrals(monkeypatch):
    """The names of the tables computed so far."""
    computed = []
    for name, build in METHODS["exact"].items():
        monkeypatch.setitem(
            METHODS["exact"], name, lambda s, n=name, b=build: computed.append(n) or b(s)
        )
    return computed


def test_changing_only_j_or_the_set_recomputes_no_integral(opened, integrals):
    link = opened().link
    assert sorted(integrals) == ["full_time", "nsnr", "snr"]
    opened(link, ("j", "2"))
    opened(link, ("sched", "order-et"), ("toggle", "5"))
    assert len(integrals) == 3


def test_gains_that_differ_in_the_last_digit_do_not_share_results(opened, integrals):
    opened("gains=1e-5,2e-5")
    opened("gains=1e-5,2.0000000000000005e-5")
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
def test_a_bad_edit_gets_a_message_and_changes_nothing(opened, name, text):
    page = opened("", (name, text))
    assert page.error
    assert page.link == opened().link


def test_all_sets_up_to_12_users_and_a_labelled_selection_beyond(opened):
    assert "All 4,083 sets" in opened("n=12&sched=order-et").text("plane-note")
    assert "Only some sets" in opened("n=13&others=all").text("plane-note")


def test_where_there_is_no_closed_form_the_page_says_why(opened):
    page = opened("method=closed_form&m=2.5")
    assert "need a whole m" in page.text("method-note")
    assert page.figures["rates"] == opened("m=2.5").figures["rates"]


def test_hidden_views_compute_nothing(opened, integrals):
    assert set(opened("view=slots").figures) == {
        "slot-gains",
        "slot-rates",
        "slot-energies",
        "turns",
    }
    assert integrals == ["nsnr"]


@pytest.mark.slow
def test_slow_results_are_pending_at_first_and_cached_afterwards(opened):
    page, bound = opened("others=all&n=24"), "Best with equal turns"
    assert page.missing
    assert (bound in page.text("plane-legend"), bound in page.traces("plane")) == (True, False)
    assert "A search found" in page.finished().text("plane-note")
    again = opened(page.link, ("j", "1"))
    assert not again.missing
    assert again.traces("plane")[bound] == page.traces("plane")[bound]


@pytest.mark.parametrize("key", PRESETS)
@pytest.mark.slow
def test_a_preset_shows_its_note_until_the_scenario_changes(opened, key):
    assert read_link(PRESETS[key].link)[1] == []
    page = opened("present=1&n=20", ("preset", key))
    assert page.data("outcome")["present"]
    assert PRESETS[key].notice in str(page.text("preset-note"))
    assert "no longer applies" in str(opened(page.link, ("p", "2")).text("preset-note"))


def test_opening_a_scenario_does_not_end_a_presentation(opened):
    page = opened("present=1&n=20", ("load", "v=1&n=5"))
    assert page.data("outcome")["present"]
    assert read_link(page.link)[0].n == 5


@pytest.mark.parametrize(
    ("preset", "edit"),
    [("remark2b", ("sa", "1-4")), ("counter", ("toggle", "4")), ("lowsnr", ("method", "exact"))],
)
def test_a_presets_note_does_not_outlive_its_facts(opened, preset, edit):
    note = str(opened("", ("preset", preset), edit).text("preset-note"))
    assert PRESETS[preset].notice[:30] not in note
    assert PRESETS[preset].label not in note


TIERS = "sched=order-et&sa=1,2&profile=spread&first=-130&last=-40"


def test_an_infeasible_set_gets_its_tiers_and_a_feasible_neighbour(opened):
    page = opened(TIERS)
    tiers = r"0\.07\d* for user 1; 0\.6[34]\d for user 2; 1\.34 for users 3–7"
    assert re.search(tiers, page.text("sentence"))
    assert page.text("verdicts").startswith("Starves users 1, 2.")
    offer = page.props["sentence"]["children"][-1]["props"]["id"]
    assert page.then((offer["edit"], offer["value"])).text("badge") == "Feasible"
    scenario, orders = read_link(TIERS)[0].scenario, read_link(page.link)[0].sa
    assert not sc.feasibility(scenario, orders[:-1]).feasible


@pytest.mark.parametrize("link", ["n=64&sched=snr&j=38", "n=128&sched=snr&j=60", "n=40&sched=rr"])
def test_bars_are_tall_enough_to_read(opened, link):
    for name in ("rates", "energies"):
        figure = opened(link).figures[name]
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
def test_a_view_hides_the_controls_that_it_ignores(opened, link, hidden):
    props = opened(link).props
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
@pytest.mark.slow
def test_every_view_draws_the_corners(opened, corner):
    page = opened()
    for view in PAGES:
        assert page.open(f"{corner}&{view}").problems == []
        if "n=128" in corner and "choose" in view:
            continue  # its fair boundary takes many seconds
        assert (page.finished().missing, page.failures) == (0, [])
        shown = list(components(page.props["page"]["children"]))
        written = [
            {k: v for k, v in one.items() if k not in ("children", "figure")} for one in shown
        ]
        assert not re.search(
            r"\b(nan|inf)\b",
            json.dumps(written) + " ".join(map(words, [one.get("children") for one in shown])),
        )
        ids = [as_text(one["id"]) for one in shown if "id" in one]
        assert len(ids) == len(set(ids))
        for figure in page.figures.values():
            assert any(y is not None for trace in figure["data"] for y in trace["y"])
    page.open(corner).act("simulate")
    assert page.tick()
    assert page.text("verdict").startswith("So far")


@pytest.mark.slow
def test_simulation_steps_give_the_librarys_result(opened):
    page = opened("sched=order-et&slots=30000&seed=4").simulated()
    expected = sc.simulate(paper(), sc.OrderET([1, 2]), 30_000, seed=4)
    assert page.traces("rates")["Simulated (95 %)"]["y"] == expected.rates.tolist()
    assert "All 14 values agree" in page.text("verdict")


def test_only_what_has_changed_is_sent(opened):
    page = opened()
    rows = page.props["gain-rows"]["children"]
    page.then(("trace", "rates.round-robin"), ("each:2", "-47"), ("each:2", "-48"))
    assert page.props["gain-rows"]["children"] is rows
    assert page.props['{"box":"each:2"}']["value"] == "-48"
    energies = page.figures["energies"]
    assert page.then(("trace", "rates.round-robin")).figures["energies"] is energies


@pytest.mark.parametrize("dark", [False, True])
def test_a_figure_comes_off_the_screen_as_it_went_on(dark):
    for token, value in palette(dark).items():
        twins = [other for other, same in palette(dark).items() if same == value]
        assert {palette()[twin] for twin in twins} == {palette()[token]}
    figure, screen = tradeoff(Results(ViewState()))[0], Screen(dark, scale=2)
    for before, after in zip(
        figure["data"], off_screen(on_screen(figure, screen), screen)["data"], strict=True
    ):
        for part, size in (("marker", "size"), ("line", "width")):
            went, came = before.get(part, {}), after.get(part, {})
            assert (colour(came.get("color")), came.get(size)) == (
                colour(went.get("color")),
                went.get(size),
            )


@pytest.mark.parametrize(
    ("box", "text"), [("p", "1,000"), ("slots", "1.000"), ("all", "-50 -1,000")]
)
def test_a_number_that_can_be_read_both_ways_changes_nothing(opened, box, text):
    page = opened("", (box, text))
    assert "can be read as" in page.error
    assert "_" not in page.error
    assert page.link == opened().link
