"""From a log to a scenario file, and the prediction against the log's own readings."""

import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import swipt_core as sc
from swipt_core.cli import main
from swipt_core.files.logs import SignalLog
from swipt_core.site.likelihood import fit_gains
from swipt_core.site.model_accuracy import measure_accuracy
from swipt_core.site.user_matching import match_users
from tests.support.cases import DATA, FIVE_SCHEDULERS, paper
from tests.support.paths import ROOT

MIXED_LOG, COMMON_LOG = (str(ROOT / "examples" / f"{name}_log.csv") for name in ("mixed", "signal"))
PAIR = sc.Scenario([1e-5, 1e-5], sc.Rayleigh())


@pytest.fixture(scope="module")
def fit():
    return sc.fit_log(MIXED_LOG, 0)


@pytest.mark.parametrize("scheduler", FIVE_SCHEDULERS)
def test_replaying_the_simulators_gains_is_the_simulation(scheduler):
    gains = sc.Nakagami(3).draw(np.random.default_rng(3), (2000, 7)) * paper().mean_gains
    mine, theirs = sc.replay(paper(), scheduler, gains), sc.simulate(paper(), scheduler, 2000, 3)
    assert_allclose([mine.rates, mine.energies], [theirs.rates, theirs.energies], 1e-12)


@pytest.mark.parametrize("ranking", ["mean", "percentile"])
@pytest.mark.parametrize("scheduler", [sc.OrderSNR(1), sc.OrderNSNR(2)])
def test_ties_are_broken_at_random_by_seed(scheduler, ranking):
    gains = np.full((4000, 2), 1e-5)
    first, again, other = (sc.replay(PAIR, scheduler, gains, None, ranking, s) for s in (0, 0, 1))
    assert_allclose(first.access, 0.5, atol=0.03)
    assert first.access[0] == again.access[0] != other.access[0]


def test_percentiles_of_coarse_readings_share_the_slots_equally():
    gains = [[1e-5] * 9 + [1e-6], [1e-5, 2e-5, 3e-5]]
    result = sc.replay(PAIR, sc.OrderNSNR(1), gains, 20_000, "percentile")
    assert_allclose(result.access, 0.5, atol=0.015)
    assert sc.replay(PAIR, sc.OrderNSNR(1), gains, 20_000).access[0] == pytest.approx(0.85, 0.02)


def test_a_reading_at_the_sensitivity_is_harvested():
    harvester = sc.PiecewiseHarvester(0.5, -22, -8)
    scenario = sc.Scenario(np.linspace(1e-5, 7e-5, 40), sc.Rayleigh(), harvester=harvester)
    gains = np.full((40, 40), harvester.threshold_w)
    assert sc.replay(scenario, sc.RoundRobin(), gains).energies.min() > 0


@pytest.mark.slow
def test_a_short_replay_loads_no_compiler():
    code = (
        "import sys; from swipt_core import *;"
        "replay(Scenario([1, 1], Rayleigh()), OrderSNR(1), [[1, 2]]); print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"False"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"gains": np.ones((5, 3))}, r"shape \(slots, 2\).*not \(5, 3\)"),
        ({"gains": np.ones((0, 2))}, "shape"),
        ({"gains": [[1, 2, 3], [1]]}, "give slots"),
        ({"gains": np.ones((5, 2)), "slots": 9}, "not 5. A table .* transposed"),
        ({"gains": [[1], []], "slots": 9}, "user 2"),
        ({"gains": None, "slots": 9}, "one sequence for each"),
        ({"gains": [[-50, -60]]}, "User 1: .* in dB"),
        ({"gains": [[1, 1], [1, np.nan]], "slots": 9}, "User 2: .* reading 2 is nan"),
        ({"gains": [[1j, 1]]}, "complex"),
        ({"gains": "log.csv"}, "must be numbers"),
        ({"ranking": "median"}, "mean, percentile"),
        ({"scheduler": None}, "scheduler must be"),
        ({"scheduler": sc.OrderSNR(3)}, "from 1 to 2"),
        ({"slots": 0}, "Slots"),
    ],
)
def test_replay_refuses(arguments, message):
    with pytest.raises(sc.InputError, match=message):
        sc.replay(PAIR, **{"scheduler": sc.OrderSNR(1), "gains": np.ones((2, 2))} | arguments)


def test_a_law_for_each_user_is_recommended_when_the_log_calls_for_it(fit):
    assert fit.scenario.fading == fit.laws
    assert fit.laws[0].k_factor == pytest.approx(20, 0.1)
    alike = sc.fit_log(COMMON_LOG, 0, user_column="Node", value_column=3)
    assert alike.scenario.fading.m == pytest.approx(2.5, 0.1)
    assert any("-200" in note for note in alike.notes)


