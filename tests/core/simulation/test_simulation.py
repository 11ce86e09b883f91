"""The simulator: its rules, its errors, and the verdict drawn from them."""

import json
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import swipt_core as sc
from swipt_core.methods.analysis import METHODS
from swipt_core.simulation.agreement import compare
from swipt_core.simulation.run import Run, rule_of
from swipt_core.simulation.slot import slot_of
from tests.support.cases import (
    COUNTER_EXAMPLE,
    FIVE_SCHEDULERS,
    FOUR_FADINGS,
    REAL_HARVESTERS,
    ROOT,
    paper,
)


def by_the_book(scenario, scheduler, slots, beta):
    """Equations (7), (8), (11), (15) and (19), written out."""
    users = scenario.users
    gains = scenario.fading.draw(np.random.default_rng(5), (slots, users)) * scenario.mean_gains
    average, rates, energies = np.zeros((3, users))
    for t, h in enumerate(gains, 1):
        by_snr, by_nsnr = np.argsort(h), np.argsort(h / scenario.mean_gains)
        match scheduler:
            case sc.RoundRobin():
                user = (t - 1) % users
            case sc.EqualThroughput():
                user = average.argmin()
            case sc.OrderSNR(order):
                user = by_snr[order - 1]
            case sc.OrderNSNR(order):
                user = by_nsnr[order - 1]
            case sc.OrderET(orders):
                user = min(sorted(by_nsnr[j - 1] for j in orders), key=average.__getitem__)
        served = np.arange(users) == user
        rate = served * np.log2(1 + scenario.transmit_snr * h)
        average += (beta or 1 / t) * (rate - average)
        rates += rate
        energies += ~served * scenario.harvest(h)
    return rates / slots, energies / slots


@pytest.mark.parametrize("beta", [None, 0.05])
@pytest.mark.parametrize("users", [12, 13])
@pytest.mark.parametrize("scheduler", FIVE_SCHEDULERS, ids=repr)
def test_the_rules_are_the_papers_and_use_no_analysis(scheduler, users, beta, monkeypatch):
    monkeypatch.setitem(METHODS, "exact", {})
    scenario = paper(users=users, noise_dbm=-15)
    result = sc.simulate(scenario, scheduler, slots=1000, seed=5, beta=beta)
    assert_allclose([result.rates, result.energies], by_the_book(scenario, scheduler, 1000, beta))


@pytest.mark.parametrize("scheduler", FIVE_SCHEDULERS, ids=repr)
@pytest.mark.parametrize(
    "scenario",
    [*map(paper, FOUR_FADINGS), *(paper(harvester=h) for h in REAL_HARVESTERS), COUNTER_EXAMPLE],
)
def test_agrees_with_the_exact_method(scenario, scheduler):
    result, exact = sc.simulate(scenario, scheduler, 100_000, 1), sc.evaluate(scenario, scheduler)
    assert (abs(result.rates - exact.rates) <= 4.5 * result.rate_errors).all()
    often = result.access < 0.99
    assert (abs(result.energies - exact.energies) <= 4.5 * result.energy_errors)[often].all()
    assert_allclose(result.access, exact.access, atol=0.007)


@pytest.mark.parametrize(
    ("scenario", "scheduler"),
    [
        *((paper(), scheduler) for scheduler in FIVE_SCHEDULERS),
        (COUNTER_EXAMPLE, sc.OrderET([1, 2, 3])),
        (paper(sc.Rice(100)), sc.OrderET([6, 7])),
        (paper(sc.Rayleigh(), noise_dbm=0), sc.EqualThroughput()),
    ],
)
@pytest.mark.slow
def test_95_percent_intervals_cover_about_95_percent(scenario, scheduler):
    exact = sc.evaluate(scenario, scheduler)
    runs = [sc.simulate(scenario, scheduler, 20_000, seed) for seed in range(250)]
    for value, error in (("rates", "rate_errors"), ("energies", "energy_errors")):
        misses = [abs(getattr(r, value) - getattr(exact, value)) / getattr(r, error) for r in runs]
        assert 0.92 <= np.mean(np.array(misses) < 1.96) <= 0.975
    assert np.mean([compare(run, exact).disagreeing.any() for run in runs]) <= 0.03


