"""The page under the conditions of a real deployment."""

import itertools
import os
import re
import signal
import sys

import numpy as np
import pytest
from playwright.sync_api import expect

import swipt_core as sc
from tests.support.cases import paper
from tests.support.harness import GUNICORN, free_port, serving, settle

COURSE = (sys.executable, "-m", "http.server", "--bind", "127.0.0.1", "{port}")


def test_the_page_says_when_the_server_is_gone_and_recovers(visit):
    port = free_port()
    with serving(port=port) as server:
        user = visit(url=server.url)
    user.slider("Selection order j").press("End")
    expect(user.page.locator("#connection")).to_contain_text("cannot be reached")
    with serving(port=port):
        expect(user.page.locator("#sentence")).to_contain_text("j = 7")
        expect(user.page.locator("#connection")).to_be_hidden()
        user.page.close()
    user.forgive("net::ERR_")


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
def test_a_run_survives_the_death_of_the_workers(visit, tmp_path):
    log, slots = tmp_path / "log", 3_000_000
    with log.open("wb") as file, serving((*GUNICORN, "-w2"), log=file) as server:
        user = visit(f"sched=order-et&slots={slots}", url=server.url)
        verdict = user.page.locator("#verdict")
        user.click("Simulate to verify")
        expect(verdict).to_contain_text("So far", timeout=90_000)
        workers = re.findall(r"Booting worker with pid: (\d+)", log.read_text())
        for worker in workers:
            os.kill(int(worker), signal.SIGKILL)
        assert (len(workers), "So far" in verdict.inner_text()) == (2, True)
        expect(verdict).to_have_text(re.compile(f"^{slots:,} slots"), timeout=120_000)
        marks = user.traces("rates")["Simulated (95 %)"]["y"]
    assert marks == sc.simulate(paper(), sc.OrderET([1, 2]), slots).rates.tolist()
    user.forgive("net::ERR_")


def test_under_a_path_prefix(visit):
    with serving(env={"SWIPT_PREFIX": "/course/swipt"}) as server:
        user = visit("view=theory", url=f"{server.url}course/swipt/")
        expect(user.page.locator("mjx-container").first).to_be_visible()
        user.click("Explore")
        assert user.address().startswith(f"{server.url}course/swipt/?v=1")
        assert user.page.request.get(f"{user.url}health").ok


def test_embedded_in_a_course_page(browser, server, tmp_path):
    (tmp_path / "index.html").write_text(f'<iframe src="{server.url}?j=1" width=1200 height=800>')
    with serving(COURSE, folder=tmp_path) as site, browser.new_page() as page:
        page.goto(site.url)
        embedded = page.frame_locator("iframe")
        expect(embedded.locator("#sentence")).to_contain_text("j = 1")
        embedded.get_by_role("button", name="Share").click()
        expect(embedded.get_by_label("Text to copy")).to_have_value(re.compile("j=1"))


@pytest.mark.parametrize("sandbox", ["allow-scripts", "allow-scripts allow-same-origin"])
def test_a_sandboxed_frame_works_or_says_once_what_it_needs(browser, server, tmp_path, sandbox):
    frame = f'<iframe src="{server.url}?j=1" sandbox="{sandbox}" width=1200 height=800>'
    (tmp_path / "index.html").write_text(frame)
    with serving(COURSE, folder=tmp_path) as site, browser.new_page() as page:
        loads, embedded = [], page.frame_locator("iframe")
        page.on("request", lambda request: request.url.endswith("?j=1") and loads.append(request))
        page.goto(site.url)
        if "allow-same-origin" in sandbox:
            expect(embedded.locator("#sentence")).to_contain_text("j = 1")
        else:
            expect(embedded.get_by_role("alert")).to_contain_text("Add allow-same-origin")
            page.wait_for_timeout(3000)  # a new try would come after one second
            assert embedded.get_by_role("alert").count() == 1
        assert len(loads) == 1


def test_behind_replicas_that_take_turns_a_large_upload_is_sent_once(
    visit, server, replica, tmp_path
):
    path, uploads, turns = tmp_path / "log.csv", [], itertools.count()
    readings = np.random.default_rng(0).normal(-60, 3, 200_000)
    rows = (f"N{i % 4},{value:.2f}" for i, value in enumerate(readings))
    path.write_text("\n".join(["Node,RSSI (dBm)", *rows]))

    def in_turn(route):
        target = (server, replica)[next(turns) % 2]
        uploads.extend(re.findall("upload", route.request.url))
        route.fulfill(response=route.fetch(url=route.request.url.replace(user.url, target.url)))

    user = visit()
    user.page.route(re.compile("_dash-update|_swipt/upload"), in_turn)
    user.click("Import")
    user.page.get_by_label("Choose files").set_input_files(path)
    expect(user.box("Transmit power (dBm)")).to_be_visible(timeout=90_000)
    settle(user.page)
    user.page.unroute_all(behavior="wait")
    assert len(uploads) == 1
