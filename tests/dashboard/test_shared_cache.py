"""Two app processes on one real Redis, all on loopback."""

import json
import os
import shutil
import time
from urllib.request import urlopen

import pytest
import redis

import swipt_core as sc
from benchmarks.harness import free_port, serving
from tests.cases import paper

REDIS = ("redis-server", "--bind", "127.0.0.1", "--port", "{port}", "--save", "")

pytestmark = pytest.mark.skipif(
    not shutil.which("redis-server") and not os.environ.get("CI"), reason="needs redis-server"
)


def ask(server, route, **message):
    with urlopen(f"{server.url}_swipt/{route}", json.dumps(message).encode(), 60) as response:
        return json.load(response)


def test_replicas_share_results_and_runs_and_outlive_redis(tmp_path):
    port, log = free_port(), tmp_path / "log"
    env = {"SWIPT_REDIS_URL": f"redis://127.0.0.1:{port}/0"}
    with log.open("wb") as file, serving(env=env, log=file) as one, serving(env=env) as two:
        with serving(REDIS, port, folder=tmp_path), redis.Redis("127.0.0.1", port) as store:
            assert ask(two, "frame", link="n=15")["pending"]
            finished = ask(one, "finish", link="n=15")
            shared = ask(two, "frame", link="n=15")
            assert (shared["pending"], shared["figures"]) == (False, finished["figures"])
            assert all(
                key.startswith(b"swipt:") and store.ttl(key) > 0 for key in store.scan_iter()
            )

            step, replicas = {"saved": None, "progress": 0}, [one, two]
            while step["progress"] < 1:
                replicas.reverse()
                step = ask(replicas[0], "simulate", link="sched=et&slots=9000", saved=step["saved"])
            expected = sc.simulate(paper(), sc.EqualThroughput(), 9000).rates
            assert step["marks"]["rates"][0]["y"] == expected.tolist()

        for pause in (0, 0, 3.2):  # the last request comes after Redis is tried again
            time.sleep(pause)
            assert ask(one, "finish", link="n=15") == finished
        assert log.read_text().count("Redis is unavailable") == 1

        with serving(REDIS, port, folder=tmp_path):
            time.sleep(3.2)
            ask(one, "finish", link="n=15")
            assert not ask(two, "frame", link="n=15")["pending"]
        assert "Redis is back" in log.read_text()
