"""The plain routes, for uploads and for health checks, and what holds for every request."""

from contextlib import suppress

import numpy as np
import orjson
from flask import Flask, Response, current_app, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge, UnsupportedMediaType

from swipt_core import InputError, __version__
from swipt_core.files.containers.formats import MAX_BYTES

from ..results.tasks import Busy, VisitorLeft, WorkFailed
from ..uploads.reading import read_upload

UPLOAD = "_swipt/upload"
#: With room for the answers, and for the names of the files.
MAX_UPLOAD_BYTES = MAX_BYTES + 2**18
#: For a callback. The largest figure, which the browser sends back to have it printed, needs half.
MAX_REQUEST_BYTES = 4 * 2**20


def add_routes(server: Flask, base: str) -> None:
    """Add the routes under the path ``base``, the limit on requests, and the handler of errors."""
    for path in {"/health", f"{base}health"}:
        server.add_url_rule(path, "health", _health)
    server.add_url_rule(base + UPLOAD, "upload", _upload, methods=["POST"])
    server.before_request(_limit_the_body)
    server.register_error_handler(Exception, _refusal)


def _health() -> dict[str, str]:
    return {"status": "ok", "version": __version__}


def _upload() -> Response:
    """Read uploaded files, and answer with what they hold.

    One request does both, so the files are sent once, whichever replica takes them.

    The body is a line of JSON with the answers so far, which can be too long for an address, and
    then the files.
    """
    line, _, files = _body(MAX_UPLOAD_BYTES, keep=False).partition(b"\n")
    reply = read_upload(files, _answers(line), request.args.get("part", ""))
    body = orjson.dumps(reply, default=np.ndarray.tolist, option=orjson.OPT_SERIALIZE_NUMPY)
    return Response(body, mimetype="application/json")


def _answers(line: bytes) -> dict[str, str]:
    """Read the first line of an upload."""
    with suppress(orjson.JSONDecodeError):
        answers = orjson.loads(line)
        if isinstance(answers, dict) and all(isinstance(text, str) for text in answers.values()):
            return answers
    raise InputError("The answers must be a JSON object of texts.")


def _limit_the_body() -> None:
    """Refuse a request that is compressed, or a callback's that is too large."""
    if request.content_encoding:  # Dash would unpack it to far beyond the limit
        raise UnsupportedMediaType("A request must not be compressed.")
    if request.method == "POST" and request.endpoint != "upload":
        _body(MAX_REQUEST_BYTES, keep=True)


def _body(limit: int, keep: bool) -> bytes:
    """Return the request's body, or refuse it. With ``keep``, Dash can read it again."""
    # Werkzeug cuts a body of unstated length at the limit, so one more byte shows that it did.
    request.max_content_length = limit + 1
    data = request.get_data(cache=keep)
    if len(data) > limit:
        raise RequestEntityTooLarge
    return data


def _refusal(error: Exception) -> tuple[dict[str, object], int]:
    """Turn an error into a reply and a status. The page tells it from a proxy's by its shape."""
    if isinstance(error, Busy | VisitorLeft):
        return {"busy": True}, 503
    if isinstance(error, InputError):
        return {"refused": str(error)}, 400
    if isinstance(error, WorkFailed):
        return {"refused": str(error)}, 422
    if isinstance(error, RequestEntityTooLarge):
        limit_mb = (request.max_content_length or 0) // 2**20
        return {"refused": f"The request is larger than the limit of {limit_mb} MB."}, 413
    if isinstance(error, HTTPException):
        return {"refused": error.description}, error.code or 400
    current_app.logger.error("A request to %s failed", request.path, exc_info=error)
    return {"refused": "The server failed at this. Its log has the details."}, 500
