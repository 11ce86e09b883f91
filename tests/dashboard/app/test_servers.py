"""Real servers on loopback: new installs, ways of starting and stopping, and chunked bodies."""

import http.client
import json
import os
import platform
import signal
import subprocess
import sys
import time
from contextlib import closing

import numpy as np
import psutil
import pytest

from components.app.routes import MAX_REQUEST_BYTES, MAX_UPLOAD_BYTES
from tests.support.harness import DASHBOARD, GUNICORN, serving
from tests.support.page import Page, request, upload
from tests.support.paths import ROOT

pytestmark = pytest.mark.slow

UNGUARDED = """import sys
from components import create_app
create_app().run(port=int(sys.argv[1]))
"""
posix = pytest.mark.skipif(os.name == "nt", reason="needs gunicorn and signals")


def has_numba(process):
    return any("llvmlite" in part.path for part in process.memory_maps())


@pytest.mark.skipif(sys.platform != "linux", reason="reads the memory map")
def test_on_a_new_install_no_page_needs_the_compiler(tmp_path):
    with serving(env={"NUMBA_CACHE_DIR": str(tmp_path)}) as server:
        main = psutil.Process(server.process.pid)
        page = Page.served_by(server)
        for link in ("view=slots&sched=et", "view=slots&sched=et&slot=10000&n=128"):
            assert "slot-gains" in page.open(link).figures
        assert not any(map(has_numba, [main, *main.children()]))
        page.open().act("simulate")
        assert page.tick()
        assert page.text("verdict").startswith("So far")
        assert not list(tmp_path.rglob("*.nbc"))
        assert not has_numba(main)


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_numba_cache_is_rebuilt(tmp_path, pattern):
    script = """from swipt_core.simulation import kernel
kernel._serve, kernel._SIGNATURE = damaged.nothing, "void()"
print(bool(kernel.compiled().stats.cache_hits))"""
    (tmp_path / "damaged.py").write_text("def nothing(): pass")
    env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(tmp_path)}

    def from_cache():
        command = [sys.executable, "-c", f"import damaged\n{script}"]
        return subprocess.check_output(command, env=env, cwd=ROOT).strip() == b"True"

    from_cache()
    [file] = tmp_path.rglob(pattern)
    file.write_bytes(file.read_bytes()[:40])
    assert [from_cache(), from_cache()] == [False, True]


@posix
@pytest.mark.parametrize(
    ("command", "ending"),
    [(DASHBOARD, "SIGINT"), (DASHBOARD, "SIGKILL"), (GUNICORN, "SIGTERM"), (None, "SIGTERM")],
)
def test_workers_serve_and_none_is_left_behind(tmp_path, command, ending):
    (tmp_path / "script.py").write_text(UNGUARDED)
    command = command or (sys.executable, str(tmp_path / "script.py"), "{port}")
    with serving(command, env={"PYTHONPATH": str(ROOT)}) as server:
        assert Page.served_by(server).open("n=15").finished().failures == []
        start_long_work_and_leave(server)
        family = psutil.Process(server.process.pid).children(recursive=True)
        server.process.send_signal(getattr(signal, ending))
        deadline = time.monotonic() + 30
        while (left := list(filter(alive, family))) and time.monotonic() < deadline:
            time.sleep(0.1)
    assert family
    assert left == []


def start_long_work_and_leave(server):
    """The workers go on with it for some seconds, in case the visitor comes back."""
    page = Page.served_by(server).open("n=128&sched=optimal&view=theory")
    main = psutil.Process(server.process.pid)

    def seconds_worked():
        return sum(one.cpu_times().user for one in main.children(recursive=True) if is_worker(one))

    def ask_and_leave(path, body):
        before, deadline = seconds_worked(), time.monotonic() + 30
        with closing(http.client.HTTPConnection("127.0.0.1", server.port)) as connection:
            connection.request("POST", f"/{path}", body, {"Content-Type": "application/json"})
            while seconds_worked() < before + 0.3:
                assert time.monotonic() < deadline
                time.sleep(0.1)
        return 204, b""

    page._transport = ask_and_leave
    page.rest()


