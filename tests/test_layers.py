"""Imports run one way, and the browser's program stays small."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from tests.support.cases import ROOT

#: From the top down. A module imports only from its own layer and from those after it.
LAYERS = [
    "app", "panels", "widgets", "notebook", "uploads", "python_code", "printing", "figures",
    "wording", "results", "state", "paths",
]  # fmt: skip
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in ("components", "swipt_core")
    for path in (ROOT / folder).rglob("*.py")
}
PAGE = {name for name in MODULES if name.startswith("components.")}


def imports(name):
    """Also those within functions, and those only for the type checker."""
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
    assert layer in LAYERS[:3] or "dash" not in {name.split(".")[0] for name in used}


def test_every_module_has_a_layer_and_none_is_in_a_cycle():
    assert {name.split(".")[1] for name in PAGE} == set(LAYERS)
    graph = {name: set(imports(name)) & MODULES.keys() for name in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def parts_of_the_core():
    """What each of its modules and folders imports of the others."""
    graph = {}
    for name in (name for name in MODULES if name.startswith("swipt_core.")):
        used = {other.split(".")[1] for other in imports(name) if other.startswith("swipt_core.")}
        graph.setdefault(name.split(".")[1], set()).update(used - {name.split(".")[1]})
    return graph


def test_no_folder_or_module_of_the_core_imports_one_that_imports_it():
    graph = parts_of_the_core()
    assert set(TopologicalSorter(graph).static_order()) == set(graph)


def test_models_import_no_method():
    models = {"fading", "harvesters", "path_loss", "scenario"}
    helpers = {"arrays", "errors", "parameters", "smoothness", "harvester_breaks"}
    graph = parts_of_the_core()
    assert {used for name in models | helpers for used in graph[name]} <= models | helpers


def test_nothing_asks_which_scheduler_it_has():
    asking = re.compile(r"isinstance\(.*\b(Optimal|OrderET|CustomScheduler)\b")
    assert [name for name, path in MODULES.items() if asking.search(path.read_text("utf-8"))] == []


def test_the_script_has_at_most_700_lines():
    scripts = [path for path in (ROOT / "assets").rglob("*js") if path.is_file()]
    assert sum(len(path.read_text("utf-8").splitlines()) for path in scripts) <= 700
