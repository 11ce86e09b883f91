"""A request that the page could not have sent gets status 400, and a fault of ours 500."""

import json
import logging
import random

import pytest
from dash import Input, Output

from components import create_app
from components.app.callback_checks import declarations_of, type_of
from components.app.sent_figures import ShownFigure
from components.panels import editing
from tests.support.dash_client import Refused
from tests.support.page import Page, upload
from tests.support.paths import ROOT

ROUTE = "/_dash-update-component"
#: One value of each type that JSON has, and some that hold others.
VALUES = [None, True, 7, 0.5, "x", [], [[1]], {}, {"x": [1]}]


def recording(client, requests):
    """Return a transport that keeps the last request for each callback and cause."""

    def transport(path, body):
        if not body:
            return 200, client.get(f"/{path}").data
        request = json.loads(body)
        requests[request["output"], *request["changedPropIds"]] = request
        response = client.post(ROUTE, json=request)
        return response.status_code, response.data

    return transport


def tour(client):
    """Use every part of the page, and return its requests."""
    requests = {}
    transport = recording(client, requests)
    page = Page(transport).open("slots=2000")
    page.set("screen", data={"dark": True, "scale": 1.5, "zooms": {"rates": {"User n": [1, 3]}}})
    page.take("m")
    page.simulated()
    page.act("export", "python")

    about = {"name": "rates", "title": "Rates", "link": page.link, "screen": {}, "waiting": True}
    page.set("exported", data={"figure": page.figures["rates"], **about})
    page.set("figure-open", data=True)
    page.act("size", "page")
    page.act("caption", "latex")
    page.act("save", "csv")

    log = (ROOT / "examples" / "signal_log.csv").read_bytes()
    page.act("import")
    page.imported(client.post("/_swipt/upload", data=upload(log)).json)
    page.act("answer", "tx_dbm=0")
    reading = client.post("/_swipt/upload", data=upload(log, tx_dbm="0")).json
    kept = reading.pop("log")
    page.set("import-reading", data=reading)
    page.edit("merge", kept["summary"]["site"])
    page.set("log-readings", data=kept["readings"])
    page.set("log-summary", data=kept["summary"])
    page.edit("age", "0,1")
    page.act("report", "rr")
    page.set("report-open", data=True)
    page.act("save-report", "csv")

    page = Page(transport).open("view=slots")
    page.set("play", n_clicks=1)
    page.open("lesson=tour").act("share-lesson", "link")
    page.open("", ("m", "2"))  # so that the last edit finds boxes and sliders on the page
    return list(requests.values())


def places_in(value, path=()):
    """Yield the path of a JSON value and of all within it. Of a list, three items stand for all."""
    yield path
    if isinstance(value, dict):
        items = value.items()
    else:
        items = enumerate(value[:3]) if isinstance(value, list) else ()
    for key, item in items:
        yield from places_in(item, (*path, key))


def changed(value, path, new):
    """Return a copy of a JSON value with something new at a path."""
    if not path:
        return new
    copy = value.copy()
    copy[path[0]] = changed(value[path[0]], path[1:], new)
    return copy


def properties_of(declarations):
    return {each.name() for declared in declarations for each in declared.inputs + declared.state}


def request_for_an_edit(client):
    requests = {}
    Page(recording(client, requests)).open("", ("m", "2"))
    return next(each for each in requests.values() if each["changedPropIds"] == ["edit.data"])


def test_every_property_that_a_callback_takes_has_a_type(app):
    names = properties_of(declarations_of(app).values())
    assert {"edit.data", "{box}.value"} <= names
    assert all(type_of(name) for name in names)
    with pytest.raises(LookupError, match="must give its type"):
        type_of("new-store.data")


