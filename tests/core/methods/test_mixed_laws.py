"""A fading law for each user, against references, the common law and brute force."""

import json
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import swipt_core as sc
from swipt_core.methods.analysis import Analysis
from swipt_core.models.fading.percentiles import TableDraws
from swipt_core.scheduling.specs import format_fading, parse_fading
from swipt_core.simulation.agreement import compare
from swipt_core.simulation.run import Run, rule_of
from swipt_core.simulation.slot import slot_of
from tests.support.cases import FIVE_SCHEDULERS, REAL_HARVESTERS, mixed_reference, paper

EXTREMES = [
    sc.Nakagami(0.5), sc.Rice(100), sc.Weibull(10), sc.Weibull(0.5), sc.Rice(20), sc.Nakagami(50),
    sc.Rayleigh(),
]  # fmt: skip
MIXED = paper(EXTREMES)
# At this SNR the users who fade most are the neediest for low orders, and the least for high ones.
CROSSING = sc.Scenario([3e-5, 1e-5, 1.2e-5, 5e-5, 0.8e-5, 1e-5, 2e-5], EXTREMES, noise_dbm=-15)


@pytest.mark.parametrize(("scenario", "scheduler", "case"), list(mixed_reference("mixed")))
def test_reference_values(scenario, scheduler, case):
    result = sc.evaluate(scenario, scheduler)
    for name in ("rates", "energies", "access"):
        assert_allclose(getattr(result, name), case[name], 1e-9, 1e-11 * sum(case[name]))
    if "feasible" in case:
        assert sc.feasibility(scenario, case["order"]).feasible == case["feasible"]


@pytest.mark.parametrize("harvester", [sc.LinearHarvester(), *REAL_HARVESTERS])
@pytest.mark.parametrize("users", [7, 128])
@pytest.mark.slow
def test_each_user_fares_as_among_users_of_its_own_law(harvester, users):
    scenario = paper((EXTREMES * 19)[:users], users, harvester=harvester)
    mixed = Analysis(scenario)
    for n in range(7 if users == 7 else 2):
        alike = Analysis(replace(scenario, fading=EXTREMES[n]))
        assert_allclose(mixed.nsnr.rates[n], alike.nsnr.rates[n], 1e-10)
        assert_allclose(mixed.nsnr.energies[n], alike.nsnr.energies[n], 1e-10)
        assert_allclose(mixed.full_time.rates[n], alike.full_time.rates[n], 1e-10)
    assert_allclose(mixed.snr.access.sum(axis=0), 1, 1e-9)
    assert_allclose(mixed.snr.rates.sum(axis=1), mixed.full_time.rates, 1e-9)
    assert_allclose(mixed.snr.full_harvest, mixed.full_time.energies, 1e-8, 1e-24)


@pytest.mark.parametrize("scheduler", FIVE_SCHEDULERS)
def test_equal_laws_are_the_common_law(scheduler):
    for run in (
        sc.evaluate,
        lambda *both: sc.evaluate(*both, "closed_form"),
        lambda *both: sc.simulate(*both, slots=500),
    ):
        listed, common = run(paper([sc.Nakagami(3)] * 7), scheduler), run(paper(), scheduler)
        assert_array_equal([listed.rates, listed.energies], [common.rates, common.energies])


def test_feasibility_and_the_sets_against_brute_force():
    table, feasible, neediest = Analysis(CROSSING).nsnr, {}, set()
    for size in range(2, 8):
        for orders in combinations(range(1, 8), size):
            cost = 1 / table.rates[:, np.array(orders) - 1].sum(axis=1)
            neediest.add(cost.argmax())
            holders = [set(users) for users in combinations(range(7), size)]
            expected = all(
                cost[list(group)].sum() / cost.sum()
                <= np.mean([not users.isdisjoint(group) for users in holders]) + 1e-12
                for count in range(1, 7)
                for group in [np.argsort(-cost)[:count].tolist()]
            )
            assert sc.feasibility(CROSSING, orders).feasible == expected
            if expected:
                feasible[orders] = sc.evaluate(CROSSING, sc.OrderET(orders))
    assert len(neediest) > 1
    assert 0 < len(feasible) < 120
    points = {orders: (r.sum_rate, r.total_energy) for orders, r in feasible.items()}
    front = {
        orders
        for orders, (rate, energy) in points.items()
        if not any(r > rate and e > energy for r, e in points.values())
    }
    assert set(sc.pareto_sets(CROSSING).sets) == front
    bound = np.median([result.energies.min() for result in feasible.values()])
    allowed = [orders for orders, result in feasible.items() if result.energies.min() >= bound]
    assert sc.best_set(CROSSING, min_user_energy=bound).orders == max(allowed, key=points.get)


