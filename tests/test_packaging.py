"""Everything runs from a wheel, which is also what pip builds from a git URL."""

import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.support.paths import ROOT

FOLDERS = {"swipt_core": "swipt_core", "components": "swipt_dash", "assets": "swipt_dash/assets"}
USE = """
import swipt_core, swipt_dash

client = swipt_dash.create_app().server.test_client()
print(swipt_core.__file__, swipt_dash.__file__)
print({client.get(path).status_code for path in ("/", "/_dash-layout", "/assets/js/edits.mjs")})
"""


@pytest.mark.slow
def test_a_wheel_holds_every_file_and_a_new_package_and_serves_the_page(tmp_path):
    source, installed = tmp_path / "source", tmp_path / "installed"
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pyc*"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    (source / "components" / "new").mkdir()
    (source / "components" / "new" / "__init__.py").touch()
    expected = {
        f"{target}/{file.relative_to(source / folder).as_posix()}"
        for folder, target in FOLDERS.items()
        for file in (source / folder).rglob("*.*")
        if file.suffix != ".ts"
    }
    build = "from setuptools import build_meta; build_meta.build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next((source / "dist").iterdir())) as wheel:
        assert {name for name in wheel.namelist() if "dist-info" not in name} == expected
        wheel.extractall(installed)
    output = subprocess.check_output([sys.executable, "-c", USE], cwd=installed, text=True)
    assert output.count(str(installed)) == 2
    assert "{200}" in output
