"""The dashboard without a browser: it holds the layout, and calls the callbacks as Dash would."""

from collections.abc import Callable, Iterator
from typing import Any

import orjson

Json = dict[str, Any]
#: From a path and a body, or None for a GET, to the status and the body of the reply.
Transport = Callable[[str, bytes | None], tuple[int, bytes]]
#: The callbacks that are still to be called, by their index, each with its inputs that changed.
Due = dict[int, list[str]]


class Refused(Exception):
    """A callback's request was answered with an error status."""


class Client:
    """A page's components and its callbacks on the server.

    Of the scripts' work, it only sends edits, asks for previews and slow results, and steps a
    simulation.
    """

    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        #: The properties of each component on the page, by its id as text.
        self.props: dict[str, Json] = {}
        _, dependencies = transport("_dash-dependencies", None)
        self._callbacks = [
            {**callback, "outputs": _outputs_of(callback)}
            for callback in orjson.loads(dependencies)
            if not callback["clientside_function"]
        ]
        _, layout = transport("_dash-layout", None)
        self._mount(orjson.loads(layout))

    def edit(self, name: str, text: str, **more: str) -> Json:
        """Make an edit with any ``more`` fields, let the panels draw it, and return its outcome."""
        self.set("edit", data={"name": name, "text": text, **more})
        return self.data("outcome")

    def stops(self, slider: str) -> list[str]:
        """Return the stops of a slider on the page."""
        label = (
            self.props.get(as_text({"stops": slider})) or self.props[as_text({"window": slider})]
        )
        return list(label["data-stops"].split())

    def taking(self, slider: str) -> Callable[[], str | None]:
        """Take a slider, and return the function that waits for its previews as JSON.

        That does not touch the page, so it may run beside further edits.
        """
        question = {"slider": slider, "stops": self.stops(slider), "number": 1}
        self.props["slider-taken"]["data"] = question
        [callback] = (each for each in self._callbacks if each["output"] == "previews.data")
        request = self._request(callback, ["slider-taken.data"])
        return lambda: self._send(request)["response"]["previews"]["data"]["json"]

    def act(self, action: str, value: str = "") -> None:
        """Press a button that starts an action, such as a download."""
        self.set(f"action-{action}", data={"value": value})

    def rest(self) -> None:
        """Wait for the next slow result."""
        self.set("edits-paused", data=1)

    def tick(self) -> bool:
        """Take the next step of a simulation, and return whether there was one."""
        timer = self.props["run-timer"]
        is_due = timer.get("n_intervals", 0) < timer["max_intervals"]
        if is_due:
            self.set("run-timer", n_intervals=timer["max_intervals"])
        return is_due

    def data(self, store: str) -> Any:
        return self.props[store].get("data")

    @property
    def missing(self) -> int:
        """The number of slow results that the panels still lack."""
        return sum(panel.get("missing", 0) for panel in self._panels())

    @property
    def failures(self) -> list[str]:
        """The messages of the panels whose slow results have failed."""
        return [panel["failure"] for panel in self._panels() if panel.get("failure")]

    def set(self, component: str | Json, **props: Any) -> None:
        """Set a component's properties, and call every callback that follows from that."""
        due: Due = {}
        self._apply({as_text(component): props}, due)
        while due:
            index = next(iter(due))
            causes = due.pop(index)
            self._call(self._callbacks[index], causes, due)

    def _panels(self) -> list[Json]:
        """Return what each panel on the page remembers of its last drawing."""
        return [props["data"] for name, props in self.props.items() if name.startswith('{"drawn"')]

    def _apply(self, changes: dict[str, Json], due: Due) -> None:
        """Change the properties of components, and add the callbacks that this makes due."""
        for name in changes.keys() & self.props.keys():
            if "children" in changes[name]:
                self._unmount(self.props[name].get("children"))

        changed = set[str]()
        mounted = set[str]()
        for name in changes.keys() & self.props.keys():
            for prop, value in changes[name].items():
                self.props[name][prop] = _patched(self.props[name].get(prop), value)
            mounted.update(self._mount(changes[name].get("children")))
            changed.update(f"{name}.{prop}" for prop in changes[name])

        for index, callback in enumerate(self._callbacks):
            inputs = {f"{place['id']}.{place['property']}" for place in callback["inputs"]}
            causes = changed & inputs
            has_new_output = callback["outputs"] and callback["outputs"][-1]["id"] in mounted
            if causes or (has_new_output and not callback["prevent_initial_call"]):
                due.setdefault(index, []).extend(causes)

    def _mount(self, layout: Any) -> list[str]:
        """Put the components in a part of the layout on the page, and return their ids."""
        found = {as_text(props["id"]): props for props in components(layout) if "id" in props}
        self.props |= found
        return list(found)

    def _unmount(self, layout: Any) -> None:
        for props in components(layout):
            self.props.pop(as_text(props.get("id", "")), None)

    def _call(self, callback: Json, causes: list[str], due: Due) -> None:
        """Call a callback if all its outputs are on the page, and apply its reply."""
        if not all(output["id"] in self.props for output in callback["outputs"]):
            return
        reply = self._send(self._request(callback, causes))
        # Dash escapes letters such as µ in these ids.
        side_updates = reply.get("sideUpdate", {}).items()
        self._apply({_unescaped(name): props for name, props in side_updates}, due)
        self._apply(reply.get("response", {}), due)

    def _request(self, callback: Json, causes: list[str]) -> bytes:
        """Return the body of a callback's request."""
        outputs = [
            {**output, "id": self.props[output["id"]]["id"]} for output in callback["outputs"]
        ]
        has_single_output = outputs and not callback["output"].startswith(".")
        request = {
            "output": callback["output"],
            "outputs": outputs[0] if has_single_output else outputs,
            "inputs": [self._with_value(place) for place in callback["inputs"]],
            "state": [self._with_value(place) for place in callback["state"]],
            "changedPropIds": causes,
        }
        return orjson.dumps(request)

    def _send(self, request: bytes) -> Json:
        status, body = self._transport("_dash-update-component", request)
        if status not in (200, 204):
            raise Refused(status, body)
        return orjson.loads(body or "{}")

    def _with_value(self, place: Json) -> Json | list[Json]:
        """Return an input or a state with its value, or a list of all that match its pattern."""
        name = place["id"]
        prop = place["property"]
        if '["ALL"]' not in name:
            return {**place, "value": self.props.get(name, {}).get(prop)}
        prefix = name.partition("[")[0]
        return [
            {"id": props["id"], "property": prop, "value": props.get(prop)}
            for key, props in self.props.items()
            if key.startswith(prefix)
        ]


