"""Channel knowledge ρ below 1, against references, brute force and simulation."""

import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import swipt_core as sc
from swipt_core.cli import main
from swipt_core.methods.analysis import Analysis
from swipt_core.simulation.agreement import compare
from swipt_core.simulation.run import Run, rule_of
from swipt_core.simulation.slot import slot_of
from tests.support.cases import FIVE_SCHEDULERS, REAL_HARVESTERS, mixed_reference, paper

MIXED = [sc.Rice(20), sc.Rayleigh(), sc.Weibull(3), sc.Nakagami(0.6), sc.Rice(2)]
DENSE = sc.MeasuredHarvester(np.linspace(-25, -8, 60), 0.3 + 0.1 * np.sin(np.arange(60)))


@pytest.mark.parametrize(("scenario", "scheduler", "case"), list(mixed_reference("knowledge")))
def test_reference_values(scenario, scheduler, case):
    result = sc.evaluate(scenario, scheduler)
    for name in ("rates", "energies", "access"):
        assert_allclose(getattr(result, name), case[name], 1e-7, 1e-9 * sum(case[name]))
    if "feasible" in case:
        assert sc.feasibility(scenario, case["order"]).feasible == case["feasible"]


@pytest.mark.parametrize(
    ("knowledge", "rate", "microwatts", "best"),
    [(0.9, 25.830, 129.78, (2, 3)), (0.7, 26.033, 127.86, (1, 2, 3, 4)), (0, 26.718, 120.34, None)],
)
def test_the_papers_scenario(knowledge, rate, microwatts, best):
    scenario = paper(knowledge=knowledge)
    result, found = sc.evaluate(scenario, sc.OrderET({1, 2})), sc.best_set(scenario, 125e-6)
    assert (round(result.sum_rate, 3), round(result.total_energy * 1e6, 2)) == (rate, microwatts)
    assert (found.orders if found.satisfied else None) == best


def forgone_by_brute_force(scenario, laws, by_gain):
    """What user 1 of three gives up at the middle order, by SciPy's laws on a plain grid."""
    means, rho = np.array(scenario.mean_gains), scenario.knowledge
    scales = means / [law.mean() for law in laws]
    breaks = stats.norm.ppf(laws[0].cdf(np.array(scenario.harvester.breaks_w) / scales[0]))
    edges = np.union1d(np.linspace(-7, 8, 151), breaks[np.abs(breaks) < 7])
    x, w = np.polynomial.legendre.leggauss(6)
    z = (edges[:-1, None] + np.diff(edges)[:, None] * (x + 1) / 2).ravel()
    weights = (np.diff(edges)[:, None] * w / 2).ravel() * stats.norm.pdf(z)
    errors = np.linspace(-7, 7, 281)
    above = stats.norm.sf(rho * z[:, None] + np.sqrt(1 - rho**2) * errors)
    a = b = 1 - above
    if by_gain:
        measured = scales[0] * laws[0].isf(above)
        a, b = (laws[n].cdf(measured / scales[n]) for n in (1, 2))
    middle = (a + b - 2 * a * b) @ stats.norm.pdf(errors) * 0.05
    return weights * scenario.harvest(scales[0] * laws[0].isf(stats.norm.sf(z))) @ middle


@pytest.mark.parametrize("knowledge", [0.01, 0.6, 0.97, 0.999, 0.99985, 1 - 1e-12])
@pytest.mark.parametrize("harvester", [sc.LinearHarvester(), *REAL_HARVESTERS, DENSE], ids=range(5))
def test_kinked_harvesters_against_brute_force(harvester, knowledge):
    fading = [sc.Nakagami(0.8), sc.Weibull(2), sc.Nakagami(9)]
    scenario = sc.Scenario([2e-5, 1e-5, 3e-5], fading, harvester=harvester, knowledge=knowledge)
    laws, analysis = [stats.gamma(0.8), stats.weibull_min(2), stats.gamma(9)], Analysis(scenario)
    for table, by_gain in ((analysis.snr, True), (analysis.nsnr, False)):
        expected = forgone_by_brute_force(scenario, laws, by_gain)
        assert table.forgone[0, 1] == pytest.approx(expected, rel=3e-7)
        assert_allclose(table.full_harvest, analysis.full_time.energies, 3e-7)


@pytest.mark.slow
@pytest.mark.parametrize("knowledge", [0.5, 0.99])
@pytest.mark.parametrize(
    "law", [stats.lognorm(1.2), stats.uniform(0.2, 1), stats.f(4, 8)], ids=range(3)
)
def test_laws_of_ones_own_against_brute_force(law, knowledge):
    fading = [sc.ScipyFading(law), sc.Rayleigh(), sc.Nakagami(3)]
    scenario = sc.Scenario([2e-5, 1e-5, 3e-5], fading, knowledge=knowledge)
    laws, analysis = [law, stats.expon(), stats.gamma(3)], Analysis(scenario)
    for table, by_gain in ((analysis.snr, True), (analysis.nsnr, False)):
        expected = forgone_by_brute_force(scenario, laws, by_gain)
        assert table.forgone[0, 1] == pytest.approx(expected, rel=3e-7)


