"""Bad input gets a ValueError that names the field, the value and what is allowed."""

import math

import numpy as np
import pytest

import swipt_core as sc
from swipt_core.cli import main
from swipt_core.models.scenario import NOISE, TX_POWER, USERS
from swipt_core.simulation.run import SLOTS
from tests.support.cases import paper

RAYLEIGH = sc.Rayleigh()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.Scenario([1e-5, 0], RAYLEIGH), r"User 2.*mean_gains.*1e-16 to 1, not 0"),
        (lambda: sc.Scenario([1e-5, -1e-5], RAYLEIGH), "not -1e-05"),
        (lambda: sc.Scenario([math.nan, 1e-5], RAYLEIGH), "User 1.*not nan"),
        (lambda: sc.Scenario(np.float16([0, 1e-5]), RAYLEIGH), "User 1.*not 0"),
        (lambda: sc.Scenario([], RAYLEIGH), "mean_gains.*2 to 128 values, not 0"),
        (lambda: sc.Scenario([1e-5] * 129, RAYLEIGH), "2 to 128 values, not 129"),
        (lambda: sc.Scenario(range(10**12), RAYLEIGH), "2 to 128 values"),
        (lambda: sc.Scenario("1e-5", RAYLEIGH), "mean_gains.*must be a list"),
        (lambda: sc.Scenario(np.array(1e-5), RAYLEIGH), "mean_gains.*must be a list"),
        (lambda: sc.Scenario(np.full((2, 2), 1e-5), RAYLEIGH), "mean_gains"),
        (lambda: sc.Scenario([1e-5] * 2, sc.Rayleigh), "fading must be a model"),
        (lambda: paper(tx_power_w=0), "tx_power_w.*1e-06 to 1000 W, not 0"),
        (lambda: paper(tx_power_w=10**400), "tx_power_w"),
        (lambda: paper(noise_dbm=None), "noise_dbm.*-174 to 30 dBm, not None"),
        (lambda: paper(harvester=0.5), "harvester must be a model"),
        (lambda: paper(names=["a"]), "name all 7 users"),
        (lambda: paper(names=["a\nb"] * 7), "names must be one line"),
        (lambda: sc.Nakagami(0.4), "m must be a number from 0.5 to 50, not 0.4"),
        (lambda: sc.Nakagami(True), "not True"),
        (lambda: sc.Weibull(""), "k must.*not an empty value"),
        (lambda: sc.Rice(math.inf), "k_factor.*0 to 100, not inf"),
        (lambda: sc.LinearHarvester(1.1), "efficiency.*0 to 1, not 1.1"),
        (lambda: sc.PiecewiseHarvester(0.3, -8, -22), "saturation_dbm.*above the sensitivity"),
        (lambda: sc.LogisticHarvester(0, 150, 0.014), "max_power_w"),
        (lambda: sc.MeasuredHarvester([-20, -10], [5, 30]), "efficiency.*0 to 1, not 5"),
        (lambda: sc.MeasuredHarvester([-20, -20], [0.1, 0.2]), "-20 twice"),
        (lambda: sc.MeasuredHarvester([-20, -10, 0], [0.1, 0.2]), "one value for each"),
        (lambda: sc.OrderSNR(0), "order j must be a whole number from 1"),
        (lambda: sc.OrderNSNR(1.5), "not 1.5"),
        (lambda: sc.evaluate(paper(), sc.OrderSNR(8)), "from 1 to 7, not 8"),
        (lambda: sc.OrderET([3]), "orders.*2 to 128 values, not 1"),
        (lambda: sc.OrderET([3, 3]), "each once"),
        (lambda: sc.feasibility(paper(), [1, 9]), "orders.*from 1 to 7, not 9"),
        (lambda: sc.evaluate(paper(), "snr"), "scheduler must be"),
        (lambda: sc.evaluate(None, sc.RoundRobin()), "scenario must be"),
        (lambda: sc.evaluate(paper(), sc.RoundRobin(), "fast"), "exact, closed_form, not 'fast'"),
        (lambda: USERS.parse("seven"), "whole number from 2 to 128, not 'seven'"),
    ],
)
def test_message(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_typed_numbers_may_have_a_decimal_comma_or_a_true_minus():
    assert NOISE.parse(" −96,33 ") == -96.33


def test_a_scenario_does_not_follow_the_list_it_was_made_from():
    gains = [1e-5, 2e-5]
    scenario = sc.Scenario(gains, RAYLEIGH)
    gains[0] = 1
    assert scenario == sc.Scenario(np.array([1e-5, 2e-5]), RAYLEIGH)


@pytest.mark.parametrize(
    ("flags", "readings"),
    [
        ("evaluate --tx-power-w 1,000", "1 or as 1000"),
        ("evaluate --tx-power-w 2,500", "2.5 or as 2500"),
        ("evaluate --noise-dbm -96,125", "-96.125 or as -96125"),
        ("evaluate --distances 5,1,000", "1 or as 1000"),
        ("evaluate --fading rice:1,000", "1 or as 1000"),
        ("sets --min-user-rate 1,250", "1.25 or as 1250"),
        ("simulate --slots 1.000", "1 or as 1000"),
        ("sweep --over noise --values 1,000", "1 or as 1000"),
        ("sweep --over p --values 1:1,000:5", "1 or as 1000"),
    ],
)
def test_a_number_that_can_be_read_both_ways_is_refused(flags, readings, capsys):
    assert main(flags.split()) == 2
    assert f"can be read as {readings}." in capsys.readouterr().err


def test_numbers_that_can_be_read_one_way_still_are():
    assert [SLOTS.parse(text) for text in ("1,000", "1,000,000", "1e3")] == [1000, 10**6, 1000]
    texts = "0,001", "1,5", "1,0005", "1.000", "1000,000"
    assert list(map(TX_POWER.parse, texts)) == [0.001, 1.5, 1.0005, 1, 1000]
