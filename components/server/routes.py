"""The private routes through which the page asks for frames.

They are plain JSON routes and not Dash callbacks for two reasons. Dash drops superseded replies,
so a callback wired to a slider paints little during a drag; the page keeps one request in flight
and then sends the latest values. And a round trip through Dash's store revisits every component
dozens of times, which takes several times longer than computing the frame.
"""

import hashlib
from collections.abc import Callable
from typing import Any

import numpy as np
import orjson
from flask import Blueprint, Response, current_app, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from swipt_core.errors import InputError
from swipt_core.files.decoding import MAX_BYTES
from swipt_core.parameters import as_list

from ..transfer import importing
from ..work.cache import ResultCache, digest
from ..work.jobs import Jobs
from ..work.supply import Supply
from ..work.tasks import LARGE_FILE, PROMPT, SWEEP, Busy, Task, WorkFailed
from .handlers import Handlers, Message, text
from .waiting import Unfinished, WaitingRoom

#: For everything but an upload. The longest link and the largest saved run need half of it.
MAX_REQUEST_BYTES = 2**20
_LARGE_FILE_BYTES = 2**19
_UPLOAD = "upload:"


def blueprint(cache: ResultCache) -> Blueprint:
    routes, jobs = Blueprint("swipt", __name__), Jobs(cache.set)
    handlers, room = Handlers(cache, jobs), WaitingRoom(jobs)

    def reply(handler: Callable[[], Message]) -> Response:
        patient = "respond-async" not in request.headers.get("Prefer", "")
        return _json(room.answer(handler, patient))

    @routes.post("/_swipt/<any(frame, finish, simulate, check, export, print):name>")
    def answer(name: str) -> Response:
        message = _message(_body(MAX_REQUEST_BYTES))
        return reply(lambda: getattr(handlers, name)(message))

    @routes.post("/_swipt/upload")
    def upload() -> Response:
        data, kind, part = _body(MAX_BYTES), request.args.get("kind"), request.args.get("part", "")
        answers = {k: text(v) for k, v in _message(request.args.get("answers", "{}")).items()}
        key = _UPLOAD + digest(kind, hashlib.sha256(data).digest(), answers, part)
        size = LARGE_FILE if len(data) > _LARGE_FILE_BYTES else PROMPT
        task = Task(key, size, importing.preview, (kind, data, answers, part), cached=False)
        return reply(lambda: Supply(cache, jobs).result(task))

    @routes.post("/_swipt/wait")
    def wait() -> Response:
        """Say when to send the first request again. An upload is answered from here."""
        listed = _message(_body(MAX_REQUEST_BYTES)).get("jobs")
        keys = list(map(text, as_list("jobs", listed, 1, SWEEP.places)))
        room.wait(keys)
        preview = jobs.result(keys[0]) if keys[0].startswith(_UPLOAD) else None
        return _json(preview or {"again": True})

    routes.register_error_handler(Exception, _other_reply)
    return routes


def _other_reply(error: Exception) -> tuple[Response, int]:
    """The page tells these from a proxy's replies by their shape."""
    if isinstance(error, Unfinished):
        return _json({"jobs": error.keys}), 202
    if isinstance(error, Busy):
        return _json({"busy": True}), 503
    if isinstance(error, InputError | WorkFailed):
        return _json({"refused": str(error)}), 400 if isinstance(error, InputError) else 422
    if isinstance(error, RequestEntityTooLarge):
        limit = (request.max_content_length or 0) // 2**20
        return _json({"refused": f"The request is larger than the limit of {limit} MB."}), 413
    if isinstance(error, HTTPException):
        return _json({"refused": error.description}), error.code or 400
    current_app.logger.error("A request to %s failed", request.path, exc_info=error)
    return _json({"refused": "The server failed at this. Its log has the details."}), 500


def _body(limit: int) -> bytes:
    # Werkzeug cuts a body of unstated length at the limit, so one more byte shows that it did.
    request.max_content_length = limit + 1
    if len(data := request.get_data(cache=False)) > limit:
        raise RequestEntityTooLarge
    return data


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
