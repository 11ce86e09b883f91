"""Held scenarios, sweeps, and the bound that belongs to each scheduler."""

import html
import math

import pytest

import swipt_core as sc
from tests.support.cases import paper


@pytest.mark.parametrize(
    ("edit", "labels"),
    [
        (("m", "1"), ["m = 3", "m = 1"]),
        (("fading", "rayleigh"), ["Nakagami fading, m = 3", "Rayleigh fading"]),
        (("n", "12"), ["N = 7", "N = 12"]),
        (("each:2", "-60"), ["Ω₂ = −46.99 dB", "Ω₂ = −60 dB"]),
        (("select", "order-et:1,2"), ["N-SNR", "Order ET"]),
    ],
)
def test_held_scenarios_are_labelled_by_what_sets_them_apart(opened, edit, labels):
    page = opened("", ("hold", ""), edit)
    assert list(page.traces("plane"))[:2] == labels
    for axis in "xy":
        ends = page.figures["plane"]["layout"][f"{axis}axis"]["autorangeoptions"]
        values = [value for trace in page.traces("plane").values() for value in trace[axis]]
        assert ends["minallowed"] < min(values) < max(values) < ends["maxallowed"]
    assert (
        opened(page.link, ("restore", "1")).traces("rates")["Your choice"]["y"]
        == list(page.traces("rates").values())[-1]["y"]
    )


def test_the_sentence_compares_with_the_last_held_choice(opened):
    page = opened("sched=snr&j=7", ("hold", ""), ("j", "1"))
    assert page.text("sentence").endswith("46 % more energy for 13 % less rate.")


def test_at_most_four_are_held_and_a_damaged_one_leaves_the_rest_of_a_link(opened):
    edits = [edit for m in "12345" for edit in (("m", m), ("hold", ""))]
    assert "At most 4" in opened("", *edits).error
    page = opened("n=5&held=sched=rr;m=0")
    assert ("n=5" in page.link, "held=" in page.problems[0]) == (True, True)


@pytest.mark.parametrize(
    ("link", "bound"),
    [
        ("sched=snr", "Best possible"),
        ("sched=rr", "Best with equal turns"),
        ("sched=order-et", "Best with equal rates"),
        ("sched=optimal&fair=none", "Best possible"),
    ],
)
@pytest.mark.slow
def test_explore_draws_only_the_chosen_schedulers_bound(opened, link, bound):
    assert [
        name for name in opened(link).finished().traces("plane") if name.startswith("Best")
    ] == [bound]


@pytest.mark.slow
def test_a_slider_does_not_wait_for_the_optimal_scheduler(opened):
    page = opened("sched=optimal&target=120", ("m", "2.5"))
    assert (page.props["rates-card"]["aria-busy"], "rates" in page.figures) == ("true", False)
    assert page.finished().props["rates-card"]["aria-busy"] == "false"


@pytest.mark.slow
def test_choose_shows_waits_and_what_a_search_can_have_missed(opened):
    page = opened("view=choose&pins=rr;order-et:1,2;order-et:1-4").finished()
    rows = page.props["pins"]["children"]["props"]["children"][1]["props"]["children"]
    waits = [row["props"]["children"][4]["props"]["children"] for row in rows]
    assert waits == ["7", "≈ 21", "≈ 13", "30"]
    assert "search" not in page.then(("detail", "costs")).finished().text("costs")
    assert "the search missed" in opened("view=choose&n=21&more=costs").finished().text("costs")


SWEEP = "view=compare&fig=sweep"


@pytest.mark.parametrize("over", ["p", "noise", "m", "eta", "n", "last", "exponent"])
@pytest.mark.slow
def test_the_pages_sweep_is_the_librarys_and_a_click_lands_on_it(opened, over):
    link = opened(f"{SWEEP}&points=5", ("over", over)).link
    line, scope = opened(link).finished().traces("sweep")["N-SNR, j = 4"], {}
    exec(opened(link).python(), scope)
    assert line["y"] == pytest.approx(scope["table"]["sum_rate"], rel=1e-9)
    moved = opened(link, ("at", line["customdata"][1]), ("view", "explore"))
    assert moved.traces("plane")["Your choice"]["x"] == pytest.approx([line["y"][1]])


def test_infeasible_stretches_are_marked(opened):
    page = opened(f"{SWEEP}&sched=order-et&profile=spread&over=first&low=-130&high=-50").finished()
    crossed = page.traces("sweep")["Infeasible"]["x"]
    table = sc.sweep(
        sc.Scenario([1e-7] * 6 + [1e-4], sc.Nakagami(3)),
        sc.OrderET([1, 2]), "first", page.traces("sweep")["Order ET, Sₐ = {1, 2}"]["x"],
    )  # fmt: skip
    assert crossed == [
        x for x, fine in zip(table["first"], table["feasible"], strict=True) if not fine
    ]
    assert 0 < len(crossed) < 21


