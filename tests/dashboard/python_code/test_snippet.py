"""Copy as Python: the code runs, and gives the numbers on screen."""

from urllib.parse import quote

import numpy as np
import pytest
from numpy.testing import assert_allclose

NAMES = quote("'); raise SystemExit #,\\,Rayleigh(x)")


def run(page):
    variables = {}
    exec(page.python(), variables)
    return variables


def plotted(opened, link, plot, name):
    traces = opened(link).finished().figures[plot]["data"]
    return next(trace for trace in traces if trace["name"] == name and "xaxis" not in trace)


@pytest.mark.parametrize(
    "link",
    [
        "",
        "sched=optimal&target=500&held=sched=order-et;m=1/sched=snr",
        "laws=rice:10,rayleigh,weibull:2&j=1",
        f"sched=order-et&sa=2,5&fading=rice&harvester=measured&names={NAMES}",
        "method=closed_form&noise=-20&profile=spread&n=40&p=3",
        "method=closed_form&harvester=logistic&sched=et",
    ],
)
@pytest.mark.slow
def test_explore(opened, link):
    result = run(opened(link))["result"]
    assert result.rates.tolist() == plotted(opened, link, "rates", "Your choice")["y"]
    assert_allclose(result.energies * 1e6, plotted(opened, link, "energies", "Your choice")["y"])


def test_a_simulation_on_screen(opened):
    page = opened("seed=3&beta=0.1&sched=et")
    page.act("simulate")
    page.tick()
    assert run(page)["simulated"].rates.tolist() == page.traces("rates")["Simulated (95 %)"]["y"]


@pytest.mark.slow
def test_choose(opened):
    link = "view=choose&energy=124&pins=rr"
    best = run(opened(link))["best"].performance
    assert [best.sum_rate] == plotted(opened, link, "choice", "Recommended")["x"]


@pytest.mark.parametrize(
    ("link", "plot", "trace", "axis"),
    [
        ("view=compare&fig=3", "fig3-rates", "j = 2", "y"),
        ("view=compare&fig=4", "fig4-et", "{2, 3}", "x"),
        ("view=compare&fig=5", "fig5-rates", "j = N", "y"),
        ("view=compare&fig=5&laws=rice:10,rayleigh,weibull:2&j=1", "fig5-rates", "j = N", "y"),
        ("view=slots&slot=50", "slot-rates", "User 3", "y"),
    ],
)
@pytest.mark.slow
def test_other_views_print_what_they_plot(opened, capsys, link, plot, trace, axis):
    run(opened(link))
    words = capsys.readouterr().out.translate(str.maketrans("[],", "   ")).split()
    printed = [float(word) for word in words if word[0].isdigit() and word[-1].isdigit()]
    assert np.isclose(printed, plotted(opened, link, plot, trace)[axis][-1], 1e-12, 0).any()
