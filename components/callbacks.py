"""The Dash callbacks.

Each channel is a pair of stores: the browser writes a request to one, and a callback answers
in the other. That lets the browser keep one request in flight and then send the latest values.
Dash drops superseded replies, so a callback wired straight to a slider paints little in a drag.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import orjson
from dash import ClientsideFunction, Dash, Input, Output, dcc
from dash.development.base_component import Component

from swipt_core.errors import InputError

from . import handlers
from .cache import ResultCache
from .handlers import Message

Handler = Callable[[Message, ResultCache], Message]

CHANNELS: dict[str, Handler] = {"frame": handlers.frame}


def stores() -> list[Component]:
    return [dcc.Store(id=f"{name}-{end}") for name in CHANNELS for end in ("request", "reply")]


def register(app: Dash, cache: ResultCache) -> None:
    for name, handler in CHANNELS.items():
        _open_channel(app, name, handler, cache)
    for component in app.layout:
        if str(component).startswith(("slide:", "type:")):
            _on_client(app, "input", component, "value")
    app.clientside_callback(ClientsideFunction("swipt", "start"), Input("page", "id"))


def _open_channel(app: Dash, name: str, handler: Handler, cache: ResultCache) -> None:
    @app.callback(
        Output(f"{name}-reply", "data"), Input(f"{name}-request", "data"), prevent_initial_call=True
    )
    def answer(request: Any) -> str:
        request = request if isinstance(request, dict) else {}
        try:
            reply = handler(request, cache)
        except InputError as error:
            reply = {"refused": str(error)}
        return encode({**reply, "channel": name, "ticket": str(request.get("ticket"))[:20]})

    _on_client(app, "reply", f"{name}-reply", "data")


def _on_client(app: Dash, function: str, component: str, prop: str) -> None:
    app.clientside_callback(
        ClientsideFunction("swipt", function), Input(component, prop), prevent_initial_call=True
    )


def encode(reply: Message) -> str:
    """Replies travel as text, which spares Dash walking through them on both ends."""
    return orjson.dumps(reply, _plain, orjson.OPT_SERIALIZE_NUMPY).decode()


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else value.to_plotly_json()
