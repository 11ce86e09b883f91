"""Ask pip for a wheel of every pin, on each Python and platform that the README names."""

import subprocess
import sys
from itertools import product
from tempfile import TemporaryDirectory

from packaging.requirements import Requirement

from tests.support.paths import ROOT

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
GLIBC = ("2014", "_2_24", "_2_26", "_2_27", "_2_28")
PLATFORMS = {
    ("linux", "x86_64"): [f"manylinux{glibc}_x86_64" for glibc in GLIBC],
    ("linux", "aarch64"): [f"manylinux{glibc}_aarch64" for glibc in GLIBC],
    ("darwin", "arm64"): ["macosx_14_0_arm64"],
    ("darwin", "x86_64"): ["macosx_14_0_x86_64"],
    ("win32", "AMD64"): ["win_amd64"],
}


def pins(python, system, machine):
    """pip would judge the markers by the machine that it runs on."""
    lines = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    target = {"python_version": python, "sys_platform": system, "platform_machine": machine}
    for pin in (Requirement(line) for line in lines if not line.startswith("#")):
        if not pin.marker or pin.marker.evaluate(target):
            yield f"{pin.name}{pin.specifier}"


def main():
    failures = 0
    for python, (platform, tags) in product(PYTHONS, PLATFORMS.items()):
        with TemporaryDirectory() as folder:
            command = [
                sys.executable, "-m", "pip", "download", "--only-binary=:all:", "--no-deps", "-qq",
                f"--python-version={python}", *(f"--platform={tag}" for tag in tags),
                f"--dest={folder}", *pins(python, *platform),
            ]  # fmt: skip
            failed = subprocess.call(command) != 0
        print(python, *platform, "FAILED" if failed else "ok", flush=True)
        failures += failed
    return failures


if __name__ == "__main__":
    sys.exit(main())
