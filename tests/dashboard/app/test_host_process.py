"""Only our own entry points change the settings of a process."""

import subprocess
import sys

import pytest

from tests.support.paths import ROOT

pytestmark = pytest.mark.slow

#: It gives BLAS two threads, records the calls of `mallopt`, and reports both after each step.
WATCH = """
import ctypes, platform, types
import scipy.linalg
from threadpoolctl import threadpool_info, threadpool_limits
import components.app.factory, components.app.serve

calls = []
def report(step):
    blas = [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]
    print(step, set(blas), len(calls))
    threadpool_limits(2, "blas")
    calls.clear()

threadpool_limits(2, "blas")
libc = types.SimpleNamespace(mallopt=lambda *setting: calls.append(setting))
components.app.tuning.ctypes = types.SimpleNamespace(CDLL=lambda name: libc)
platform.libc_ver = lambda: ("glibc", "2.36")

components.create_app()
report("create_app")
import components.wsgi
report("wsgi")
import app
report("app.py")
components.app.serve.create_server = lambda *_, **__: types.SimpleNamespace(run=lambda: None)
components.app.serve.main(["--no-browser"])
report("command")
"""


def test_create_app_leaves_the_process_alone_and_each_entry_point_tunes_it():
    output = subprocess.check_output([sys.executable, "-c", WATCH], cwd=ROOT, text=True)
    steps = [line for line in output.splitlines() if "{" in line]
    assert steps == ["create_app {2} 0", "wsgi {1} 2", "app.py {1} 2", "command {1} 2"]
