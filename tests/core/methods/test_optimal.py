"""The optimal schedulers, against independent values, their own simulation and the others."""

import csv
import json
import pickle
import re

import numpy as np
import pytest

import swipt_core as sc
from swipt_core.cli import main
from swipt_core.methods.analysis import Analysis
from swipt_core.methods.optimal import fair
from swipt_core.models.fading.laws import FADINGS
from swipt_core.models.harvesters import HARVESTERS
from swipt_core.scheduling.rules import ByScore
from swipt_core.scheduling.specs import parse_scheduler
from swipt_core.simulation.run import Run, rule_of
from swipt_core.simulation.slot import slot_of
from swipt_core.studies.costs import split_cost
from tests.support.cases import DATA, REAL_HARVESTERS, paper

KINDS = ["throughput", "access", None]
HARD = {
    "saturated and dead": sc.Scenario(
        [1e-7, 3e-7, 1e-6, 1e-5], sc.Rayleigh(), harvester=sc.PiecewiseHarvester(0.4, -32, -28)
    ),
    "falling": paper(users=3, harvester=sc.MeasuredHarvester([-30, -20, -14], [0.05, 0.6, 0.01])),
    "mixed": sc.Scenario([1e-5, 1e-6, 4e-5], [sc.Rice(100), sc.Nakagami(0.5), sc.Weibull(3)]),
    "80 dB": sc.Scenario(np.geomspace(1e-11, 1e-3, 5), sc.Nakagami(3)),
    "only rounding": sc.Scenario([1e-16, 2e-16, 1e-15], sc.Rice(6), 1e-6, 30),
    "all tie": sc.Scenario([1e-12] * 3, sc.Rayleigh(), noise_dbm=30),
}


def value(result, fairness):
    return len(result.rates) * result.rates.min() if fairness == "throughput" else result.sum_rate


@pytest.mark.parametrize("case", json.loads((DATA / "optimal.json").read_text()))
def test_reference_values(case):
    harvester, fairness, energy = (
        dict(case["harvester"]),
        case["fairness"],
        case["min_total_energy"],
    )
    scenario = sc.Scenario(
        case["mean_gains"],
        [FADINGS[key](*[shape] * (shape is not None)) for key, shape in case["fading"]],
        noise_dbm=case["noise_dbm"],
        harvester=HARVESTERS[harvester.pop("kind")](**harvester),
    )
    result = sc.evaluate(scenario, sc.Optimal(energy, fairness))
    assert value(result, fairness) == pytest.approx(case["value"], rel=1e-4)
    assert energy <= result.total_energy <= energy * (1 + 1e-5)
    assert result.gap <= 2e-5
    shares = result.rates / result.sum_rate if fairness == "throughput" else result.access
    assert shares == pytest.approx(1 / scenario.users, rel=1e-5)
    on_boundary = sc.optimal_boundary(scenario, fairness).rate_at(energy)
    assert on_boundary == pytest.approx(case["value"], rel=1e-3)


@pytest.mark.parametrize("fairness", KINDS)
@pytest.mark.parametrize("name", HARD)
@pytest.mark.slow
def test_the_rule_reaches_what_is_predicted_up_to_the_most(name, fairness):
    scenario = HARD[name]
    boundary = sc.optimal_boundary(scenario, fairness)
    least, most = boundary.total_energies[[0, -1]]
    for energy in (0, 0.4 * least + 0.6 * most, most):
        scheduler = sc.Optimal(energy, fairness)
        exact = sc.evaluate(scenario, scheduler)
        assert exact.total_energy >= energy * (1 - 1e-4)
        if energy < most:
            assert value(exact, fairness) == pytest.approx(boundary.rate_at(energy), rel=1e-3)
        run = Run(scenario, pickle.loads(pickle.dumps(ByScore(exact))))
        run.advance(200_000)
        result, seen = run.estimate(), exact.access > 1e-3
        assert result.access == pytest.approx(exact.access, abs=0.005)
        assert (abs(result.rates - exact.rates) <= 5 * result.rate_errors)[seen].all()
        assert abs(result.total_energy - exact.total_energy) <= 5 * result.total_energy_error


def test_strong_users_who_need_almost_no_slots_get_the_common_rate():
    laws = [sc.Weibull(10), sc.Weibull(0.5), sc.Rayleigh(), sc.Nakagami(50), sc.Rice(100)] * 2
    result = sc.evaluate(sc.Scenario(np.logspace(-14, -4, 10), laws, noise_dbm=30), sc.Optimal(0))
    assert result.rates / result.rates.min() == pytest.approx(1, abs=1e-5)
    assert result.access[-1] < 1e-9


