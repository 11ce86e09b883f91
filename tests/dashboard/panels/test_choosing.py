"""Choose's picture, its verdicts and its details, by the model and on a log."""

import json

import numpy as np
import pytest

import swipt_core as sc
from components.printing import sheet
from components.printing.for_paper import for_paper, labels_of, relabelled
from components.printing.sizes import SIZES
from components.results.choosing.on_log import answer_on_log
from components.state.lessons import lesson as lesson_format
from components.state.links import state_in
from components.uploads import log_readings, surveying
from swipt_core.methods.analysis import Analysis
from swipt_core.site.assessment import assess
from swipt_core.site.log_runner import LogRunner
from swipt_core.studies.sets.selection import all_sets
from tests.support.cases import paper
from tests.support.dash_client import as_text
from tests.support.recordings import recorded

CHOOSE = "view=choose&sched=order-et"
WEAK = "fading=rayleigh&gains=1e-5,1e-5,1e-5,1e-5,1e-5,5e-12,5e-12"
CARDS = ("good-sets-card", "advice", "feasibility-card", "pins-card", "pinned-rates-card")


def orders_at(page, energy, name="Order map"):
    """Return the orders whose cells are filled at a height of the map."""
    traces = page.figures["choice"]["data"]
    *_, cells = (trace for trace in traces if trace["name"] == name and "fill" in trace)
    corners = np.array([cells["x"], cells["y"]], dtype=float).reshape(2, -1, 5)[:, :, :4]
    cut = (corners[1].min(axis=1) < energy) & (energy <= corners[1].max(axis=1))
    return tuple(sorted(corners[0, cut].mean(axis=1).round().astype(int).tolist()))


def axes_of(page):
    layout = page.figures["choice"]["layout"]
    return [layout[name]["autorangeoptions"] for name in ("xaxis", "xaxis2", "yaxis")]


def open_cards(page):
    return [name for name in CARDS if not page.props[name]["hidden"]]


@pytest.mark.parametrize(
    ("users", "link", "bounds"),
    [
        (3, "", {}),
        (7, "", {}),
        (7, "user_energy=4.3", {"min_user_energy": 4.3e-6}),
        (7, "user_rate=3.8", {"min_user_rate": 3.8}),
        (7, "user_rate=30", {"min_user_rate": 30}),
        pytest.param(16, "user_energy=4.7", {"min_user_energy": 4.7e-6}, marks=pytest.mark.slow),
    ],
)
def test_the_map_holds_the_best_set_at_every_height(opened, users, link, bounds):
    page = opened(f"{CHOOSE}&n={users}&{link}&hide=choice.best-with-equal-rates")
    while users > 12 and "Order map" not in page.traces("choice"):
        page.rest()
    ends = axes_of(page)[2]
    for energy in np.random.default_rng(0).uniform(ends["minallowed"], ends["maxallowed"], 15):
        best = sc.best_set(paper(users=users), energy * 1e-6, **bounds)
        drawn = orders_at(page, energy) if "Order map" in page.traces("choice") else ()
        assert drawn == (best.orders if best.satisfied else ())


def test_an_empty_map_is_explained(opened):
    page = opened(f"{CHOOSE}&user_energy=4.5&user_rate=3.8")
    assert page.text("choice-note").startswith("The map is empty, since no set keeps the bounds")


def test_the_axes_and_the_stops_stay_still_whatever_is_required(opened):
    page = opened(CHOOSE)
    before = axes_of(page), page.stops("energy:µW")
    for edit in [("energy", "125"), ("energy", "900"), ("energy", "1"), ("user_rate", "3.9")]:
        page.then(edit)
        assert (axes_of(page), page.stops("energy:µW")) == before


def test_the_line_cuts_the_recommended_row(opened):
    page = opened(f"{CHOOSE}&energy=125")
    [line] = page.figures["choice"]["layout"]["shapes"]
    assert (line["y0"], line["label"]["text"].strip()) == (pytest.approx(125), "≥ 125 µW")
    assert orders_at(page, 125, "Recommended") == (2, 3, 4)


