"""The ``swipt-explorer`` command: the dashboard under a production server."""

import argparse
import contextlib
import gc
import logging
import signal
import threading
import webbrowser
from collections.abc import Sequence

from dash import Dash
from waitress import create_server

from swipt_core import InputError
from swipt_core.files.containers.formats import MAX_BYTES

from ..results import processes
from ..results.workers import MOST_WAITING
from .factory import build_app
from .tuning import tune_process

_HIGHEST_PORT = 65535
#: For quick requests, beside the threads that may be waiting for a slow result.
_SPARE_THREADS = 32
#: It is above the app's own limit, so that the clearer refusal usually comes first.
_MOST_BODY_BYTES = MAX_BYTES + 2**20

_WAITRESS = {
    "threads": MOST_WAITING + _SPARE_THREADS,
    "channel_request_lookahead": 1,  # so that a waiting request learns that its visitor has left
    "connection_limit": 500,  # a browser opens up to six
    "asyncore_use_poll": True,  # `select` fails once a file descriptor passes 1023
    "max_request_body_size": _MOST_BODY_BYTES,
    "inbuf_overflow": _MOST_BODY_BYTES,  # uploads stay in memory, and never touch the disk
}


def main(arguments: Sequence[str] | None = None, app: Dash | None = None) -> None:
    """Serve the dashboard until the process is interrupted or terminated."""
    parser = _parser()
    options = parser.parse_args(arguments)
    if not 0 <= options.port <= _HIGHEST_PORT:
        parser.error(f"--port must be from 0 to {_HIGHEST_PORT}, not {options.port}")
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        app = app or build_app()
        server = create_server(app.server, host=options.host, port=options.port, **_WAITRESS)
    except InputError as error:
        parser.exit(2, f"{error}\n")
    except (OSError, ValueError) as error:
        parser.exit(
            1, f"Cannot listen on {options.host}:{options.port}: {error}. Try another --port.\n"
        )
    tune_process()

    port = getattr(server, "effective_port", options.port)
    url = _url(options.host, port, app.get_relative_path("/"))
    print(f"SWIPT Explorer is at {url} (Ctrl+C stops it)", flush=True)
    if not options.no_browser:
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()

    gc.freeze()  # or each full collection would walk through all of Dash while a slider waits
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt):
        server.run()
    processes.stop_all()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="swipt-explorer", description="Serve the dashboard.")
    parser.add_argument("--host", default="127.0.0.1", help="address to bind (%(default)s)")
    parser.add_argument("--port", type=int, default=8050, help="0 picks a free one (%(default)s)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    return parser


def _url(host: str, port: int, path: str) -> str:
    """Return the address at which a browser on this machine finds the page."""
    if host == "0.0.0.0":
        host = "127.0.0.1"
    if ":" in host:  # IPv6
        host = f"[{host}]"
    return f"http://{host}:{port}{path}"
