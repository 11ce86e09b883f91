"""Properties that must hold across the whole of the limits."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import swipt_core as sc
from swipt_core.methods.analysis import Analysis
from swipt_core.methods.equal_throughput import access_bound
from tests.support.cases import REAL_HARVESTERS, scenarios
from tests.support.paths import ROOT


def assert_same(one, other, order=slice(None)):
    for name in ("rates", "energies", "access"):
        expected = getattr(other, name)[order]
        assert_allclose(getattr(one, name), expected, 1e-9, 1e-12 * expected.sum())


def all_schedulers(users, random):
    order = random.randint(1, users)
    orders = random.sample(range(1, users + 1), random.choice([2, random.randint(2, users)]))
    return [
        sc.RoundRobin(), sc.EqualThroughput(), sc.OrderSNR(order), sc.OrderNSNR(order),
        sc.OrderET(orders),
    ]  # fmt: skip


@given(scenarios(), st.randoms())
def test_results_are_finite_and_access_sums_to_one(scenario, random):
    analysis = Analysis(scenario)
    assert_allclose(analysis.snr.access.sum(axis=0), 1, 1e-11)
    assert_allclose(analysis.snr.access.sum(axis=1), 1, 1e-11)
    for scheduler in all_schedulers(scenario.users, random):
        result = scheduler.performance(analysis)
        values = np.array([result.rates, result.energies, result.access])
        assert np.isfinite(values).all()
        assert (values[[0, 2]] >= 0).all()
        assert result.access.sum() == pytest.approx(1, abs=1e-11)
        shares = result.rates / result.sum_rate
        assert result.fairness == pytest.approx(1 / (scenario.users * shares @ shares))


@given(scenarios(), st.randoms())
def test_a_user_gives_up_no_more_than_it_could_harvest(scenario, random):
    """From the parts, since Order ET's energies are clamped at 0."""
    analysis, scheduler = Analysis(scenario), all_schedulers(scenario.users, random)[-1]
    result, whole = scheduler.performance(analysis), analysis.full_time.energies
    when_served = scenario.users * analysis.nsnr.forgone[:, np.subtract(scheduler.orders, 1)]
    left = whole - result.access * when_served.mean(axis=1)
    assert (np.abs(result.energies - left) <= 1e-10 * whole).all()
    assert (analysis.snr.forgone >= 0).all()


@given(scenarios(), st.sampled_from([None, *REAL_HARVESTERS]))
def test_orders_average_to_round_robin(scenario, harvester):
    analysis = Analysis(replace(scenario, harvester=harvester or scenario.harvester))
    baseline = sc.RoundRobin().performance(analysis)
    floor = 1e-18 * scenario.tx_power_w * max(scenario.mean_gains)
    for table in (analysis.snr, analysis.nsnr):
        assert_allclose(table.rates.mean(axis=1), baseline.rates, 1e-10)
        assert_allclose(table.energies.mean(axis=1), baseline.energies, 1e-9, floor)


@given(scenarios())
def test_all_orders_is_conventional_equal_throughput(scenario):
    everyone = range(1, scenario.users + 1)
    assert_same(
        sc.evaluate(scenario, sc.OrderET(everyone)), sc.evaluate(scenario, sc.EqualThroughput())
    )
    assert sc.feasibility(scenario, everyone).feasible


@given(scenarios(users=(2, 5, 13, 40)), st.randoms())
def test_relabelling_users_permutes_results(scenario, random):
    order = random.sample(range(scenario.users), scenario.users)
    one = Analysis(replace(scenario, mean_gains=np.array(scenario.mean_gains)[order]))
    other = Analysis(scenario)
    for scheduler in all_schedulers(scenario.users, random):
        assert_same(scheduler.performance(one), scheduler.performance(other), order)


@given(
    scenarios(users=(2, 5, 13, 40), fading=st.just(sc.Rayleigh())),
    st.sampled_from([sc.Nakagami(1), sc.Weibull(1), sc.Rice(0)]),
    st.randoms(),
)
def test_unit_shapes_are_rayleigh(scenario, fading, random):
    one, other = Analysis(replace(scenario, fading=fading)), Analysis(scenario)
    for scheduler in all_schedulers(scenario.users, random):
        assert_same(scheduler.performance(one), scheduler.performance(other))


@given(scenarios())
def test_with_equal_users_snr_and_nsnr_ordering_agree(scenario):
    analysis = Analysis(replace(scenario, mean_gains=scenario.mean_gains[:1] * scenario.users))
    assert_allclose(analysis.snr.rates, analysis.nsnr.rates, 1e-10)
    assert_allclose(analysis.snr.energies, analysis.nsnr.energies, 1e-10)


@given(scenarios(), st.randoms())
def test_no_group_is_served_more_than_it_is_eligible(scenario, random):
    scheduler = all_schedulers(scenario.users, random)[-1]
    result, verdict = sc.evaluate(scenario, scheduler), sc.feasibility(scenario, scheduler.orders)
    served = np.sort(result.access)[::-1].cumsum()
    assert (served <= access_bound(scenario.users, len(scheduler.orders)) + 1e-11).all()
    assert verdict.feasible == (result.rates.max() < result.rates.min() * (1 + 1e-9))
    assert verdict.theorem_1 or not verdict.feasible
    assert bool(verdict.bottleneck) != verdict.feasible


def test_the_core_imports_no_web_package_and_no_compiler():
    code = "import sys, swipt_core; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "swipt_core" in loaded
    assert not {"dash", "flask", "plotly", "werkzeug", "numba"} & set(loaded)
