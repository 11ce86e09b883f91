"""The import dialog ends what it cannot read with the layout that always works."""

from dataclasses import asdict

import pytest

from components.panels.import_dialog import _status
from components.uploads.reading import _read
from swipt_core.files import plain_layouts


def status_of(data, **answers):
    """Return the text of the status line, from a reply in the form that the browser has."""
    reply = _read(data, answers, "")
    reply["choices"] = [asdict(choice) for choice in reply["choices"]]
    if "question" in reply:
        reply["question"]["choice"] = asdict(reply["question"]["choice"])
    contents, _ = _status(reply)
    return "".join(getattr(part, "children", part) for part in contents)


@pytest.mark.parametrize(
    ("data", "answers", "layout"),
    [
        (b"Nothing was measured.", {}, plain_layouts.ANY),
        (b"%PDF-1.4", {}, plain_layouts.ANY),
        (b"Nothing was measured.", {"kind": "curve"}, plain_layouts.CURVE),
        (b"name,gain\nA,oops\nB,1e-5\nC,1e-5", {}, plain_layouts.USERS),
        (b"a,b\nx,1\ny,2", {"kind": "log"}, plain_layouts.LOG),
    ],
)
def test_the_status_ends_with_the_plain_layout(data, answers, layout):
    status = status_of(data, **answers)
    assert status.endswith(layout)
    assert status.count("always works") == 1
