"""Two app processes on one real Redis, all on loopback."""

import os
import pickle
import shutil
import sys
import time
from pathlib import Path

import pytest
import redis

import swipt_core as sc
from components import create_app
from tests.support.cases import paper
from tests.support.harness import free_port, serving
from tests.support.page import Page

REDIS = ("redis-server", "--bind", "127.0.0.1", "--port", "{port}", "--save", "")
INSTALLED = (str(Path(sys.executable).with_name("swipt-explorer")), "--no-browser", "--port={port}")

NO_REDIS = not shutil.which("redis-server") and not os.environ.get("CI")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(NO_REDIS, reason="needs redis-server")]


def opened(server, link):
    return Page.served_by(server).open(link)


def test_replicas_share_results_and_runs_and_outlive_redis(tmp_path):
    port, log = free_port(), tmp_path / "log"
    env = {"SWIPT_REDIS_URL": f"redis://127.0.0.1:{port}/0"}
    with log.open("wb") as file, serving(env=env, log=file) as one, serving(env=env) as two:
        with serving(REDIS, port, folder=tmp_path), redis.Redis("127.0.0.1", port) as store:
            assert opened(two, "n=15").missing
            finished = opened(one, "n=15").finished().figures
            shared = opened(two, "n=15")
            assert (shared.missing, shared.figures) == (0, finished)
            assert all(
                key.startswith(b"swipt:") and store.ttl(key) > 0 for key in store.scan_iter()
            )

            page = Page.served_by(one, two, two).open("sched=et&slots=9000").simulated()
            expected = sc.simulate(paper(), sc.EqualThroughput(), 9000).rates
            assert page.traces("rates")["Simulated (95 %)"]["y"] == expected.tolist()

        for pause in (0, 0, 3.2):  # the last request comes after Redis is tried again
            time.sleep(pause)
            assert opened(one, "n=15").finished().figures == finished
        assert log.read_text().count("Redis is unavailable") == 1

        with serving(REDIS, port, folder=tmp_path):
            time.sleep(3.2)
            opened(one, "n=16").finished()
            assert not opened(two, "n=16").missing
        assert "Redis is back" in log.read_text()


@pytest.fixture
def store(tmp_path, monkeypatch):
    with serving(REDIS, folder=tmp_path) as server, redis.Redis("127.0.0.1", server.port) as store:
        monkeypatch.setenv("SWIPT_REDIS_URL", f"redis://127.0.0.1:{server.port}/0")
        yield store


def figures(client, link=""):
    return Page.in_process(client).open(link).figures


class Unpicklable:
    def __reduce__(self):
        return pytest.fail, ("a foreign entry was unpickled",)


def test_a_damaged_or_foreign_entry_is_a_miss_and_is_overwritten(store):
    client = create_app().server.test_client()
    right, entries = figures(client), {key: store.get(key) for key in store.scan_iter()}
    another = dict(zip(entries, [*entries.values()][1:] + [*entries.values()][:1], strict=True))
    spoilers = [
        lambda key: store.set(key, entries[key][:-9]),
        lambda key: store.set(key, b"!" + pickle.dumps(Unpicklable())),
        lambda key: store.set(key, another[key]),
        lambda key: store.delete(key) and store.rpush(key, "a list"),
    ]
    for spoil in spoilers:
        for key in entries:
            spoil(key)
        assert figures(client) == right
        assert {key: store.get(key) for key in entries} == entries


def test_a_checkout_and_the_installed_package_can_share_a_redis(store):
    with serving() as checkout, serving(INSTALLED, folder=Path.home()) as installed:
        assert (
            opened(checkout, "m=2").finished().figures
            == opened(installed, "m=2").finished().figures
        )


def test_a_full_redis_is_logged_once_and_still_read(store, caplog):
    client = create_app().server.test_client()
    figures(client)
    for m, limit in enumerate([1, 1, 0, 1, 0, 1], 4):
        store.config_set("maxmemory", limit)
        hits = store.info()["keyspace_hits"]
        assert figures(client, f"m={m}") != figures(client)
        assert store.info()["keyspace_hits"] > hits
    Page.in_process(client).open("m=20").finished()
    assert Page.in_process(client).open("m=20").missing == 0
    assert [record.message[:13] for record in caplog.records] == ["Redis is full"]