def test_a_long_sweep_is_pending_and_a_bad_range_is_named(opened):
    assert opened(f"{SWEEP}&over=n&high=40").missing > 1
    assert "from 1e-06 to 1000 W" in opened(SWEEP, ("high", "1e9")).error
    assert "must rise" in opened(SWEEP, ("low", "10")).text("sweep-problem")


def test_a_sweep_over_n_uses_the_users_that_are_kept_beyond_n(opened):
    link = f"{SWEEP}&over=n&low=2&high=5&gains=1e-5,2e-5,3e-5,1e-3,1e-2&n=3&j=1"
    swept = opened(link).finished().traces("sweep")["N-SNR, j = 1"]["y"][-1]
    assert [swept] == opened(link, ("at", "5"), ("view", "explore")).traces("plane")["Your choice"][
        "x"
    ]


def test_removing_a_held_scenario_hides_no_other_and_restoring_one_brings_its_places(opened):
    held = opened("distances=5,9&bearings=0,90", ("hold", ""), ("nudge:1", "0,3"), ("hold", ""))
    page = opened(held.link, ("restore", "1"), ("trace", "plane.held-1"), ("release", "1"))
    assert ("&distances=5,9&bearings=0,90" in page.link, "hide=" in page.link) == (True, False)


def test_a_curve_is_labelled_by_all_its_differences_and_by_no_one_order(opened):
    page = opened("sched=order-et&n=5&m=1&p=2&held=sched=nsnr")
    assert list(page.traces("plane"))[:2] == [
        "N-SNR, N = 7, m = 3, P = 1 W",
        "Order ET, N = 5, m = 1, P = 2 W",
    ]
    assert "N-SNR, j = 4, N = 7, m = 3, P = 1 W" in page.traces("rates")
    assert page.traces("rates")["Values"]["meta"]["share"] == pytest.approx(0.76 / 7.2)


def test_a_held_scenario_keeps_the_name_that_it_was_given(opened):
    name = 'Lab, <b>"north"</b>'
    page = opened("", ("hold", ""), ("m", "1"), ("hold", ""), ("m", "9"), ("rename:2", name))
    assert html.escape(name, quote=False) in opened(page.link).traces("plane")
    assert page.text("sentence").startswith(f"From {name} to m = 9")
    assert page.then(("release", "1")).text("held") == f"{name}×"
    assert "at most 64" in page.then(("rename:1", "x" * 65)).error
    assert page.then(("rename:1", " ")).text("held") == "m = 1×"


def test_a_sweep_in_dbm_and_relative_to_round_robin(opened):
    link = "view=compare&fig=sweep&metric=total_energy&j=1&points=4"
    line = opened(f"{link}&dbm=1").finished().traces("sweep")["N-SNR, j = 1"]
    assert line["x"] == pytest.approx([10, 20, 30, 40])
    own, even = (
        sc.evaluate(paper(), one).total_energy for one in (sc.OrderNSNR(1), sc.RoundRobin())
    )
    assert line["y"][2] == pytest.approx(10 * math.log10(own) + 30)
    line = opened(f"{link}&relative=1").finished().traces("sweep")["N-SNR, j = 1"]
    assert line["y"] == pytest.approx([100 * (own / even - 1)] * 4)


@pytest.mark.slow
def test_each_scheduler_of_a_sweep_has_its_own_simulation_marker(opened):
    page = opened("view=compare&fig=sweep&points=2&verify=1&pins=nsnr:1;nsnr:7;snr:1").finished()
    marks = [trace for name, trace in page.traces("sweep").items() if name.endswith("simulated")]
    assert len({trace["marker"]["symbol"] for trace in marks}) == 4


@pytest.mark.slow
def test_a_run_with_too_few_events_gets_no_marker(opened):
    link = "view=compare&fig=sweep&metric=total_energy&harvester=piecewise&verify=1&points=2"
    weak, strong = opened(link).finished().traces("sweep")["N-SNR, j = 4, simulated"]["y"]
    assert (weak, strong > 0) == (None, True)


@pytest.mark.parametrize(
    ("order", "labels"),
    [(1, ["j = 1", "j = N"]), (2, ["j = 1", "j = 2", "j = N"]), (7, ["j = 1", "j = N"])],
)
def test_a_held_point_at_the_end_of_a_curve_is_labelled_once(opened, order, labels):
    traces = opened(f"held=j={order}").figures["plane"]["data"]
    texts = [text.strip() for trace in traces for text in trace.get("text", [])]
    assert (sorted(filter(None, texts)), traces[0]["name"]) == (labels, f"j = {order}")
