"""The recipes in docs/architecture.md, carried out on a copy of the code."""

import re
import shutil
import subprocess
import sys

import pytest

from tests.support.docs import blocks
from tests.support.paths import ROOT

pytestmark = pytest.mark.slow

OPEN_THE_PAGE = """
import base64
from components import create_app
from tests.support.page import Page

page = Page.in_process(create_app().server.test_client())
"""


@pytest.fixture
def copy(tmp_path):
    for folder in ("swipt_core", "components", "assets", "tests"):
        skipped = shutil.ignore_patterns("__py*", "data")
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=skipped)
    return tmp_path


def run(folder, code):
    command = [sys.executable, "-c", OPEN_THE_PAGE + code]
    return subprocess.check_output(command, cwd=folder, encoding="utf-8")


def patch(folder, diff):
    """Each run of lines replaces the one place that it matches. Returns the files touched."""
    _, *parts = re.split(r"^--- (.*)\n", diff, flags=re.MULTILINE)
    for name, changes in zip(parts[::2], parts[1::2], strict=True):
        path = folder / name
        text = path.read_text("utf-8") if path.exists() else ""
        for lines in (change.splitlines() for change in changes.split("\n\n")):
            old, new = ("".join(f"{n[1:]}\n" for n in lines if n[0] != sign) for sign in "+-")
            assert text.count(old) == 1, old
            text = text.replace(old, new)
        path.write_text(text, "utf-8")
    return parts[::2]


def test_a_new_control_takes_three_files(copy):
    assert len(patch(copy, blocks("architecture", "diff")[0])) <= 3
    use = """
page.open().set("title-link", n_clicks=1)
assert "Rate to aim for" in page.text("link-numbers")
page.then(("slide:aim", "3.5"), ("aim", "11"))
print(page.link, page.traces("rates")["Aim"]["y"], page.props['{"box":"aim"}']["value"], page.error)
"""
    assert re.search(r"&aim=3\.5 \[3\.5, 3\.5\] 3\.5 Rate to aim for .* 10", run(copy, use))


def test_a_new_metric_with_its_plot_takes_three_files(copy):
    assert len(patch(copy, blocks("architecture", "diff")[1])) <= 3
    use = """
page.open("n=2&sched=optimal&target=5").finished().then(("select", "rr"), ("n", "4"))
served, rates = (page.traces(plot)["Your choice"]["y"] for plot in ("served", "rates"))
print([round(a / b, 9) for a, b in zip(served, rates)])
about = {"name": "served", "title": "Rate", "link": page.link, "screen": {}, "waiting": False}
page.set("exported", data={"figure": page.figures["served"], **about})
page.act("save", "pdf")
print(base64.b64decode(page.data("download")["content"])[:4])
"""
    assert run(copy, use).splitlines() == ["[4.0, 4.0, 4.0, 4.0]", "b'%PDF'"]


def test_a_new_fading_model_and_a_new_scheduler_each_take_one_class(copy):
    law, scheduler = blocks("architecture", "python")
    laws = copy / "swipt_core/models/fading/laws.py"
    edit(laws, "\nFADINGS: ", f"\n{law}\n\nFADINGS: ")
    edit(laws, "Weibull, Rice)", "Weibull, Rice, LogNormal)")
    schedulers = copy / "swipt_core/scheduling/schedulers"
    with open(schedulers / "order_based.py", "a", encoding="utf-8") as file:
        file.write(f"\n\n{scheduler}")
    edit(schedulers / "__init__.py", "import OrderET,", "import MedianSNR, OrderET,")
    edit(schedulers / "__init__.py", "EqualThroughput\n)", "EqualThroughput, MedianSNR\n)")
    use = """
from swipt_core.cli import main

link = "fading=lognormal&sigma=1.5&sched=median&slots=50000&method=closed_form"
for view in ("choose", "compare", "slots", "theory", "explore"):
    page.open(f"{link}&view={view}").finished()
    assert (page.problems, page.failures) == ([], [])
print(page.simulated().text("verdict"))
main(["evaluate", "--fading", "lognormal:1.5", "--scheduler", "median"])
assert main(["sweep", "--fading", "lognormal:1.5", "--over", "sigma", "--values", "1,2"]) == 0
page.open(f"{link}&method=exact&view=compare&fig=sweep&over=sigma").finished()
assert "against spread" in page.text("sweep-title")
"""
    output = run(copy, use)
    assert "values agree with the exact" in output
    assert "median: sum rate" in output


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), "utf-8")


def test_a_number_added_to_the_scenario_reaches_it(copy):
    path = copy / "swipt_core/models/scenario.py"
    loss = 'Parameter("loss_db", "loss", "Cable loss", "L", 0, 20, 0, "", unit="dB")'
    old = "    parameters = (TX_POWER, NOISE, KNOWLEDGE)"
    edit(
        path, old, f"    loss_db: float = 0\n    parameters = (TX_POWER, NOISE, KNOWLEDGE, {loss})"
    )
    edit(path, "dbm_to_watts(self.noise_dbm)", "dbm_to_watts(self.noise_dbm + self.loss_db)")
    use = """
for link, edits in (("loss=10", []), ("", [("slide:loss", "10")]), ("noise=-86", []), ("", [])):
    print(page.open(link, *edits).text("sum-rate"))
assert "loss_db=3.0" in page.open("loss=3").python()
"""
    *lossy, plain = run(copy, use).splitlines()
    assert lossy == [lossy[2]] * 3 != [plain] * 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('key="k"', 'key="m"', "same link key, 'm'"),
        ('key="k"', 'key="eta"', "same link key, 'eta'"),
        ('key="k"', 'key="j"', "same link key, 'j'"),
        ('key="k"', 'key="seed"', "'seed', which the page uses"),
        ('key = "weibull"', 'key = "rice"', "same link key, 'rice'"),
    ],
)
def test_a_link_key_that_is_taken_is_refused_at_import(copy, old, new, message):
    edit(copy / "swipt_core/models/fading/laws.py", old, new)
    command = [sys.executable, "-c", "import components.state.fields"]
    assert message in subprocess.run(command, cwd=copy, capture_output=True, text=True).stderr
