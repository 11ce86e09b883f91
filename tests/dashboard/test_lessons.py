"""The format of lessons, and the numbers in the built-in ones."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import swipt_core as sc
from components.state.edits import apply_edit
from components.state.lessons import lesson as lesson_format
from components.state.lessons.library import BUILT_IN
from components.state.lessons.parts import PARTS
from components.state.links import read_link, write_link
from swipt_core.costs import split_cost
from swipt_core.equal_throughput import access_bound, theorem_1_bound
from swipt_core.simulation.run import rule_of
from swipt_core.simulation.worst_wait import worst_wait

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


#: Every figure with a unit in a step's texts, in order.
FACTS = {
    ("tradeoff", 2): trade,
    ("tradeoff", 4): trade,
    ("fairness", 1): lambda s: [100 * result(s).access[6]],
    ("fairness", 3): lambda s: [s.energy, sum(costs(s)), *costs(s)],
    ("fairness", 4): costs,
    ("fairness", 5): lambda s: [
        worst_wait(s.scenario, rule_of(s.scenario, p), sc.evaluate(s.scenario, p))[0]
        for p in s.pins
    ],
    ("theorem", 1): lambda s: [weaker_db(s), *needs(s), splits_at(s, 110)],
    ("theorem", 2): lambda s: [weaker_db(s), result(s).rates[-1], result(s).rates[0]],
    ("theorem", 3): lambda s: [*needs(s), 100 * theorem_1_bound(7, 3)[1]],
    ("site", 2): lambda s: [
        s.distances[3],
        hall_microwatts(s, sc.LinearHarvester()),
        hall_microwatts(s, s.scenario.harvester),
    ],
    ("site", 3): lambda s: [weakest_by_mean(s), 100 * result(s).access[3]],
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
