"""The page without a browser, in the words that its tests need."""

import http.client
import json

from components.widgets.plots import plot_id
from tests.support.dash_client import Client, as_text


class Page(Client):
    @classmethod
    def in_process(cls, client):
        def transport(path, body):
            method = "POST" if body else "GET"
            response = client.open(
                f"/{path}", method=method, data=body, mimetype="application/json"
            )
            return response.status_code, response.data

        return cls(transport)

    @classmethod
    def served_by(cls, *servers):
        """Several servers take turns, as replicas behind a balancer do."""
        turns = list(servers)

        def transport(path, body):
            turns.append(turns.pop(0))
            return request(turns[-1], path, body)

        return cls(transport)

    def open(self, link="", *edits):
        """Open a link and make edits. The link's ``problems`` and the last ``error`` are kept."""
        notice = self.edit("open", link or "v=1")["notice"]
        self.problems = notice["text"].split("\n") if notice else []
        return self.then(*edits)

    def then(self, *edits):
        for name, text in edits:
            self.set("toast", children="")
            self.edit(name, text)
            self.error = self.text("toast") or self.text({"error": name})
        return self

    def finished(self):
        """With all slow results."""
        while self.missing:
            self.rest()
        return self

    def simulated(self):
        self.act("simulate")
        while self.tick():
            pass
        return self

    def python(self):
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
        graphs = (props for props in self.props.values() if "figure" in props)
        return {one["id"]["plot"]: one["figure"] for one in graphs if one["figure"]["data"]}

    def traces(self, plot):
        data = self.props[as_text(plot_id(plot, "graph"))]["figure"]["data"]
        return {trace["name"]: trace for trace in data}

    def text(self, component):
        return words(self.props.get(as_text(component), {}).get("children"))


def words(layout):
    if isinstance(layout, list):
        return "".join(map(words, layout))
    if isinstance(layout, dict):
        return words(layout["props"].get("children"))
    return "" if layout is None else str(layout)


def request(server, path, body=None):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=90)
    try:
        connection.request(
            "POST" if body else "GET", f"/{path}", body, {"Content-Type": "application/json"}
        )
        response = connection.getresponse()
        return response.status, response.read()
    finally:
        connection.close()


def upload(data, **answers):
    """The body of a request to the upload route."""
    return json.dumps(answers).encode() + b"\n" + (data.encode() if isinstance(data, str) else data)
