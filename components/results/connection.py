"""Whether anyone still listens to the request that this thread is answering."""

import select
import socket

from flask import has_request_context, request


def visitor_has_left() -> bool:
    """Waitress tells by itself. Gunicorn and Flask's own server hand over their socket."""
    environ = request.environ if has_request_context() else {}
    if disconnected := environ.get("waitress.client_disconnected"):
        return bool(disconnected())
    connection = environ.get("gunicorn.socket") or environ.get("werkzeug.socket")
    if connection is None:
        return False
    try:
        readable = select.select([connection], [], [], 0)[0]
        return bool(readable) and not connection.recv(1, socket.MSG_PEEK)
    except ValueError:  # an encrypted socket cannot be peeked at
        return False
    except OSError:
        return True
