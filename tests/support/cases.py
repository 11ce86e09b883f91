"""Scenarios, reference cases and strategies shared by the tests."""

import io
import json

import numpy as np
import openpyxl
from hypothesis import strategies as st

import swipt_core as sc
from swipt_core.models.fading.laws import FADINGS
from swipt_core.models.harvesters import HARVESTERS
from swipt_core.models.scenario import paper_gains
from swipt_core.scheduling.schedulers import SCHEDULERS
from tests.support.paths import ROOT

DATA = ROOT / "tests" / "data"

FOUR_FADINGS = [sc.Rayleigh(), sc.Nakagami(3), sc.Weibull(1.5), sc.Rice(6)]
FIVE_SCHEDULERS = [
    sc.RoundRobin(), sc.EqualThroughput(), sc.OrderSNR(3), sc.OrderNSNR(2), sc.OrderET([1, 2])
]  # fmt: skip
REAL_HARVESTERS = [
    sc.PiecewiseHarvester(0.35, -22, -8),
    sc.LogisticHarvester(2e-5, 2e5, 4e-5),
    sc.MeasuredHarvester([-20, -17, -14, -8], [0.05, 0.2, 0.3, 0.25]),
]
COUNTER_EXAMPLE = sc.Scenario([1e-5] * 5 + [5e-12] * 2, sc.Rayleigh())


def paper(fading=None, users=7, **changes):
    return sc.Scenario(paper_gains(users), fading or sc.Nakagami(3), **changes)


def reference(name):
    """Yield (scenario, scheduler, expected) for each independently computed case."""
    for case in json.loads((DATA / f"{name}.json").read_text()):
        harvester = dict(case.get("harvester") or {"efficiency": case["efficiency"]})
        scenario = sc.Scenario(
            case["mean_gains"],
            FADINGS[case["fading"]](*_given(case["shape"])),
            case["tx_power_w"],
            case["noise_dbm"],
            HARVESTERS[harvester.pop("kind", "linear")](**harvester),
        )
        scheduler = SCHEDULERS[case["scheduler"].replace("_", "-")](*_given(case["order"]))
        yield scenario, scheduler, case


def mixed_reference(name):
    """The same, for cases that name a law for each user."""
    for case in json.loads((DATA / f"{name}.json").read_text()):
        laws = [FADINGS[key](*_given(shape)) for key, shape in case["fading"]]
        numbers = {key: case[key] for key in ("noise_dbm", "knowledge") if key in case}
        scheduler = SCHEDULERS[case["scheduler"].replace("_", "-")](*_given(case["order"]))
        yield sc.Scenario(case["mean_gains"], laws, **numbers), scheduler, case


def _given(value):
    return [] if value is None else [value]


def _within(low, high):
    return st.sampled_from([low, high]) | st.floats(low, high)


fadings = st.one_of(
    st.just(sc.Rayleigh()),
    _within(0.5, 50).map(sc.Nakagami),
    _within(0.5, 10).map(sc.Weibull),
    _within(0, 100).map(sc.Rice),
)


@st.composite
def scenarios(draw, users=(2, 3, 5, 8, 13, 40, 128), fading=fadings):
    """Scenarios from across the whole of the stated limits."""
    count = draw(st.sampled_from(users))
    low, high = sorted([draw(_within(-16, 0)), draw(_within(-16, 0))])
    random = draw(st.randoms(use_true_random=True))
    return sc.Scenario(
        [min(1, max(1e-16, 10 ** random.uniform(low, high))) for _ in range(count)],
        draw(fading),
        min(1e3, max(1e-6, 10 ** draw(_within(-6, 3)))),
        draw(_within(-174, 30)),
        sc.LinearHarvester(draw(st.sampled_from([0, 0.01, 0.5, 1]))),
    )


def workbook_that_panics(rows=20):
    """A log with one date that makes calamine's Rust code panic."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["time", "node", "rssi"])
    rng = np.random.default_rng(0)
    for row in range(rows):
        book.active.append([-1e18 if row == 7 else 45000 + row, "AB"[row % 2], rng.normal(-60, 4)])
        book.active.cell(row + 2, 1).number_format = "yyyy-mm-dd h:mm:ss"
    book.save(file)
    return file.getvalue()
