"""The page's figures in a notebook or a script."""

import base64
import json
import subprocess
import sys
from xml.etree import ElementTree

import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose
from pypdf import PdfReader

import swipt_core as sc
from components import plot_plane, plot_users, save_figure
from tests.support.cases import paper
from tests.support.paths import ROOT


@pytest.fixture(scope="module")
def run():
    return sc.simulate(paper(), sc.OrderET({1, 2}), 5000)


def by_name(figure):
    return {trace.name: trace for trace in figure.data}


def svg_texts(figure, folder):
    save_figure(figure, folder / "figure.svg", "page")
    return {text.strip() for text in ElementTree.parse(folder / "figure.svg").getroot().itertext()}


def test_the_plane_is_the_pages_with_the_users_results_added(opened, run):
    figure = plot_plane(paper(), {"Mine": run, "Curve": [run, sc.RoundRobin()]}, ["access"])
    traces, shown = by_name(figure), opened("others=all").finished().traces("plane")
    assert isinstance(figure, go.Figure)
    assert "var(--" not in figure.to_json()
    assert traces.keys() == shown.keys() - {"Your choice"} | {"Mine", "Curve"}
    for name in traces.keys() & shown.keys():
        assert_allclose([traces[name].x, traces[name].y], [shown[name]["x"], shown[name]["y"]])
    mine = traces["Mine"]
    assert_allclose([*mine.x, *mine.y], [run.sum_rate, run.total_energy * 1e6])
    assert_allclose(mine.error_y.array, [1.96e6 * run.total_energy_error])
    assert_allclose(traces["Curve"].y[1], 120)


def test_a_result_far_from_the_others_is_in_view():
    worst = sc.simulate(paper(), sc.CustomScheduler(lambda slot: 0), 500)
    axis = plot_plane(paper(), {"First only": worst}, bounds=()).layout.xaxis.autorangeoptions
    assert axis.minallowed < worst.sum_rate < axis.maxallowed


def test_users_are_drawn_by_name_with_any_number_of_results(run):
    scenario = paper(names=list("ABCDEFG"))
    others = {f"j = {order}": sc.OrderSNR(order) for order in range(1, 7)}
    figure = plot_users(scenario, {"Mine": run, **others}, "energies")
    traces = by_name(figure)
    assert_allclose(traces["Mine"].y, run.energies * 1e6)
    assert_allclose(traces["j = 6"].y, sc.evaluate(scenario, sc.OrderSNR(6)).energies * 1e6)
    assert figure.layout.xaxis.ticktext == tuple("ABCDEFG")


@pytest.mark.slow
def test_a_saved_figure_is_the_one_that_export_saves(opened, tmp_path):
    page = opened()
    about = {"name": "rates", "title": "", "link": page.link, "screen": {}, "waiting": False}
    shown = page.figures["rates"]
    page.set("exported", data={"figure": shown, **about})
    page.act("save", "png")
    figure = plot_users(paper(), {"N-SNR, j = 4": sc.OrderNSNR(4)})
    figure.update_traces(marker_color=shown["data"][1]["marker"]["color"], selector=1)
    figure.update_yaxes(autorangeoptions=shown["layout"]["yaxis"]["autorangeoptions"])
    save_figure(figure, tmp_path / "rates.PNG")
    exported = base64.b64decode(page.data("download")["content"])
    assert (tmp_path / "rates.PNG").read_bytes() == exported


def test_changes_to_a_figure_are_saved_and_names_stay_text(run, tmp_path):
    figure = plot_plane(paper(), {"<b>$x$ & y": run}, bounds=())
    figure.update_traces(visible=False, selector={"name": "Other sets"})
    figure.update_xaxes(title_text="Throughput", range=[0, 100])
    figure.add_scatter(x=[25, 26], y=[100, 110], name="Added", line_color="rgb(9, 9, 200)")
    figure.add_hline(y=120)
    texts = svg_texts(figure, tmp_path)
    assert {"<b>$x$ & y", "Throughput", "Added", "80", "Round robin"} <= texts
    assert "Other sets" not in texts


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda run: plot_plane(paper(), run), "give each result a name"),
        (lambda run: plot_plane(paper(), {"x": 3}), "must be a result"),
        (lambda run: plot_plane(paper(users=3), {"x": run}), "for 7 users, but the scenario has 3"),
        (lambda run: plot_plane(paper(), {"x": sc.CustomScheduler(id)}), "must be simulated"),
        (lambda run: plot_plane(paper(), bounds=["fair"]), "fairness must be"),
        (lambda run: plot_users(paper(), {}), "at least one"),
        (lambda run: plot_users(paper(), {"x": run}, "power"), "rates, energies"),
        (lambda run: save_figure("a.pdf", go.Figure()), "must be a Plotly figure"),
        (lambda run: save_figure(go.Figure(), "a.jpg"), ".pdf, .svg, .png"),
        (lambda run: save_figure(go.Figure(go.Pie()), "a.pdf"), "has a pie trace"),
        (lambda run: save_figure(go.Figure(), ROOT / "no folder" / "a.pdf"), "cannot be written"),
    ],
)
def test_bad_input(run, call, message):
    with pytest.raises(sc.InputError, match=message):
        call(run)


@pytest.mark.slow
def test_the_example_notebook_runs_without_a_server(tmp_path):
    cells = json.loads((ROOT / "examples" / "own_scheduler.ipynb").read_text("utf-8"))["cells"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    check = "import sys; assert not {'dash', 'flask', 'pebble'} & set(sys.modules)"
    subprocess.check_call([sys.executable, "-c", "\n".join([*code, check])], cwd=tmp_path)
    [page] = PdfReader(tmp_path / "proportional_fair.pdf").pages
    assert float(page.mediabox.width) / 72 * 25.4 == pytest.approx(88.9, abs=0.01)
    assert "Proportional fair" in page.extract_text()
