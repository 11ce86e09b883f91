"""Where sliders stop, and where they stand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import swipt_core as sc
from components.state import sliders
from components.state.edits import apply_edit
from components.state.fields import FIELDS, NUMBERS
from components.state.inputs import text_of
from components.state.links import state_in
from components.state.view_state import ViewState
from tests.support.cases import paper

DEPEND_ON_THE_USERS = ("j", "level", "first", "last")
DECLARED = [key for key in ("n", *NUMBERS) if key not in DEPEND_ON_THE_USERS]


def stops_of(key):
    return sliders.declared_stops(FIELDS[key].parameter)


@pytest.mark.parametrize("key", DECLARED)
def test_a_slider_has_a_few_dozen_round_stops_with_its_default(key):
    stops = stops_of(key)
    values = [float(stop) for stop in stops]
    assert 20 <= len(stops) <= 52
    assert values == sorted(set(values))
    assert all(float(f"{value:.3g}") == value for value in values)
    assert text_of(ViewState(), key) in stops
    for stop in stops:
        assert text_of(apply_edit(ViewState(), f"slide:{key}", stop), key) == stop


def test_n_stops_at_every_value_up_to_16_and_reaches_128():
    stops = stops_of("n")
    assert (stops[:15], stops[-1]) == ([str(users) for users in range(2, 17)], "128")


@pytest.mark.parametrize(
    ("key", "scenario_at"),
    [
        ("n", lambda value: paper(sc.Nakagami(3), users=int(value))),
        ("m", lambda value: paper(sc.Nakagami(value))),
        ("k", lambda value: paper(sc.Weibull(value))),
        ("kf", lambda value: paper(sc.Rice(value))),
    ],
)
def test_half_of_the_effect_lies_near_the_middle_of_the_track(key, scenario_at):
    """The effect is that on what serving the best of the users gains over round robin."""
    gains = []
    for stop in stops_of(key):
        scenario = scenario_at(float(stop))
        best = sc.evaluate(scenario, sc.OrderNSNR(scenario.users))
        gains.append(best.sum_rate - sc.evaluate(scenario, sc.RoundRobin()).sum_rate)
    progress = (np.array(gains) - gains[0]) / (gains[-1] - gains[0])
    assert 0.2 < np.mean(progress < 0.5) < 0.7


@pytest.mark.parametrize(("link", "stop"), [("m=3.2", "3"), ("m=48", "50"), ("p=900", "10")])
def test_a_value_between_or_beyond_the_stops_stands_at_the_nearest(link, stop):
    key = link.partition("=")[0]
    stops = stops_of(key)
    assert stops[sliders.position_of(state_in(link), key, stops)] == stop


def test_the_papers_users_are_told_apart_in_a_window_of_40_db():
    state = ViewState()
    stops = sliders.gain_stops(state)
    assert stops == [str(decibels) for decibels in range(-65, -24)]
    positions = [sliders.position_of(state, f"each:{user}", stops) for user in range(1, 8)]
    assert positions == [15, 18, 20, 21, 22, 23, 23]


@given(st.lists(st.floats(-160, 0), min_size=2, max_size=5))
def test_the_window_holds_all_users_and_only_gains_that_are_allowed(decibels):
    state = apply_edit(ViewState(), "all", " ".join(f"{value:.2f}" for value in decibels))
    stops = [float(stop) for stop in sliders.gain_stops(state)]
    assert len(stops) == 41  # the browser moves the window, and leaves the number of stops
    assert -160 <= stops[0] <= round(min(decibels), 2)
    assert round(max(decibels), 2) <= stops[-1] <= 0


def test_the_set_is_shifted_by_one_order_a_step_and_keeps_its_shape():
    state = state_in("sched=order-et&sa=2,3,5")
    stops = sliders.shift_stops(state)
    assert stops == ["1,2,4", "2,3,5", "3,4,6", "4,5,7"]
    assert sliders.position_of(state, "sa", stops) == 1
    assert apply_edit(state, "slide:sa", stops[-1]).scheduler == sc.OrderET((4, 5, 7))


@pytest.mark.parametrize("users", [2, 48, 49, 100, 128])
def test_j_stops_at_each_order_near_its_ends(users):
    orders = [int(stop) for stop in sliders.order_stops(state_in(f"n={users}&j=1"))]
    every = list(range(1, users + 1))
    assert (orders[:8], orders[-8:]) == (every[:8], every[-8:])
    assert len(orders) <= 48
