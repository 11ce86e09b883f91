"""The page without a browser, in the words that its tests need."""

import http.client
import itertools
import json

from components.widgets.plots import plot_id
from tests.support.dash_client import Client, as_text


class Page(Client):
    """A `Client` that opens links, and reads the page's figures and texts."""

    @classmethod
    def in_process(cls, client):
        """Return a page that talks to Flask's test client."""

        def transport(path, body):
            method = "POST" if body else "GET"
            response = client.open(
                f"/{path}", method=method, data=body, mimetype="application/json"
            )
            return response.status_code, response.data

        return cls(transport)

    @classmethod
    def served_by(cls, *servers):
        """Return a page whose servers take turns, as replicas behind a balancer do."""
        turns = itertools.cycle(servers)

        def transport(path, body):
            return request(next(turns), path, body)

        return cls(transport)

    def open(self, link="", *edits):
        """Open a link and make edits. The link's ``problems`` and the last ``error`` are kept."""
        notice = self.edit("open", link or "v=1")["notice"]
        self.problems = notice["text"].split("\n") if notice else []
        return self.then(*edits)

    def then(self, *edits):
        """Make edits, each a name and a text, and keep the last one's ``error``."""
        for name, text in edits:
            self.set("toast", children="")
            self.edit(name, text)
            self.error = self.text("toast") or self.text({"error": name})
        return self

    def finished(self):
        """Wait for all slow results, and return the page."""
        while self.missing:
            self.rest()
        return self

    def take(self, slider):
        """Take a slider, and return its previews if the server sends any."""
        text = self.taking(slider)()
        return json.loads(text) if text else None

    def simulated(self):
        """Run a simulation to its end, and return the page."""
        self.act("simulate")
        while self.tick():
            pass
        return self

    def python(self):
        """Return the code that Copy as Python gives."""
        self.act("export", "python")
        return self.data("clipboard")["text"]

    def imported(self, reading):
        """Open the import dialog on a reply of the upload route."""
        self.set("import-reading", data=reading)
        self.set("import-open", data=True)
        return self

    @property
    def link(self):
        return self.data("state")

    @property
    def figures(self):
        """The figures that are not empty, by the names of their plots."""
        graphs = [props for props in self.props.values() if "figure" in props]
        return {graph["id"]["plot"]: graph["figure"] for graph in graphs if graph["figure"]["data"]}

    def traces(self, plot):
        """Return a plot's traces by their names."""
        data = self.props[as_text(plot_id(plot, "graph"))]["figure"]["data"]
        return {trace["name"]: trace for trace in data}

    def text(self, component):
        """Return a component's text, which is empty if it is not on the page."""
        return words(self.props.get(as_text(component), {}).get("children"))


def words(layout):
    """Return all the text in a part of the layout."""
    if isinstance(layout, list):
        return "".join(map(words, layout))
    if isinstance(layout, dict):
        return words(layout["props"].get("children"))
    return "" if layout is None else str(layout)


def request(server, path, body=None):
    """Send a GET, or a POST if there is a body, and return the reply's status and body."""
    method = "POST" if body else "GET"
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=90)
    try:
        connection.request(method, f"/{path}", body, {"Content-Type": "application/json"})
        response = connection.getresponse()
        return response.status, response.read()
    finally:
        connection.close()


def upload(data, **answers):
    """Return the body of a request to the upload route."""
    if isinstance(data, str):
        data = data.encode()
    return json.dumps(answers).encode() + b"\n" + data
