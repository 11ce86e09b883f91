"""A user's subclass of Harvester, against the built-in model with the same curve."""

from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose

import swipt_core as sc
from tests.support.cases import FIVE_SCHEDULERS, REAL_HARVESTERS, paper

LEVELS = np.linspace(-30, -5, 300)
DENSE = sc.MeasuredHarvester(LEVELS, 0.3 + 0.2 * np.sin(LEVELS))


@dataclass
class Own(sc.Harvester):
    """Neither frozen nor hashable, and silent about its kinks."""

    curve: object

    def output(self, received_w):
        return self.curve(received_w)


def as_published(p):
    """The logistic model, written so that it is mere rounding noise at low power."""
    at_zero = 1 / (1 + np.exp(150 * 0.014))
    return (0.024 / (1 + np.exp(-150 * (p - 0.014))) - 0.024 * at_zero) / (1 - at_zero)


@pytest.mark.parametrize(
    ("curve", "twin"),
    [
        *((twin.output, twin) for twin in (*REAL_HARVESTERS, DENSE, sc.LinearHarvester(0.3))),
        (as_published, sc.LogisticHarvester(0.024, 150, 0.014)),
    ],
)
def test_jumps_and_kinks_are_found(curve, twin):
    own, built_in = paper(harvester=Own(curve)), paper(harvester=twin)
    for scheduler in FIVE_SCHEDULERS:
        assert_allclose(*(sc.evaluate(one, scheduler).energies for one in (own, built_in)), 1e-7)
    assert_allclose(*(sc.simulate(s, scheduler, 1000).energies for s in (own, built_in)), 1e-9)


@pytest.mark.parametrize("twin", REAL_HARVESTERS[:2], ids=repr)
def test_the_best_schedulers_take_it_too(twin):
    own, built_in = (paper(users=4, harvester=one) for one in (Own(twin.output), twin))
    energy = sc.evaluate(built_in, sc.OrderNSNR(2)).total_energy
    for rate in (
        lambda scenario: sc.evaluate(scenario, sc.Optimal(energy)).sum_rate,
        lambda scenario: sc.optimal_boundary(scenario).rate_at(energy),
    ):
        assert rate(own) == pytest.approx(rate(built_in), rel=1e-4)


def test_it_is_not_remembered_once_it_changes():
    scenario = paper(harvester=Own(None))
    for twin in REAL_HARVESTERS:
        scenario.harvester.curve = twin.output
        results = (sc.evaluate(one, sc.OrderSNR(2)) for one in (scenario, paper(harvester=twin)))
        assert_allclose(*(result.energies for result in results), 1e-7)


def test_a_subclass_of_the_linear_model_is_not_taken_for_it(tmp_path):
    class Squared(sc.LinearHarvester):
        def output(self, received_w):
            return 1e3 * received_w**2

    scenario = sc.Scenario([1e-5, 1e-5], sc.Rayleigh(), harvester=Squared())
    assert sc.evaluate(scenario, sc.RoundRobin()).total_energy == pytest.approx(2e-7, 1e-9)
    assert sc.simulate(scenario, sc.RoundRobin()).total_energy == pytest.approx(2e-7, 0.01)
    with pytest.raises(sc.ClosedFormError, match="linear harvester only"):
        sc.evaluate(scenario, sc.RoundRobin(), "closed_form")
    with pytest.raises(sc.InputError, match="cannot describe Squared"):
        sc.save_scenario(tmp_path / "site.json", scenario)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("curve", "reason"),
    [
        (lambda p: 0.5 * p if p > 1e-6 else 0, "must take an array"),
        (lambda p: 1e-6, "same shape"),
        (lambda p: 0.5 * p - 1e-6, "not negative"),
        (lambda p: np.sqrt(p - 1e-6), "finite"),
        (lambda p: 50 * p, "exceeds its input"),
        (lambda p: p * np.random.default_rng(0).random(p.shape), "too noisy"),
    ],
)
def test_a_curve_with_a_mistake_is_refused(curve, reason):
    with pytest.raises(sc.InputError, match=reason):
        sc.evaluate(paper(harvester=Own(curve)), sc.RoundRobin())