@pytest.mark.parametrize(
    ("link", "sentence"),
    [
        (
            "sa=1,7&energy=125",
            "{1, 7} misses by 7.3 µW; {2–4} meets it, with 0.4 % to spare. "
            "{3, 5, 6} beats {1, 7} in both rate and energy, but falls short too.",
        ),
        (
            "sa=1,7&energy=121",
            "{1, 7} misses by 3.3 µW; {3–5} meets it, with 0.7 % to spare. "
            "{3–5} beats {1, 7} in both rate and energy.",
        ),
        (
            "sa=2-4&energy=125",
            "{2–4} meets it, with 0.4 % to spare; no set meets it with more rate.",
        ),
        (
            "sa=1,2&energy=125",
            "{1, 2} meets it, with 4.6 % to spare; {2–4} does too, with 2.8 % more rate.",
        ),
        ("sa=1,2&energy=140", "{1, 2} misses by 9.3 µW; no set comes closer."),
        (
            "sa=6,7&energy=140",
            "{6, 7} misses by 32 µW; no set meets the requirement, and {1, 2} comes closest.",
        ),
        (
            "sa=1,2&user_rate=3.77",
            "{1, 2} misses by 0.095 bit/use for a user; {2–4} meets it, with 0.2 % to spare.",
        ),
        ("sa=1,2", "{1, 2} is a good set: no set beats it in both rate and energy."),
        ("sa=1,7", "{3, 5, 6} beats {1, 7} in both rate and energy."),
        (f"sa=1-3&{WEAK}", "{1–3} is infeasible, and starves users 6, 7."),
    ],
)
def test_one_sentence_judges_your_set(opened, link, sentence):
    assert opened(f"{CHOOSE}&{link}").text("judgement") == sentence


def test_without_a_requirement_nothing_is_recommended(opened):
    page = opened("view=choose")
    assert "Recommended" not in page.traces("choice")
    assert page.text("recommended-title") == "How much energy do you need?"


@pytest.mark.parametrize("scheduler", ["nsnr", "rr", "optimal"])
def test_an_order_is_toggled_whichever_scheduler_was_chosen(opened, scheduler):
    page = opened(f"view=choose&sched={scheduler}", ("order", "5"))
    assert state_in(page.link).scheduler == sc.OrderET([1, 2, 5])


@pytest.mark.slow
def test_among_many_users_a_set_is_recommended_before_its_search_has_ended(opened):
    page = opened(f"{CHOOSE}&n=22&energy=1200").finished().then(("energy", "1230"))
    assert page.missing
    provisional = page.text("recommended-title")
    assert provisional == page.finished().text("recommended-title") != "Recommended: …"


@pytest.mark.parametrize(
    ("link", "cards"),
    [
        ("energy=125", []),
        ("more=costs", ["advice"]),
        ("pins=rr", ["pins-card", "pinned-rates-card"]),
        ("pins=rr&more=none", []),
        ("sort=rate", ["good-sets-card"]),
        (f"sa=1-3&{WEAK}", ["feasibility-card"]),
    ],
)
def test_details_are_closed_unless_asked_for_or_needed(opened, link, cards):
    page = opened(f"{CHOOSE}&{link}")
    assert open_cards(page) == cards
    assert ("Other sets" in page.traces("choice")) == (cards == ["advice"])


def test_a_step_of_an_earlier_release_shows_what_it_did(opened):
    link = "v=1&view=choose&sched=order-et&energy=125&others=few&hide=choice.best-snr"
    step = lesson_format.Step(link=link, show=["sets", "advice", "table"])
    page = opened(f"lesson={lesson_format.pack(lesson_format.Lesson('', (step,)))}").finished()
    assert open_cards(page) == ["good-sets-card", "advice"]
    assert {"Best possible", "Best N-SNR: j = 3", "Other sets"} <= page.traces("choice").keys()
    assert not any(name.startswith("Best SNR") for name in page.traces("choice"))
    assert "Choosing by order costs 1.15 %" in page.text("costs")


def test_a_new_step_keeps_the_plain_picture(opened):
    page = opened(f"{CHOOSE}&energy=125", ("new-lesson", ""), ("add-step", ""), ("author", "0"))
    assert state_in(page.link).taught
    assert "Other sets" not in page.traces("choice")


@pytest.mark.slow
def test_the_good_sets_show_their_waits(opened):
    page = opened(f"{CHOOSE}&more=sets&sort=wait").finished()
    rows = page.text("good-sets").split("<tr")[2:]
    assert len(rows) == 28
    [of_lowest_two] = (row for row in rows if "<span>{1, 2}</span>" in row)
    assert "<td>≈ 21</td>" in of_lowest_two
    waits = [int(row.rpartition("≈ ")[2].partition("<")[0]) for row in rows]
    assert waits == sorted(waits)


def test_the_bound_for_equal_rates_and_held_points_have_colours_of_their_own(opened):
    name = "Best with equal rates"
    in_choose = opened(CHOOSE).finished().traces("choice")[name]
    assert in_choose["line"] == opened("sched=order-et").finished().traces("plane")[name]["line"]
    page = opened("sched=order-et&held=sched=order-et;m=1&slots=1000").simulated()
    [held] = (trace for key, trace in page.traces("rates").items() if "m = 1" in key)
    assert held["marker"]["color"] != page.traces("rates")["Simulated (95 %)"]["marker"]["color"]


