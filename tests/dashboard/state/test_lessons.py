"""The format of lessons, and the numbers in the built-in ones."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import swipt_core as sc
from components.state.edits import apply_edit
from components.state.lessons import lesson as lesson_format
from components.state.lessons.library import BUILT_IN, lesson_of
from components.state.lessons.parts import PARTS
from components.state.links import read_link, write_link
from swipt_core.methods.equal_throughput import access_bound, theorem_1_bound
from swipt_core.simulation.run import rule_of
from swipt_core.simulation.worst_wait import worst_wait
from swipt_core.studies.costs import split_cost
from tests.support.page import words

FIGURE = re.compile(r"(\d+(?:\.\d+)?) (?:%|µW|bit/use|dB|slots|m)(?!\w)")


def trade(state):
    now, held = (sc.evaluate(s.scenario, s.scheduler) for s in (state, *state.held_states))
    return [
        100 * (now.total_energy / held.total_energy - 1),
        100 - 100 * now.sum_rate / held.sum_rate,
    ]


def costs(state):
    best = sc.best_set(state.scenario, state.energy * 1e-6)
    assert best.orders == state.sa
    bounds = (sc.optimal_boundary(state.scenario, kind) for kind in ("throughput", None))
    split = split_cost(best.performance, *bounds)
    return [100 * split.fairness, 100 * split.by_order]


def needs(state):
    need = sc.feasibility(state.scenario, state.sa).required_access[-2:].sum()
    return [100 * need, 100 * access_bound(state.n, len(state.sa))[1]]


def weaker_db(state):
    return 10 * np.log10(state.scenario.mean_gains[0] / state.scenario.mean_gains[-1])


def hall_microwatts(state, harvester):
    return (
        1e6 * sc.evaluate(replace(state.scenario, harvester=harvester), state.scheduler).energies[3]
    )


def weakest_by_mean(state):
    rng, scenario = np.random.default_rng(0), state.scenario
    gains = np.column_stack([law.draw(rng, (400_000,)) for law in scenario.laws])
    return 100 * ((gains.argmin(axis=1) == 3).mean())


def splits_at(state, decibels):
    gains = [*state.scenario.mean_gains[:2], *[10 ** (-decibels / 10)] * 2]
    assert not sc.feasibility(replace(state.scenario, mean_gains=gains), state.sa).feasible
    return decibels


def result(state):
    return sc.evaluate(state.scenario, state.scheduler)


def over_round_robin(state, knowledge):
    scenario = replace(state.scenario, knowledge=knowledge)
    own, even = (sc.evaluate(scenario, one) for one in (state.scheduler, sc.RoundRobin()))
    return 100 * (own.total_energy / even.total_energy - 1)


#: Every figure with a unit in a step's texts, in order.
FACTS = {
    ("tour", 8): lambda s: [s.energy] * bool(costs(s)),
    ("tradeoff", 2): trade,
    ("tradeoff", 4): trade,
    ("fairness", 1): lambda s: [100 * result(s).access[6]],
    ("fairness", 3): lambda s: [s.energy, *costs(s)],
    ("fairness", 4): costs,
    ("fairness", 5): lambda s: [
        worst_wait(s.scenario, rule_of(s.scenario, p), sc.evaluate(s.scenario, p))[0]
        for p in s.pins[1:]
    ],
    ("theorem", 1): lambda s: [weaker_db(s), splits_at(s, 110)],
    ("theorem", 2): lambda s: [weaker_db(s), result(s).rates[-1], result(s).rates[0]],
    ("theorem", 3): lambda s: [*needs(s), 100 * theorem_1_bound(7, 3)[1]],
    ("site", 2): lambda s: [
        s.distances[3],
        hall_microwatts(s, sc.LinearHarvester()),
        hall_microwatts(s, s.scenario.harvester),
    ],
    ("site", 3): lambda s: [weakest_by_mean(s), 100 * result(s).access[3]],
    ("site", 5): lambda s: [over_round_robin(s, 1), over_round_robin(s, 0.5)],
}
STEPS = [(key, n) for key, lesson in BUILT_IN.items() for n in range(1, len(lesson.steps) + 1)]


@pytest.mark.parametrize(("key", "number"), STEPS)
def test_a_step_opens_and_its_figures_are_the_cores(key, number):
    state, problems = read_link(f"lesson={key}&step={number}")
    step = state.current_step
    assert problems == []
    assert {PARTS[part].view for part in step.show} - {""} == {state.view}
    written = FIGURE.findall(" ".join([step.text, step.task, step.question, step.answer]))
    computed = FACTS.get((key, number), lambda _: [])(state)
    pairs = zip(written, computed, strict=True)
    assert written == [f"{value:.{len(text.partition('.')[2])}f}" for text, value in pairs]


@pytest.mark.slow
def test_a_question_sends_no_result_and_the_simulation_names_the_loser(opened):
    page = opened("lesson=theorem&step=2")
    assert (page.figures, "wrongly" in str(page.props["page"])) == ({}, False)
    page.then(("turn", "1"), ("slots", "100000")).simulated()
    assert "The rates are unequal, so Theorem 1 is wrong here." in page.text("verdict")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version 2"),
        ({"steps": [{}] * 31}, "0 to 30"),
        ({"steps": [{"text": "x" * 501}]}, "Step 1: A step's text may have at most 500"),
        ({"steps": [{"show": ["everything"]}]}, "not 'everything'"),
        ({"steps": [{"note": ""}]}, "only these fields"),
        ({"title": "\ud800"}, "must be text"),
        (
            {"steps": [{"choices": ["a"], "right": 2}]},
            "right choice must be a whole number from 0 to 1",
        ),
        ({"steps": [{"choices": "ab"}]}, "list of 0 to 4"),
        ({"title": 5}, "must be text"),
    ],
)
def test_a_bad_lesson_says_what_is_wrong(change, message):
    with pytest.raises(sc.InputError, match=message):
        lesson_format.from_json(
            json.dumps(json.loads(lesson_format.to_json(BUILT_IN["tour"])) | change)
        )


def test_a_lesson_travels_in_a_link_and_a_cut_link_says_so():
    state = apply_edit(read_link("")[0], "lesson", lesson_format.pack(BUILT_IN["site"]))
    assert read_link(write_link(state)) == (state, [])
    assert "cut short" in read_link(write_link(state)[:-20])[1][0]


def at(lesson, step):
    return read_link(f"lesson={lesson}&step={step}")[0]


def test_the_claims_about_sets_hold():
    state = at("fairness", 5)
    low, high, four = (sc.evaluate(state.scenario, pin).total_energy for pin in state.pins)
    assert low > four > high
    assert sc.pareto_sets(at("tour", 7).scenario).sets[-1] == (1, 2)
    assert "Sₐ = {2–4}" in at("tour", 8).current_step.text
    assert sc.feasibility(at("theorem", 3).scenario, [1, 2, 3, 4]).feasible


def test_the_picture_shows_who_is_admitted_and_how_far_behind(opened):
    page, state = opened("lesson=tour&step=6"), at("tour", 6)
    bits = 23 * sc.simulate(state.scenario, state.scheduler, 23).rates
    users = [
        one["props"]
        for one in page.props["scene"]["children"]
        if "user " in one["props"]["className"]
    ]
    roles = [one["className"].split()[1] for one in users]
    assert roles == ["decodes", "admitted", "barred", "barred", "barred"]
    assert f"{bits.max() - bits[0]:.2f} bit behind" in users[0]["title"]
    assert bits[4] < bits[0] < bits[1]
    story = "Sₐ admits User 2 (order 1) and User 1 (order 2). Of these, User 1 is furthest behind"
    assert story in page.text("slot-story")


@pytest.mark.slow
def test_claims_about_turns_have_their_tally(opened):
    assert opened("lesson=fairness&step=1").traces("access")["Your choice"]["y"][
        6
    ] == pytest.approx(41, abs=0.5)
    tallies = opened("lesson=site&step=3").traces("turns")
    assert tallies["Served, by percentile"]["y"] == pytest.approx([25] * 4, abs=2)
    assert tallies["If ranked by gain over mean"]["y"][3] == pytest.approx(54, abs=2)
    assert opened("lesson=fairness&step=5").finished().traces("waits")["Wait"]["y"][:3] == [
        21,
        21,
        13,
    ]


def test_a_click_on_an_answer_reveals_it_and_keeps_the_setting_in_view(opened):
    page, step = opened("lesson=tradeoff&step=2"), BUILT_IN["tradeoff"].steps[1]
    assert "The energy" in page.text("question")
    page.then(("answer", "1"))
    assert "✗ You chose: The rate" in page.text("step-asked")
    assert page.text("step-words").split() == step.text.split()
    assert page.text("step-answer").split() == step.answer.split()
    assert "guess" not in page.then(("turn", "1")).link


def test_a_new_step_shows_what_its_author_is_looking_at(opened):
    page = opened("", ("new-lesson", ""), ("add-step", ""))
    first = read_link(page.link)[0].current_step
    assert {"plane", "rates", "energies"} <= set(first.show)
    assert page.props["page"]["data-parts"].split() == list(first.show)
    page.then(("part", "energies"), ("step-choices", "Up\n * Down \n"), ("add-step", ""))
    first, second = lesson_of(read_link(page.link)[0].lesson).steps
    assert (first.choices, first.right, second.show) == (("Up", "Down"), 2, first.show)
    drawn = set(page.traces("plane"))
    assert set(page.then(("author", "0")).traces("plane")) == drawn
    assert "Good sets" not in drawn


def test_a_step_of_an_earlier_release_keeps_its_plane_and_its_place(opened):
    lesson = lesson_format.Lesson("", (lesson_format.Step(link="v=1&sched=nsnr", show=["plane"]),))
    assert "Good sets" in opened(f"lesson={lesson_format.pack(lesson)}").traces("plane")
    state, _ = read_link("v=1&view=choose&sched=order-et&energy=115&lesson=tour&step=5")
    assert (state.current_step.title, state.energy) == ("Choose a set", 115)


def test_a_link_to_the_tours_seventh_step_in_explore_opens_on_the_map(opened):
    page = opened("v=1&sched=order-et&sa=2,5&m=2&others=few&lesson=tour&step=7&reveal=1")
    state, _ = read_link(page.link)
    assert (state.sa, state.value("m")) == ((2, 5), 2)
    assert {"Order map", "Your choice"} <= page.traces("choice").keys()


@pytest.mark.parametrize("link", ["lesson=tour&step=8", "lesson=tour&step=3"])
def test_leaving_shows_what_the_lesson_hid_but_not_what_the_student_did(opened, link):
    page = opened(link, ("trace", "rates.round-robin"), ("lesson", ""))
    state, _ = read_link(page.link)
    assert state.hide == ("rates.round-robin",)
    assert "Your choice" in page.traces("choice" if state.view == "choose" else "plane")


def test_the_picture_shows_the_ratio_by_which_users_are_ordered(opened):
    users = [words(one) for one in opened("lesson=tour&step=5").props["scene"]["children"]]
    found = [re.fullmatch(r"(\d)User \d: (\S+)×.*", user) for user in users]
    by_order = sorted((int(match[1]), float(match[2])) for match in found if match)
    assert [order for order, _ in by_order] == [1, 2, 3, 4, 5]
    assert [ratio for _, ratio in by_order] == sorted(ratio for _, ratio in by_order)
    assert "×" not in opened("lesson=tour&step=2").text("scene")
