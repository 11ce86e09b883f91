"""The Pareto front and the best set, against trying every set."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import swipt_core as sc
from swipt_core.common.arrays import positions
from swipt_core.methods.exact import nsnr_table
from swipt_core.studies.sets import best
from swipt_core.studies.sets.cloud import Cloud
from swipt_core.studies.sets.pareto import pareto_of, pareto_within
from swipt_core.studies.sets.requirement import Requirement
from swipt_core.studies.sets.selection import all_sets
from tests.support.cases import COUNTER_EXAMPLE, REAL_HARVESTERS, paper, scenarios

HARD_CASES = {
    "paper": paper(users=22),
    "heavy fading": paper(sc.Weibull(0.5), users=23),
    "90 dB apart": sc.Scenario(np.logspace(-13, -4, 22), sc.Rayleigh()),
    "three weak users": sc.Scenario([1e-13] * 3 + [1e-5] * 21, sc.Nakagami(0.5)),
    "low SNR": paper(users=22, noise_dbm=-10),
    "dense front": sc.Scenario(np.logspace(-6, -5, 22), sc.Weibull(0.5), noise_dbm=0),
    "measured harvester": paper(users=22, tx_power_w=0.3, harvester=REAL_HARVESTERS[2]),
}


def feasible_sets(scenario):
    cloud = Cloud.of(nsnr_table(scenario), all_sets(scenario.users))
    return cloud[cloud.feasible]


@pytest.mark.parametrize(("users", "count"), [(7, 28), (10, 66), (16, 187), (20, 290), (22, 355)])
def test_known_sizes_of_the_front(users, count):
    good = sc.pareto_sets(paper(users=users))
    assert (len(good.sets), good.exhaustive) == (count, users <= 20)


@given(scenarios(users=(2, 3, 6, 9, 14)), st.sampled_from([None, *REAL_HARVESTERS]))
def test_the_front_is_feasible_undominated_and_complete(scenario, harvester):
    scenario = replace(scenario, harvester=harvester or scenario.harvester)
    good, sets = sc.pareto_sets(scenario), feasible_sets(scenario)
    assert sets.among(good.members).sum() == len(good.sets)
    assert (np.diff(good.total_energies) > 0).all()
    assert (np.diff(good.sum_rates) < 0).all()
    slack = 1e-12 * sets.total_energies.max()
    rival = good.total_energies.searchsorted(sets.total_energies - slack)
    assert (good.sum_rates[rival] >= sets.sum_rates * (1 - 1e-12)).all()
    result = sc.evaluate(scenario, sc.OrderET(good.sets[-1]))
    assert_allclose(result.sum_rate, good.sum_rates[-1], 1e-12)
    assert_allclose(result.total_energy, good.total_energies[-1], 1e-12, slack)


def test_a_set_that_only_theorem_1_allows_is_not_offered():
    assert (1, 2, 3) not in sc.pareto_sets(COUNTER_EXAMPLE).sets


def test_the_exhaustive_front_needs_little_memory():
    tracemalloc.start()
    sc.pareto_sets(paper(users=20))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


@pytest.mark.parametrize("scenario", HARD_CASES.values(), ids=HARD_CASES)
@pytest.mark.slow
def test_the_search_matches_every_true_pareto_point(scenario):
    true, found = pareto_of(nsnr_table(scenario), exhaustive=True), sc.pareto_sets(scenario)
    assert not found.exhaustive
    for rate, energy in zip(true.sum_rates, true.total_energies, strict=True):
        place = found.total_energies.searchsorted(energy)
        near = slice(max(place - 50, 0), place + 50)
        gaps = np.maximum(
            abs(found.sum_rates[near] / rate - 1), abs(found.total_energies[near] / energy - 1)
        )
        assert gaps.min() <= 1e-4


@pytest.mark.slow
def test_the_search_stays_bounded_when_nearly_every_set_is_on_the_front():
    good = sc.pareto_sets(sc.Scenario([1e-5] * 128, sc.Nakagami(3), 1e-6, noise_dbm=30))
    assert 1000 < len(good.members) <= 20_000
    assert (good.sets[0], good.sets[-1]) == ((127, 128), (1, 2))


@pytest.mark.parametrize(
    "scenario", [paper(users=9), COUNTER_EXAMPLE, paper(harvester=REAL_HARVESTERS[2])]
)
@pytest.mark.parametrize("asked", range(8))
@pytest.mark.parametrize("level", [0.3, 0.7])
def test_best_set_is_the_best_of_all_sets(scenario, asked, level):
    sets = feasible_sets(scenario)
    columns = sets.total_energies, sets.least_energies, sets.sum_rates / scenario.users
    model = np.argsort(sets.total_energies)[int(level * len(sets))]
    bounds = [column[model] if asked >> bit & 1 else None for bit, column in enumerate(columns)]
    meets = np.all([c >= (bound or 0) for c, bound in zip(columns, bounds, strict=True)], axis=0)
    aim = sets.total_energies if asked == 0b100 else sets.sum_rates
    chosen = sc.best_set(scenario, *bounds)
    assert chosen.satisfied
    assert chosen.orders == positions(sets.members[np.where(meets, aim, 0).argmax()])


def test_a_per_user_requirement_can_pick_a_set_off_the_front():
    scenario = paper(harvester=REAL_HARVESTERS[0])
    front, least = sc.pareto_sets(scenario).sets, feasible_sets(scenario).least_energies
    picks = {sc.best_set(scenario, min_user_energy=bound).orders for bound in least[::5]}
    assert picks - set(front)


@pytest.mark.parametrize("name", ["paper", "90 dB apart", "low SNR"])
@pytest.mark.slow
def test_beyond_20_users_the_recommendation_is_as_good_as_the_exhaustive_one(name, monkeypatch):
    table = nsnr_table(HARD_CASES[name])
    good = pareto_of(table)
    least = np.quantile(Cloud.of(table, good.members).least_energies, 0.8)
    requirement = Requirement(np.median(good.total_energies), least)
    found = best.recommend(table, requirement, good)
    monkeypatch.setattr(best, "EXHAUSTIVE_UP_TO", 22)
    true = best.recommend(table, requirement)
    assert (found.exhaustive, true.exhaustive, found.satisfied) == (False, True, True)
    assert found.performance.sum_rate >= true.performance.sum_rate * (1 - 1e-4)


def test_if_nothing_qualifies_it_says_so_and_gives_the_closest():
    closest = sc.best_set(paper(), min_total_energy=1e-3)
    assert (closest.satisfied, closest.orders) == (False, (1, 2))
    assert "No feasible set" in closest.message
    assert "min_total_energy is 0.001" in closest.message


@pytest.mark.parametrize("bound", [-1, float("nan"), "much"])
def test_a_bad_bound(bound):
    with pytest.raises(ValueError, match="min_user_rate"):
        sc.best_set(paper(), min_user_rate=bound)


@pytest.mark.parametrize("share", [0, 0.3, 0.9, 1, 1.01])
def test_the_front_within_a_bound_on_each_user_against_every_set(share):
    table = nsnr_table(sc.Scenario(np.logspace(-12, -5, 8), sc.Rayleigh()))
    sets = Cloud.of(table, all_sets(8))
    sets = sets[sets.feasible]
    bound = sets.least_energies.min() + share * np.ptp(sets.least_energies)
    kept = sets[sets.least_energies >= bound * (1 - 1e-12)]
    expected = {
        positions(row)
        for row, rate, energy in zip(kept.members, kept.sum_rates, kept.total_energies, strict=True)
        if not ((kept.sum_rates > rate) & (kept.total_energies > energy)).any()
    }
    assert set(pareto_within(table, pareto_of(table), bound).sets) == expected
    assert bool(expected) == (share <= 1)
