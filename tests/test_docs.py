"""The code, commands and links in the README and docs work as written."""

import inspect
import re
import shlex
import shutil

import pytest

import components
import swipt_core as sc
from components.state.fields import FIELDS
from components.state.lessons.lesson import from_json
from components.state.lessons.parts import PARTS
from components.state.links import read_link
from swipt_core.cli import main
from swipt_core.files.decisions import Decisions
from swipt_core.files.scenario_files import read_scenario
from tests.support.docs import PAGES, blocks, text
from tests.support.paths import ROOT


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", ["README", "library", "walkthrough", "figures"])
@pytest.mark.usefixtures("beside_the_examples")
@pytest.mark.slow
def test_python_runs(page, capsys):
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("page", ["README", "library", "walkthrough", "figures"])
@pytest.mark.usefixtures("beside_the_examples")
@pytest.mark.slow
def test_commands_run(page):
    commands = re.findall(r"^swipt (.*)", "".join(blocks(page, "sh")), re.MULTILINE)
    codes = [main(shlex.split(command)) for command in commands]
    uncertain = [2] if page == "walkthrough" else []  # as its text says
    assert codes == [int(index in uncertain) for index in range(len(codes))] != []


def test_links_open_and_every_key_is_documented():
    links = re.findall(r"\?(v=1[^)`\"]*)", "".join(map(text, PAGES)))
    assert len(links) > 8
    assert [problem for link in links for problem in read_link(link)[1]] == []
    assert [key for key in FIELDS if f"`{key}`" not in text("dashboard")] == []


@pytest.mark.parametrize("page", PAGES)
def test_files_that_are_linked_exist(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", text(page))
    assert [target for target in targets if not (PAGES[page].parent / target).exists()] == []


def test_the_sample_lesson_opens_and_every_part_is_documented():
    assert from_json(blocks("lessons", "json")[0]).steps[0].show == ("setting", "plane")
    assert [key for key in PARTS if f"`{key}`" not in text("lessons")] == []


PUBLIC = {name: getattr(module, name) for module in (sc, components) for name in module.__all__}
RESULTS = (sc.Performance, sc.Feasibility, sc.Boundary, sc.ParetoSets, sc.Recommendation, sc.LogFit)


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_listed_and_its_help_explains_every_parameter(name):
    thing, doc = PUBLIC[name], inspect.getdoc(PUBLIC[name])
    assert f"`{name}`" in text("library")
    assert re.search(rf"[ .]{name}$", (ROOT / "docs" / "reference.rst").read_text(), re.MULTILINE)
    assert "Examples\n--------\n>>>" in doc or name == "create_app"
    assert ("\nReturns\n-------\n" in doc) == inspect.isfunction(thing)
    if name.endswith("Error"):
        return
    wanted, heading = set(inspect.signature(thing).parameters), "Parameters"
    if inspect.isclass(thing) and issubclass(thing, RESULTS):
        heading = "Attributes"
        wanted -= {"names"} if issubclass(thing, sc.Estimate | sc.Solution) else set()
    section = re.split(r"\n\n\w+\n---", doc.partition(f"\n{heading}\n---")[2])[0]
    entries = re.findall(r"^\**(\w[\w, ]*)(?: : .*)?\n    \S", section, re.MULTILINE)
    assert wanted <= {one for entry in entries for one in entry.split(", ")}


def test_the_sample_scenario_file_opens():
    assert read_scenario(blocks("files", "json")[0].encode(), Decisions()).scenario.users == 3