@pytest.mark.parametrize("harvester", [sc.LinearHarvester(), REAL_HARVESTERS[0]], ids=range(2))
@pytest.mark.parametrize("users", [2, 40, 128])
@pytest.mark.slow
def test_the_tables_join_those_of_both_ends(users, harvester):
    known = Analysis(paper(users=users, harvester=harvester))
    nearly, blind = (Analysis(replace(known.scenario, knowledge=k)) for k in (1 - 1e-11, 0))
    for name in ("snr", "nsnr"):
        table, full = getattr(known, name), known.full_time
        for field, means in (("rates", full.rates), ("forgone", full.energies)):
            expected, floor = getattr(table, field), 1e-8 * means.max()
            assert_allclose(getattr(getattr(nearly, name), field), expected, 1e-6, floor)
            unrelated = table.access * means[:, None]
            assert_allclose(getattr(getattr(blind, name), field), unrelated, 1e-6, floor)


@pytest.mark.slow
@pytest.mark.parametrize("scheduler", FIVE_SCHEDULERS, ids=repr)
@pytest.mark.parametrize("fading", [sc.Rayleigh(), MIXED], ids=["common", "mixed"])
def test_the_simulator_agrees(fading, scheduler):
    scenario = paper(fading, 5, harvester=REAL_HARVESTERS[0], noise_dbm=-25, knowledge=0.6)
    result = sc.simulate(scenario, scheduler, 300_000, seed=1)
    assert not compare(result, sc.evaluate(scenario, scheduler)).disagreeing.any()


@pytest.mark.slow
@pytest.mark.parametrize("fairness", [None, "access", "throughput"])
@pytest.mark.parametrize("knowledge", [0, 0.02, 0.7, 0.99999])
def test_optimal_lies_on_its_boundary_and_simulates_so(knowledge, fairness):
    scenario = paper(MIXED, 5, harvester=REAL_HARVESTERS[0], noise_dbm=-25, knowledge=knowledge)
    bound = sc.optimal_boundary(scenario, fairness)
    scheduler = sc.Optimal(energy := bound.total_energies[[0, -1]].mean(), fairness)
    best = sc.evaluate(scenario, scheduler)
    rate = 5 * best.rates.min() if fairness == "throughput" else best.sum_rate
    assert rate == pytest.approx(bound.rate_at(energy), rel=1e-3)
    assert not compare(sc.simulate(scenario, scheduler, 400_000, seed=2), best).disagreeing.any()
    for other in (
        [*map(sc.OrderNSNR, (1, 3, 5))] if fairness != "throughput" else [sc.OrderET([1, 2])]
    ):
        point = sc.evaluate(scenario, other)
        own = 5 * point.rates.min() if fairness == "throughput" else point.sum_rate
        assert own <= bound.rate_at(point.total_energy) * (1 + 1e-3)


@pytest.mark.slow
def test_the_compiled_and_the_plain_simulator_give_the_same_bits_in_any_steps():
    scenario = paper(users=30, knowledge=0.4)
    runs = [
        Run(scenario, rule_of(scenario, sc.OrderSNR(9)), 3, None, fast) for fast in (True, False)
    ]
    runs[0].advance(20_000)
    for _ in range(4):
        runs[1].advance(5000)
    assert runs[0].save() == runs[1].save()


def test_a_rule_of_ones_own_sees_the_measurement_and_gets_the_truth():
    scenario, seen = paper(users=3, knowledge=0.5), []

    def strongest(slot):
        seen.append(slot)
        return slot.rates.argmax()

    own, built_in = (
        sc.simulate(scenario, s, 500) for s in (sc.CustomScheduler(strongest), sc.OrderSNR(3))
    )
    assert_array_equal(own.rates, built_in.rates)
    before = sc.simulate(scenario, sc.OrderSNR(3), 499)
    assert_allclose(seen[-1].mean_rates, before.rates)
    assert_allclose(seen[-1].mean_energies, before.energies)


def test_a_slot_shows_what_was_measured_beside_what_was_true():
    slots = [
        slot_of(Run(scenario, rule_of(scenario, sc.OrderNSNR(2)), compiled=False), 9)
        for scenario in (paper(knowledge=0.3), paper(knowledge=0.9))
    ]
    assert_array_equal(slots[0].fades, slots[1].fades)
    for slot in slots:
        assert slot.measured.argsort()[1] == slot.chosen
        assert_array_equal([slot.ranked, slot.true_ranked], [slot.measured, slot.fades])
    assert (slots[0].measured != slots[1].measured).all()


def test_it_is_a_number_like_the_others(tmp_path, capsys):
    scenario, path = paper(knowledge=0.7), tmp_path / "site.json"
    sc.save_scenario(path, paper())
    assert "knowledge" not in path.read_text()
    assert main(["evaluate", "--knowledge", "0,7", "--format", "json", "--save", str(path)]) == 0
    expected = sc.evaluate(scenario, sc.OrderNSNR(4))
    assert json.loads(capsys.readouterr().out)["rates"] == expected.rates.tolist()
    assert sc.load_scenario(path) == scenario
    assert sc.sweep(paper(), [sc.OrderNSNR(4)], "knowledge", [0.7])["sum_rate"] == [
        expected.sum_rate
    ]
    for bad in (-0.1, 1.1, float("nan"), "1"):
        with pytest.raises(sc.InputError, match="Channel knowledge ρ must be a number from 0 to 1"):
            paper(knowledge=bad)


@pytest.mark.parametrize("scheduler", FIVE_SCHEDULERS, ids=repr)
def test_the_closed_form_says_why_it_does_not_apply(scheduler):
    with pytest.raises(sc.ClosedFormError, match=r"knows each gain exactly.*ρ = 0\.9"):
        sc.evaluate(paper(knowledge=0.9), scheduler, "closed_form")