def _unescaped(name: str) -> str:
    return as_text(orjson.loads(name)) if name.startswith("{") else name


def _patched(old: Any, new: Any) -> Any:
    """Return a property's new value, which may be a `dash.Patch` that updates dictionaries."""
    if not (isinstance(new, dict) and "__dash_patch_update" in new):
        return new
    for operation in new["operations"]:
        assert operation["operation"] == "Merge"
        target = old
        for key in operation["location"]:
            target = target[key]
        target.update(operation["params"]["value"])
    return old


def _outputs_of(callback: Json) -> list[Json]:
    """Return a callback's outputs, which Dash writes as ``a.data`` or ``..a.data...b.data..``."""
    if callback["no_output"]:
        return []
    outputs = []
    for output in callback["output"].strip(".").split("..."):
        name, _, prop = output.rpartition(".")
        outputs.append({"id": name, "property": prop})
    return outputs


def as_text(component: str | Json) -> str:
    """Return an id as Dash writes it."""
    if isinstance(component, str):
        return component
    return orjson.dumps(component, option=orjson.OPT_SORT_KEYS).decode()


def components(layout: Any) -> Iterator[Json]:
    """Yield the properties of each component in a part of the layout."""
    if isinstance(layout, list):
        for part in layout:
            yield from components(part)
    elif isinstance(layout, dict):
        yield layout["props"]
        yield from components(layout["props"].get("children"))