@pytest.mark.parametrize("fading", FOUR_FADINGS, ids=repr)
def test_a_run_in_saved_steps_equals_one_in_a_single_go(fading):
    scenario, scheduler, saved = paper(fading), sc.OrderET([2, 5]), None
    for step in (1, 999, 30_001):
        run = Run(scenario, rule_of(scenario, scheduler), seed=3)
        if saved:
            run.restore(json.loads(saved))
        run.advance(step)
        saved = json.dumps(run.save())
    whole = sc.simulate(scenario, scheduler, 31_001, seed=3)
    assert_array_equal(run.estimate().rates, whole.rates)
    assert_array_equal(run.estimate().energy_errors, whole.energy_errors)
    assert sc.simulate(scenario, scheduler, 31_001, seed=4).sum_rate != whole.sum_rate


def test_memory_does_not_grow_with_the_slots():
    sc.simulate(paper(), sc.OrderET([1, 2]), 10)
    tracemalloc.start()
    sc.simulate(paper(), sc.OrderET([1, 2]), 2_000_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2e6


@pytest.mark.parametrize("scenario", [paper(sc.Rice(6)), paper(noise_dbm=-25)])
@pytest.mark.slow
def test_a_long_run_exposes_the_closed_form(scenario):
    result = sc.simulate(scenario, sc.OrderNSNR(7), 2_000_000)
    closed, exact = (sc.evaluate(scenario, sc.OrderNSNR(7), m) for m in ("closed_form", "exact"))
    assert compare(result, closed).disagreeing.any()
    assert not compare(result, exact).disagreeing.any()


def test_a_user_who_is_hardly_served_is_not_judged():
    scenario = sc.Scenario([1e-5, 1e-5, 1e-9], sc.Rayleigh())
    result = sc.simulate(scenario, sc.OrderSNR(3), 50_000)
    agreement = compare(result, sc.evaluate(scenario, sc.OrderSNR(3)))
    assert agreement.judged.tolist() == [[True, True, False], [True, True, True]]
    assert result.rate_errors[2] > 0


@pytest.mark.parametrize("scheduler", FIVE_SCHEDULERS, ids=repr)
def test_the_slot_shown_is_the_simulation(scheduler):
    shown, result = (
        slot_of(Run(paper(), rule_of(paper(), scheduler), 2), 77),
        sc.simulate(paper(), scheduler, 77, 2),
    )
    assert_allclose(
        [shown.mean_rates[-1], shown.mean_energies[-1]], [result.rates, result.energies]
    )
    assert shown.eligible[shown.chosen]
    assert shown.throughput_before[shown.chosen] == shown.throughput_before[shown.eligible].min()


@pytest.mark.parametrize("scheduler", FIVE_SCHEDULERS, ids=repr)
def test_one_slot_has_unknown_errors(scheduler):
    result = sc.simulate(paper(), scheduler, slots=1)
    assert result.access.sum() == 1
    assert np.isinf(result.rate_errors).all()


@pytest.mark.parametrize(
    "bad", [{"slots": 0}, {"slots": 10**9 + 1}, {"slots": 2.5}, {"seed": -1}, {"beta": 1}]
)
def test_bad_settings(bad):
    with pytest.raises(ValueError, match=f"(?i){next(iter(bad))}.*must be"):
        sc.simulate(paper(), sc.RoundRobin(), **bad)


@pytest.mark.parametrize("users", [3, 20])
@pytest.mark.parametrize("beta", [None, 0.05])
@pytest.mark.parametrize(
    "scheduler", [sc.RoundRobin(), sc.EqualThroughput(), sc.OrderSNR(2), sc.OrderET([1, 3])]
)
def test_the_plain_loop_equals_the_compiled_one_to_the_last_bit(scheduler, beta, users):
    scenario = paper(users=users, noise_dbm=-15, harvester=sc.PiecewiseHarvester(0.4, -20, -10))
    runs = [
        Run(scenario, rule_of(scenario, scheduler), 5, beta, compiled) for compiled in (True, False)
    ]
    for run in runs:
        run.advance(3000)
    assert runs[0].save() == runs[1].save()


@pytest.mark.slow
def test_without_numba_the_plain_loop_gives_the_same_digits():
    code = (
        "import sys; sys.modules['numba'] = None; from swipt_core import *; "
        "print(simulate(Scenario([1e-5, 2e-5], Rayleigh()), OrderET({1, 2}), 999).rates.tolist())"
    )
    here = sc.simulate(sc.Scenario([1e-5, 2e-5], sc.Rayleigh()), sc.OrderET({1, 2}), 999)
    there = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert there.strip() == str(here.rates.tolist())
