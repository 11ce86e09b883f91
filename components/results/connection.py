"""Whether anyone still listens to the request that this thread is answering."""

import select
import socket

from flask import has_request_context, request


def visitor_has_left() -> bool:
    """Say whether the browser has closed the connection of the present request.

    Waitress can be asked. Gunicorn and Flask's own server hand over their socket instead.
    """
    if not has_request_context():
        return False
    environ = request.environ
    if is_disconnected := environ.get("waitress.client_disconnected"):
        return bool(is_disconnected())
    connection = environ.get("gunicorn.socket") or environ.get("werkzeug.socket")
    if connection is None:
        return False
    try:
        # A socket that the other side has closed is readable, but has no byte to give.
        readable, _, _ = select.select([connection], [], [], 0)
        return bool(readable) and not connection.recv(1, socket.MSG_PEEK)
    except ValueError:  # an encrypted socket cannot be peeked at
        return False
    except OSError:
        return True
