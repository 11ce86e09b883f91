"""The true boundary, against the schedulers and against simulation of its own rule."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import swipt_core as sc
from swipt_core.methods.analysis import Analysis
from swipt_core.studies.boundary import _free_curve
from tests.support.cases import FOUR_FADINGS, REAL_HARVESTERS, paper, scenarios


@pytest.mark.parametrize("fading", FOUR_FADINGS, ids=repr)
def test_it_is_concave_and_ends_at_the_snr_schedulers_extremes(fading):
    boundary = sc.optimal_boundary(paper(fading))
    for end, order in ((0, 7), (-1, 1)):
        result = sc.evaluate(paper(fading), sc.OrderSNR(order))
        assert boundary.sum_rates[end] == pytest.approx(result.sum_rate, rel=1e-12)
        assert boundary.total_energies[end] == pytest.approx(result.total_energy, rel=1e-12, abs=0)
    # As traced, since the boundary is the concave hull of these and of the SNR scheduler's points.
    rates, energies = (values[7:] for values in _free_curve(Analysis(paper(fading))))
    assert (np.diff(np.diff(rates) / np.diff(energies)) < 0).all()
    for order in range(2, 7):
        result = sc.evaluate(paper(fading), sc.OrderSNR(order))
        assert result.sum_rate < np.interp(result.total_energy, energies, rates)


@given(scenarios(users=(2, 3, 8, 20)), st.sampled_from([None, *REAL_HARVESTERS]))
def test_no_scheduler_lies_beyond_it(scenario, harvester):
    scenario = replace(scenario, harvester=harvester or scenario.harvester)
    boundary, analysis = sc.optimal_boundary(scenario), Analysis(scenario)
    assert (np.diff(boundary.total_energies) > 0).all()
    for table in (analysis.snr, analysis.nsnr):
        energies = table.energies.sum(axis=0) - 1e-4 * boundary.total_energies[-1]
        assert energies.max() <= boundary.total_energies[-1]
        limits = np.interp(energies, boundary.total_energies, boundary.sum_rates)
        assert (table.rates.sum(axis=0) <= limits + 1e-4 * boundary.sum_rates[0]).all()


@pytest.mark.parametrize(
    "scenario", [*map(paper, FOUR_FADINGS), *(paper(harvester=h) for h in REAL_HARVESTERS)]
)
@pytest.mark.slow
def test_simulating_the_optimal_rule_lands_on_it(scenario):
    boundary, slots = sc.optimal_boundary(scenario), 300_000
    gains = scenario.fading.draw(np.random.default_rng(1), (slots, 7)) * scenario.mean_gains
    rates, harvests = scenario.rate(gains), scenario.harvest(gains)
    everything = Analysis(scenario).full_time.energies.sum()
    for price in (3e4, 1e5, 3e5, 3e6):
        scores = (rates - price * harvests).max(axis=1)
        best = (boundary.sum_rates + price * (boundary.total_energies - everything)).max()
        assert best == pytest.approx(scores.mean(), abs=4 * scores.std() / slots**0.5)


def test_with_nothing_to_harvest_it_is_one_point():
    boundary = sc.optimal_boundary(paper(harvester=sc.LinearHarvester(0)))
    assert boundary.total_energies.tolist() == [0]


@pytest.mark.parametrize("spread_db", [50, 80, 120])
@pytest.mark.parametrize("fading", FOUR_FADINGS, ids=repr)
def test_the_flat_end_is_traced_however_widely_gains_spread(fading, spread_db):
    scenario = sc.Scenario(np.logspace(-3 - spread_db / 10, -3, 14), fading)
    boundary = sc.optimal_boundary(scenario)
    for order in range(1, 15):
        result = sc.evaluate(scenario, sc.OrderSNR(order))
        assert result.sum_rate <= 1.001 * boundary.rate_at(result.total_energy)
    # Between those points too: the optimal rule is found by another method.
    energy = np.mean([sc.evaluate(scenario, sc.OrderSNR(j)).total_energy for j in (2, 3)])
    if spread_db <= 80:
        best = sc.evaluate(scenario, sc.Optimal(energy, None))
        assert boundary.rate_at(energy) == pytest.approx(best.sum_rate, rel=1e-3)
