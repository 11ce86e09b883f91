"""Frames, as the page receives them."""

import numpy as np
import pytest

from components.cache import MemoryCache
from swipt_core.analysis import METHODS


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
        cache.set(key, np.zeros(1000))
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
    assert "4,083 sets" in frame("n=12")["props"]["plane-note"]["children"]
    assert "selection" in frame("n=13")["props"]["plane-note"]["children"]


def test_where_there_is_no_closed_form_the_page_says_why(frame):
    reply = frame("method=closed_form&m=2.5")
    assert "need a whole m" in reply["props"]["method-note"]["children"]
    assert reply["figures"]["rates"] == frame("m=2.5")["figures"]["rates"]
