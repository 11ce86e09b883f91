"""Round values for sliders."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from swipt_core.common.stops import by_ratios, evenly, nearest, spanning


def test_even_stops_are_as_a_person_would_type_them():
    assert evenly(0.1, 0.7, step=0.1) == (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7)
    assert evenly(-7, 4, step=3) == (-6, -3, 0, 3)


def test_stops_by_ratios_include_both_ends():
    assert by_ratios(0.005, 0.02) == (0.005, 0.006, 0.008, 0.01, 0.012, 0.015, 0.02)


@given(st.floats(1e-30, 1e30), st.floats(0, 1000))
def test_any_range_gets_a_few_dozen_stops_within_it(span, spans_from_zero):
    low = span * spans_from_zero
    stops = spanning(low, low + span)
    assert 22 <= len(stops) <= 57
    assert list(stops) == sorted(set(stops))
    assert (stops[0], stops[-1]) == pytest.approx((low, low + span), abs=span / 21)


@pytest.mark.parametrize(("value", "index"), [(-9, 0), (2.9, 1), (3.1, 2), (1e9, 2)])
def test_the_nearest_stop(value, index):
    assert nearest((1, 2, 4), value) == index
