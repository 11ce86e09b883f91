"""What a signer must be told beside the verdict."""

import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

import swipt_core as sc
from swipt_core.cli import main
from swipt_core.reporting.naming import short_names
from swipt_core.reporting.site_report.pdf import as_pdf
from swipt_core.reporting.site_report.text import text_of
from swipt_core.site import doubts
from swipt_core.site.assessment import assess
from swipt_core.studies.sets.requirement import Requirement
from tests.support.recordings import SITE, gains_with_memory, recorded

LOW = sc.OrderET([1, 2])
PIECEWISE = sc.PiecewiseHarvester(0.5, -22, -8)
FAR = replace(SITE, tx_power_w=0.1)
LITTLE = Requirement(min_total_energy=1e-7)


def pdf_text(result):
    (page,) = PdfReader(io.BytesIO(as_pdf(result, "1"))).pages
    return " ".join(page.extract_text().split())


def test_energy_from_below_the_sensitivity_is_named_with_the_other_figure():
    gains = gains_with_memory(500, 0.5)
    real = replace(FAR, harvester=PIECEWISE)
    on_log = assess(FAR, LITTLE, LOW, recorded(gains), 1)
    expected = sc.replay(real, LOW, gains, delay=1).total_energy
    assert on_log.below_sensitivity.total_energy == pytest.approx(expected, rel=1e-12)
    text = text_of(on_log)
    assert (text.headline[:4], text.tone) == ("Met:", "warn")
    assert f"about {expected * 1e6:.1f} µW" in text.cautions[0]

    by_model = assess(FAR, LITTLE, LOW).below_sensitivity
    assert by_model.total_energy == sc.evaluate(real, LOW).total_energy
    # For Rayleigh fading, 1 − (1 + x)·exp(−x) of a user's energy lies below x times its mean.
    received = 0.1 * np.array(FAR.mean_gains)
    x = PIECEWISE.threshold_w / received
    assert by_model.share == pytest.approx(np.average(1 - (1 + x) * np.exp(-x), weights=received))
    assert assess(FAR, LITTLE, sc.Optimal(4e-6)).below_sensitivity.share == by_model.share


@pytest.mark.parametrize("scenario", [SITE, replace(FAR, harvester=PIECEWISE)])
def test_strong_users_and_real_harvesters_get_no_such_word(scenario):
    for log in (None, recorded(gains_with_memory(300, 0.5))):
        assert assess(scenario, LITTLE, LOW, log).below_sensitivity is None


@pytest.mark.parametrize(
    ("name", "spec"),
    [
        ("piecewise", "piecewise:0.5,-22,-8"),
        ("Logistic", "logistic:0.024,150,0.014"),
        ("linear", "linear:0.5"),
    ],
)
def test_a_harvesters_name_alone_stands_for_its_defaults(name, spec, capsys):
    energies = []
    for harvester in (name, spec):
        assert main(["evaluate", "--harvester", harvester, "--format", "json"]) == 0
        energies.append(json.loads(capsys.readouterr().out)["energies"])
    assert energies[0] == energies[1]


@pytest.mark.slow
def test_only_a_verdict_on_a_log_is_green_and_can_be_signed():
    alone = assess(SITE, LITTLE, LOW)
    on_log = assess(SITE, LITTLE, LOW, recorded(gains_with_memory(300, 0.5)), 1)
    assert (text_of(alone).tone, text_of(on_log).tone) == ("", "good")
    assert ("Approved by" in pdf_text(alone), "Approved by" in pdf_text(on_log)) == (False, True)


def test_the_fits_warnings_reach_the_report():
    steady = replace(SITE, fading=sc.Nakagami(50))
    words = " ".join(
        text_of(assess(steady, LITTLE, LOW, recorded(gains_with_memory(900, 0)))).evidence
    )
    assert "m = 50, the end of its range" in words
    assert "misses the readings of every user" in words


@pytest.mark.parametrize("correlation", [0, 0.9, 0.99])
@pytest.mark.parametrize("rows", [60, 5000])
def test_the_true_law_gets_no_warning_of_a_misfit_even_in_whole_decibels(correlation, rows):
    levels = (10 * np.log10(gains_with_memory(rows, correlation))).round()
    warnings = doubts.about_fit("abcd", 10 ** (levels.T / 10), SITE.laws, np.ones(4))
    assert not any("misses" in warning for warning in warnings)


def test_a_user_without_data_for_a_tenth_of_the_log_is_named():
    gains = gains_with_memory(1000, 0.5)
    assert text_of(assess(SITE, LITTLE, LOW, recorded(gains), 1)).cautions == []
    gains[300:520, 2] = 1e-3  # so strong that it is never at a low order
    [caution] = text_of(assess(SITE, LITTLE, LOW, recorded(gains), 1)).cautions
    assert caution.endswith("the rate is 0 for Hall.")


def test_a_comparison_gives_both_sides():
    log = recorded(gains_with_memory(2000, 0.9))
    [comparison] = text_of(assess(SITE, LITTLE, sc.OrderET([3, 4]), log, 1)).advice
    assert re.search(r"% more sum rate \(.*\) and [\d.]+ % less total energy \(", comparison)


def test_the_rule_says_when_it_is_not_the_advised_one_and_what_to_do_without_a_reading():
    without_memory = recorded(gains_with_memory(2000, 0))
    rule = text_of(assess(replace(SITE, knowledge=0), LITTLE, LOW, without_memory, 1)).sections[-1]
    assert "The advice above is conventional ET" in rule.note
    assert "without a new reading, keep its last one" in rule.lines[0]
    with_memory = recorded(gains_with_memory(2000, 0.9))
    assert text_of(assess(SITE, LITTLE, LOW, with_memory, 1)).sections[-1].note == ""


@pytest.mark.parametrize(
    ("names", "short"),
    [
        (["sensor10_0.16_15.33_1.85", "sensor11_0.16_15.33_1.85"], ["sensor10…", "sensor11…"]),
        (["Building A, door", "Building A, desk"], ["…door", "…desk"]),
        (["Door", "Door 2"], ["Door", "Door 2"]),
        (["Hall", "floor 1, north wing", "floor 2, north wing"], ["Hall", "floor 1…", "floor 2…"]),
    ],
)
def test_long_names_lose_what_they_share(names, short):
    assert short_names(names, 10) == short


@given(st.lists(st.text("a1_…:", min_size=1, max_size=30), min_size=2, max_size=12, unique=True))
def test_no_two_names_are_shortened_to_one(endings):
    names = [f"{'x' * (len(ending) % 2)}sensor{ending}north" for ending in endings]
    short = short_names(names, 10)
    assert len(set(short)) == len(names)
    assert max(map(len, short)) <= 10