@pytest.mark.parametrize(
    ("shapes", "count", "repeats"),
    [([3, 3.6], 20_000, 1), ([2] * 100, 12, 1), ([2] * 8, 30, 20)],
    ids=["clear but slight", "short logs", "logged faster than it fades"],
)
def test_a_common_law_stays_recommended(shapes, count, repeats):
    rng = np.random.default_rng(0)
    gains = [1e-5 * sc.Nakagami(m).draw(rng, (count,)).repeat(repeats) for m in shapes]
    assert not fit_gains([str(n) for n in range(len(gains))], gains).per_user


def test_a_single_link_gives_a_fit_but_no_scenario(fit):
    log = SignalLog(fit.names[:1], fit.gains[:1], 0)
    single = sc.LogFit.of(log, fit_gains(log.names, log.gains))
    assert single.common == fit.laws[0]
    with pytest.raises(sc.InputError, match="single link"):
        _ = single.scenario


def test_fit_log_names_the_cause():
    with pytest.raises(sc.InputError, match=r"user_column.*not 'usercolumn'"):
        sc.fit_log(COMMON_LOG, 0, usercolumn=2)
    with pytest.raises(sc.InputError, match=r"absent\.csv: The file cannot be read"):
        sc.fit_log("absent.csv", 0)
    with pytest.raises(sc.InputError, match="path must be"):
        sc.fit_log(0, 0)


def test_the_check_tells_the_rankings_apart(fit):
    good, bad = (
        measure_accuracy(fit.scenario, sc.OrderNSNR(1), replayed, ranking, "shuffled")
        for ranking in (None, "mean")
        for replayed in [sc.replay(fit.scenario, sc.OrderNSNR(1), fit.gains, 30_000, ranking)]
    )
    assert "percentile, the prediction holds well" in good.message
    assert "far off" in bad.message
    assert bad.rate.user == "Hall"
    assert bad.rate.error == pytest.approx(abs(bad.replayed.rates / bad.predicted.rates - 1).max())


def test_users_are_paired_by_name_and_then_in_order():
    named = replace(PAIR, names=["Door", "Desk"])
    assert match_users(named, ["desk", "Hall", "DOOR"])[0] == [2, 0]
    assert match_users(named, ["Desk", "Hall"])[0] == [1, 0]
    assert match_users(PAIR, ["a", "b"])[0] == [0, 1]
    with pytest.raises(sc.InputError, match="but not Door"):
        match_users(named, ["Desk", "a", "b"])


def test_scenario_files(fit, tmp_path):
    path = tmp_path / "site.json"
    sc.save_scenario(path, fit.scenario)
    assert (sc.load_scenario(path), sc.load_scheduler(path)) == (fit.scenario, None)
    assert sc.load_scenario(DATA / "scenario_v1.json").fading == sc.Rice(4)
    with pytest.raises(sc.InputError, match="from 1 to 6"):
        sc.save_scenario(path, fit.scenario, sc.OrderSNR(7))
    path.write_text(path.read_text().replace("nakagami", "gauss", 1))
    with pytest.raises(sc.InputError, match="User 2: fading model"):
        sc.load_scenario(path)


def test_the_commands(fit, tmp_path, capsys):
    def run(*words):
        assert main([*words, "--format", "json"]) == 0
        out, err = capsys.readouterr()
        return json.loads(out), err

    path = str(tmp_path / "site.json")
    run("fit", MIXED_LOG, "--tx-dbm", "0", "--save", path, "--laws", "common")
    assert sc.load_scenario(path).fading == fit.common
    assert run("fit", MIXED_LOG, "--tx-dbm", "0", "--save", path)[0]["recommended"] == "per-user"
    assert sc.load_scenario(path) == fit.scenario
    for command in (["evaluate"], ["simulate", "--slots", "10"], ["sets"]):
        assert "ranks users by percentile" in run(*command, path)[1]
    assert "percentile" not in run("evaluate", path, "--scheduler", "snr:1")[1]
    record, _ = run("replay", path, "--log", MIXED_LOG, "--tx-dbm", "0", "--slots", "999")
    assert_array_equal(
        record["rates"], sc.replay(fit.scenario, sc.OrderNSNR(4), fit.gains, 999).rates
    )
    assert_array_equal(
        record["predicted"]["rates"], sc.evaluate(fit.scenario, sc.OrderNSNR(4)).rates
    )
