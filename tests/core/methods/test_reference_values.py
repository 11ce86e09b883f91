"""Agreement with values computed independently of this library."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import swipt_core as sc
from tests.support.cases import reference


def assert_agrees(scenario, result, case, tolerance):
    for name in {"rates", "access"} & case.keys():
        expected = np.array(case[name])
        assert_allclose(getattr(result, name), expected, tolerance, 1e-10 * abs(expected.sum()))
    scale = scenario.harvest(np.array(scenario.mean_gains))
    assert_allclose(result.energies / scale, case["energies"] / scale, 0, tolerance)


@pytest.mark.parametrize(("scenario", "scheduler", "case"), list(reference("exact")))
def test_exact(scenario, scheduler, case):
    assert_agrees(scenario, sc.evaluate(scenario, scheduler), case, 1e-8)
    if "feasible" in case:
        verdict = sc.feasibility(scenario, scheduler.ranking(scenario.users).orders)
        assert (verdict.feasible, verdict.theorem_1) == (case["feasible"], case["theorem_1"])
        assert bool(verdict.bottleneck) != verdict.feasible
        assert_allclose(verdict.required_access, case["required_access"], 1e-8)


@pytest.mark.parametrize(("scenario", "scheduler", "case"), list(reference("closed_form")))
def test_closed_form(scenario, scheduler, case):
    assert_agrees(scenario, sc.evaluate(scenario, scheduler, "closed_form"), case, 1e-7)


@pytest.mark.parametrize(("scenario", "scheduler", "case"), list(reference("harvester")))
def test_non_linear_harvesters(scenario, scheduler, case):
    result = sc.evaluate(scenario, scheduler)
    assert_allclose(result.energies, case["energies"], 1e-6, 1e-9 * sum(case["energies"]))
    assert_allclose(result.rates, case["rates"], 1e-8)
