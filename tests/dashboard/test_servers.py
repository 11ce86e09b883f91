"""Real servers on loopback: new installs, ways of starting and stopping, and chunked bodies."""

import http.client
import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from benchmarks.harness import DASHBOARD, GUNICORN, serving
from swipt_core.files.decoding import MAX_BYTES
from tests.cases import ROOT

UNGUARDED = """import sys
from components import create_app
create_app().run(port=int(sys.argv[1]))
"""
posix = pytest.mark.skipif(os.name == "nt", reason="needs gunicorn and signals")


def post(server, route, body, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=90)
    connection.request("POST", f"/_swipt/{route}", body, headers)
    response = connection.getresponse()
    return response.status, json.loads(response.read() or "{}")


def ask(server, route, **message):
    return post(server, route, json.dumps(message))[1]


def has_numba(process):
    return any("llvmlite" in part.path for part in process.memory_maps())


@pytest.mark.skipif(sys.platform != "linux", reason="reads the memory map")
def test_on_a_new_install_no_page_needs_the_compiler(tmp_path):
    with serving(env={"NUMBA_CACHE_DIR": str(tmp_path)}) as server:
        main = psutil.Process(server.process.pid)
        for link in ("view=slots&sched=et", "view=slots&sched=et&slot=10000&n=128"):
            assert "slot-gains" in ask(server, "frame", link=link)["figures"]
        assert not any(map(has_numba, [main, *main.children()]))
        assert ask(server, "simulate", link="")["verdict"]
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
        assert ask(server, "finish", link="n=15")["pending"] == 0
        post(server, "finish", '{"link": "n=128"}', Prefer="respond-async")
        family = psutil.Process(server.process.pid).children(recursive=True)
        server.process.send_signal(getattr(signal, ending))
        deadline = time.monotonic() + 30
        while (left := list(filter(alive, family))) and time.monotonic() < deadline:
            time.sleep(0.1)
    assert family
    assert left == []


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@posix
def test_under_gunicorn_a_chunked_body_past_the_limit_is_refused():
    table = b"gain\n1e-5\n2e-5\n"
    with serving(GUNICORN) as server:
        assert post(server, "upload?kind=users", iter([table]))[0] == 200
        for route, start, limit in (
            ("upload?kind=users", table, MAX_BYTES),
            ("frame", b'{"link": ""}', 2**20),
        ):
            status, reply = post(server, route, iter([start.ljust(limit), b" "]))
            assert (status, "larger than the limit" in reply["refused"]) == (413, True)
