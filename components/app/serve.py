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

_WAITRESS = {
    "threads": MOST_WAITING + 32,
    "channel_request_lookahead": 1,  # so that a waiting request learns that its visitor has left
    "connection_limit": 500,
    "asyncore_use_poll": True,
    # Above the app's own limit, so that the clearer refusal usually comes first.
    "max_request_body_size": MAX_BYTES + 2**20,
    "inbuf_overflow": MAX_BYTES + 2**20,  # uploads stay in memory, and never touch the disk
}


def main(arguments: Sequence[str] | None = None, app: Dash | None = None) -> None:
    parser = argparse.ArgumentParser(prog="swipt-explorer", description="Serve the dashboard.")
    parser.add_argument("--host", default="127.0.0.1", help="address to bind (%(default)s)")
    parser.add_argument("--port", type=int, default=8050, help="0 picks a free one (%(default)s)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    options = parser.parse_args(arguments)
    if not 0 <= options.port <= 65535:
        parser.error(f"--port must be from 0 to 65535, not {options.port}")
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
    port = getattr(server, "effective_port", options.port)
    host = "127.0.0.1" if options.host == "0.0.0.0" else options.host
    url = f"http://{f'[{host}]' if ':' in host else host}:{port}{app.get_relative_path('/')}"
    print(f"SWIPT Explorer is at {url} (Ctrl+C stops it)", flush=True)
    if not options.no_browser:
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    gc.freeze()  # or each full collection would walk through all of Dash while a slider waits
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    with contextlib.suppress(KeyboardInterrupt):
        server.run()
    processes.stop_all()
