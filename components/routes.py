"""The private routes through which the page asks for frames.

They are plain JSON routes and not Dash callbacks for two reasons. Dash drops superseded replies,
so a callback wired to a slider paints little during a drag; the page keeps one request in flight
and then sends the latest values. And a round trip through Dash's store revisits every component
dozens of times, which takes several times longer than computing the frame.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import orjson
from flask import Blueprint, Response, request

from swipt_core.errors import InputError

from . import handlers
from .cache import ResultCache
from .handlers import Message

Handler = Callable[[Message, ResultCache], Message]

_HANDLERS: dict[str, Handler] = {
    "frame": handlers.frame,
    "finish": handlers.finish,
    "export": handlers.export,
    "simulate": handlers.simulate,
}


def blueprint(cache: ResultCache) -> Blueprint:
    routes = Blueprint("swipt", __name__)

    @routes.post(f"/_swipt/<any({', '.join(_HANDLERS)}):name>")
    def answer(name: str) -> Response:
        return _json(_HANDLERS[name](_message(request.get_data()), cache))

    @routes.post("/_swipt/upload")
    def upload() -> Response:
        answers = _message(request.args.get("answers", "{}"))
        return _json(handlers.upload(request.args.get("kind"), request.get_data(), answers))

    @routes.errorhandler(InputError)
    def refuse(error: InputError) -> tuple[Response, int]:
        return _json({"refused": str(error)}), 400

    return routes


def _message(data: bytes | str) -> Message:
    try:
        message = orjson.loads(data)
    except orjson.JSONDecodeError:
        message = None
    if not isinstance(message, dict):
        raise InputError("The request must be a JSON object.")
    return message


def _json(reply: Message) -> Response:
    body = orjson.dumps(reply, _plain, orjson.OPT_SERIALIZE_NUMPY)
    return Response(body, mimetype="application/json")


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray) else value.to_plotly_json()
