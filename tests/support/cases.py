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
    sc.RoundRobin(),
    sc.EqualThroughput(),
    sc.OrderSNR(3),
    sc.OrderNSNR(2),
    sc.OrderET([1, 2]),
]
REAL_HARVESTERS = [
    sc.PiecewiseHarvester(0.35, -22, -8),
    sc.LogisticHarvester(2e-5, 2e5, 4e-5),
    sc.MeasuredHarvester([-20, -17, -14, -8], [0.05, 0.2, 0.3, 0.25]),
]
#: The users for whom the paper's Theorem 1 calls an infeasible set feasible.
COUNTER_EXAMPLE = sc.Scenario([1e-5] * 5 + [5e-12] * 2, sc.Rayleigh())


def paper(fading=None, users=7, **changes):
    """Return the paper's scenario, by default with m = 3."""
    return sc.Scenario(paper_gains(users), fading or sc.Nakagami(3), **changes)


def reference(name):
    """Yield (scenario, scheduler, expected) for each independently computed case."""
    for case in _cases_in(name):
        harvester = dict(case.get("harvester") or {"efficiency": case["efficiency"]})
        harvester_class = HARVESTERS[harvester.pop("kind", "linear")]
        scenario = sc.Scenario(
            mean_gains=case["mean_gains"],
            fading=_built(FADINGS[case["fading"]], case["shape"]),
            tx_power_w=case["tx_power_w"],
            noise_dbm=case["noise_dbm"],
            harvester=harvester_class(**harvester),
        )
        yield scenario, _scheduler_of(case), case


def mixed_reference(name):
    """Yield the same as `reference`, for cases that name a law for each user."""
    for case in _cases_in(name):
        laws = [_built(FADINGS[key], shape) for key, shape in case["fading"]]
        numbers = {key: case[key] for key in ("noise_dbm", "knowledge") if key in case}
        yield sc.Scenario(case["mean_gains"], laws, **numbers), _scheduler_of(case), case


def _cases_in(name):
    return json.loads((DATA / f"{name}.json").read_text())


def _scheduler_of(case):
    key = case["scheduler"].replace("_", "-")
    return _built(SCHEDULERS[key], case["order"])


def _built(model, argument):
    """Return a law or a scheduler from its class and its argument, which is None if it has none."""
    return model() if argument is None else model(argument)


def _within(low, high):
    """Return a strategy for the numbers of a range, which often picks one of its ends."""
    return st.sampled_from([low, high]) | st.floats(low, high)


def _power_of_ten(exponent, low, high):
    """Return 10 to this power, kept within limits that rounding could make it cross."""
    return min(high, max(low, 10**exponent))


fadings = st.one_of(
    st.just(sc.Rayleigh()),
    _within(0.5, 50).map(sc.Nakagami),
    _within(0.5, 10).map(sc.Weibull),
    _within(0, 100).map(sc.Rice),
)


@st.composite
def scenarios(draw, users=(2, 3, 5, 8, 13, 40, 128), fading=fadings):
    """Draw scenarios from across the whole of the stated limits."""
    count = draw(st.sampled_from(users))
    low, high = sorted([draw(_within(-16, 0)), draw(_within(-16, 0))])
    random = draw(st.randoms(use_true_random=True))
    return sc.Scenario(
        mean_gains=[_power_of_ten(random.uniform(low, high), 1e-16, 1) for _ in range(count)],
        fading=draw(fading),
        tx_power_w=_power_of_ten(draw(_within(-6, 3)), 1e-6, 1e3),
        noise_dbm=draw(_within(-174, 30)),
        harvester=sc.LinearHarvester(draw(st.sampled_from([0, 0.01, 0.5, 1]))),
    )


def workbook_that_panics(rows=20):
    """Return a log with one date that makes calamine's Rust code panic."""
    book = openpyxl.Workbook()
    book.active.append(["time", "node", "rssi"])
    rng = np.random.default_rng(0)
    for row in range(rows):
        day = -1e18 if row == 7 else 45000 + row
        book.active.append([day, "AB"[row % 2], rng.normal(-60, 4)])
        book.active.cell(row + 2, 1).number_format = "yyyy-mm-dd h:mm:ss"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
