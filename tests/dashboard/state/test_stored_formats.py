"""Links and scenario files of every released version must open whole. Never edit these samples."""

import json
from urllib.parse import parse_qsl

import pytest

import swipt_core as sc
from components.state.fields import FIELDS
from components.state.lessons import lesson as lesson_format
from components.state.lessons.library import lesson_of
from components.state.links import read_link, write_link
from components.state.teaching import without_lesson
from swipt_core.files.decisions import Decisions
from swipt_core.files.scenario_files import ScenarioFile, read_scenario, write_scenario
from tests.support.cases import DATA, FOUR_FADINGS, REAL_HARVESTERS, paper
from tests.support.page import upload

LINK = (DATA / "link_v1.txt").read_text().strip()
FILE = (DATA / "scenario_v1.json").read_bytes()


def assert_is_the_sample(scenario, scheduler):
    assert scheduler == sc.OrderET([1, 3, 4, 5])
    assert scenario.names == ("Door", "Hall, north", "Küche", "<b>", "0042")
    assert (scenario.fading, scenario.tx_power_w, scenario.noise_dbm) == (sc.Rice(4), 2, -90)
    assert scenario.harvester == sc.MeasuredHarvester([-20, -10, 0], [0.05, 0.3, 0.25])
    gains = [10**0.75 * (299.792458 / 868 / 12.566370614) ** 2 / d**2.5 for d in (3, 4.5, 6, 8, 12)]
    assert scenario.mean_gains == pytest.approx(gains)


def offered(client, data):
    """The link that the import dialog offers for a scenario file."""
    return client.post("/_swipt/upload", data=upload(data)).json["found"]["offer"][-1]


def test_a_version_1_link():
    state, problems = read_link(LINK)
    assert problems == []
    assert_is_the_sample(state.scenario, state.scheduler)
    assert set(parse_qsl(LINK)[1:]) <= set(parse_qsl(write_link(state)))


def test_what_a_version_1_link_leaves_out_keeps_its_meaning():
    state, _ = read_link("v=1")
    for key, text in json.loads((DATA / "link_v1_defaults.json").read_text()).items():
        assert state.value(key) == FIELDS[key].parse(text)


def test_a_version_1_file(client):
    saved = read_scenario(FILE, Decisions())
    assert_is_the_sample(saved.scenario, saved.scheduler)
    assert read_link(offered(client, FILE))[0] == read_link(LINK)[0]


def test_edits_to_a_file_overrule_its_link(client):
    edited = json.loads(FILE) | {"mean_gains": [1e-5] * 6, "names": [], "tx_power_w": 3}
    scenario = read_link(offered(client, json.dumps(edited)))[0].scenario
    assert (scenario.mean_gains, scenario.names, scenario.tx_power_w) == ((1e-5,) * 6, (), 3)


@pytest.mark.parametrize("fading", FOUR_FADINGS, ids=repr)
@pytest.mark.parametrize("harvester", [sc.LinearHarvester(0.3), *REAL_HARVESTERS])
def test_every_model_survives_a_file(client, fading, harvester):
    saved = ScenarioFile(paper(fading, 9, harvester=harvester), sc.OrderSNR(9))
    data = write_scenario(saved).encode("utf-16")
    assert read_scenario(data, Decisions()) == saved
    assert read_link(offered(client, data))[0].scenario == saved.scenario


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version 2"),
        ({"format": "other"}, "not a scenario file"),
        ({"noise": -90}, "no field 'noise'"),
        ({"fading": {"model": "rice"}}, 'lacks the field "k_factor"'),
        ({"mean_gains": [1e-5, "x"]}, "User 2"),
        ({"scheduler": "snr:6"}, "from 1 to 5"),
    ],
)
def test_a_damaged_file_says_what_is_wrong(change, message):
    with pytest.raises(sc.InputError, match=message):
        read_scenario(json.dumps(json.loads(FILE) | change).encode(), Decisions())