@pytest.mark.slow
def test_the_picture_is_printed_with_both_panels_and_its_line(opened):
    figure = for_paper(opened(f"{CHOOSE}&energy=125").figures["choice"])
    assert labels_of(figure)["xaxis2"] == "Orders in Sₐ"
    svg = sheet.render(relabelled(figure, {"xaxis2": "Ranks"}), SIZES["column"], "svg").decode()
    assert all(text in svg for text in ("Ranks", "≥ 125 µW", "{2–4}", "PolyCollection"))


def log_with_gaps(users=4, slots=1200):
    """Return a log whose fading has memory, and which lacks its weakest readings."""
    rng = np.random.default_rng(3)
    steps = rng.normal(size=(slots + 9, users)) + 1j * rng.normal(size=(slots + 9, users))
    fades = sum(steps[shift : shift + slots] for shift in range(10))
    gains = np.abs(fades) ** 2 / 20 * np.arange(1, users + 1) * 1e-5
    return recorded(np.where(gains < 3e-7, np.nan, gains))


def with_log(opened, link, log):
    """Open Choose on the site of a log, as a browser that has the log would."""
    kept = json.loads(json.dumps(log_readings.for_the_browser(log, site="")))
    gains = ",".join(repr(float(readings.mean())) for readings in log.readings)
    site = f"fading=rayleigh&gains={gains}&names={','.join(log.facts.names)}"
    page = opened(f"{CHOOSE}&{site}&log={kept['summary']['id']}&{link}")
    page.set("log-readings", data=kept["readings"])
    page.set("log-summary", data=kept["summary"])
    return page


@pytest.mark.parametrize("lost", [None, "chance"])
@pytest.mark.slow
def test_on_a_log_the_recommended_set_is_the_one_that_the_report_offers(opened, lost):
    log = log_with_gaps()
    page = with_log(opened, f"delay=1&lost={lost or ''}", log)
    state = state_in(page.link)
    site = surveying.Site(state.scenario, log.facts, page.data("log-readings"), 1, lost)
    survey = surveying._survey(site)
    analysis = Analysis(state.scenario)
    outcomes = set()
    for bounds in (
        "energy=33",
        "energy=36",
        "energy=38",
        "energy=60",
        "user_rate=5",
        "user_energy=3",
    ):
        asked = state_in(f"{page.link}&{bounds}")
        best = answer_on_log(asked, survey).recommended
        runner = LogRunner(analysis, asked.requirement, log, delay=1, lost=lost, seed=0)
        offered = runner._best_that_is_met(all_sets(4))
        assert best.meets(asked.requirement) == (offered is not None)
        if offered:
            assert best.orders == tuple(offered.scheduler.orders)
            report = assess(state.scenario, asked.requirement, offered.scheduler, log, 1, lost=lost)
            assert report.outcome.verdict == "met"
            assert best.total_energy == report.outcome.findings[0].interval
            assert best.wait == (report.outcome.waits_p99.max(), True)
        outcomes.add(best.orders if offered else None)
    assert len(outcomes) > 2


@pytest.mark.slow
def test_the_view_runs_the_log_once_and_then_answers_from_it(opened):
    page = with_log(opened, "delay=1&energy=33", log_with_gaps())
    assert page.text("judgement") == "Running the sets on your log…"
    assert "Recommended" not in page.traces("choice")
    page.finished()
    assert page.text("judgement").startswith("On the log, {1, 2} meets it")
    assert "90 % interval on the log" in page.traces("choice")
    assert "Best with equal rates" not in page.traces("choice")

    page.then(("energy", "36"), ("order", "4"))
    assert page.text("judgement").startswith("On the log, {1, 2, 4} ")
    assert as_text({"drawn": "survey"}) not in page.props  # so no readings are sent
    assert "by the model" in page.then(("detail", "costs")).text("advice-title")
    previews = page.take("energy:µW")["outputs"]["choose"]["judgement"]["versions"].values()
    assert all(sentence.startswith("On the log") for sentence in previews)

    page.then(("p", "2"))
    assert page.text("judgement") == "Running the sets on your log…"


@pytest.mark.parametrize(
    ("link", "edits", "reason"),
    [
        ("energy=33", [], "how old the measurement is"),
        ("energy=33&delay=1", [("each:1", "-40")], "The site has changed"),
        ("energy=33&delay=1", [("log", "0123456789ab")], "not in this browser"),
        pytest.param("energy=33&delay=5000", [], "delay", marks=pytest.mark.slow),
    ],
)
def test_where_the_log_cannot_answer_the_view_says_that_the_model_does(opened, link, edits, reason):
    page = with_log(opened, link, log_with_gaps()).then(*edits)
    if "5000" in link:
        page.finished()
    assert page.text("recommended-remark").startswith("By the model.")
    assert reason in page.text("recommended-remark")
