"""Links and scenario files of every released version must open whole. Never edit these samples."""

import json
from urllib.parse import parse_qsl

import pytest

import swipt_core as sc
from components.state.fields import FIELDS
from components.state.links import read_link, write_link
from swipt_core.files.interview import Interview
from swipt_core.files.scenarios import ScenarioFile, read_scenario, write_scenario
from tests.cases import DATA, FOUR_FADINGS, REAL_HARVESTERS, paper

LINK = (DATA / "link_v1.txt").read_text().strip()
FILE = (DATA / "scenario_v1.json").read_bytes()


def assert_is_the_sample(scenario, scheduler):
    assert scheduler == sc.OrderET([1, 3, 4, 5])
    assert scenario.names == ("Door", "Hall, north", "Küche", "<b>", "0042")
    assert (scenario.fading, scenario.tx_power_w, scenario.noise_dbm) == (sc.Rice(4), 2, -90)
    assert scenario.harvester == sc.MeasuredHarvester([-20, -10, 0], [0.05, 0.3, 0.25])
    gains = [10**0.75 * (299.792458 / 868 / 12.566370614) ** 2 / d**2.5 for d in (3, 4.5, 6, 8, 12)]
    assert scenario.mean_gains == pytest.approx(gains)


def opened(client, data):
    """The link that the import dialog offers for a scenario file."""
    reply = client.post("/_swipt/upload?kind=scenario", data=data).json
    return reply["props"]["import-result"]["children"][-1]["props"]["data-value"]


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
    saved = read_scenario(FILE, Interview())
    assert_is_the_sample(saved.scenario, saved.scheduler)
    assert read_link(opened(client, FILE))[0] == read_link(LINK)[0]


def test_edits_to_a_file_overrule_its_link(client):
    edited = json.loads(FILE) | {"mean_gains": [1e-5] * 6, "names": [], "tx_power_w": 3}
    scenario = read_link(opened(client, json.dumps(edited)))[0].scenario
    assert (scenario.mean_gains, scenario.names, scenario.tx_power_w) == ((1e-5,) * 6, (), 3)


@pytest.mark.parametrize("fading", FOUR_FADINGS, ids=repr)
@pytest.mark.parametrize("harvester", [sc.LinearHarvester(0.3), *REAL_HARVESTERS])
def test_every_model_survives_a_file(client, fading, harvester):
    saved = ScenarioFile(paper(fading, 9, harvester=harvester), sc.OrderSNR(9))
    data = write_scenario(saved).encode("utf-16")
    assert read_scenario(data, Interview()) == saved
    assert read_link(opened(client, data))[0].scenario == saved.scenario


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
        read_scenario(json.dumps(json.loads(FILE) | change).encode(), Interview())
