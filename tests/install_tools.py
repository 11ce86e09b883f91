"""Find or install the two programs that the tests need beside Python: a browser and Redis."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.support.harness import installed_browser


def apt_install(package):
    """Install a Debian package, if that needs no password."""
    sudo = [] if hasattr(os, "geteuid") and os.geteuid() == 0 else ["sudo", "-n"]
    if not all(map(shutil.which, ["apt-get", *sudo[:1]])):
        return False
    commands = [["update", "-qq"], ["install", "-y", "-qq", "--no-install-recommends", package]]
    env = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    return all(subprocess.call([*sudo, "apt-get", *words], env=env) == 0 for words in commands)


def has_browser():
    with sync_playwright() as playwright:
        return installed_browser() or Path(playwright.chromium.executable_path).exists()


def main():
    if not has_browser() and not (apt_install("chromium") and has_browser()):
        subprocess.call([sys.executable, "-m", "playwright", "install", "chromium"])
    if not has_browser():
        sys.exit("No browser was found. Install Chromium or Chrome, or set SWIPT_BROWSER to one.")
    if not shutil.which("redis-server") and not apt_install("redis-server"):
        print("redis-server is not installed, so the tests of the shared cache will be skipped.")


if __name__ == "__main__":
    main()