def test_the_rare_slots_of_a_saturated_user_are_not_overcounted():
    scenario = sc.Scenario([1e-4] * 12, sc.Rice(1), noise_dbm=0, harvester=REAL_HARVESTERS[0])
    # Equal users are treated alike by the free boundary, which is found by another method.
    free = sc.optimal_boundary(scenario).rate_at(341.6e-6)
    for fairness in KINDS:
        result = sc.evaluate(scenario, sc.Optimal(341.6e-6, fairness))
        assert result.sum_rate == pytest.approx(free, rel=1e-3)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.slow
def test_no_scheduler_beats_the_boundary_of_its_class(seed):
    random = np.random.default_rng(seed)
    users = int(random.choice([2, 3, 5, 9]))
    laws = [sc.Rayleigh(), sc.Nakagami(0.5), sc.Nakagami(50), sc.Weibull(10), sc.Rice(6)]
    scenario = sc.Scenario(
        10 ** (-3 - random.choice([0, 1, 4, 8]) * random.random(users)),
        random.choice(laws, users) if seed % 2 else random.choice(laws),
        noise_dbm=random.choice([-174, -96, -25, 30]),
        harvester=random.choice([sc.LinearHarvester()] * 3 + REAL_HARVESTERS),
    )
    orders, analysis = range(1, users + 1), Analysis(scenario)
    sets = [sc.OrderET(range(j, k + 1)) for j in orders for k in orders if j < k]
    classes = {
        "throughput": [sc.EqualThroughput(), *sets],
        "access": [sc.RoundRobin(), *map(sc.OrderNSNR, orders)],
        None: [*map(sc.OrderSNR, orders), *map(sc.OrderNSNR, orders), *sets],
    }
    bounds = {fairness: sc.optimal_boundary(scenario, fairness) for fairness in KINDS}
    for fairness, schedulers in classes.items():
        for result in (scheduler.performance(analysis) for scheduler in schedulers):
            assert value(result, fairness) <= 1.001 * bounds[fairness].rate_at(result.total_energy)
    for scheduler in sets:
        result, pair = scheduler.performance(analysis), (bounds["throughput"], bounds[None])
        costs = split_cost(result, *pair)
        rates = [bound.rate_at(result.total_energy) for bound in pair]
        # The costs are clamped at 0. That must hide no more than the boundaries' own error.
        assert (costs.fair, costs.free) == pytest.approx(rates, rel=1e-3)


@pytest.mark.parametrize(
    ("scenario", "rates", "percents"),
    [
        (paper(), (26.439, 26.746, 26.759), ("0.05", "1.15")),
        (
            sc.Scenario(np.geomspace(1e-7, 1e-4, 7), sc.Nakagami(3)),
            (22.567, 23.684, 25.437),
            ("6.9", "4.4"),
        ),
        (paper(noise_dbm=-25), (2.878, 3.142, 3.149), ("0.2", "8.4")),
    ],
)
def test_the_cost_of_a_set_has_two_parts(scenario, rates, percents):
    bounds = (sc.optimal_boundary(scenario, fairness) for fairness in ("throughput", None))
    costs = split_cost(sc.evaluate(scenario, sc.OrderET([2, 3, 4])), *bounds)
    assert (costs.of_set, costs.fair, costs.free) == pytest.approx(rates, rel=3e-4)
    for cost, text in zip((costs.fairness, costs.by_order), percents, strict=True):
        assert f"{100 * cost:.{len(text) - 2}f}" == text


@pytest.mark.parametrize("fairness", KINDS)
def test_too_much_energy_names_the_most_and_that_solves(fairness):
    with pytest.raises(sc.UnreachableEnergyError) as caught:
        sc.evaluate(paper(), sc.Optimal(1, fairness))
    error = pickle.loads(pickle.dumps(caught.value))
    named = float(re.search(r"had is (\S+) W", str(error))[1])
    assert named == pytest.approx(error.most, rel=1e-6)
    assert sc.evaluate(paper(), sc.Optimal(named, fairness)).total_energy == pytest.approx(named)
    if fairness != "access":
        assert named == pytest.approx(sc.evaluate(paper(), sc.OrderSNR(1)).total_energy, rel=2e-6)
    with pytest.raises(sc.UnreachableEnergyError):
        sc.evaluate(paper(), sc.Optimal(named * 1.0001, fairness))


@pytest.mark.parametrize("fairness", KINDS)
def test_a_harvester_that_yields_nothing(fairness):
    scenario = paper(harvester=sc.LinearHarvester(0))
    result = sc.evaluate(scenario, sc.Optimal(0, fairness))
    boundary = sc.optimal_boundary(scenario, fairness)
    assert (result.price, boundary.total_energies.tolist()) == (0, [0])
    assert result.sum_rate == pytest.approx(boundary.sum_rates[0], rel=1e-4)
    with pytest.raises(sc.UnreachableEnergyError, match="is 0 W"):
        sc.evaluate(scenario, sc.Optimal(1e-30, fairness))