@pytest.mark.parametrize(
    ("path", "new", "reason"),
    [
        ((), [], "form of a callback's request"),
        (("changedPropIds",), 5, "form of a callback's request"),
        (("output",), "nothing.data", "no such callback"),
        (("outputs",), [], "other inputs or outputs"),
        (("state",), [], "other inputs or outputs"),
        (("inputs", 0, "id"), "state", "in the place of edit.data"),
        (("state", 2, 0, "id"), {"slider": "m"}, "in the place of {box}.value"),
        (("inputs", 0, "value"), None, "'edit.data' is wrong"),
        (("inputs", 0, "value", "name"), [], "'edit.data.name' is wrong"),
        (("inputs", 0, "value", "text"), "\ud800", "form of a callback's request"),
        (("state", 0, "value"), 5, "'state.data' is wrong"),
        (("state", 0, "value"), json.loads("[" * 300 + "]" * 300), "nested too deeply"),
        (("state", 1, "value", "base"), {}, "'outcome.data.base' is wrong"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_refusal_names_what_is_wrong_and_logs_one_line(client, caplog, path, new, reason):
    request = changed(request_for_an_edit(client), path, new)
    response = client.post(ROUTE, data=json.dumps(request), mimetype="application/json")
    assert response.status_code == 400
    assert reason in response.json["refused"]
    [record] = caplog.records
    assert (record.levelno, record.exc_info) == (logging.WARNING, None)


@pytest.mark.slow
def test_no_value_of_another_type_makes_a_callback_fail(app, client, caplog):
    requests = tour(client)
    declarations = declarations_of(app)
    toured = [declarations[request["output"]] for request in requests]
    assert properties_of(toured) == properties_of(declarations.values())
    seeded = random.Random(0)
    failures = []
    for request in requests:
        places = [path for path in places_in(request) if "value" in path]
        for path in seeded.sample(places, min(len(places), 12)):
            new = seeded.choice(VALUES)
            if client.post(ROUTE, json=changed(request, path, new)).status_code >= 500:
                failures.append((request["output"], path, new))
    assert failures == []
    assert [record for record in caplog.records if record.exc_info] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "link",
    [
        "names=a,b,c,d,e,f,g&harvester=piecewise&held=sched=snr;m=1&sched=order-et",
        "n=128&sched=rr",
        "view=choose&energy=125&pins=rr;nsnr:2",
        *(f"view=compare&fig={figure}" for figure in ("3", "4", "5", "sweep")),
        "view=slots&slot=50",
    ],
)
def test_every_figure_of_the_page_may_come_back(opened, link):
    page = opened(link)
    for figures in (page.figures, page.finished().figures):
        assert figures
        for figure in figures.values():
            ShownFigure.model_validate(figure)


@pytest.mark.parametrize("fault", [TypeError, KeyError, AttributeError, ValueError])
def test_a_fault_of_ours_is_not_blamed_on_the_request(opened, caplog, monkeypatch, fault):
    def apply_edit(*_):
        raise fault

    page = opened()
    monkeypatch.setattr(editing, "apply_edit", apply_edit)
    with pytest.raises(Refused, match="500"):
        page.edit("m", "2")
    assert caplog.records[-1].exc_info[0] is fault


def test_the_checks_hold_under_a_prefix_and_leave_a_users_own_callback_alone(monkeypatch):
    monkeypatch.setenv("SWIPT_PREFIX", "swipt")
    app = create_app()
    app.callback(Output("twice", "data"), Input("once", "data"))(lambda value: 2 * value)
    client = app.server.test_client()
    request = {
        "output": "twice.data",
        "outputs": {"id": "twice", "property": "data"},
        "inputs": [{"id": "once", "property": "data", "value": 4}],
        "changedPropIds": [],
    }
    assert client.post(f"/swipt{ROUTE}", json=request).json["response"] == {"twice": {"data": 8}}
    assert client.post(f"/swipt{ROUTE}", json=[]).status_code == 400


def test_a_box_that_the_page_never_has_is_refused(opened):
    page = opened()
    page.props['{"box":"nothing"}'] = {"id": {"box": "nothing"}, "value": "1"}
    with pytest.raises(Refused) as refusal:
        page.edit("m", "2")
    assert refusal.value.args[0] == 400
