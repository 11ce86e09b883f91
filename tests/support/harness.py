"""Servers and a browser on this machine, for the benchmarks and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from playwright.sync_api import Browser, Page, sync_playwright

from tests.support.paths import ROOT

DASHBOARD = (sys.executable, "app.py", "--no-browser", "--port", "{port}")
GUNICORN = (sys.executable, "-m", "gunicorn", "-b", "127.0.0.1:{port}", "--threads=8", "app:server")

#: The first is Chromium without its windows and toolbars, which starts and opens tabs quicker.
_BROWSERS = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
)
#: They keep the browser from calling on any other machine.
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
_LONGEST_START_S = 60
_POLL_S = 0.05
# The page must be idle twice, a frame apart, since one piece of work may only just start the next.
_SETTLED = """async () => {
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const idle = () => document.querySelector('html[data-ready]:not([data-busy], [data-pending])')
    && !document.querySelector('._dash-loading-callback, .dash-graph--pending');
  for (let round = 0; round < 2; round++) {
    await new Promise(requestAnimationFrame);
    do await pause(40); while (!idle());
  }
  return true;
}"""


@dataclass(frozen=True)
class Server:
    """A running process, and the loopback port on which it listens."""

    process: subprocess.Popen[bytes]
    port: int

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}/"


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def serving(
    command: Sequence[str] = DASHBOARD,
    port: int | None = None,
    env: Mapping[str, str] | None = None,
    log: IO[bytes] | int = subprocess.DEVNULL,
    folder: Path = ROOT,
) -> Iterator[Server]:
    """Run a command that listens on the loopback ``{port}``, and stop it afterwards."""
    port = port or free_port()
    arguments = [part.replace("{port}", str(port)) for part in command]
    environment = {**os.environ, **(env or {})}
    process = subprocess.Popen(arguments, cwd=folder, env=environment, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + _LONGEST_START_S
        while not _listening(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{' '.join(arguments)} did not start")
            time.sleep(_POLL_S)
        yield Server(process, port)
    finally:
        process.terminate()
        process.wait()


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def installed_browser() -> str | None:
    """Return the browser that SWIPT_BROWSER names or the PATH has, or None for Playwright's own."""
    if chosen := os.environ.get("SWIPT_BROWSER"):
        return chosen
    for name in _BROWSERS:
        if path := shutil.which(name):
            return path
    return None


@contextmanager
def browsing() -> Iterator[Browser]:
    """Run a browser without a window, and close it afterwards."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=installed_browser(), args=FLAGS)
        try:
            yield browser
        finally:
            browser.close()


def settle(page: Page, timeout_ms: float | None = None) -> None:
    """Wait until the dashboard has drawn everything that it has asked for.

    The page watches itself, since Playwright's selectors poll slowly and walk through every plot.
    """
    page.wait_for_function(_SETTLED, timeout=timeout_ms)
