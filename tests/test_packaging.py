"""A wheel holds only what pyproject.toml lists."""

import tomllib

from tests.cases import ROOT


def test_every_package_and_asset_is_listed():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    found = {
        ".".join([name, *file.parent.relative_to(ROOT / folder).parts])
        for name, folder in settings["package-dir"].items()
        for file in (ROOT / folder).rglob("*.*")
        if "__pycache__" not in file.parts
    }
    assert found == set(settings["packages"])
    for file in (ROOT / "assets").rglob("[!.]*.*"):
        package = ".".join(["swipt_dash", *file.parent.relative_to(ROOT).parts])
        assert any(map(file.match, settings["package-data"][package]))
