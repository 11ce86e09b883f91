"""The dashboard without a browser: it holds the layout, and calls the callbacks as Dash would."""

from collections.abc import Callable, Iterator
from typing import Any

import orjson

Json = dict[str, Any]
#: From a path and a body, or None for a GET, to the status and the body of the reply.
Transport = Callable[[str, bytes | None], tuple[int, bytes]]


class Refused(Exception):
    """A callback's request was answered with an error status."""


class Client:
    """Of the browser's own functions it plays only the sending of edits and the asking for more."""

    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        #: The properties of each component on the page, by its id as text.
        self.props: dict[str, Json] = {}
        declared = orjson.loads(transport("_dash-dependencies", None)[1])
        self._callbacks = [one for one in declared if not one["clientside_function"]]
        for one in self._callbacks:
            names = [] if one["no_output"] else one["output"].strip(".").split("...")
            places = (name.rpartition(".") for name in names)
            one["outputs"] = [{"id": name, "property": prop} for name, _, prop in places]
        self._mount(orjson.loads(transport("_dash-layout", None)[1]))

    def edit(self, name: str, text: str) -> Json:
        """Make an edit, let the panels draw it, and return its outcome."""
        self.set("edit", data={"name": name, "text": text})
        return self.data("outcome")

    def act(self, action: str, value: str = "") -> None:
        self.set(f"action-{action}", data={"value": value})

    def rest(self) -> None:
        """Wait for the next slow result."""
        self.set("edits-paused", data=1)

    def tick(self) -> bool:
        """Take the next step of a simulation, if there is one."""
        timer = self.props["run-timer"]
        if due := timer.get("n_intervals", 0) < timer["max_intervals"]:
            self.set("run-timer", n_intervals=timer["max_intervals"])
        return due

    def data(self, store: str) -> Any:
        return self.props[store].get("data")

    @property
    def missing(self) -> int:
        return sum(panel.get("missing", 0) for panel in self._panels())

    @property
    def failures(self) -> list[str]:
        return [panel["failure"] for panel in self._panels() if panel.get("failure")]

    def set(self, component: str | Json, **props: Any) -> None:
        due: dict[int, list[str]] = {}
        self._apply({as_text(component): props}, due)
        while due:
            index = next(iter(due))
            self._call(self._callbacks[index], due.pop(index), due)

    def _panels(self) -> list[Json]:
        return [props["data"] for name, props in self.props.items() if name.startswith('{"drawn"')]

    def _apply(self, changes: dict[str, Json], due: dict[int, list[str]]) -> None:
        changed, mounted = set[str](), set[str]()
        for name in changes.keys() & self.props.keys():
            if "children" in changes[name]:
                for old in components(self.props[name].get("children")):
                    self.props.pop(as_text(old.get("id", "")), None)
        for name in changes.keys() & self.props.keys():
            self.props[name].update(changes[name])
            mounted |= self._mount(changes[name].get("children"))
            changed |= {f"{name}.{prop}" for prop in changes[name]}
        for index, one in enumerate(self._callbacks):
            causes = changed & {f"{i['id']}.{i['property']}" for i in one["inputs"]}
            is_new = one["outputs"] and one["outputs"][-1]["id"] in mounted
            if causes or (is_new and not one["prevent_initial_call"]):
                due.setdefault(index, []).extend(causes)

    def _mount(self, layout: Any) -> "frozenset[str]":
        found = {as_text(props["id"]): props for props in components(layout) if "id" in props}
        self.props |= found
        return frozenset(found)

    def _call(self, callback: Json, causes: list[str], due: dict[int, list[str]]) -> None:
        if not all(output["id"] in self.props for output in callback["outputs"]):
            return
        outputs = [{**o, "id": self.props[o["id"]]["id"]} for o in callback["outputs"]]
        request = {
            "output": callback["output"],
            "outputs": outputs[0] if outputs and callback["output"][0] != "." else outputs,
            "inputs": list(map(self._valued, callback["inputs"])),
            "state": list(map(self._valued, callback["state"])),
            "changedPropIds": causes,
        }
        status, body = self._transport("_dash-update-component", orjson.dumps(request))
        if status not in (200, 204):
            raise Refused(status, body)
        reply = orjson.loads(body or "{}")
        for part in ("sideUpdate", "response"):
            self._apply(reply.get(part, {}), due)

    def _valued(self, place: Json) -> Any:
        name, prop = place["id"], place["property"]
        if '["ALL"]' not in name:
            return {**place, "value": self.props.get(name, {}).get(prop)}
        start = name.partition("[")[0]
        matches = (props for key, props in self.props.items() if key.startswith(start))
        return [{"id": one["id"], "property": prop, "value": one.get(prop)} for one in matches]


def as_text(component: str | Json) -> str:
    """An id as Dash writes it."""
    if isinstance(component, str):
        return component
    return orjson.dumps(component, option=orjson.OPT_SORT_KEYS).decode()


def components(layout: Any) -> Iterator[Json]:
    """The properties of each component in a part of the layout."""
    if isinstance(layout, list):
        for part in layout:
            yield from components(part)
    elif isinstance(layout, dict):
        yield layout["props"]
        yield from components(layout["props"].get("children"))