@pytest.mark.parametrize("fairness", KINDS)
def test_a_rare_harvest_can_be_had_whole(fairness):
    scenario = sc.Scenario([1e-12, 1e-10, 2e-7], sc.Rayleigh(), harvester=REAL_HARVESTERS[0])
    whole = Analysis(scenario).full_time.energies.sum()
    assert sc.optimal_boundary(scenario, fairness).total_energies[-1] / whole == pytest.approx(1)
    assert sc.evaluate(scenario, sc.Optimal(whole, fairness)).total_energy >= whole * (1 - 1e-5)


def test_a_solve_that_does_not_converge_gives_no_number(monkeypatch):
    monkeypatch.setattr(fair, "_WORK", 5e4)
    with pytest.raises(sc.ConvergenceError, match="did not converge"):
        sc.evaluate(paper(), sc.Optimal(125e-6))
    with pytest.raises(sc.ConvergenceError, match="too many steps"):
        sc.optimal_boundary(paper(), "throughput")


def test_a_wide_spread_with_light_fading_takes_little_work(monkeypatch):
    monkeypatch.setattr(fair, "_WORK", fair._WORK / 10)
    scenario = sc.Scenario(np.logspace(0, -16, 22), sc.Nakagami(50), 1000, -174)
    boundary = sc.optimal_boundary(scenario, "throughput")
    energy = boundary.total_energies[[0, -1]] @ [0.2, 0.8]
    best = sc.evaluate(scenario, sc.Optimal(energy))
    assert value(best, "throughput") == pytest.approx(boundary.rate_at(energy), rel=1e-3)
    # At the far end, only the weakest user decodes.
    most = sc.evaluate(scenario, sc.OrderSNR(1)).total_energy
    assert boundary.total_energies[-1] == pytest.approx(most, rel=2e-6)


def test_bad_input_is_named():
    for text, cause in [("", "form"), ("-1", "energy"), ("nan", "energy"), ("1,equal", "fairness")]:
        with pytest.raises(sc.InputError, match=cause):
            parse_scheduler(f"optimal:{text}")
    with pytest.raises(sc.InputError, match="fairness"):
        sc.optimal_boundary(paper(), "equal")
    with pytest.raises(sc.ClosedFormError, match="numerically"):
        sc.evaluate(paper(), sc.Optimal(0), "closed_form")


@pytest.mark.parametrize("fairness", KINDS)
def test_it_survives_text_and_files(fairness, tmp_path):
    scheduler = sc.Optimal(1e-4 / 3, fairness)
    assert parse_scheduler(scheduler.spec) == scheduler
    sc.save_scenario(tmp_path / "site.json", paper(), scheduler)
    assert sc.load_scheduler(tmp_path / "site.json") == scheduler


@pytest.mark.parametrize("scenario", [paper(users=3), HARD["all tie"]])
def test_steps_loops_and_single_slots_agree(scenario):
    scheduler = sc.Optimal(sc.evaluate(scenario, sc.OrderNSNR(2)).total_energy)
    whole = Run(scenario, rule_of(scenario, scheduler))
    whole.advance(700)
    saved = Run(scenario, whole.rule).save()
    for slots in (1, 299, 400):
        run = Run(scenario, whole.rule, compiled=False)
        run.restore(saved)
        run.advance(slots)
        saved = run.save()
    assert saved == whole.save()
    slot = slot_of(Run(scenario, whole.rule), 9)
    assert (slot.ranking, slot.chosen) == ("score", slot.ranked.argmax())
    assert slot.ranked.tolist() == (slot.rate_terms - slot.energy_terms).tolist()


def test_replay_breaks_ties_at_random():
    scenario = sc.Scenario([1e-5] * 2, sc.Rayleigh())
    result = sc.replay(scenario, sc.Optimal(0, None), np.full((4000, 2), 1e-5))
    assert result.access == pytest.approx(0.5, abs=0.03)


def test_the_printed_rule_can_be_implemented(capsys):
    command = ["evaluate", "--scheduler", "optimal:125e-6,access", "--format"]
    assert main([*command, "json"]) == 0
    record = json.loads(capsys.readouterr().out)
    gains = np.random.default_rng(0).gamma(3, 1 / 3, (200_000, 7)) * record["mean_gains"]
    rates = np.log2(1 + gains / 10**-12.6)
    served = (record["weights"] * rates + record["offsets"] - record["price"] * gains / 2).argmax(1)
    assert np.bincount(served) / len(served) == pytest.approx(1 / 7, abs=0.004)
    assert rates[np.arange(len(served)), served].mean() == pytest.approx(record["sum_rate"], 1e-3)
    main([*command, "csv"])
    rows = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    assert [float(row["offset (bit/use)"]) for row in rows] == record["offsets"]
    assert float(rows[0]["price (bit/use/W)"]) == record["price"]