FULL_LINK = (DATA / "link_v1_full.txt").read_text().strip()
SITE_LINK = (DATA / "link_v1_site.txt").read_text().strip()
LOG_LINK = (DATA / "link_v1_log.txt").read_text().strip()
CHOOSE_LINK = (DATA / "link_v1_choose.txt").read_text().strip()
LESSON = lesson_format.from_json((DATA / "lesson_v1.json").read_text("utf-8"))


@pytest.mark.slow
def test_a_link_with_the_keys_of_release_1_1(opened):
    state, problems = read_link(FULL_LINK)
    assert (problems, set(parse_qsl(write_link(state)))) == ([], set(parse_qsl(FULL_LINK)))
    assert state.scheduler == sc.Optimal(40e-6, "access")
    assert state.scenario.fading == (sc.Rice(10), sc.Rayleigh(), sc.Nakagami(2.5))
    assert [(held.scenario.fading, held.scheduler) for held in state.held_states] == [
        (sc.Nakagami(1), sc.OrderNSNR(4)),
        (sc.Rice(6), sc.OrderSNR(2)),
    ]
    assert (lesson_of(state.lesson), state.current_step.title) == (LESSON, "Only a title")
    assert opened(FULL_LINK).finished().figures["sweep"]


def test_a_link_a_file_and_a_lesson_with_the_fields_of_release_1_3(client):
    state, problems = read_link(SITE_LINK)
    assert (problems, set(parse_qsl(write_link(state)))) == ([], set(parse_qsl(SITE_LINK)))
    assert (state.scenario.knowledge, state.delay, state.interval) == (0.68, 2, 0.1)
    assert (state.labels, state.held_states[0].scenario.knowledge) == (("Lab, north", ""), 0.9)
    assert (state.others, state.dbm, state.relative, state.guess) == ("all", True, True, 1)
    lesson = lesson_format.from_json((DATA / "lesson_v1_choices.json").read_text("utf-8"))
    assert lesson_of(state.lesson) == lesson
    assert (lesson.steps[0].choices, lesson.steps[0].right) == (("Up", "Down, <b>as text</b>"), 2)
    path = DATA / "scenario_v1_site.json"
    assert sc.load_scenario(path) == state.scenario
    assert read_link(offered(client, path.read_bytes()))[0] == without_lesson(state)
    plain = read_link("v=1")[0]
    assert (plain.scenario.knowledge, plain.delay, plain.dbm, plain.relative) == (
        1,
        None,
        False,
        False,
    )


def test_a_link_with_the_keys_of_release_1_5():
    state, problems = read_link(LOG_LINK)
    assert (problems, state.lost, state.log, state.delay) == ([], "chance", "0123456789ab", 1)
    assert (read_link("v=1")[0].lost, read_link("v=1")[0].has_log) == ("", False)
    assert read_link(SITE_LINK)[0].has_log
    state, problems = read_link(CHOOSE_LINK)
    assert (problems, state.detail, state.sort, len(state.pins)) == ([], "sets", "-wait", 1)


def test_the_samples_cover_every_key_and_every_default():
    samples = f"{LINK}&{FULL_LINK}&{SITE_LINK}&{LOG_LINK}&{CHOOSE_LINK}"
    assert set(dict(parse_qsl(samples))) == {"v", *FIELDS}
    state, _ = read_link("v=1")
    for key, text in json.loads((DATA / "link_v1_full_defaults.json").read_text()).items():
        assert state.value(key) == FIELDS[key].parse(text)


def test_a_file_with_a_law_for_each_user_and_an_optimal_scheduler(client):
    path, state = DATA / "scenario_v1_full.json", read_link(FULL_LINK)[0]
    assert sc.load_scheduler(path) == state.scheduler
    assert sc.load_scenario(path) == state.scenario
    assert read_link(offered(client, path.read_bytes()))[0] == without_lesson(state)


def test_a_version_1_lesson():
    first = LESSON.steps[0]
    assert (LESSON.title, first.text) == ("Every field, <b>as text</b>", "Two lines\nof text.")
    assert (first.task, first.question, first.answer) == ("Move j.", "Which way?", "Up.")
    assert (len(first.show), read_link(first.link)[0].scheduler) == (35, sc.OrderSNR(2))
