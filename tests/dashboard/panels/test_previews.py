"""Previews are what the page would draw, and are bounded."""

import threading

import pytest

from components.panels import previews
from components.results import workers
from components.results.tasks import Busy
from tests.support.dash_client import as_text

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """On a busy machine, the worker takes longer to start than a drag would wait."""
    monkeypatch.setattr(previews, "_LONGEST_WAIT_S", 120)


def by_stop(answer):
    return {preview["stop"]: preview for preview in answer["previews"]}


def values_at(answer, stop):
    """Return what a preview sets, by component and property."""
    preview = by_stop(answer)[stop]
    values = {(as_text(each["id"]), each["property"]): each["value"] for each in preview["beside"]}
    for panel, drawing in preview["panels"].items():
        for name, fingerprint in drawing["fingerprints"].items():
            output = answer["outputs"][panel][name]
            value = output["versions"][str(fingerprint)]
            if output["property"] == "figure":
                value = {**value, "data": [answer["traces"][place] for place in value["data"]]}
            values[as_text(output["id"]), output["property"]] = value
    return values


def drawn_here(page, slider, stops=None, known=None):
    """Return the JSON of previews that are drawn in this process, where a test can set limits."""
    order = previews._Order(
        slider=slider,
        stops=tuple(stops or page.stops(slider)),
        link=page.link,
        start=page.link,
        panels=("explore",),
        screen=previews.Screen(),
        log=previews._Log(),
    )
    return previews.orjson.loads(previews._draw_all(order, known or {}))


@pytest.mark.parametrize(
    ("link", "slider", "stop"),
    [
        ("m=3.21", "m", "4"),
        ("fading=rice&n=40&held=m=1", "kf", "5"),
        ("sched=order-et&sa=6,7", "n", "5"),
        ("sched=order-et&sa=1,3", "sa", "3,5"),
        ("p=1.01", "each:2", "-44"),
        ("laws=rice:10,nakagami:2&user=2", "m", "2.5"),
        ("harvester=piecewise&distances=3,5,8", "each", "3.5"),
        ("view=choose&energy=120", "energy:µW", "125"),
        ("view=choose&energy=120&pins=snr:2", "m", "2.5"),
    ],
)
def test_a_preview_is_what_the_edit_draws(opened, link, slider, stop):
    page = opened(link)
    answer = page.take(slider)
    page.edit(f"slide:{slider}", stop, slider=slider)
    assert by_stop(answer)[stop]["link"] == page.link
    values = {
        place: value for place, value in values_at(answer, stop).items() if place[0] in page.props
    }
    assert sum(prop == "figure" for _, prop in values) >= (1 if "energy:" in slider else 3)
    for (component, prop), value in values.items():
        if component not in ("requirement", "curve-panel"):  # later replies change their parts
            assert page.props[component].get(prop) == value, (component, prop)
    for panel, drawing in by_stop(answer)[stop]["panels"].items():
        on_screen = page.data(as_text({"drawn": panel}))["fingerprints"]
        assert drawing["fingerprints"].items() <= on_screen.items()


def test_slow_results_stay_while_the_order_moves_and_none_are_computed(opened):
    page = opened("m=3.33").finished()
    assert by_stop(page.take("j"))["7"]["panels"]["explore"]["missing"] == 0
    assert by_stop(page.take("m"))["5.5"]["panels"]["explore"]["missing"] == 1


def test_a_trace_that_is_the_same_at_every_stop_is_sent_once(opened):
    answer = opened("view=choose&energy=120").take("energy:µW")
    assert len(answer["previews"]) > 5
    assert [trace["name"] for trace in answer["traces"]].count("Good sets") == 1


def test_previews_of_n_start_from_the_state_before_the_run(opened):
    page = opened("sched=order-et&sa=6,7", ("slide:n", "3"))
    assert "sa=6,7" in by_stop(page.take("n"))["9"]["link"]


def test_a_stop_that_would_be_refused_has_no_preview(opened):
    page = opened("harvester=piecewise")
    page.set("title-link", n_clicks=1)
    stops = by_stop(page.take("sensitivity"))
    assert ("-9" in stops, "-8" in stops) == (True, False)


@pytest.mark.parametrize("limit", ["_MOST_SECONDS", "_MOST_BYTES"])
def test_they_end_at_a_limit_of_time_and_of_size(opened, monkeypatch, limit):
    monkeypatch.setattr(previews, limit, 0)
    assert list(by_stop(drawn_here(opened(), "m"))) == [None]


def test_the_nearest_stops_come_first(opened):
    answer = drawn_here(opened(), "j", stops="1234567")
    assert list(by_stop(answer)) == [None, "4", "3", "5", "2", "6", "1", "7"]


def test_a_drawing_is_cached(opened, monkeypatch):
    page = opened()
    first = drawn_here(page, "j")
    monkeypatch.setattr(previews, "for_screen", None)  # any drawing would now fail
    assert drawn_here(page, "j") == first


def test_there_are_none_in_other_views_or_during_a_simulation(opened):
    assert opened("view=slots").take("m") is None
    page = opened()
    page.act("simulate")
    assert page.take("m") is None


def test_a_busy_server_answers_at_once_without_any(opened, monkeypatch):
    def refuse(*_):
        raise Busy

    page = opened()
    with monkeypatch.context() as patch:
        patch.setattr(workers, "result_within", refuse)
        assert page.take("m") is None
    monkeypatch.setattr(previews, "_waiting_places", threading.Semaphore(0))
    assert page.take("m") is None


def test_an_edit_over_the_preview_of_another_stop_sets_all_that_previews_set(opened):
    page = opened()
    density = page.props["density"]["style"]
    page.props["density"]["style"] = {}
    page.props['{"box":"m"}']["value"] = "5"
    page.edit("slide:m", "3", slider="m", previewed="5")
    assert (page.props["density"]["style"], page.props['{"box":"m"}']["value"]) == (density, "3")


def test_a_gains_window_is_left_for_the_browser_to_move(opened):
    page = opened()
    before = page.stops("each:1")
    assert page.edit("slide:each:1", "-51", slider="each:1")["windows"] == {}
    windows = page.edit("slide:each:1", "-65", slider="each:1")["windows"]
    assert page.stops("each:1") == before
    assert len(windows) == 7
    assert windows["each:1"]["stops"].split()[windows["each:1"]["position"]] == "-65"
    assert windows["each:1"]["stops"].startswith("-75 -74")
