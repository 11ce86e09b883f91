"""Links and edits."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import swipt_core as sc
from components.state.edits import apply_edit
from components.state.fields import FIELDS
from components.state.links import read_link, write_link
from components.state.view_state import ViewState, model_values
from tests.support.cases import paper, scenarios


def edited(link, *edits):
    state, problems = read_link(link)
    assert not problems
    for edit in edits:
        state = apply_edit(state, *edit)
    return state


def test_the_default_is_the_papers_scenario_with_a_readable_link():
    assert ViewState().scenario == paper()
    state = edited("", ("select", "order-et:1,3,4,5"), ("fading", "rice"), ("each:2", "-47.5"))
    assert write_link(state).startswith(
        "v=1&sched=order-et&sa=1,3-5&n=7&profile=custom&fading=rice"
    )
    assert "gains=1e-5,-47.5dB,3e-5" in write_link(state)


@given(
    scenarios(), st.text(st.characters(min_codepoint=32, codec="utf-8"), min_size=1, max_size=64)
)
def test_a_link_restores_every_digit_and_letter(scenario, name):
    state = ViewState().changed(dict(
        profile="custom", gains=scenario.mean_gains, n=scenario.users, names=(name, 'a,"b" &#+%'),
        p=scenario.tx_power_w, noise=scenario.noise_dbm, **model_values("fading", scenario.fading),
    ))  # fmt: skip
    restored, problems = read_link(write_link(state))
    assert (restored, problems) == (state, [])


@pytest.mark.parametrize(
    ("link", "named"),
    [
        ("v=2", "v='2'"),
        ("n=129", "n=129"),
        ("n=3&j=5", "j=5"),
        ("sa=4", "sa=4"),
        ("sa=1,9", "sa=1,9"),
        ("m=nan", "m=nan"),
        ("p=", "an empty value"),
        ("fading=gauss", "gauss"),
        ("gains=1e-5,0", "not '0'"),
        ("profile=custom", "no valid list of gains"),
        ("n=4&profile=custom&gains=1e-5,2e-5", "only 2 gains"),
        ("distances=1e7,2", "1e+07 m"),
        ("harvester=piecewise&saturation=-30", "above the sensitivity"),
        ("colour=red", "colour=red"),
    ],
)
def test_a_broken_link_names_the_bad_value(link, named):
    assert named in read_link(link)[1][0]


@given(st.sampled_from(list(FIELDS)), st.text('0123456789.,:;-edB"\n\0 naif', max_size=12))
def test_no_text_in_a_link_or_an_edit_raises_anything_but_an_input_error(key, text):
    state, problems = read_link(f"{key}={text}")
    try:
        state = apply_edit(state, key, text)
    except sc.InputError as error:
        problems.append(str(error))
    assert all(problems)
    assert read_link(write_link(state))[1] == []


def test_lowering_n_keeps_a_valid_choice():
    assert edited("sched=order-et&sa=2,6,7", ("n", "5")).sa == (2, 4, 5)
    assert edited("sched=order-et&sa=2,6,7", ("n", "2")).sa == (1, 2)
    assert edited("j=6", ("n", "4")).scheduler.order == 4


def test_profiles():
    assert edited("n=2&gains=1e-3,-40dB").scenario.mean_gains == (1e-3, 1e-4)
    normalised = edited("profile=normalised&n=4").scenario.mean_gains
    assert normalised == pytest.approx([n / 2.5 * 1e-5 for n in (1, 2, 3, 4)])
    assert edited("profile=spread&n=4").scenario.mean_gains == (1e-7, 1e-6, 1e-5, 1e-4)
    assert edited("profile=equal&n=2&level=-30").scenario.mean_gains == (1e-3, 1e-3)


@pytest.mark.parametrize("text", ["-50 -40.5", "-50,-40.5", "−50; −40,5", "-50, -40.5,"])
def test_a_typed_list_sets_the_gains_and_n(text):
    assert edited("", ("all", text)).scenario.mean_gains == pytest.approx([1e-5, 10**-4.05])


def test_a_slider_sends_the_value_of_its_stop():
    assert edited("", ("slide:p", "2")).scenario.tx_power_w == 2


@pytest.mark.parametrize(
    ("name", "text", "microwatts"),
    [
        ("energy", "125", 125),
        ("energy:mW", "0.7", 700),
        ("energy:mW", "20 uW", 20),
        ("slide:energy:nW", "1.1", 0.0011),
        ("energy:mW", "", None),
    ],
)
def test_an_energy_is_typed_in_any_unit_and_kept_in_microwatts(name, text, microwatts):
    assert edited("", (name, text)).energy == microwatts


def test_a_law_for_each_user_is_edited_user_by_user():
    edits = [("own-laws", ""), ("user", "2"), ("fading", "rice"), ("slide:kf", "10"), ("n", "3")]
    state = edited("n=2", *edits)
    assert state.scenario.fading == (sc.Nakagami(3), sc.Rice(10), sc.Rice(10))
    assert read_link(write_link(state)) == (state, [])
    assert apply_edit(state, "own-laws", "").scenario.fading == sc.Rice(10)
    assert edited("laws=rayleigh,rice:2").n == 2


def test_other_users_do_not_inherit_laws_and_a_sweep_keeps_the_gains():
    site = "names=a,b&laws=rice:10,rayleigh&gains=1e-5,2e-5&distances=50,60&profile=custom"
    assert edited(site, ("merge", "n=2&names=x,y")).laws == ()
    assert edited(site, ("merge", "n=2&names=a,b")).laws == (sc.Rice(10), sc.Rayleigh())
    assert edited(site, ("over", "exponent")).scenario.mean_gains == pytest.approx(
        [1e-5, 2e-5], 0.02
    )