def is_worker(process):
    return any("popen_loky" in part for part in process.cmdline())


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@posix
def test_under_gunicorn_a_chunked_body_past_the_limit_is_refused():
    table = upload("gain\n1e-5\n2e-5\n")
    with serving(GUNICORN) as server:
        assert request(server, "_swipt/upload", iter([table]))[0] == 200
        for route, start, limit in (
            ("_swipt/upload", table, MAX_UPLOAD_BYTES),
            ("_dash-update-component", b"{}", MAX_REQUEST_BYTES),
        ):
            status, reply = request(server, route, iter([start.ljust(limit), b" "]))
            assert (status, b"larger than the limit" in reply) == (413, True)


def large_log(megabytes):
    levels = np.random.default_rng(0).normal(-60, 5, (1000, 2))
    rows = "".join(f"Door,{door:.2f}\nDesk,{desk:.2f}\n" for door, desk in levels).encode()
    return b"node,rssi\n" + rows * (megabytes * 2**20 // len(rows))


def test_a_large_upload_is_answered_by_the_request_that_brings_it(server):
    """So it is sent once, however replicas take turns."""
    status, reply = request(server, "_swipt/upload", upload(large_log(3), tx_dbm="0"))
    assert (status, json.loads(reply)["log"]["summary"]["facts"]["names"]) == (
        200,
        ["Door", "Desk"],
    )


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="it is about glibc's allocator")
def test_large_uploads_do_not_stay_in_the_servers_memory():
    with serving() as server:
        process, data = psutil.Process(server.process.pid), bytes(21 * 2**20)
        Page.served_by(server).open()
        before = process.memory_info().rss
        for _ in range(6):
            assert b"error" in request(server, "_swipt/upload", upload(data, kind="lesson"))[1]
        # The last reply can arrive before its thread has let go of the upload.
        deadline = time.monotonic() + 10
        while (kept := process.memory_info().rss - before) >= len(data):
            assert time.monotonic() < deadline, f"The idle server keeps {kept:,} bytes."
            time.sleep(0.05)


@posix
@pytest.mark.parametrize("command", [DASHBOARD, GUNICORN])
def test_work_stops_when_its_visitor_has_left(command):
    with serving(command) as server:
        page, left = Page.served_by(server).open("n=128&sched=optimal&view=theory"), []

        def ask_and_leave(path, body):
            connection = http.client.HTTPConnection("127.0.0.1", server.port)
            connection.request("POST", f"/{path}", body, {"Content-Type": "application/json"})
            time.sleep(3)
            left.extend(psutil.Process(server.process.pid).children(recursive=True))
            connection.close()
            return 204, b""

        page._transport = ask_and_leave
        page.rest()
        deadline = time.monotonic() + 30
        while all(map(alive, left)) and time.monotonic() < deadline:
            time.sleep(0.1)
        assert not all(map(alive, left))  # a worker that finished its task would live on


def test_without_a_cache_for_numba_simulations_still_get_fast_and_the_log_says_why(tmp_path):
    # Root may write anywhere, so Numba is left with only a place that cannot be made.
    (tmp_path / "file").touch()
    env = {
        "NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache"),
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
        "NUMBA_OPT": "0",  # each worker compiles, and optimising would be most of that time
    }
    with (tmp_path / "log").open("wb") as log, serving(env=env, log=log) as server:
        page, step = Page.served_by(server).open("slots=1e9&n=2"), 0
        page.act("simulate")
        deadline = time.monotonic() + 180
        while step <= 30_000 and time.monotonic() < deadline:  # the most for the plain loop
            before = page.data("marks").get("slots", 0)
            page.tick()
            step = page.data("marks")["slots"] - before
            time.sleep(0.2)
    assert step > 30_000
    assert (tmp_path / "log").read_text().count("NUMBA_CACHE_DIR") == 1


def test_replicas_that_share_no_cache_still_finish_a_page(server, replica):
    page = Page.served_by(server, replica).open("n=15&view=choose")
    assert page.missing  # no other test may leave these results in the servers' caches
    for _ in range(40):
        if page.missing:
            page.rest()
    assert (page.missing, page.failures) == (0, [])
