"""Imports run one way, in the dashboard and in the core."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from tests.support.paths import ROOT

#: From the top down. A module imports only from its own layer and from those after it.
LAYERS = [
    "wsgi", "app", "panels", "widgets", "notebook", "uploads", "python_code", "printing", "figures",
    "wording", "results", "state", "paths",
]  # fmt: skip
WITH_DASH = ("app", "panels", "widgets")
#: The same for the packages of the core.
PACKAGES = [
    "cli", "reporting", "site", "files", "studies", "simulation", "scheduling", "methods", "models",
    "common",
]  # fmt: skip
#: The stages of reading a file, and what they share.
READING = [
    "answers", "logs", "curves", "users", "scenario_files", "tables", "containers", "plain_layouts",
    "decisions", "times", "day_numbers", "dates", "thousands", "vocabulary", "cells",
]  # fmt: skip
WEB = {"dash", "flask", "flask_caching", "plotly", "werkzeug", "components", "swipt_dash"}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in ("components", "swipt_core")
    for path in (ROOT / folder).rglob("*.py")
}
PAGE = {name for name in MODULES if name.startswith("components.")}


def imports(name):
    """Yield the modules that one imports, also within functions or only for the type checker."""
    path = MODULES[name]
    package = name if path.stem == "__init__" else name.rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                yield f"{source}.{alias.name}" if f"{source}.{alias.name}" in MODULES else source


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_below_it(layer):
    own = [name for name in PAGE if name.split(".")[1:2] == [layer]]
    used = {other for name in own for other in imports(name)}
    assert own
    assert {name.split(".")[1] for name in used & PAGE} <= set(LAYERS[LAYERS.index(layer) :])
    assert not any(name.startswith("swipt_core.cli") for name in used)
    assert layer in WITH_DASH or "dash" not in {name.split(".")[0] for name in used}


def test_every_module_has_a_layer_and_none_is_in_a_cycle():
    assert {name.split(".")[1] for name in PAGE} == set(LAYERS)
    graph = {name: set(imports(name)) & MODULES.keys() for name in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def parts_of(package):
    """Return, for each module or folder in a package, those beside it that it imports."""
    prefix = f"{package}."

    def part(name):
        return name.removeprefix(prefix).split(".")[0]

    graph = {}
    for name in MODULES:
        if name.startswith(prefix):
            used = {part(other) for other in imports(name) if other.startswith(prefix)}
            graph.setdefault(part(name), set()).update(used)
    return graph


@pytest.mark.parametrize(
    ("package", "order"), [("swipt_core", PACKAGES), ("swipt_core.files", READING)]
)
def test_a_package_of_the_core_imports_only_those_below_it(package, order):
    graph = parts_of(package)
    assert set(graph) == set(order)
    upwards = {part: graph[part] - set(order[place:]) for place, part in enumerate(order)}
    assert upwards == {part: set() for part in order}


def test_the_core_imports_no_web_package():
    used = {
        other.split(".")[0]
        for name in MODULES.keys() - PAGE
        if name != "components"
        for other in imports(name)
    }
    assert "numpy" in used
    assert not used & WEB


def test_nothing_asks_which_scheduler_it_has():
    asking = re.compile(r"isinstance\(.*\b(Optimal|OrderET|CustomScheduler)\b")
    assert [name for name, path in MODULES.items() if asking.search(path.read_text("utf-8"))] == []


def test_no_figure_compares_a_scheduler_by_its_key():
    comparing = re.compile(r"\b(sched|scheduler\.key) (==|!=|in|not in) ")
    drawing = [name for name in PAGE if name.split(".")[1] in ("figures", "printing")]
    assert drawing
    assert [name for name in drawing if comparing.search(MODULES[name].read_text("utf-8"))] == []
