"""Find or install the two programs that the tests need beside Python: a browser and Redis."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.support.harness import installed_browser


def apt_install(package):
    """Install a Debian package if that needs no password, and return whether it worked."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    if not shutil.which("apt-get") or not (is_root or shutil.which("sudo")):
        return False
    apt_get = ["apt-get"] if is_root else ["sudo", "-n", "apt-get"]
    commands = [["update", "-qq"], ["install", "-y", "-qq", "--no-install-recommends", package]]
    env = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    return all(subprocess.call([*apt_get, *words], env=env) == 0 for words in commands)


def has_browser():
    if installed_browser():
        return True
    with sync_playwright() as playwright:
        return Path(playwright.chromium.executable_path).exists()


def install_browser():
    """Try Debian's Chromium without windows, then its whole one, and then Playwright's."""
    for package in ("chromium-headless-shell", "chromium"):
        if apt_install(package) and has_browser():
            return
    subprocess.call([sys.executable, "-m", "playwright", "install", "chromium"])


def main():
    if not has_browser():
        install_browser()
    if not has_browser():
        sys.exit("No browser was found. Install Chromium or Chrome, or set SWIPT_BROWSER to one.")
    if not shutil.which("redis-server") and not apt_install("redis-server"):
        print("redis-server is not installed, so the tests of the shared cache will be skipped.")


if __name__ == "__main__":
    main()
