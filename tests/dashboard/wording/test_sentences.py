"""What the page says is true and readable, and it says little at first."""

import re

import pytest

from swipt_core.common import formatting
from tests.support.page import words

GARBLED = re.compile(r"\de[-−+]\d|\b0\.0+ %|\b(nan|inf)\b|(?<![.\d])\d{6,}|, …", re.IGNORECASE)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (formatting.number(2.8e54, 2), "2.8×10⁵⁴"),
        (formatting.number(-7.5e-4, 3), "−7.5×10⁻⁴"),
        (formatting.number(176384, 2), "180,000"),
        (formatting.number(9.9996), "10.00"),
        (formatting.setting(1e-5), "1×10⁻⁵"),
        (formatting.setting(100), "100"),
        (formatting.setting(2.50), "2.5"),
        (formatting.percent(0), "0 %"),
        (formatting.percent(3e-6), "less than 0.01 %"),
        (formatting.percent(0.9971), "99.7 %"),
        (formatting.percent(0.99999), "more than 99.9 %"),
        (formatting.percent(0.0115, 3), "1.15 %"),
        (formatting.change(1.0000075, 1, "energy"), "almost the same energy"),
        (formatting.change(250, 1, "rate"), "250 times the rate"),
        (formatting.slots(2.8e54, 0.5), "over a million slots"),
        (formatting.slots(43, 0.5), "43 slots (21.5 s)"),
        (formatting.decibels(-0.04), "0.0"),
    ],
)
def test_a_number_in_a_sentence(text, expected):
    assert text == expected


def strings(layout):
    if isinstance(layout, list):
        return [text for item in layout for text in strings(item)]
    if isinstance(layout, dict):
        return strings(layout["props"].get("children"))
    return [layout] if isinstance(layout, str) else []


@pytest.mark.slow
@pytest.mark.parametrize(
    "corner",
    [
        "sched=optimal&target=500",
        "sched=snr&j=7&profile=spread&first=-150&last=-10",
        "noise=30&p=1e-6&sched=order-et",
        "m=50&knowledge=0.0001&method=closed_form",
        "knowledge=0&energy=100&held=sched=snr;n=3;m=1;p=1e-5;noise=-20",
    ],
)
def test_no_sentence_is_garbled(opened, corner):
    for view in ("explore", "choose", "slots"):
        page = opened(f"{corner}&view={view}").finished()
        shown = (props.get("children") for props in page.props.values())
        texts = [text for text in strings(list(shown)) if not text.startswith("<table>")]
        assert len(texts) > 50
        assert list(filter(GARBLED.search, texts)) == []


def test_the_bare_address_opens_on_a_plain_tradeoff_and_a_link_keeps_its_meaning(opened):
    for address in ("", "utm_source=mail"):
        page = opened()
        page.edit("open", address)
        assert "gives 20 % more energy for 9.0 % less rate" in page.text("sentence")
    assert opened("v=1").text("sum-rate") == "26.82 bit/use"


@pytest.mark.parametrize(
    "link", ["", "sched=et", "sched=order-et", "sched=order-et&gains=1,1,1e-11,1e-11"]
)
def test_the_plane_starts_with_five_entries_and_the_sets_belong_to_order_et(opened, link):
    page = opened(link).finished()
    assert len(page.props["plane-legend"]["children"]) <= 5
    assert ("Good sets" in page.traces("plane")) == ("order-et" in link)
    assert {"Good sets", "SNR"} <= page.then(("switch", "others")).traces("plane").keys()


def test_notes_share_one_bar_with_the_warning_first(opened):
    page = opened("preset=fig2&method=closed_form&laws=rice:10,rayleigh&eta=0")
    [bar] = page.props["explore-notes"]["children"]
    assert words(bar).startswith("This harvester yields nothing")
    assert "3 more notes" in words(bar)


@pytest.mark.parametrize("link", ["v=1", "profile=spread&sched=rr"])
def test_choose_lists_only_what_lies_on_its_axes_and_names_the_rest(opened, link):
    page = opened(f"{link}&view=choose&more=costs").finished()
    layout, traces = page.figures["choice"]["layout"], page.traces("choice")
    for kind in ("Best N-SNR", "Best SNR"):
        drawn = [trace for name, trace in traces.items() if name.startswith(kind)]
        assert bool(drawn) != (kind in page.text("choice-note"))
        for trace, axis in ((trace, axis) for trace in drawn for axis in "xy"):
            ends = layout[f"{axis}axis"]["autorangeoptions"]
            assert ends["minallowed"] < trace[axis][0] < ends["maxallowed"]
    assert sum(trace.get("marker", {}).get("symbol") == "square" for trace in traces.values()) <= 1


@pytest.mark.slow
def test_unequal_rates_are_not_called_equal(opened):
    page = opened("sched=optimal&target=500").finished()
    assert "equal rates" not in page.text("sentence")
    assert "Not at this energy" in page.text("verdicts")


@pytest.mark.parametrize("slot", [1, 12, 900])
def test_running_averages_stay_within_their_plots(opened, slot):
    for name in ("slot-rates", "slot-energies"):
        figure = opened(f"view=slots&sched=snr&slot={slot}").figures[name]
        top = figure["layout"]["yaxis"]["autorangeoptions"]["maxallowed"]
        assert max(max(trace["y"]) for trace in figure["data"]) < top


def test_without_knowledge_all_sets_tie_and_the_page_says_so(opened):
    page = opened("view=choose&knowledge=0&energy=100&more=costs")
    assert page.text("recommended-title") == "Recommended: {1–7}"
    assert "all sets tie" in page.text("judgement")
    assert ("SNR, j" in page.text("price"), "N-SNR" in page.text("price")) == (True, False)


@pytest.mark.parametrize(
    ("link", "shown", "absent"),
    [
        ("sched=order-et", ["Gain (dB)", "Role", "admitted"], ["Score", "Measured"]),
        ("sched=order-et&knowledge=0.7", ["Measured (dB)", "True (dB)", "Role"], ["Gain"]),
        ("sched=optimal", ["For its energy", "Score"], ["(dB)", "Role"]),
        ("sched=optimal&knowledge=0.7", ["Measured (dB)", "True (dB)", "Score"], ["Role"]),
    ],
)
def test_the_table_of_a_slot_has_the_columns_that_decide(opened, link, shown, absent):
    text = opened(f"view=slots&slot=9&{link}").finished().text("slot-table")
    assert [word for word in shown + absent if word in text] == shown