@pytest.mark.parametrize("scheduler", [*FIVE_SCHEDULERS, sc.OrderET([5, 7])])
def test_the_simulation_agrees(scheduler):
    scenario = replace(CROSSING, harvester=REAL_HARVESTERS[0])
    result = sc.simulate(scenario, scheduler, 300_000, seed=1)
    agreement = compare(result, sc.evaluate(scenario, scheduler))
    assert agreement.judged.sum() >= 10
    assert not agreement.disagreeing.any()


def test_the_tables_of_quantiles_keep_the_mean():
    class Evenly:
        def standard_normal(self, shape):
            return np.linspace(-8, 8, shape[0])[:, None].repeat(shape[1], axis=1)

    fades, scores = TableDraws(EXTREMES).draw(Evenly(), 30_011)
    assert_allclose(np.average(fades, 0, np.exp(-(scores[:, 0] ** 2) / 2)), 1, 1e-5)


@pytest.mark.parametrize("scheduler", FIVE_SCHEDULERS)
def test_steps_saving_and_the_plain_loop_change_no_bit(scheduler):
    saved = Run(MIXED, rule_of(MIXED, scheduler), 4).save()
    for step in (1, 332, 667):
        run = Run(MIXED, rule_of(MIXED, scheduler), 4, compiled=False)
        run.restore(json.loads(json.dumps(saved)))
        run.advance(step)
        saved = run.save()
    whole = Run(MIXED, rule_of(MIXED, scheduler), 4)
    whole.advance(1000)
    assert whole.save() == saved


def test_a_slot_shows_percentiles():
    slot = slot_of(Run(MIXED, rule_of(MIXED, sc.OrderNSNR(2)), compiled=False), 9)
    own = [law.tails(slot.fades[n : n + 1])[0][0] for n, law in enumerate(EXTREMES)]
    assert (slot.ranking, slot.orders[slot.chosen]) == ("percentile", 2)
    assert_allclose(slot.ranked, own, 1e-4)
    assert_array_equal(slot.orders, np.argsort(own).argsort() + 1)


@pytest.mark.parametrize("harvester", [sc.LinearHarvester(), REAL_HARVESTERS[1]])
def test_the_boundary_is_what_its_rule_reaches(harvester):
    scenario, rng = replace(MIXED, harvester=harvester), np.random.default_rng(0)
    gains = np.array([law.draw(rng, (200_000,)) for law in EXTREMES]).T * scenario.mean_gains
    rates, harvests = scenario.rate(gains), scenario.harvest(gains)
    served = np.arange(len(gains)), (rates - 2e5 * harvests).argmax(axis=1)
    energy = Analysis(scenario).full_time.energies.sum() - harvests[served].mean()
    assert sc.optimal_boundary(scenario).rate_at(energy) == pytest.approx(
        rates[served].mean(), 3e-4
    )


@pytest.mark.parametrize("scheduler", FIVE_SCHEDULERS)
def test_the_closed_form_says_why_it_does_not_apply(scheduler):
    with pytest.raises(sc.ClosedFormError, match="one common fading law"):
        sc.evaluate(MIXED, scheduler, "closed_form")


@pytest.mark.parametrize(
    ("fading", "message"),
    [
        (EXTREMES[:3], "each of the 7 users, not a list of 3"),
        ([*EXTREMES[:6], "rice"], "User 7: fading must be a model"),
        (set(EXTREMES), "or a list with one for each user"),
        ("rayleigh", "or a list with one for each user"),
    ],
)
def test_bad_laws_are_refused(fading, message):
    with pytest.raises(sc.InputError, match=message):
        paper(fading)


def test_laws_as_text():
    assert parse_fading("rice:6") == sc.Rice(6)
    assert parse_fading("Rice:1e-7, rayleigh") == (sc.Rice(1e-7), sc.Rayleigh())
    assert parse_fading(format_fading(MIXED.fading)) == MIXED.fading
    with pytest.raises(sc.InputError, match="User 2: Nakagami shape m"):
        parse_fading("rayleigh,nakagami:0.1")
