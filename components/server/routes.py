"""The private routes through which the page asks for frames.

They are plain JSON routes and not Dash callbacks for two reasons. Dash drops superseded replies,
so a callback wired to a slider paints little during a drag; the page keeps one request in flight
and then sends the latest values. And a round trip through Dash's store revisits every component
dozens of times, which takes several times longer than computing the frame.
"""

from typing import Any

import numpy as np
import orjson
from flask import Blueprint, Response, current_app, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from swipt_core.errors import InputError
from swipt_core.files.decoding import MAX_BYTES

from ..cache import ResultCache
from .handlers import Handlers, Message
from .lanes import BusyError

#: For everything but an upload. The longest link and the largest saved run need half of it.
MAX_REQUEST_BYTES = 2**20


def blueprint(cache: ResultCache) -> Blueprint:
    routes, handlers = Blueprint("swipt", __name__), Handlers(cache)

    @routes.post("/_swipt/<any(frame, finish, simulate, export):name>")
    def answer(name: str) -> Response:
        return _json(getattr(handlers, name)(_message(request.get_data())))

    @routes.post("/_swipt/upload")
    def upload() -> Response:
        request.max_content_length = MAX_BYTES
        answers = _message(request.args.get("answers", "{}"))
        return _json(handlers.upload(request.args.get("kind"), request.get_data(), answers))

    routes.register_error_handler(Exception, _refusal)
    return routes


def _refusal(error: Exception) -> tuple[Response, int]:
    """Always JSON, by which the page tells a refusal from a server that it cannot reach."""
    if isinstance(error, BusyError):
        return _json({"busy": True}), 503
    if isinstance(error, InputError):
        return _json({"refused": str(error)}), 400
    if isinstance(error, RequestEntityTooLarge):
        limit = (request.max_content_length or 0) // 2**20
        return _json({"refused": f"The request is larger than the limit of {limit} MB."}), 413
    if isinstance(error, HTTPException):
        return _json({"refused": error.description}), error.code or 400
    current_app.logger.error("A request to %s failed", request.path, exc_info=error)
    return _json({"refused": "The server failed at this. Its log has the details."}), 500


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
